# The tree's plot: each split's strength against the tolerance.

# The strongest splits: those down to the chosen K and to the tolerance, and at least ten more.
shown_splits <- function(object) {
  heights <- split_heights(object$data$tree)
  reach <- max(chosen_k(object), min(count_at_tolerance(object), max_components))
  heights <- utils::head(heights, reach + max(10, reach %/% 4))
  k <- seq_along(heights) + 1L
  data.frame(k, strength = pmin(nats_to_gap(heights), widest_shown), kept = k <= chosen_k(object))
}

# Shades the splits that lead from the lowest K of the reruns to the highest.
doubt_band <- function(object) {
  range <- k_range(chosen_k(object), rerun_choices(object))
  if (isTRUE(diff(range) > 0)) {
    ends <- range + 0.5
    ggplot2::annotate("rect", xmin = ends[1], xmax = ends[2], ymin = -Inf, ymax = Inf, alpha = 0.12)
  }
}

plot_splits <- function(object) {
  splits <- shown_splits(object)
  tolerance <- min(nats_to_gap(applied_tolerance(object)), widest_shown)
  top <- max(splits$strength, tolerance, 4)
  # One wide gap would flatten the others on a linear scale.
  is_log <- top > 20
  axis <- if (is_log) log1p else identity
  breaks <- if (is_log) sort(c(0, 10^(0:6), if (top < 2000) 3 * 10^(0:2))) else pretty(c(0, top))
  label <- paste0("Tolerance\n", describe_gap(applied_tolerance(object)))
  right_axis <- dup_axis(name = NULL, breaks = axis(tolerance), labels = label)
  size <- min(3, 20 / sqrt(nrow(splits) + 1))
  cut <- describe_cut(object) %||% describe_gaps(object)
  sentences <- c(describe_cautions(object, "few_rows"), describe_doubt(object), cut)
  band <- doubt_band(object)
  ggplot(splits, aes(.data$k, axis(.data$strength), colour = .data$kept)) +
    band +
    geom_linerange(aes(ymin = 0, ymax = axis(.data$strength)), linewidth = size / 5, alpha = 0.4) +
    geom_point(size = size) +
    geom_hline(yintercept = axis(tolerance), linetype = "dashed") +
    # Fixed limits, since there may be no split to colour.
    scale_highlight("colour", false = "grey50", limits = c("FALSE", "TRUE")) +
    scale_x_whole() +
    scale_y_continuous(breaks = axis(breaks), labels = big_number(breaks), sec.axis = right_axis) +
    expand_limits(x = 2:3, y = c(0, axis(top))) +
    labs(
      title = describe_headline(object),
      subtitle = paste(vapply(sentences, as_subtitle, "", width = 64), collapse = "\n"),
      x = "K that the split leads to",
      y = if (is_log) "Strength (SD, log scale)" else "Strength (SD)",
      caption = paste0(
        "Orange splits are kept. A split of strength 4 is as clear as the gap",
        "\nbetween two normal clusters 4 standard deviations (SD) apart.",
        if (!is.null(band)) "\nReruns differ on the splits in the shaded band.",
        if (!is.null(object$steered)) "\nYour own splits and merges are not shown."
      )
    ) +
    theme_acdc(panel.grid.major.x = element_blank())
}
