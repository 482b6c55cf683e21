# Plots of the components' discrepancies against rho.

# Every component of every candidate.
plot_discrepancies <- function(object) {
  table <- object$discrepancies
  table$chosen <- table$candidate == object$choice$candidate
  rho <- object$rho[!is.na(object$rho)]
  note <- if (!all(table$estimated)) "Open circles have too few rows for an estimate."
  points <- aes(size = .data$weight, colour = .data$chosen, shape = .data$estimated)
  ggplot(table, aes(.data$k, .data$discrepancy)) +
    geom_hline(yintercept = rho, linetype = "dashed", colour = plot_orange) +
    geom_point(points, alpha = 0.7) +
    scale_highlight("colour", false = "grey40") +
    scale_highlight("shape", false = 1, true = 16) +
    scale_size_area(max_size = 7) +
    scale_x_whole() +
    labs(
      title = "How far each component is from its data",
      subtitle = "Misfit below the dashed line, rho, is forgiven",
      caption = trimws(paste0(note, describe_noncompeting(object))),
      x = "K",
      y = capitalised(object$discrepancy$label),
      size = "Weight"
    ) +
    theme_acdc()
}

# The chosen components, worst first.
plot_misfit <- function(object) {
  table <- chosen_components(object)
  notes <- ifelse(table$estimated, "", ", too few to judge")
  table$name <- sprintf("%s (%s rows%s)", shown_names(object), big_number(table$size), notes)
  table <- with_zeros_joined(table)
  table$name <- stats::reorder(table$name, table$discrepancy)
  rho <- stats::na.omit(applied_tolerance(object))
  table$excess <- table$discrepancy > min(rho, Inf)
  ggplot(table, aes(.data$discrepancy, .data$name, fill = .data$excess)) +
    geom_col(width = 0.7) +
    # A misfit of zero has no bar, so it is written out.
    geom_text(data = table[table$discrepancy == 0, ], label = " None", hjust = 0, size = 3) +
    geom_vline(xintercept = c(rho), linetype = "dashed") +
    scale_highlight("fill") +
    labs(
      title = "Misfit of each component",
      subtitle = if (length(rho) > 0) describe_excess(table$excess),
      x = capitalised(object$discrepancy$label),
      y = NULL
    ) +
    theme_acdc()
}

# Components with no misfit share one row, since small clusters often have none.
with_zeros_joined <- function(table) {
  zeros <- which(table$discrepancy == 0)
  if (length(zeros) < 2) {
    return(table)
  }
  table$name[zeros] <- paste(if (length(zeros) < nrow(table)) "The other" else "All", length(zeros))
  table[-zeros[-1], ]
}

describe_excess <- function(excess) {
  if (!any(excess)) {
    return("All are within the tolerance, the dashed line.")
  }
  "Orange ones exceed the tolerance, the dashed line. Each may hide another."
}
