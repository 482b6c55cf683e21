# Plots of exposures: each sample's stack of signatures, and why each signature was kept.

# Samples are named on the axis up to this many.
most_named_samples <- 50

# Ten hues, then their shades, then their tints. Neighbours in a stack always differ in hue.
stack_colours <- function(n) {
  hues <- unname(grDevices::palette.colors(10, "Tableau 10"))
  tints <- grDevices::adjustcolor(
    hues,
    transform = diag(c(0.45, 0.45, 0.45, 1)),
    offset = c(rep(0.55, 3), 0)
  )
  shades <- grDevices::adjustcolor(hues, transform = diag(c(0.55, 0.55, 0.55, 1)))
  if (n <= 8) group_colours(n) else rep_len(c(hues, shades, tints), n)
}

# Drops the words that all names start with, such as their cohort.
without_shared_start <- function(names) {
  while (length(names) > 1) {
    starts <- sub("^([[:alnum:]]*[^[:alnum:]]+).+$|.*", "\\1", names)
    if (any(starts != starts[1]) || !nzchar(starts[1])) {
      break
    }
    names <- substring(names, nchar(starts[1]) + 1)
  }
  names
}

plot_exposures <- function(object, components) {
  panels <- component_panels(object, components)
  rows <- object$data$layout$rows
  scores <- object$scores[rows, , drop = FALSE]
  shares <- scores / pmax(rowSums(scores), .Machine$double.xmin)
  largest <- max.col(shares, "first")
  order <- order(-object$parameters$weights[largest], -shares[cbind(seq_along(rows), largest)])
  drawn <- order[spaced_rows(length(rows), 1000)]
  views <- c("Count", "Share")
  table <- rbind(
    cbind(by_component(scores[drawn, , drop = FALSE], panels), view = views[1]),
    cbind(by_component(shares[drawn, , drop = FALSE], panels), view = views[2])
  )
  names <- if (length(drawn) <= most_named_samples) object$data$layout$row_names[rows[drawn]]
  ggplot(table, aes(.data$position, .data$value, fill = .data$component)) +
    geom_col(width = if (length(drawn) <= most_named_samples) 0.85 else 1) +
    facet_grid(rows = vars(.data$view), scales = "free_y", switch = "y") +
    scale_fill_manual(values = stack_colours(length(panels))) +
    scale_x_continuous(
      breaks = seq_along(names),
      labels = shortened(without_shared_start(names), 20),
      expand = c(0, 0.3)
    ) +
    scale_y_continuous(labels = big_number) +
    guides(fill = guide_legend(ncol = ceiling(length(panels) / 18))) +
    labs(
      title = describe_headline(object),
      x = "Samples, grouped by their largest share",
      y = NULL,
      fill = NULL,
      caption = join_clauses(
        "The legend gives each one's share of all counts.",
        describe_drawn_rows(length(drawn), length(rows)),
        by = " "
      )
    ) +
    theme_acdc(
      strip.placement = "outside",
      strip.text = element_text(size = 11),
      legend.key.size = unit(0.8, "lines"),
      panel.grid.major.x = element_blank(),
      axis.text.x = element_text(angle = 90, hjust = 1, vjust = 0.5, size = 7)
    )
}

plot_strengths <- function(object) {
  table <- signature_strengths(object)
  table$kept <- table$signature %in% component_names(object)
  table <- utils::head(table, sum(table$kept) + 10)
  table$position <- seq_len(nrow(table))
  tolerance <- applied_tolerance(object)
  # A log scale, on which a strength of zero still shows.
  least <- reference_rule$tolerance / 100
  axis <- function(strength) log10(pmax(strength, least))
  breaks <- least * 10^(0:6)
  last <- setdiff(component_names(object), table$signature)
  ggplot(table, aes(.data$position, axis(.data$strength), colour = .data$kept)) +
    geom_linerange(aes(ymin = axis(0), ymax = axis(.data$strength)), alpha = 0.4) +
    geom_point(size = 2.5) +
    geom_hline(yintercept = axis(tolerance), linetype = "dashed") +
    scale_highlight("colour", false = "grey50", limits = c("FALSE", "TRUE")) +
    scale_x_continuous(breaks = table$position, labels = shortened(table$signature)) +
    scale_y_continuous(breaks = axis(breaks), labels = as_words(breaks)) +
    expand_limits(x = 1, y = axis(c(0, 1))) +
    labs(
      title = describe_headline(object),
      subtitle = "Orange signatures are kept. The dashed line is the tolerance, rho.",
      caption = if (length(last) > 0) {
        say("{some(last, 3)} would be dropped last, and is kept too.")
      },
      x = NULL,
      y = "Strength (nats a mutation, log scale)"
    ) +
    theme_acdc(
      panel.grid.major.x = element_blank(),
      axis.text.x = element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}
