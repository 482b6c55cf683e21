# Prints and plots a result of `acdc_stability()`.

# What its table of components rates.
rated_noun <- function(x) {
  if (x$measure == "overlap") "cluster" else "component"
}

rated_names <- function(x) {
  x$components$label %||% x$components$component
}

describe_stability <- function(x) {
  if (nrow(x$frequencies) == 1) {
    return(say("K = {x$k} is the only candidate, so the subsamples had nothing to compare."))
  }
  choices <- x$choices[!is.na(x$choices)]
  middle <- stats::quantile(choices, c(0.05, 0.95), type = 1)
  sentences <- c(
    "K = {x$k} wins in {percent(mean(choices == x$k))} of {length(choices)} subsample{?s}.",
    if (middle[1] < middle[2]) "Nine in ten give {middle[1]} to {middle[2]}."
  )
  paste(say(sentences), collapse = " ")
}

describe_reproducibility <- function(x) {
  doubtful <- as.character(rated_names(x)[!x$components$trusted])
  if (length(doubtful) == 0) {
    return(say("Every {rated_noun(x)} is reproducible."))
  }
  say(
    "{capitalised(rated_noun(x))}{quantity(length(doubtful))}{?s} {doubtful} change{?s/} from one
     subsample to the next."
  )
}

#' @export
print.acdc_stability <- function(x, ...) {
  x <- as_current_stability(x)
  cat(describe_stability(x), "\n\n", sep = "")
  print(x$frequencies[x$frequencies$count > 0, ], digits = 2, row.names = FALSE)
  if (!is.null(x$components)) {
    writeLines(c("", strwrap(describe_reproducibility(x)), ""))
    print(x$components, digits = 3, row.names = FALSE)
  }
  invisible(x)
}

#' @rdname acdc_stability
#' @export
autoplot.acdc_stability <- function(object, type = NULL, ...) {
  check_no_dots()
  object <- as_current_stability(object)
  types <- c(if (!is.null(object$components)) "components", "k")
  types <- if (rated_noun(object) == "cluster") rev(types) else types
  type <- check_choice(type %||% types[1], types, name = "type")
  plot <- if (type == "k") plot_choices(object) else plot_reproducibility(object)
  plot + labs(title = describe_stability(object)) + theme_acdc()
}

plot_choices <- function(object) {
  ggplot(object$frequencies, aes(.data$k, .data$share, fill = .data$k == object$k)) +
    geom_col(width = 0.8) +
    scale_highlight("fill") +
    scale_x_whole() +
    scale_y_continuous(labels = percent, limits = c(0, 1)) +
    labs(
      subtitle = say(
        "Each has {percent(object$fraction)} of the rows. The choice on all is orange."
      ),
      x = "K",
      y = "Share of subsamples"
    )
}

plot_reproducibility <- function(object) {
  table <- object$components
  ggplot(table, aes(factor(.data$component), .data$reproducibility, colour = .data$trusted)) +
    geom_hline(
      yintercept = trusted_from[[object$measure]],
      linetype = "dashed",
      colour = "grey40"
    ) +
    geom_linerange(aes(ymin = .data$lowest, ymax = .data$reproducibility)) +
    geom_point(size = 2.5) +
    scale_highlight("colour", true = plot_blue, false = plot_orange) +
    scale_x_discrete(labels = shortened(rated_names(object))) +
    expand_limits(y = c(0.9, 1)) +
    labs(
      subtitle = as_subtitle(describe_reproducibility(object)),
      caption = "Points are means, and lines reach the lowest. Trust those above the dashed line.",
      x = capitalised(rated_noun(object)),
      y = say("Reproducibility ({object$measure})")
    )
}
