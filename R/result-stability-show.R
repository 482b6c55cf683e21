# Prints, tidies and plots a result of `acdc_stability()`.

# What its table of components rates.
rated_noun <- function(x) {
  if (x$measure == "overlap") "cluster" else "component"
}

# What each repeat was fitted to.
repeat_noun <- function(x) {
  if (identical(x$measure, "presence")) "resample" else "subsample"
}

rated_names <- function(x) {
  x$components$label %||% x$components$component
}

describe_stability <- function(x) {
  if (nrow(x$frequencies) == 1) {
    return(say("K = {x$k} is the only candidate, so the {repeat_noun(x)}s had nothing to compare."))
  }
  choices <- x$choices[!is.na(x$choices)]
  usual <- k_range(x$frequencies$k[which.max(x$frequencies$count)], choices)
  sentences <- c(
    "K = {x$k} wins in {percent(mean(choices == x$k))} of {length(choices)}
     {repeat_noun(x)}{quantity(length(choices))}{?s}.",
    if (any(choices != x$k)) "Nine in ten give {describe_k_range(usual)}."
  )
  paste(say(sentences), collapse = " ")
}

describe_reproducibility <- function(x) {
  doubtful <- as.character(rated_names(x)[!x$components$trusted])
  changes <- change_clauses(x$changes[is_notable(x$changes), ], names_by_number(x))
  if (length(doubtful) == 0 && is.null(changes)) {
    return(say("Every {rated_noun(x)} is reproducible."))
  }
  sentences <- say(c(
    if (length(doubtful) > 0) {
      "{capitalised(rated_noun(x))}{quantity(length(doubtful))}{?s} {doubtful} change{?s/} from one
       {repeat_noun(x)} to the next."
    },
    if (!is.null(changes)) "{capitalised(changes)}."
  ))
  paste(sentences, collapse = " ")
}

# A subset's table lacks the clusters that have no cells left.
names_by_number <- function(x) {
  if (!is.null(x$components$label)) {
    replace(character(), x$components$component, x$components$label)
  }
}

describe_dims <- function(x) {
  if (is.null(x[["dims"]])) {
    return(NULL)
  }
  others <- x$dims[-1, ]
  lost <- as.character(rated_names(x)[!x$components$survives])
  kept <- nrow(x$components) - length(lost)
  say(c(
    "With {others$dims} dimensions in place of {x$dims$dims[1]}, K is {others$k}.",
    if (length(lost) == 0) {
      "Every cluster survives."
    } else {
      "{if (kept == 0) 'No' else kept} cluster{quantity(kept)}{?s} survive{?s/}."
    },
    if (length(lost) > 0) "{quantity(length(lost))}Cluster{?s} {lost} {?does/do} not.",
    if (all(others$dims < x$dims$dims[1])) {
      "To try more, give an object that holds them, with your `dims`."
    }
  ))
}

#' @export
print.acdc_stability <- function(x, ...) {
  x <- as_current_stability(x)
  cat(describe_stability(x), "\n\n", sep = "")
  print(x$frequencies[x$frequencies$count > 0, ], digits = 2, row.names = FALSE)
  if (!is.null(x$components)) {
    writeLines(c(
      "",
      strwrap(paste(c(describe_reproducibility(x), describe_dims(x)), collapse = " ")),
      ""
    ))
    print(x$components, digits = 3, row.names = FALSE)
  }
  if (!is.null(x[["exposures"]])) {
    writeLines(c("", "`$exposures` has an interval for each sample and signature."))
  }
  invisible(x)
}

#' @rdname acdc_stability
#' @export
summary.acdc_stability <- function(object, ...) {
  check_no_dots()
  list(
    k = glance(object),
    components = tidy(object),
    methods = describe_stability_methods(as_current_stability(object))
  )
}

# Sentences to add to a result's methods paragraph.
describe_stability_methods <- function(x) {
  choices <- x$choices[!is.na(x$choices)]
  range <- k_range(x$k, choices)
  wider <- if (diff(range) > 0) paste(", and", describe_held_range(choices, range))
  is_redrawn <- !is.null(x[["exposures"]])
  drawn <- if (is_redrawn) {
    "resample{?s} of the counts, drawn around the observed ones with the fitted overdispersion"
  } else {
    "random subsample{?s} of {percent(x$fraction)} of the observations"
  }
  as_paragraph(say(c(
    paste("We repeated the whole selection on {length(choices)}", drawn),
    "Of those, {sum(choices == x$k)} gave K = {x$k}{wider}",
    if (is_redrawn) {
      "Each exposure's interval is the central {percent(range_coverage)} of its resampled values,
       widened if needed to hold the estimate"
    }
  )))
}

#' @rdname acdc_stability
#' @export
tidy.acdc_stability <- function(x, ...) {
  check_no_dots()
  as_current_stability(x)$components %||% data.frame(component = integer(), support = numeric())
}

#' @rdname acdc_stability
#' @export
glance.acdc_stability <- function(x, ...) {
  check_no_dots()
  range <- k_range(x$k, x$choices[!is.na(x$choices)])
  data.frame(k = x$k, as.list(range), stable = range[["k_low"]] == range[["k_high"]])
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
      y = say("Share of {repeat_noun(object)}s")
    )
}

plot_reproducibility <- function(object) {
  table <- object$components
  labels <- shortened(rated_names(object))
  is_crowded <- length(labels) * max(nchar(labels)) > 60
  ggplot(table, aes(factor(.data$component), .data$reproducibility, colour = .data$trusted)) +
    geom_hline(
      yintercept = trusted_from[[object$measure]],
      linetype = "dashed",
      colour = "grey40"
    ) +
    geom_linerange(aes(ymin = .data$lowest, ymax = .data$reproducibility)) +
    geom_point(size = 2.5) +
    scale_highlight("colour", true = plot_blue, false = plot_orange) +
    scale_x_discrete(
      labels = labels,
      guide = ggplot2::guide_axis(angle = if (is_crowded) 90 else 0)
    ) +
    expand_limits(y = c(0.9, 1)) +
    labs(
      subtitle = as_subtitle(describe_reproducibility(object)),
      caption = "Points are means, and lines reach the lowest. Trust those above the dashed line.",
      x = capitalised(rated_noun(object)),
      y = say("Reproducibility ({object$measure})")
    )
}
