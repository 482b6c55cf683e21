# An explanation in words, as a table and as a plot.

explained_columns <- c(
  "cluster",
  "size",
  "nearest",
  "strength",
  "markers",
  "effect",
  "follows",
  "auc"
)

# Subsetting can take its columns or its attributes, and it is then a plain data frame.
is_whole_explanation <- function(x) {
  identical(names(x), explained_columns) && !is.null(attr(x, "markers")) && nrow(x) > 0
}

tell_explanation <- function(x) {
  if (all(is.na(x$nearest))) {
    return("There is one cluster, so there is no split to explain.")
  }
  checked <- attr(x, "checked")
  following <- split(as.character(x$cluster), x$follows)
  tell_following <- function(clusters, column) {
    several <- length(clusters) > 1
    paste0(
      if (several) "The splits of clusters " else "The split of cluster ",
      if (several) list_all(clusters) else clusters,
      if (several) " follow " else " follows ",
      quoted(column),
      "."
    )
  }
  c(
    "Each cluster beside its nearest. Strength is their gap in standard deviations.",
    if (anyNA(x$markers)) "Where markers are unknown, too few rows were at hand to check anything.",
    if (length(checked) == 0) {
      "No metadata was checked for artefacts: see `data` and `covariates`."
    } else if (length(following) == 0) {
      paste0("No split follows ", list_some(quoted(checked), 12), ".")
    } else {
      c(
        unlist(Map(tell_following, following, names(following)), use.names = FALSE),
        paste0("Checked: ", list_some(quoted(checked), 12), ".")
      )
    }
  )
}

# The table as a reader wants it, with the widest column last.
shown_explanation <- function(x) {
  table <- as.data.frame(x)[c("cluster", "size", "nearest", "strength", "effect")]
  table[c("strength", "effect")] <- lapply(table[c("strength", "effect")], round, 1)
  if (!all(is.na(x$follows))) {
    table$follows <- ifelse(is.na(x$follows), "", x$follows)
  }
  table$markers <- ifelse(is.na(x$markers), "unknown", ifelse(x$markers == "", "none", x$markers))
  table
}

#' @rdname acdc_explain
#' @export
print.acdc_explanation <- function(x, ...) {
  if (!is_whole_explanation(x)) {
    return(NextMethod())
  }
  writeLines(strwrap(tell_explanation(x)))
  if (!all(is.na(x$nearest))) {
    table <- shown_explanation(x)
    column <- function(name) format(c(name, format(table[[name]])), justify = "right")
    left <- do.call(paste, lapply(setdiff(names(table), "markers"), column))
    room <- max(20, getOption("width") - nchar(left[1], "width") - 2)
    markers <- strwrap(c("markers", table$markers), room, simplify = FALSE)
    margin <- paste0("\n  ", strrep(" ", nchar(left[1], "width")))
    writeLines(c("", paste0(left, "  ", vapply(markers, paste, "", collapse = margin))))
  }
  invisible(x)
}

#' @rdname acdc_explain
#' @export
tidy.acdc_explanation <- function(x, ...) {
  check_no_dots(...)
  if (!is_whole_explanation(x)) {
    abort_argument("x", "a result of `acdc_explain()` with all its columns", x)
  }
  markers <- attr(x, "markers")
  `rownames<-`(markers[markers$cluster %in% x$cluster, ], NULL)
}

#' @rdname acdc_explain
#' @export
autoplot.acdc_explanation <- function(object, ...) {
  check_no_dots(...)
  markers <- tidy(object)
  if (nrow(markers) == 0) {
    abort_acdc("kind", "No marker sets a cluster apart, so there is nothing to draw.")
  }
  follows <- !is.na(object$follows)
  headings <- paste0(
    shortened(object$cluster),
    " against ",
    shortened(object$nearest),
    ": ",
    format(round(object$strength, 1), trim = TRUE),
    " SD",
    ifelse(follows, paste("\nfollows", object$follows), "")
  )
  own <- match(markers$cluster, object$cluster)
  markers$heading <- factor(own, seq_along(headings), make.unique(headings))
  markers$follows <- follows[own]
  markers$place <- factor(rev(seq_along(own)))
  ggplot2::ggplot(markers, ggplot2::aes(.data$effect, .data$place, fill = .data$follows)) +
    ggplot2::geom_col(width = 0.7) +
    ggplot2::facet_wrap("heading", scales = "free_y") +
    ggplot2::scale_y_discrete(labels = function(place) rev(markers$marker)[as.integer(place)]) +
    ggplot2::scale_fill_manual(values = c("FALSE" = calm, "TRUE" = accent), guide = "none") +
    ggplot2::labs(
      title = "What sets each cluster apart from its nearest",
      subtitle = if (any(follows)) "An orange split follows a column of metadata.",
      x = "Effect (Cohen's d)",
      y = NULL
    ) +
    theme_acdc() +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
}
