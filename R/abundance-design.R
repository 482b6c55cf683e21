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

# Each sample's condition.
sample_conditions <- function(condition, samples, lookup) {
  layout <- lookup$result$data$layout
  if (is_by_sample(condition, samples, lookup)) {
    condition <- restore_rows(in_sample_order(condition, samples)[samples], layout)
  }
  variables <- row_variables(condition, lookup, "condition")
  values <- if (length(variables) > 1) joined_groups(lapply(variables, factor)) else variables[[1]]
  conditions <- values[match(levels(samples), samples)]
  check_one_condition(unique(samples[values != conditions[samples]]))
  as_conditions(conditions)
}

# Refuses any samples whose condition `varied`.
check_one_condition <- function(varied) {
  if (length(varied) > 0) {
    abort_acdc(
      "batch",
      "`condition` varies within {length(varied)} sample{?s}: {some(quoted(varied))}.",
      "If each was seen under several conditions, give both columns as `sample`."
    )
  }
}

# A factor, or numbers if they are a trend.
as_conditions <- function(values) {
  if (is.numeric(values) && length(unique(values)) > 2) values else factor(values)
}

# Whether the `condition` has an entry for each sample, and neither one for each row nor a name.
is_by_sample <- function(condition, samples, lookup) {
  columns <- names(lookup$metadata)
  counts <- c(lookup$result$data$layout$n_rows, ncol(lookup$object))
  is_short <- is.atomic(condition) && length(condition) > 1 && !length(condition) %in% counts
  is_listed <- function() length(condition) == nlevels(samples) && !any(condition %in% columns)
  is_short && (is_listed() || any(names(condition) %in% levels(samples)))
}

in_sample_order <- function(condition, samples) {
  if (is.null(names(condition))) {
    remedy <- "Name them by sample, or give one value a row."
    abort_acdc("batch", "`condition` has a value for each sample, but no names.", remedy)
  }
  names <- as_utf8(names(condition))
  check_one_condition(unique(names[which(condition != condition[match(names, names)])]))
  places <- match(levels(samples), names)
  lacking <- levels(samples)[is.na(condition[places])]
  if (length(lacking) > 0) {
    abort_acdc(
      "batch",
      "`condition` has no value for {length(lacking)} sample{?s}: {some(quoted(lacking))}.",
      "Give each sample a condition, under its name."
    )
  }
  unname(condition[places])
}
