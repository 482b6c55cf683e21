#' @description
#' Use this package to ask how many cell types, mutational signatures or materials your data holds.
#' Start with [acdc_select()], or [RunACDC()] for single cells, and `vignette("acdcselect")`.
#'
#' ```r
#' acdc_select(faithful)$k
#' ```
#'
#' @keywords internal
#' @section Options:
#' * `acdcselect.threads`: the default number of threads. Without it, all available cores are
#'   used, up to 8, and at most 2 under `R CMD check`.
#' * `acdcselect.memory`: the bytes that a job may use. Without it, the limit is what the system
#'   reports as available on Linux. Elsewhere 16 GB is assumed.
#'
#' @section Tested versions:
#' The tests and `R CMD check` ran on Linux (x86-64) with R 4.2.2, Seurat 4.3.0 and ggplot2 3.4.1,
#' and with R 4.6.2, Seurat 5.5.1 and ggplot2 4.0.3. They have not run on Windows or macOS.
#'
#' @section Conditions:
#' Errors inherit from `acdc_error`, warnings from `acdc_warning` and messages from
#' `acdc_message`. Each also has a class for its cause, such as `acdc_error_argument`,
#' `acdc_error_missing` or `acdc_warning_range`.
#' @useDynLib acdcselect, .registration = TRUE
#' @importClassesFrom Matrix dgCMatrix
#' @importFrom stats predict update
#' @importFrom rlang %||% .data
"_PACKAGE"
