# Printing and plotting a calibration.

#' @export
print.acdc_calibration <- function(x, ...) {
  print_story(list(
    headline = say("Calibrated rho = {short_number(x$rho)}."),
    verdict = say(
      "The mean {metric_names[[x$metric]]} of {length(unique(x$curves$set))} data set{?s} is best,
       {x$score}, for {describe_span(x$plateau[1], x$plateau[2])}. To apply it, give the calibration
       itself as `rho`. The number alone can give another K, since it lacks settings such as
       `min_width`."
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
  ggplot(do.call(rbind, each), aes(.data$rho, .data$score)) +
    rectangle_layer(object$plateau[1], min(object$plateau[2], limit), -Inf, Inf, alpha = 0.12) +
    geom_step(aes(colour = .data$set)) +
    geom_step(data = steps(object$mean_curve), linetype = "dashed", linewidth = 1) +
    geom_vline(xintercept = object$rho) +
    scale_colour_manual(
      values = group_colours(length(sets)),
      guide = if (length(sets) > 12) "none" else "legend"
    ) +
    labs(
      title = say("Calibrated rho = {short_number(object$rho)}"),
      subtitle = "The dashed line is the mean, and its best plateau is shaded",
      x = "Tolerance, rho",
      y = metric_names[[object$metric]],
      colour = "Data set"
    ) +
    theme_acdc()
}
