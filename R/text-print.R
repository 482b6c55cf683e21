# Prints and summarises a result at the console.

#' Print and summarise a result
#'
#' @description
#' Use `print()` to see which K was chosen, how clearly, and which clusters are in doubt. For the
#' default model it gives gaps in standard deviations (SD): see [acdc_tree].
#' `summary()` adds tables of the components and of all candidates, and a methods paragraph for a
#' paper.
#'
#' ```r
#' fit <- acdc_select(faithful)
#' fit
#' summary(fit)$methods
#' ```
#'
#' @param x,object A result of [acdc_select()].
#' @param ... Ignored by `print()`, and must be empty for `summary()`.
#' @return `print()` returns `x`, invisibly. `summary()` returns a list of class `summary.acdc`,
#'   with the data frames `components`, `candidates` and `intervals`, and `methods`, a
#'   paragraph that says what was done, and how that differs from the published method. With
#'   `batch`, the data frame `moved` has each `cluster` and `sample` that aligning moved far, with
#'   its `size`, and the `distance` from its shift in a `reference` sample: see [acdc_samples].
#' @examples
#' summary(acdc_select(faithful, k = 1:5, seed = 1))
#' @export
print.acdc <- function(x, ...) {
  print_story(result_story(as_current(x)))
  invisible(x)
}

#' @rdname print.acdc
#' @export
summary.acdc <- function(object, ...) {
  check_no_dots()
  object <- as_current(object)
  candidates <- object$candidates
  by_candidate <- function(values, table, combine) {
    as.vector(tapply(values, factor(table$candidate, candidates$candidate), combine))
  }
  candidates$worst <- by_candidate(object$discrepancies$discrepancy, object$discrepancies, max)
  widths <- by_candidate(object$intervals$to - object$intervals$from, object$intervals, max)
  candidates$widest <- ifelse(is.na(widths), 0, widths)
  components <- data.frame(
    component = shown_names(object),
    chosen_components(object)[c("size", "weight", "discrepancy")]
  )
  components$support <- object[["doubt"]]$support
  structure(
    list(
      story = result_story(object),
      methods = describe_methods(object),
      compared = has_rivals(object),
      components = components,
      moved = if (is_clustering(object) && !is.null(object$data[["samples"]])) {
        moved_clusters(object)
      },
      candidates = candidates[setdiff(names(candidates), c("candidate", "reason"))],
      intervals = cbind(
        object$intervals[c("k", "from", "to")],
        candidates[object$intervals$candidate, names(candidates) == "label", drop = FALSE],
        row.names = NULL
      )
    ),
    class = "summary.acdc"
  )
}

summary_headings <- c(
  components = "Components",
  moved = "Clusters that aligning moved, in SD beyond their sample's common shift",
  candidates = "Candidates, with their worst discrepancy and widest interval",
  intervals = "Which K wins at each rho"
)

# The tables that would say nothing.
omitted_tables <- function(x) {
  c(if (isFALSE(x$compared)) c("candidates", "intervals"), if (NROW(x$moved) == 0) "moved")
}

#' @export
print.summary.acdc <- function(x, ...) {
  print_story(x$story)
  for (table in setdiff(names(summary_headings), omitted_tables(x))) {
    cat("\n", summary_headings[[table]], ":\n", sep = "")
    print(x[[table]], digits = 3, row.names = FALSE)
  }
  invisible(x)
}

# `story` is a list of the form that `result_story()` returns.
print_story <- function(story) {
  writeLines(c(strwrap(c(story$headline, story$verdict)), ""))
  labels <- format(paste0(names(story$settings), ":"))
  writeLines(hanging_lines(labels, story$settings, getOption("width") - nchar(labels[1])))
}

# Puts each text after its label, wrapped to `width` in a column. The labels are equally wide.
hanging_lines <- function(labels, texts, width) {
  indent <- paste0("\n ", strrep(" ", nchar(labels[1], "width")))
  paste(labels, vapply(strwrap(texts, width, simplify = FALSE), paste, "", collapse = indent))
}
