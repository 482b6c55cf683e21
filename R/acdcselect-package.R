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
#' | | Tests and `R CMD check` | Tests |
#' |---|---|---|
#' | R | 4.2.2 | 4.6.2 |
#' | Seurat; SeuratObject | 4.3.0; 4.1.3 | 5.5.1; 5.4.0 |
#' | SingleCellExperiment | 1.20 | 1.34 |
#' | ggplot2 | 3.4.1 | 4.0.3 |
#'
#' Those ran on Linux (x86-64), with Rust 1.95. The package also builds with Rust 1.85, and the
#' crate's own tests pass there.
#'
#' **Nothing has been linked or run on Windows or macOS.** The crate passes `cargo check` for both,
#' on x86-64 and on Arm, from Linux with Rust 1.94. On Windows, run
#' `rustup target add x86_64-pc-windows-gnu` before you install.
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
