# The first response against the first numeric predictor.
plot_regressions <- function(object, columns) {
  data <- object$data
  rows <- spaced_rows(nrow(data$x))
  variables <- data$variables[rows, , drop = FALSE]
  cluster <- factor(object$classification[data$layout$rows[rows]], seq_len(object$k))
  response <- design_response(data$designs$regression, variables)
  others <- as.matrix(Filter(
    is.numeric,
    variables[setdiff(names(variables), all.vars(object$model$formula[[2]]))]
  ))
  shown <- cbind(others, response[, -1, drop = FALSE], Row = rows)
  points <- if (is.null(columns)) {
    cbind(shown[, 1, drop = FALSE], response[, 1, drop = FALSE])
  } else {
    all <- cbind(shown, response[, 1, drop = FALSE])
    all %*% plot_axes(all, rep_len(columns, max(2, length(columns))))
  }
  plot <- plot_scatter(points, cluster) + cluster_style(object, length(rows))
  if (
    !is.null(columns) ||
      !identical(
        all.vars(stats::delete.response(data$designs$regression$terms)),
        colnames(points)[1]
      )
  ) {
    return(plot)
  }
  fitted <- stats::predict(object, variables, type = "response")[, seq_len(object$k)]
  plot +
    ggplot2::geom_line(
      data = data.frame(
        x = unname(points[, 1]),
        y = c(fitted),
        cluster = factor(rep(seq_len(object$k), each = length(rows)))
      )
    )
}
