# The colours, theme, scales and labels that the plots share.

#' @import ggplot2
NULL

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
plot_orange <- "#D55E00"
plot_blue <- "#0072B2"

# No palette of more than eight colours suits colour-blind readers, so plots also number groups.
group_colours <- function(n) {
  if (n > 8) {
    return(grDevices::hcl.colors(n, "Dark 3")[order(seq_len(n) %% 4)])
  }
  c(plot_blue, "#E69F00", "#009E73", "#CC79A7", "#56B4E9", plot_orange, "#333333", "#C9BC1F")[1:n]
}

# `...` has any further elements of `theme()`.
theme_acdc <- function(...) {
  theme_minimal() + theme(panel.grid.minor = element_blank(), plot.title.position = "plot", ...)
}

# A scale for an `aesthetic` that is mapped to TRUE or FALSE, with no legend.
scale_highlight <- function(aesthetic, false = plot_blue, true = plot_orange, ...) {
  scale_discrete_manual(aesthetic, values = c("FALSE" = false, "TRUE" = true), guide = "none", ...)
}

# An x axis of K, with about `n` breaks, all at whole numbers.
scale_x_whole <- function(n = 10) {
  scale_x_continuous(breaks = function(limits) {
    breaks <- pretty(limits, n)
    breaks[breaks == round(breaks)]
  })
}

as_subtitle <- function(sentences, width = 75) {
  if (length(sentences) > 0) {
    paste(strwrap(paste(sentences, collapse = " "), width), collapse = "\n")
  }
}

# A caption for a plot of only some of the rows.
describe_drawn_rows <- function(drawn, total, note = NULL) {
  if (drawn < total) say("{drawn} of {total} rows are drawn.{note}")
}

# A caption's lines on the candidates that do not compete.
describe_noncompeting <- function(object) {
  absent <- object$candidates[-competitors(object), ]
  causes <- c(failed = "could not be fitted", "empty component" = "has an empty component")
  statuses <- unique(absent$status)
  k <- vapply(split(absent$k, absent$status)[statuses], describe_range, character(1))
  paste(sprintf("\nK = %s %s, and does not compete.", k, causes[statuses]), collapse = "")
}
