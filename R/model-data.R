# What a model's `prepare` makes of the input. A result keeps it, as `data`.

# Any field after `limits` is NULL in a model that has no use for it.
new_data <- function(
  x, # The usable rows and columns: a matrix or dgCMatrix, or a custom model's input as it is.
  layout, # List: where those came from. See `clean_input()`.
  limits, # List: `most`, the largest possible K; its `reason`; and the most `by_default`.
  k = NULL, # Integers: the candidates that were asked for, or that the default reached.
  may_grow = NULL, # Flag: whether `k` is a default, which grows until the choice is settled.
  # Clusterings
  family = NULL, # List: the components' family, as Rust reads it.
  df = NULL, # Numbers: how many parameters are each component's `own`, and how many `shared`.
  lifted_floor = NULL, # Numbers: each column's variance floor, unless a component collapses.
  normalisation = NULL, # List: how the columns of cells were weighted, and the rows shortened.
  lengths = NULL, # Numbers: what each row was then divided by.
  samples = NULL, # Factor: each row's sample.
  sample_variables = NULL, # Data frame: any batch variables that those are combinations of.
  tree = NULL, # List: the tree of clusters. See `with_tree()`.
  alignment = NULL, # List: how the samples were aligned for that tree. See R/align.R.
  tree_count = NULL, # Integer: the clusters that a tree finds, if no candidate fits well.
  # Regressions
  variables = NULL, # Data frame: the columns that the formulas name.
  designs = NULL, # List: the design of the `regression`, and that of the `weights`.
  response = NULL, # List: its `centre`, `scale` and `names`.
  # Regressions and non-negative factors
  originals = NULL, # Integers: the row that stands for each, if any is a copy.
  # Non-negative factors of counts
  weighing = NULL, # List: the settings of a robust fit. See `robust_weighing()`.
  multiples = NULL, # Numbers: what each row was divided by, if any had been multiplied.
  rate_groups = NULL, # Integers: each row's group, if `batch` gives it rates.
  rerun_count = NULL, # Integer: how many reruns were made.
  rerun_misfits = NULL, # Matrix: each candidate's mean misfit in draws of those reruns.
  reference = NULL, # Matrix: known signatures by the columns in use.
  # Gaussian factors
  signed = NULL, # Flag: whether factors may be negative.
  moments = NULL, # List: each column's `centre` and `scale`.
  scale = NULL, # Numbers: what each column was divided by.
  centre = NULL, # Numbers: what is subtracted from each column before it is factorised.
  noise = NULL, # Numbers: each column's noise variance, if every K shares one.
  # Signed factors
  items = NULL, # List: their correlations, and what is slight. See `summarise_items()`.
  unanswered = NULL # Logical matrix: the entries of `x` that were missing, and are imputed.
) {
  force(list(x, layout, limits))
  as.list(environment())[names(formals(new_data))]
}

# The data of a prepared `input`: those of its fields that are listed above, and any in `...`.
as_prepared <- function(input, ...) {
  fields <- input[names(input) %in% names(formals(new_data))]
  do.call(new_data, c(fields, list(...)), quote = TRUE)
}

new_limits <- function(most, reason, by_default) {
  list(most = most, reason = reason, by_default = max(1L, min(most, by_default)))
}

# The fields that have an entry for each row. An object's store adds the last, in place of `x`.
data_row_fields <- c(
  "x",
  "variables",
  "lengths",
  "samples",
  "sample_variables",
  "multiples",
  "rate_groups",
  "originals",
  "unanswered",
  "row_totals"
)

# The same data, with only some of its rows. What was learnt from all rows is dropped.
subset_data <- function(data, rows) {
  by_row <- intersect(data_row_fields, names(data))
  data[by_row] <- lapply(data[by_row], take_rows, rows)
  data$layout$rows <- data$layout$rows[rows]
  data[c("tree", "alignment", "tree_count", "items")] <- list(NULL)
  with_originals_renumbered(data)
}

# After rows have moved, the first of each set of copies stands for it.
with_originals_renumbered <- function(data) {
  if (!is.null(data$originals)) {
    data$originals <- match(data$originals, data$originals)
  }
  data
}

# Rows of a table, or elements of a vector.
take_rows <- function(values, rows) {
  if (length(dim(values)) == 2) values[rows, , drop = FALSE] else values[rows]
}

with_feature_names <- function(values, data) {
  colnames(values) <- feature_names(data$layout)
  values
}

# Each column's median, robust scale, rounding step, piles of ties and fences for outliers.
profile_columns <- function(x, run) {
  run_rust(rust_profile_columns, x, run = run)
}

# Undoes the scaling of `x`, and of its rows. Cells are still weighted.
unscaled_values <- function(data) {
  values <- scale_columns(as_answered(data), 1 / data$scale)
  # Dividing and multiplying again leaves an answer of 3 as 2.9999999999999996.
  if (is.matrix(values) && any(data$scale != 1)) {
    values <- signif(values, 15)
  }
  by_row <- data$multiples %||% data$lengths
  with_feature_names(if (is.null(by_row)) values else values * by_row, data)
}

# Those values, with a row for each row of the input. Normalised or sparse ones are left out.
unscaled_table <- function(data) {
  shown <- is.matrix(data$x) && is.null(data$normalisation)
  restore_rows(if (shown) unscaled_values(data) else matrix(0, nrow(data$x), 0), data$layout)
}

# Each column's mean and standard deviation, as its `centre` and `scale`.
column_moments <- function(x, run) {
  found <- run_rust(rust_column_moments, x, run = run)
  list(centre = found$mean, scale = found$sd)
}
