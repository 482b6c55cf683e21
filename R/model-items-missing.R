# Unanswered items. A factor analysis needs only correlations, so it keeps incomplete rows.

# The `factor_kind()` of incomplete input, if its incomplete rows can be analysed. Otherwise NULL.
incomplete_kind <- function(data, model) {
  if (!may_keep_incomplete(model) || !is.matrix(data$x) || !anyNA(data$x)) {
    return(NULL)
  }
  data <- suppressMessages(drop_empty(data, "x", columns_too = TRUE))
  if (!anyNA(data$x)) {
    return(NULL)
  }
  # These are refused later.
  data$x[abs(data$x) > largest_magnitude] <- NA
  data$moments <- observed_moments(data$x)
  if (anyNA(data$moments$scale)) {
    return(NULL)
  }
  filled <- run_rust(rust_column_moments, medians_filled(data$x), run = fixed_run())
  kind <- factor_kind(data, filled$negative_share, model, fixed_run())
  if (kind != "amounts") kind
}

may_keep_incomplete <- function(model) {
  model$family == "factor" && isTRUE(model$by_pattern) && is.null(model$given)
}

# Marks the `unanswered` cells, and fills them in for the checks that follow.
with_unanswered <- function(data, na_rm) {
  data <- drop_empty(data, "x", columns_too = TRUE)
  check_magnitude(data, "x")
  unanswered <- is.na(data$x)
  if (!na_rm) {
    abort_values(
      "missing",
      data,
      unanswered,
      "x",
      "missing value",
      "Set `na_rm = TRUE` to use the answers that are there."
    )
  }
  check_answered_together(data, unanswered)
  inform_acdc(
    "incomplete",
    paste0(
      "`x` lacks ",
      count_of(sum(unanswered), "answer"),
      ", in ",
      big_number(sum(rowSums(unanswered) > 0)),
      " of its ",
      count_of(nrow(unanswered), "row"),
      ". Every answer that is there was used."
    )
  )
  data$x <- medians_filled(data$x)
  data$unanswered <- unname(unanswered)
  data
}

medians_filled <- function(x) {
  medians <- apply(x, 2, stats::quantile, 0.5, type = 1, na.rm = TRUE)
  replace(x, is.na(x), medians[col(x)[is.na(x)]])
}

# An item with far fewer rows than the others has noisier correlations, which would pass for a
# factor. Four rows for each item are enough in any case.
check_answered_together <- function(data, unanswered) {
  pairs <- crossprod(!unanswered)
  scarce <- pairs < max(2, min(4 * ncol(pairs), stats::median(pairs) / 2))
  if (any(scarce)) {
    worst <- rowSums(scarce) == max(rowSums(scarce))
    abort_acdc(
      "missing",
      paste0(
        columns_doing(data, worst, "shares", "share"),
        " too few answered rows with other columns to give steady correlations."
      ),
      "Remove those columns, or analyse each set of items that was given together on its own."
    )
  }
}

# The data as it was given, with NA where there was no answer.
as_answered <- function(data) {
  if (is.null(data$unanswered)) data$x else replace(data$x, data$unanswered, NA)
}

# Puts each missing value at its regression on the row's other values, by Gauss-Seidel steps. That
# gives the row its scores; the correlations never see these values.
expected_answers <- function(x, moments, items) {
  varying <- moments$scale > 0
  gaps <- is.na(x)
  z <- scale(x, moments$centre, replace(moments$scale, !varying, 1))[, varying, drop = FALSE]
  rows <- lapply(which(varying), function(j) which(gaps[, j]))
  z[is.na(z)] <- 0
  # The ridge is of the size of the correlations' own error.
  precision <- solve(items$correlation + diag(ncol(z) / items$rows, ncol(z)))
  for (pass in 1:20) {
    for (j in which(lengths(rows) > 0)) {
      own <- rows[[j]]
      z[own, j] <- z[own, j] - z[own, , drop = FALSE] %*% precision[, j] / precision[j, j]
    }
  }
  expected <- matrix(moments$centre, nrow(x), ncol(x), byrow = TRUE)
  expected[, varying] <- expected[, varying] + sweep(z, 2, moments$scale[varying], "*")
  replace(x, gaps, expected[gaps])
}

tell_unanswered <- function(data) {
  if (!is.null(data$unanswered)) paste(count_of(sum(data$unanswered), "answer"), "missing")
}
