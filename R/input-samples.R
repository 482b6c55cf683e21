# The `batch` argument: which sample each row came from. It gives one or more batch `variables`, and
# each combination of their values is a sample.

# Whether the argument names columns of a table with so many `rows`, and does not give their values.
names_columns <- function(values, columns, rows) {
  is.character(values) &&
    is.null(dim(values)) &&
    (length(values) == 1 || (length(values) != rows && is_list_of_names(values, columns)))
}

# Nobody gives three values for many rows, so those are names even if all are misspelt.
is_list_of_names <- function(values, columns) {
  any(values %in% columns) || (length(values) <= 3 && !is.null(columns) && !anyDuplicated(values))
}

# Refuses any of the `names` that is not among the `columns` of the `owner`.
check_sample_columns <- function(names, columns, owner, argument = "batch") {
  for (name in setdiff(names, columns)) {
    likely <- setdiff(columns[technical_kind(columns) %in% "sample"], names)
    abort_acdc(
      "batch",
      "`{argument}` {if (length(names) > 1) 'has' else 'is'} {quoted(name)}, but {owner} has no such
       column.",
      "Give a column's name, or a vector with one value a row.",
      if (length(likely) > 0) say("Did you mean {listed(some(quoted(likely)), ' or ')}?")
    )
  }
  unique(names)
}

# A named list of some columns of a matrix, data frame or list.
columns_named <- function(table, names) {
  lapply(stats::setNames(nm = names), function(j) if (is.list(table)) table[[j]] else table[, j])
}

# The variables in an argument that gives their values: a list, which is named if they were.
as_variables <- function(values, argument = "batch") {
  if (is.null(values)) {
    return(NULL)
  }
  values <- if (inherits(values, "DataFrame")) bioconductor_frame(values) else values
  variables <- if (is.data.frame(values)) {
    rows <- given_row_names(values)
    stats::setNames(lapply(values, stats::setNames, rows), make.unique(as_utf8(names(values))))
  } else {
    list(values)
  }
  variables <- lapply(variables, as_vector)
  is_vector <- function(own) is.atomic(own) && NCOL(own) == 1
  if (length(variables) == 0 || !all(vapply(variables, is_vector, logical(1)))) {
    abort_argument(argument, "a vector, a data frame, or the names of columns", values)
  }
  variables
}

check_takes_samples <- function(samples, method) {
  engine <- engine_of(method$model)
  is_default <- method$discrepancy$method == engine$discrepancies[1]
  if (!is.null(samples) && !(engine$takes_samples && is_default)) {
    abort_acdc(
      "batch",
      "`batch` needs the default model, `model_partitions()` or `model_nmf()` with no `fits`, and
       the default discrepancy.",
      "Leave out `model`, `discrepancy` and `preset`, or correct the data first."
    )
  }
}

# The data's `samples`, and if there are several variables, `sample_variables`. Both are over the
# rows in use, and NULL if there is nothing to align.
check_samples <- function(variables, layout) {
  found <- list(samples = NULL, sample_variables = NULL)
  if (is.null(variables)) {
    return(found)
  }
  variables <- variables_of_rows(variables, layout, "batch")
  samples <- joined_groups(variables)
  if (nlevels(samples) == 1) {
    inform_acdc("batch", "`batch` has one value, so it changes nothing.")
    return(found)
  }
  Map(check_not_ids, variables, variable_labels(variables, "batch"))
  inform_small_samples(samples)
  if (length(variables) > 1) {
    inform_idle_variables(variables)
    found$sample_variables <- list2DF(variables)
  }
  replace(found, "samples", list(samples))
}

# Each variable of the `argument`, as a factor over the rows in use.
variables_of_rows <- function(variables, layout, argument) {
  labels <- variable_labels(variables, argument)
  Map(groups_of_rows, variables, list(layout), labels, cause = "batch")
}

# What messages call each.
variable_labels <- function(variables, argument) {
  if (length(variables) > 1) names(variables) else argument
}

# A factor of the combinations that occur among several factors.
joined_groups <- function(variables) {
  codes <- lapply(unname(variables), as.integer)
  key <- Reduce(function(key, own) as_codes(key + as.double(max(key)) * (own - 1)), codes)
  first <- which(!duplicated(key))
  first <- first[do.call(order, lapply(codes, `[`, first))]
  names <- make.unique(joined_names(lapply(variables, `[`, first)))
  structure(match(key, key[first]), levels = names, class = "factor")
}

# Such as "donor 1 / run 2", for each row.
joined_names <- function(variables) {
  text <- lapply(unname(variables), function(own) as_utf8(as.character(own)))
  if (length(text) == 1) text[[1]] else do.call(paste, c(text, sep = " / "))
}

# The names of the columns that hold the samples, here and in new rows.
sample_columns <- function(data) {
  data$layout$sample_column %||% "batch"
}

# A fit's batch variables under those names, or NULL.
sample_variables <- function(data) {
  if (!is.null(data[["samples"]])) {
    stats::setNames(
      as.list(data[["sample_variables"]] %||% list(data$samples)),
      sample_columns(data)
    )
  }
}

# Unwraps a data frame of one column, and Bioconductor's run-length vectors.
as_vector <- function(values) {
  if (is.data.frame(values) && ncol(values) == 1) {
    values <- stats::setNames(values[[1]], given_row_names(values))
  }
  if (inherits(values, "Rle")) as.vector(values) else values
}

# A factor over the rows in use, from the argument `name`, which has a group for each input row.
groups_of_rows <- function(groups, layout, name, cause) {
  groups <- in_row_order(as_utf8(groups), layout, name)
  if (length(groups) != layout$n_rows) {
    abort_acdc(
      cause,
      "`{name}` has {length(groups)} value{?s} for {layout$n_rows} row{?s}.",
      "Give one value a row."
    )
  }
  groups <- unname(groups[layout$rows])
  # A factor may have NA as a level.
  missing <- layout$rows[is.na(groups) | is.na(as.character(groups))]
  if (length(missing) > 0) {
    abort_acdc(
      cause,
      "`{name}` has {length(missing)} missing value{?s}, the first in row {missing[1]}.",
      "Give those rows a value of their own, or remove them."
    )
  }
  factor(groups)
}

# Only the rows that are `to_align` need company.
check_not_ids <- function(groups, name, to_align = TRUE) {
  if (mean(tabulate(groups)[groups] < least_sample_rows & to_align) > 0.5) {
    abort_acdc(
      "batch",
      "`{name}` has {nlevels(groups)} values, and most rows are in a batch of under
       {least_sample_rows}.",
      "Give each row's sample or platform, not its id or a measurement."
    )
  }
}

inform_small_samples <- function(samples) {
  small <- levels(samples)[tabulate(samples) < least_sample_rows]
  if (length(small) > 0) {
    inform_acdc(
      "batch",
      "A batch of under {least_sample_rows} rows is corrected only roughly: {some(quoted(small))}."
    )
  }
}

# Names any variable that adds nothing, since another may have been meant.
inform_idle_variables <- function(variables) {
  groupings <- lapply(variables, as_codes)
  names <- quoted(names(variables))
  for (i in seq_along(variables)) {
    twin <- Position(function(other) identical(other, groupings[[i]]), groupings)
    if (nlevels(variables[[i]]) == 1) {
      inform_acdc("batch", "In `batch`, {names[i]} has one value, so it adds nothing.")
    } else if (twin < i) {
      inform_acdc(
        "batch",
        "In `batch`, {names[twin]} and {names[i]} group the rows in the same way, so one is enough."
      )
    }
  }
}
