# What a model's `prepare` makes of the input. A result keeps it, as `data`.

# Any field after `limits` is NULL in a model that has no use for it.
new_data <- function(
  x, # The usable rows and columns: a matrix or dgCMatrix, or a custom model's input as it is.
  layout, # List: where those came from. See `clean_input()`.
  limits, # List: `most`, the largest possible K; its `reason`; and the most `by_default`.
  k = NULL, # Integers: the candidates that were asked for, or that the default reached.
  may_grow = NULL, # Flag: whether `k` is a default, which grows until the choice is settled.
  # Mixtures
  family = NULL, # List: the components' family, as Rust reads it.
  df = NULL, # Numbers: the parameters that are each component's `own`, and those `shared`.
  lifted_floor = NULL, # Numbers: each column's variance floor, if no component sinks to a pile.
  normalisation = NULL, # List: how the columns were weighted, and the rows shortened.
  lengths = NULL, # Numbers: what each row was then divided by.
  batch = NULL, # Factor: each row's sample.
  tree = NULL, # List: the tree of clusters. See `grow_tree()`.
  # Regressions
  variables = NULL, # Data frame: the columns that the formulas name.
  designs = NULL, # List: the design of the `regression`, and that of the `weights`.
  response = NULL, # List: its `centre`, `scale` and `names`.
  # Regressions and non-negative factors
  originals = NULL, # Integers: for each row the first that is the same, if any is a copy.
  # Non-negative factors of counts
  weighing = NULL, # List: what a robust fit learns from all the rows. See `weighing_of()`.
  multiples = NULL, # Numbers: what each row was divided by, if any had been multiplied.
  # Gaussian factors
  signed = NULL, # Flag: whether factors may be negative.
  moments = NULL, # List: each column's `centre` and `scale`.
  scale = NULL, # Numbers: what each column was divided by.
  centre = NULL, # Numbers: what is taken from each column before it is factorised.
  noise = NULL, # Numbers: each column's noise variance, if every K shares one.
  # Signed factors
  items = NULL, # List: their correlations, and what is slight. See `describe_items()`.
  unanswered = NULL # Logical matrix: the cells of `x` that were missing, and hold expected values.
) {
  force(list(x, layout, limits))
  as.list(environment())[names(formals(new_data))]
}

new_limits <- function(most, reason, by_default) {
  list(most = most, reason = reason, by_default = max(1L, min(most, by_default)))
}

# The same data, with only some of its rows.
subset_data <- function(data, rows) {
  for (field in c("x", "variables", "lengths", "batch", "multiples", "originals", "unanswered")) {
    values <- data[[field]]
    data[field] <- list(
      if (length(dim(values)) == 2) values[rows, , drop = FALSE] else values[rows]
    )
  }
  data$layout$rows <- data$layout$rows[rows]
  if (!is.null(data$originals)) {
    data$originals <- match(data$originals, data$originals)
  }
  data[c("tree", "items")] <- list(NULL)
  data
}
