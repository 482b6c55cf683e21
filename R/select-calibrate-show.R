# Printing and plotting a calibration.

#' @export
print.acdc_calibration <- function(x, ...) {
  print_story(list(
    headline = paste0("Calibrated rho = ", short_number(x$rho), "."),
    verdict = sprintf(
      paste(
        "The mean %s of %s is best, %s, for %s. To apply it, give the calibration itself as `rho`.",
        "The number alone can give another K, since it lacks the settings and any `min_width`,",
        "by which the nearest stable range is taken."
      ),
      metric_names[[x$metric]],
      count_of(length(unique(x$curves$set)), "data set"),
      short_number(x$score),
      describe_span(x$plateau[1], x$plateau[2])
    ),
    settings = c(Model = x$settings$model, Discrepancy = x$settings$discrepancy)
  ))
  invisible(x)
}

#' @rdname acdc_calibrate
#' @export
autoplot.acdc_calibration <- function(object, ...) {
  check_no_dots()
  limit <- 1.15 * max(object$curves$from, object$rho)
  steps <- function(curve) {
    data.frame(rho = c(curve$from, limit), score = c(curve$score, curve$score[nrow(curve)]))
  }
  sets <- unique(object$curves$set)
  each <- lapply(sets, function(set) {
    cbind(steps(object$curves[object$curves$set == set, ]), set = factor(set, sets))
  })
  ggplot2::ggplot(do.call(rbind, each), ggplot2::aes(.data$rho, .data$score)) +
    ggplot2::annotate(
      "rect",
      xmin = object$plateau[1],
      xmax = min(object$plateau[2], limit),
      ymin = -Inf,
      ymax = Inf,
      alpha = 0.12
    ) +
    ggplot2::geom_step(ggplot2::aes(colour = .data$set)) +
    ggplot2::geom_step(data = steps(object$mean_curve), linetype = "dashed", linewidth = 1) +
    ggplot2::geom_vline(xintercept = object$rho) +
    ggplot2::scale_colour_manual(
      values = group_colours(length(sets)),
      guide = if (length(sets) > 12) "none" else "legend"
    ) +
    ggplot2::labs(
      title = paste("Calibrated rho =", short_number(object$rho)),
      subtitle = "The dashed line is the mean, and its best plateau is shaded",
      x = "Tolerance, rho",
      y = metric_names[[object$metric]],
      colour = "Data set"
    ) +
    theme_acdc()
}
