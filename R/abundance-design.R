# Reads the samples and conditions of `acdc_abundance()`. `lookup` is from `row_lookup()`.

# The variables that make up the samples, as factors over the rows in use.
abundance_samples <- function(sample, lookup) {
  variables <- if (is.null(sample)) {
    sample_variables(lookup$result$data)
  } else {
    lapply(row_variables(sample, lookup, "sample"), factor)
  }
  if (is.null(variables)) {
    remedy <- "Give each row's sample, or the name of the column that has it."
    abort_acdc("batch", "`sample` is needed, since the fit had no `batch`.", remedy)
  }
  if (nlevels(joined_groups(variables)) > length(variables[[1]]) / 2) {
    remedy <- "Give each row's sample, not its id or a measurement."
    abort_acdc("batch", "Most values of `sample` have only a row or two.", remedy)
  }
  variables
}

# A list of vectors over the rows in use, from an `argument` that gives them or names them.
row_variables <- function(values, lookup, argument) {
  layout <- lookup$result$data$layout
  if (names_columns(values, names(lookup$metadata), layout$n_rows)) {
    owner <- if (is.null(lookup$cells)) "a result without `data`" else "the metadata"
    names <- check_sample_columns(values, names(lookup$metadata), owner, argument)
    variables <- lookup$metadata[names]
    layout <- list(n_rows = length(layout$rows), rows = seq_along(layout$rows))
  } else {
    variables <- lapply(as_variables(values, argument), in_result_order, lookup)
  }
  groups <- variables_of_rows(variables, layout, argument)
  as_given <- function(own, given) if (is.numeric(given)) as.numeric(levels(own))[own] else own
  Map(as_given, groups, variables)
}

# Values for all of an object's cells are taken to the result's rows, which may be fewer.
in_result_order <- function(values, lookup) {
  is_by_cell <- !is.null(lookup$object) &&
    is.null(names(values)) &&
    length(values) == ncol(lookup$object)
  if (is_by_cell) restore_rows(values[lookup$cells], lookup$result$data$layout) else values
}

# Each sample's condition: a factor, or numbers if it is a trend.
sample_conditions <- function(condition, samples, lookup) {
  if (is.atomic(condition) && any(names(condition) %in% levels(samples))) {
    places <- match_by_name(levels(samples), names(condition), "condition", "sample")
    condition <- restore_rows(unname(condition)[places][samples], lookup$result$data$layout)
  }
  variables <- row_variables(condition, lookup, "condition")
  values <- if (length(variables) > 1) joined_groups(lapply(variables, factor)) else variables[[1]]
  conditions <- values[match(levels(samples), samples)]
  varied <- unique(samples[values != conditions[samples]])
  if (length(varied) > 0) {
    abort_acdc(
      "batch",
      "`condition` varies within {length(varied)} sample{?s}: {some(quoted(varied))}.",
      "If each was seen under several conditions, give both columns as `sample`."
    )
  }
  if (length(unique(conditions)) > 2) conditions else factor(conditions)
}
