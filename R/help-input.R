#' What data you can give
#'
#' @description
#' Read this if [acdc_select()] refused your data, left some of it out, or remarked on it.
#'
#' ```r
#' acdc_select(iris)                          # The column of labels is left out
#' acdc_select(airquality[1:4], na_rm = TRUE) # So are rows with missing values
#' ```
#'
#' @section What is read:
#' Rows are observations, and columns are their measurements. `x` may be:
#'
#' | Input | How it is read |
#' |---|---|
#' | A matrix, data frame, vector, `Matrix`, `DelayedMatrix` or `DataFrame` | As it is |
#' | A result of `prcomp()` | Its first 20 scores, or 30 from 5,000 rows, or its `rank.` |
#' | An array of height by width by bands | An image, one pixel a row |
#' | A catalogue with mutation types down the rows | Transposed, for a factorisation |
#' | A Seurat, SingleCellExperiment or SummarizedExperiment object | See [RunACDC()] |
#'
#' A duration is a number. So is an ordered factor, if two thirds of the columns are such answers.
#' Values that SPSS declares missing are missing. Names that are not UTF-8 are read as Windows-1252.
#'
#' @section What is left out, with a message:
#' Columns of labels or dates, wholly empty rows and columns, and a
#' catalogue's row numbers, ids and totals, in a row or a column. Observations that are left out get
#' `NA` results. Constant columns are left out of a mixture with a warning.
#'
#' @section What is refused, with the remedy:
#' Numbers stored as text; infinite values; missing values, unless
#' `na_rm = TRUE`; distances; a correlation matrix for [model_factor()]; a frequency table; and a
#' long table of mutations.
#'
#' @section What is fitted as given, with a notice:
#' Each has a class, by which `suppressWarnings(classes = )` or
#' `suppressMessages(classes = )` silences it if the data is as you meant.
#'
#' | What `x` seems to hold | Class |
#' |---|---|
#' | Genes or mutation types in the rows | `acdc_warning_orientation`, `acdc_warning_catalogue` |
#' | A long table; a symmetric matrix | `acdc_warning_long`; `acdc_warning_symmetric` |
#' | Raw counts or intensities | `acdc_warning_raw_counts`, `acdc_warning_transform` |
#' | An id, time or event number | `acdc_warning_row_numbers` |
#' | Totals | `acdc_warning_total_row`, `acdc_warning_total_column` |
#' | Two-valued columns, if more than 1 in 500 | `acdc_warning_categories` |
#' | Codes such as -999; a few wild values | `acdc_warning_codes`; `acdc_message_outliers` |
#' | Values piled at a limit; rows of zeros | `acdc_message_pile`; `acdc_message_zero_rows` |
#' | Under 40 counts in a typical sample, for NMF | `acdc_warning_low_counts` |
#' | Repeated rows, which the default counts once | `acdc_message_copies` |
#' | Clusters that follow a column of samples | `acdc_message_batch` |
#' | Too few rows to tell | `acdc_warning_few_rows` |
#' | In `newdata`, rows far from those fitted | `acdc_warning_outside` |
#'
#' @section Limits:
#' | What | At most |
#' |---|---|
#' | Candidate K | 200 |
#' | Rows | 100 million, memory permitting. One million is the most benchmarked |
#' | Columns, for clusters | 50,000; with a full or shared covariance, 1,000 |
#' | Features of a factorisation | 1 million; of a factor analysis, 2,000 |
#' | Terms of a regression | 500 |
#'
#' A job past these, or one whose estimated memory is more than is free, is refused with an
#' `acdc_error_size` before it is fitted. A matrix on disk that would not fit in memory is refused
#' before it is read. Models other than the default sample large data to find starts and to measure
#' misfit, and `print()` says so; every row is still fitted and labelled.
#'
#' @name acdc_input
NULL
