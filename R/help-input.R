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
#' | A list of tables with the same columns, and `batch` | Pooled in turn: see [acdc_samples] |
#' | A result of `prcomp()` | Its first 20 scores, or 30 from 5,000 rows, or its `rank.` |
#' | An array of height by width by bands | An image, one pixel a row |
#' | A catalogue with mutation types down the rows | Transposed, for a factorisation |
#' | A Seurat, SingleCellExperiment or SummarizedExperiment object | See [RunACDC()] |
#'
#' A duration is a number. So is an ordered factor, if two thirds of the columns are such answers.
#' Values that SPSS declares missing are missing.
#'
#' Text is taken in the encoding that R gives it. A byte that is no character there is shown as an
#' escape, such as `<e9>`, and changes no cluster. To keep accents, name the file's encoding, as in
#' `read.csv(file, fileEncoding = "CP1252")`, or `encoding = "UTF-8"` in the C locale.
#'
#' @section What is left out, with a message:
#' Observations that are left out get `NA` results. Columns of text or dates, and wholly empty rows
#' and columns, are always left out, and so are a mixture's constant columns, with a warning.
#'
#' The rest would change K if they were fitted. To keep a column, name it in `as_is`. `as_is = TRUE`
#' keeps them all.
#'
#' * **Ids:** whole numbers that count off, in any order. Three steps in four are equal, and nearly
#'   every value occurs equally often, up to five times. Also whole numbers that are named as ids or
#'   labels, such as `patient_id`, `cluster` or the `X` of `read.csv()`.
#' * **A clock:** a column named `Time` that rises evenly down 200 rows or more.
#' * **A derived column,** such as a copy, another unit, a bin or a reversed item: one that rises or
#'   falls with another in every row. The finer of the two stays, unless it is a rank. In counts, in
#'   under 50 rows, or if nine of its values in ten are equal, it must follow a straight line.
#'   Spectra, catalogues and tables of over 1,000 columns are not searched.
#' * **A sum or mean score** among the items of a factor analysis.
#' * **A column of two values** among up to 500 measurements, which would split every cluster.
#' * **Totals:** a row, or for a factorisation a column, that is the sum of the others.
#' * **In a catalogue,** any column that is not a mutation type.
#'
#' @section What is refused, with the remedy:
#' Numbers stored as text; infinite values; missing values, unless `na_rm = TRUE`; distances; a
#' correlation matrix for [model_factor()]; a frequency table; a long table; and ordered answers
#' whose levels are alphabetical. These too, unless `as_is` says that they are meant:
#'
#' * A usual code for missing, such as 99, -999 or -1, that repeats and lies apart from the rest of
#'   its column, or from the scale that the items share; and any value that repeats far from such a
#'   scale. A code next to the scale, such as 0 beside 1 to 5, cannot be told from an answer.
#' * For the default model, raw counts or intensities whose columns are named as genes or channels.
#' * For clusters, genes in the rows and cells in the columns, if the names of both show it.
#' * A `batch` whose samples are each one type: see [acdc_samples].
#'
#' A column of text holds numbers if most of its rows, or of its distinct values, are a number with
#' only symbols around it (`1,5`, `<0.1`) or with a word that the numbers share (`5 mg`). Marks such
#' as `n/a` are not counted. Dates, ranges and ids (`s12`) are labels. So are up to ten groups,
#' such as `6h` and `24h`, or the levels of a factor.
#'
#' @section What is fitted as given, with a notice:
#' These may well be meant. Each notice has a class, by which `suppressWarnings(classes = )` or
#' `suppressMessages(classes = )` silences it.
#'
#' | What `x` seems to hold | Class |
#' |---|---|
#' | Genes or mutation types in the rows | `acdc_warning_orientation`, `acdc_warning_catalogue` |
#' | A symmetric matrix | `acdc_warning_symmetric` |
#' | Raw counts or intensities | `acdc_warning_raw_counts`, `acdc_warning_transform` |
#' | A column that rises with the rows, or a time that does not | `acdc_warning_row_numbers` |
#' | Mostly two-valued columns, and a few measurements | `acdc_warning_categories` |
#' | A far value that repeats; a few wild values | `acdc_warning_codes`; `acdc_message_outliers` |
#' | Values piled at a limit; rows of zeros | `acdc_message_pile`; `acdc_message_zero_rows` |
#' | Tumours that a `reference` cannot explain | `acdc_warning_reference` |
#' | Mutation types of a `reference` that `x` lacks | `acdc_warning_columns` |
#' | Under 40 counts in a typical sample, for NMF | `acdc_warning_low_counts` |
#' | Repeated rows, which the default counts once | `acdc_message_copies` |
#' | Clusters that follow the samples | `acdc_message_batch`, `acdc_message_confounded` |
#' | Too few rows to tell | `acdc_warning_few_rows` |
#' | In `newdata`, rows in no fitted cluster | `acdc_warning_outside` |
#' | A column that is constant in a new sample | `acdc_warning_constant` |
#'
#' @section Matching by name:
#' Labelings, `batch`, known labels, `newdata`, references and given fits are matched with the data
#' by name, if both have names. One that is missing is an error. Position decides only where a side
#' has none, or has R's own 1, 2, 3; so `unname()` says that the order is right. Mutation types
#' match in any spelling, and never by position.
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
