# Prints and plots a result of `acdc_compare()`.

#' @export
print.acdc_comparison <- function(x, ...) {
  NextMethod()
  models <- attr(x, "models")
  models <- models[names(models) %in% x[["criterion"]]]
  for (model in unique(models)) {
    writeLines(strwrap(say("Scored by {names(which(models == model))}: {model}.")))
  }
  invisible(x)
}

#' @rdname acdc_compare
#' @export
autoplot.acdc_comparison <- function(object, ...) {
  check_no_dots()
  curves <- attr(object, "curves")
  if (is.null(curves)) {
    remedy <- "Choose with `criteria` instead of subsetting."
    abort_acdc("absent", "This part of a comparison has lost its curves.", remedy)
  }
  titles <- vapply(all_criteria()[object$criterion], `[[`, "", "title", USE.NAMES = FALSE)
  titles <- paste0(vapply(titles, as_subtitle, "", width = 22), "\nK = ", object$k)
  curves <- curves[!is.na(curves$value) & curves$criterion %in% object$criterion, ]
  curves$panel <- factor(curves$criterion, object$criterion, titles)
  ggplot(curves, aes(.data$k, .data$value)) +
    geom_line(aes(y = .data$threshold), curves[!is.na(curves$threshold), ], linetype = "dashed") +
    geom_path(colour = plot_blue) +
    geom_point(colour = plot_blue, size = 1) +
    geom_point(data = chosen_points(curves, object), colour = plot_orange, size = 3.5) +
    facet_wrap("panel", scales = "free_y") +
    scale_x_whole(5) +
    labs(title = "What each criterion chooses", x = "K", y = NULL) +
    theme_acdc()
}

# The point of each curve that its criterion chose. The coarsened posterior's curve has a point for
# each alpha, not for each K, so its choice is found by its value.
chosen_points <- function(curves, comparison) {
  coarsened <- attr(comparison, "coarsened")
  at_cusp <- curves$value %in% coarsened$path$loglik[coarsened$path$alpha == coarsened$alpha]
  at_k <- curves$k == comparison$k[match(curves$criterion, comparison$criterion)]
  curves[which(ifelse(curves$criterion == "coarsened", at_cusp, at_k)), ]
}
