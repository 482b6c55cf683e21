# Finds a result's rows in a table that the user gives as `data`, which may have been sorted since.

# This many columns tell the rows apart.
most_key_columns <- 20

# For each row of the input, its place in `data`, or NA if it was left out and cannot be found.
# Names decide if both have them. Otherwise the values do, if `data` has any of the fitted columns.
rows_in_table <- function(result, data) {
  layout <- result$data$layout
  names <- names_of_rows(data)
  places <- match_by_name(layout$row_names, names, "data")
  if (!is.null(places)) {
    return(places)
  }
  remedy <- "Give the table that was fitted. New rows go in `newdata`."
  check_row_count(NROW(data), layout$n_rows, remedy)
  shared <- shared_columns(result, data)
  if (is.null(shared)) {
    check_ids_in_order(layout$id_hashes, hash_ids(id_columns(with_row_names(data, NULL))))
    return(unname(in_row_order(stats::setNames(seq_len(NROW(data)), names), layout, "data")))
  }
  in_place <- shared$given[layout$rows, , drop = FALSE]
  found <- if (!have_one_order(shared$fitted, in_place)) match_by_ranks(shared)
  if (!is.null(found)) {
    return(replace(rep(NA_integer_, layout$n_rows), layout$rows, found))
  }
  check_related(shared$fitted, in_place)
  seq_len(layout$n_rows)
}

# Both are from `hash_ids()`.
check_ids_in_order <- function(fitted, given) {
  is_moved <- given[, "sorted"] %in% fitted[, "sorted"] & !given[, "was"] %in% fitted[, "was"]
  if (any(is_moved)) {
    abort_acdc(
      "labels",
      "`data` has the ids of the fitted table in another order.",
      "Give it in the fitted order, or with the fitted columns. Or fit with the ids as row names."
    )
  }
}

# For each fitted column, the given one that has the same values up to units and order, or NA.
match_by_quantiles <- function(fitted, given) {
  outline <- function(x, columns) {
    one <- function(j) {
      values <- stats::quantile(x[, j], 0:20 / 20, na.rm = TRUE, names = FALSE)
      # Few values, or even steps, are what many columns have.
      is_own <- length(unique(values)) > 10 && stats::sd(diff(values)) > 1e-6 * stats::sd(values)
      if (isTRUE(is_own)) toString(round(scale(values), 6)) else NA_character_
    }
    vapply(seq_len(min(ncol(x), columns)), one, "")
  }
  match(
    outline(fitted, most_key_columns),
    outline(given, 10 * most_key_columns),
    incomparables = NA
  )
}

# Matrices of the same columns, as they were `fitted` and as they are `given`; or NULL.
shared_columns <- function(result, data) {
  fitted <- given_values(result)
  given <- if (is.data.frame(data)) Filter(is.numeric, lapply(data, plain_column)) else data
  given <- if (is.data.frame(data)) bind_columns(given, data) else given
  if (is.null(dim(given)) && is.numeric(given)) {
    given <- as.matrix(given)
  }
  if (length(dim(given)) != 2) {
    return(NULL)
  }
  layout <- result$data$layout
  places <- if (!is.null(layout$column_names)) match_names(colnames(fitted), colnames(given))
  if (all(is.na(places))) {
    is_alike <- is.null(c(layout$column_names, colnames(data))) && ncol(given) == layout$n_columns
    places <- if (is_alike) {
      layout$columns[seq_len(ncol(fitted))]
    } else {
      match_by_quantiles(fitted, given)
    }
  }
  kept <- which(!is.na(places))
  kept <- kept[spaced_rows(length(kept), most_key_columns)]
  if (length(kept) > 0) {
    part <- function(x, columns) unname(plain_doubles(as.matrix(x[, columns, drop = FALSE])))
    list(
      fitted = part(fitted, kept),
      given = part(given, places[kept]),
      outcomes = take_rows(row_outcomes(result), layout$rows)
    )
  }
}

# Whether each column is the fitted one, up to a transform that keeps its order, such as `scale()`.
have_one_order <- function(fitted, given) {
  in_order <- function(j) {
    known <- !is.na(fitted[, j])
    !anyNA(given[known, j]) && is_in_order(given[known, j], signif(fitted[known, j], 10))
  }
  all(vapply(seq_len(ncol(fitted)), in_order, logical(1)))
}

# Sorts both sides by their columns, which such a transform leaves in the same order. NULL if they
# then differ, or if rows that look alike had different results.
match_by_ranks <- function(shared) {
  gaps <- rowSums(is.na(shared$given))
  usable <- which(gaps <= max(rowSums(is.na(shared$fitted))))
  if (length(usable) != nrow(shared$fitted)) {
    return(NULL)
  }
  sorted <- function(x) do.call(order, asplit(signif(x, 10), 2))
  places <- usable[sorted(shared$given[usable, , drop = FALSE])][order(sorted(shared$fitted))]
  twins <- first_equal_rows(replace(shared$fitted, is.na(shared$fitted), largest_magnitude))
  is_clear <- identical(shared$outcomes[twins, , drop = FALSE], shared$outcomes)
  if (is_clear && have_one_order(shared$fitted, shared$given[places, , drop = FALSE])) places
}

# Other transforms, such as dividing each row by its total, leave most columns well correlated.
check_related <- function(fitted, given) {
  rows <- spaced_rows(nrow(fitted), 5000)
  correlation <- function(j) stats::cor(fitted[rows, j], given[rows, j], "pairwise", "spearman")
  correlations <- suppressWarnings(vapply(seq_len(ncol(fitted)), correlation, numeric(1)))
  if (isTRUE(stats::median(abs(correlations), na.rm = TRUE) < 0.8)) {
    abort_acdc(
      "labels",
      "The rows of `data` are not those that were fitted, or are in an order that cannot be told.",
      "Give the table as it was fitted, or give both row names. New rows go in `newdata`."
    )
  }
}
