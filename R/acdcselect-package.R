#' @keywords internal
#' @section Options:
#' * `acdcselect.threads`: the default number of threads. Without it, all available cores are
#'   used, up to 8, and at most 2 under `R CMD check`.
#' * `acdcselect.memory`: the bytes that a job may use. Without it, the limit is what the system
#'   reports as available on Linux, and 16 GB elsewhere.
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
