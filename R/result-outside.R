# New rows that lie far from all fitted rows. A model labels them as confidently as any others.

# Reads new rows for a model of clusters, and adds whether each is `outside`.
read_new_rows <- function(newdata, data, model) {
  new <- engine_of(model)$read_newdata(newdata, data)
  new$outside <- lie_outside(new, data)
  if (any(new$outside)) {
    warn_acdc(
      "outside",
      paste0(
        "`newdata` has ",
        count_of(sum(new$outside), "row"),
        " far outside the fitted data, where labels and probabilities mean little: ",
        name_rows(new, new$outside),
        "."
      ),
      c(
        "Check that it has the units, scaling and transformation of the fitted data.",
        "`augment(fit, newdata = )` marks such rows in `.outside`."
      )
    )
  }
  with_shifts(new, newdata, data)
}

# A sample of a large fit clears nearly all new data, so the whole is seldom read.
lie_outside <- function(new, data) {
  outside <- lie_beyond(new, subset_data(data, spaced_rows(nrow(data$x))))
  if (any(outside)) outside & lie_beyond(new, data) else outside
}

# Whether each new row's distance from the centre passes the limit, with the columns on one scale.
lie_beyond <- function(new, data) {
  column <- function(rows, j) rows$x[, j] * lengths_of(rows)
  fitted_squares <- new_squares <- 0
  for (j in seq_len(ncol(data$x))) {
    values <- column(data, j)
    centre <- mean(values)
    spread <- max(mean(abs(values - centre)), .Machine$double.xmin)
    fitted_squares <- fitted_squares + ((values - centre) / spread)^2
    new_squares <- new_squares + ((column(new, j) - centre) / spread)^2
  }
  unname(sqrt(new_squares) > outer_limit(sqrt(fitted_squares)))
}

# Cells are stored shortened, and a far one differs mainly in its length. A result of format 1
# has no lengths, but its weights bound their root mean square, so three times that stands in.
lengths_of <- function(rows) {
  weights <- rows$normalisation$weights
  rows$lengths %||% if (is.null(weights)) 1 else 3 * sqrt(sum(weights^(-2 / 3)))
}

# The farthest fitted row's distance, times a margin. The margin grows with how far that row stands
# out from the outer tenth, since a heavy tail will bring farther rows still.
outer_limit <- function(distances) {
  n <- length(distances)
  rank <- n - min(max(n %/% 10, 10), n %/% 2, 100)
  margin <- (max(distances) / sort(distances, partial = rank)[rank])^2
  max(distances) * min(max(margin, 1.5), 10)
}
