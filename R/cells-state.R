# Splits a result into its model, and a matrix of numbers with a row for each cell: its `state`. An
# object keeps that matrix as a reduction, so it is subset, reordered and renamed with the cells.

# The state's first columns: a number that tells runs apart, the cell's row in the result, and
# whether that row is in use.
state_header <- c(run = 1, row = 2, in_use = 3)

# Returns the `state`, and the `entry` that holds the rest.
split_result <- function(result) {
  layout <- result$data$layout
  whole <- summarise_whole(result)
  result <- with_given_in_order(result)
  result[intersect(c(cell_key_fields, "totals_from"), names(result))] <- list(NULL)
  fields <- row_fields(result)
  blocks <- vector("list", length(fields))
  for (i in seq_along(fields)) {
    values <- field_at(result, fields[[i]]$path)
    fields[[i]]$form <- form_of(values)
    fields[[i]]$is_named <- !is.null(names_of_rows(values))
    blocks[[i]] <- as_state_columns(values)
    if (fields[[i]]$in_use && length(layout$rows) < layout$n_rows) {
      blocks[[i]] <- restore_rows(blocks[[i]], layout)
    }
    result <- with_field(result, fields[[i]]$path, NULL)
  }
  result$data$layout[c("row_names", "rows")] <- list(NULL)
  run <- strtoi(substr(rlang::hash(list(result$seed, result$discrepancies, result$k)), 1, 7), 16L)
  rows <- seq_len(layout$n_rows)
  list(
    state = do.call(cbind, c(list(as.double(run), rows, rows %in% layout$rows), blocks)),
    entry = list(result = result, fields = fields, whole = whole, run = run)
  )
}

# The result of the cells in `state`, which have these `names`. `complete` adds any field that is
# kept elsewhere, before the result is looked at as a whole.
join_result <- function(entry, state, names, complete) {
  result <- entry$result
  in_use <- unname(state[, state_header[["in_use"]]] == 1)
  last <- length(state_header)
  for (field in entry$fields) {
    rows <- if (field$in_use) which(in_use) else seq_along(in_use)
    columns <- last + seq_len(field$form$width)
    last <- last + field$form$width
    values <- from_state_columns(state[rows, columns, drop = FALSE], field$form)
    values <- with_row_names(values, if (field$is_named) names[rows])
    result <- with_field(result, field$path, values)
  }
  fitted_rows <- state[, state_header[["row"]]]
  is_whole <- is_each_once(fitted_rows, result$data$layout$n_rows) && !is_subset(result)
  result <- complete(with_rows(result, in_use, names))
  if (is_whole) result else as_subset(result, entry$whole)
}

# A vector, matrix or data frame as numbers.
as_state_columns <- function(values) {
  if (is.data.frame(values)) {
    do.call(cbind, lapply(values, as_state_columns))
  } else if (length(dim(values)) == 2) {
    as.matrix(values)
  } else {
    as.double(if (is.character(values)) factor(values) else values)
  }
}

# What turns those numbers back.
form_of <- function(values) {
  if (is.data.frame(values)) {
    parts <- lapply(values, form_of)
    return(list(width = sum(vapply(parts, `[[`, 1, "width")), parts = parts))
  }
  list(
    width = NCOL(values),
    empty = with_row_names(take_rows(values, 0), NULL),
    words = if (is.character(values)) levels(factor(values))
  )
}

from_state_columns <- function(numbers, form) {
  empty <- form$empty
  if (!is.null(form$parts)) {
    owners <- rep(seq_along(form$parts), vapply(form$parts, `[[`, 1, "width"))
    column <- function(part, i) from_state_columns(numbers[, owners == i, drop = FALSE], part)
    columns <- Map(column, form$parts, seq_along(form$parts))
    return(structure(columns, class = "data.frame", row.names = .set_row_names(nrow(numbers))))
  }
  if (length(dim(empty)) < 2) {
    values <- if (is.character(empty)) form$words[numbers] else as.vector(numbers, typeof(empty))
    return(`attributes<-`(unname(values), if (is.object(empty)) attributes(empty)))
  }
  dimnames(numbers) <- if (!is.null(colnames(empty))) list(NULL, colnames(empty))
  if (!is.matrix(empty)) {
    return(as_sparse_counts(numbers))
  }
  storage.mode(numbers) <- typeof(empty)
  numbers
}

# The reductions that hold coordinates, and not a state.
without_states <- function(reductions) {
  as.character(reductions[!grepl("^acdc\\.cells[0-9]*$", tolower(reductions))])
}
