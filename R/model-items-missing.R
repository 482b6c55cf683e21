# Unanswered items. A factor analysis needs only correlations, so it keeps incomplete rows.

may_keep_incomplete <- function(model) {
  model$method == "squares" && isTRUE(model$by_pattern) && is.null(model$given)
}

# If incomplete input will get a factor analysis, this records its `factor_kind()` and its
# `unanswered` entries, and fills those with medians for the checks that follow.
with_unanswered <- function(data, model, na_rm) {
  if (!may_keep_incomplete(model) || !is.matrix(data$x) || !anyNA(data$x)) {
    return(data)
  }
  data <- drop_empty(data, "x", columns_too = TRUE)
  # Enormous values are refused later, and must not overflow before then.
  x <- replace(data$x, abs(data$x) > largest_magnitude, NA)
  moments <- observed_moments(x)
  if (!anyNA(data$x) || anyNA(moments$scale)) {
    return(data)
  }
  medians <- apply(x, 2, stats::quantile, 0.5, type = 1, na.rm = TRUE)
  filled <- replace(x, is.na(x), medians[col(x)[is.na(x)]])
  negative_share <- run_rust(rust_column_moments, filled)$negative_share
  kind <- factor_kind(list(x = x, moments = moments), negative_share, model, fixed_run())
  if (kind != "amounts") {
    check_unanswered(data, na_rm)
    data[c("x", "kind", "unanswered")] <- list(filled, kind, unname(is.na(x)))
  }
  data
}

check_unanswered <- function(data, na_rm) {
  check_magnitude(data, "x")
  unanswered <- is.na(data$x)
  if (!na_rm) {
    remedy <- "Set `na_rm = TRUE` to use the answers that are there."
    abort_values("missing", data, unanswered, "x", "missing value", remedy)
  }
  check_answered_together(data, unanswered)
  inform_acdc(
    "incomplete",
    "`x` lacks {sum(unanswered)} answer{?s}, in {sum(rowSums(unanswered) > 0)} of its
     {nrow(unanswered)} rows. Every answer that is there was used."
  )
}

# An item with far fewer rows than the others has noisier correlations, which would pass for a
# factor. Four rows for each item are enough in any case.
check_answered_together <- function(data, unanswered) {
  pairs <- crossprod(!unanswered)
  scarce <- rowSums(pairs < max(2, min(4 * ncol(pairs), stats::median(pairs) / 2)))
  if (any(scarce > 0)) {
    abort_acdc(
      "missing",
      "Too few rows answered {some(input_column_labels(data, scarce == max(scarce)))} together with
       other columns to give steady correlations.",
      "Remove those columns, or analyse each set of items that was given together on its own."
    )
  }
}

# The data as it was given, with NA where there was no answer.
as_answered <- function(data) {
  if (is.null(data$unanswered)) data$x else replace(data$x, data$unanswered, NA)
}

# Imputes each missing value by its regression on the row's other values, in Gauss-Seidel steps.
# That gives the row its scores; the correlations never see these values.
expected_answers <- function(x, moments, items) {
  if (!is.matrix(x) || !anyNA(x)) {
    return(x)
  }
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

# New rows may be incomplete wherever the fitted ones could be.
read_new_answers <- function(newdata, data, model) {
  new <- read_new_scaled(newdata, data, isTRUE(data$layout$na_rm) && may_keep_incomplete(model))
  new$x <- expected_answers(new$x, data$moments, data$items)
  new
}
