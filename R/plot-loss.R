# The paper's plot: each candidate's loss against rho.

# Each competing candidate's loss on a grid of rho up to `limit`, which includes every kink.
loss_curves <- function(object, limit) {
  knots <- c(object$intervals$from, object$discrepancies$discrepancy, object$rho)
  rho <- sort(unique(c(seq(0, limit, length.out = 200), knots[which(knots > 0 & knots < limit)])))
  losses <- losses_at(object, object$rule, rho)
  candidate <- rep(competitors(object), each = length(rho))
  data.frame(rho = rho, loss = c(losses), candidate = candidate, k = object$candidates$k[candidate])
}

# The largest rho to draw: enough to show the next winner, while the chosen range stays visible.
loss_limit <- function(object) {
  choice <- object$choice
  takeover <- max(object$intervals$from)
  reach <- if (isTRUE(is.finite(choice$to))) min(1.25 * takeover, 4 * choice$to) else 1.5 * takeover
  max(reach, 2 * choice$min_width, 1.1 * object$rho, 1e-6, na.rm = TRUE)
}

# Lines stop this many K past the chosen one, since those of larger K would overlap them.
most_finer_lines <- 10

plot_loss <- function(object) {
  limit <- loss_limit(object)
  curves <- loss_curves(object, limit)
  far <- curves$k > chosen_k(object) + most_finer_lines
  curves <- curves[!far, ]
  chosen <- curves[curves$candidate == object$choice$candidate, ]
  winners <- curves[curves$candidate %in% object$intervals$candidate, ]
  at_rho <- chosen[chosen$rho %in% object$rho & has_rivals(object), ]
  # A log scale separates the flat lines, but needs a positive loss.
  is_log <- min(curves$loss) > 0
  axis <- if (is_log) log10 else sqrt
  losses <- range(curves$loss)
  breaks <- if (is_log) grDevices::axisTicks(log10(losses * c(0.9, 1.1)), TRUE) else pretty(losses)
  strip <- if (has_rivals(object)) winners_strip(object, limit, axis(losses))
  # Where labels would collide, the chosen K and then the winners keep theirs.
  ends <- rbind(chosen, winners, curves)
  ends <- ends[ends$rho == limit, ]
  end_labels <- aes(label = paste(" K =", .data$k))
  ggplot(curves, aes(.data$rho, axis(.data$loss), group = .data$candidate)) +
    chosen_band(object, limit) +
    geom_line(colour = "grey75", linewidth = 0.3) +
    geom_line(data = winners, colour = plot_blue, linewidth = 0.5) +
    geom_line(data = chosen, colour = plot_orange, linewidth = 1.2) +
    geom_point(data = at_rho, shape = 4, size = 4, stroke = 1.3) +
    geom_text(end_labels, ends, hjust = 0, size = 3, check_overlap = TRUE) +
    strip +
    scale_y_continuous(breaks = axis(breaks), labels = short_number(breaks)) +
    scale_x_continuous(expand = expansion(c(0.01, 0))) +
    coord_cartesian(clip = "off") +
    labs(
      title = describe_headline(object),
      subtitle = as_subtitle(describe_chosen_range(object)),
      x = "Tolerance, rho",
      y = if (is_log) "Loss (log scale)" else "Loss (root scale)",
      caption = paste0(
        if (has_rivals(object)) "The strip names the winning K.",
        if (has_rivals(object) && nrow(winners) < nrow(curves)) " Grey lines never win.",
        if (any(far)) paste0(" Lines stop at K = ", max(curves$k), "."),
        describe_noncompeting(object)
      )
    ) +
    theme_acdc(plot.margin = margin(6, 42, 6, 6))
}

# Shades the chosen range of rho. Its flat part, if only that counts, is shaded twice.
chosen_band <- function(object, limit) {
  if (has_rivals(object) && !is.na(object$choice$from)) {
    to <- min(object$choice$to, limit)
    from <- pmin(unique(c(object$choice$from, counted_from(object))), to)
    rectangle_layer(from, to, -Inf, Inf, fill = plot_orange, alpha = 0.1)
  }
}

# A strip below the lines, whose `heights` are given, that names the winning K at each rho.
winners_strip <- function(object, limit, heights) {
  won <- k_intervals(object)
  won <- won[won$from < limit, ]
  won$to <- pmin(won$to, limit)
  is_chosen <- won$from %in% object$choice$from
  has_room <- won$to - won$from > 0.012 * limit * nchar(won$k)
  step <- 0.04 * max(diff(heights), 0.1)
  bottom <- heights[1] - 3 * step
  top <- heights[1] - step
  fill <- ifelse(is_chosen, plot_orange, plot_blue)
  list(
    rectangle_layer(won$from, won$to, bottom, top, fill = fill, colour = "white", linewidth = 0.3),
    annotate(
      "text",
      x = (won$from + won$to) / 2,
      y = heights[1] - 2 * step,
      label = ifelse(has_room | is_chosen, won$k, ""),
      colour = "white",
      fontface = "bold",
      size = 3.2
    )
  )
}

rectangle_layer <- function(left, right, bottom, top, ...) {
  annotate("rect", xmin = left, xmax = right, ymin = bottom, ymax = top, ...)
}
