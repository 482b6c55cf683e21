# Shows a result of `acdc_explain()` in words, as a table and as a plot.

# Subsetting can drop columns or attributes. What is left is then shown as a plain data frame.
is_whole_explanation <- function(x) {
  columns <- c("cluster", "size", "nearest", "strength", "markers", "effect", "follows", "auc")
  identical(setdiff(names(x), "identifiers"), columns) &&
    !is.null(attr(x, "markers")) &&
    nrow(x) > 0
}

describe_explanation <- function(x) {
  if (all(is.na(x$nearest))) {
    return(c("There is one cluster, so there is no split to explain.", attr(x, "doubt")))
  }
  following <- split(as.character(x$cluster), x$follows)
  follows <- function(clusters, column) {
    say(
      "{quantity(length(clusters))}The split{?s} of cluster{?s} {clusters} follow{?s/}
         {quoted(column)}."
    )
  }
  checked <- some(quoted(attr(x, "checked")), 12)
  c(
    attr(x, "doubt"),
    "Each cluster beside its nearest. Strength is their gap in standard deviations.",
    "Identifiers set it apart from all others, and markers from the nearest.",
    if (anyNA(x$markers)) "Where markers are unknown, too few rows were at hand to check anything.",
    unlist(Map(follows, following, names(following)), use.names = FALSE),
    if (length(checked) == 0) {
      "No metadata was checked for artefacts: see `data` and `covariates`."
    } else if (length(following) == 0) {
      say("No split follows {listed(checked, ' or ')}.")
    } else {
      say("Checked: {checked}.")
    }
  )
}

marker_kinds <- c(all = "identifiers", nearest = "markers")

# The table to print: rounded, and with the widest columns last.
explanation_table <- function(x) {
  table <- as.data.frame(x)[c("cluster", "size", "nearest", "strength", "effect")]
  table[c("strength", "effect")] <- lapply(table[c("strength", "effect")], round, 1)
  if (!all(is.na(x$follows))) {
    table$follows <- ifelse(is.na(x$follows), "", x$follows)
  }
  for (kind in intersect(marker_kinds, names(x))) {
    table[[kind]] <- ifelse(is.na(x[[kind]]), "unknown", ifelse(x[[kind]] == "", "none", x[[kind]]))
  }
  table
}

#' @rdname acdc_explain
#' @export
print.acdc_explanation <- function(x, ...) {
  if (!is_whole_explanation(x)) {
    return(NextMethod())
  }
  writeLines(strwrap(describe_explanation(x)))
  if (!all(is.na(x$nearest))) {
    table <- explanation_table(x)
    column <- function(name) format(c(name, format(table[[name]])), justify = "right")
    kinds <- intersect(marker_kinds, names(table))
    numbers <- do.call(paste, lapply(setdiff(names(table), kinds), column))
    labels <- format(paste0("    ", kinds, ":"))
    room <- max(20, getOption("width") - nchar(labels[1]))
    lists <- function(i) c(numbers[i + 1], hanging_lines(labels, unlist(table[i, kinds]), room))
    writeLines(c("", numbers[1], unlist(lapply(seq_len(nrow(table)), lists))))
  }
  invisible(x)
}

#' @rdname acdc_explain
#' @export
tidy.acdc_explanation <- function(x, ..., against = c("nearest", "all")) {
  check_no_dots()
  markers <- attr(x, marker_kinds[[check_choice(against, c("nearest", "all"))]])
  if (!is_whole_explanation(x) || is.null(markers)) {
    remedy <- "Run `acdc_explain()` again."
    abort_argument("x", "a result of `acdc_explain()` with all its columns", x, remedy)
  }
  `rownames<-`(markers[markers$cluster %in% x$cluster, ], NULL)
}

#' @rdname acdc_explain
#' @export
autoplot.acdc_explanation <- function(object, ..., against = c("nearest", "all")) {
  check_no_dots()
  markers <- tidy(object, against = against)
  is_pairwise <- "nearest" %in% names(markers)
  if (nrow(markers) == 0) {
    abort_acdc("kind", "No marker sets a cluster apart, so there is nothing to draw.")
  }
  follows <- !is.na(object$follows)
  names <- shortened(object$cluster, 20)
  strengths <- format(round(object$strength, 1), trim = TRUE)
  pairs <- paste0(names, " against ", shortened(object$nearest, 20), ": ", strengths, " SD")
  headings <- vapply(if (is_pairwise) pairs else names, as_subtitle, "", width = 28)
  headings <- paste0(headings, ifelse(follows, paste("\nfollows", object$follows), ""))
  own <- match(markers$cluster, object$cluster)
  markers$heading <- factor(own, seq_along(headings), make.unique(headings))
  markers$follows <- follows[own]
  markers$place <- factor(rev(seq_along(own)))
  ggplot(markers, aes(.data$effect, .data$place, fill = .data$follows)) +
    geom_col(width = 0.7) +
    facet_wrap("heading", scales = "free_y") +
    scale_y_discrete(labels = function(place) rev(markers$marker)[as.integer(place)]) +
    scale_highlight("fill") +
    labs(
      title = paste("What sets each cluster apart from", if (is_pairwise) "its nearest" else "all"),
      subtitle = if (any(follows)) "An orange split follows a column of metadata.",
      x = "Effect (Cohen's d)",
      y = NULL
    ) +
    theme_acdc(panel.grid.major.y = element_blank())
}
