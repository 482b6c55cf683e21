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
#'   paragraph that says what was done, and how that differs from the published method.
#' @examples
#' summary(acdc_select(faithful, k = 1:5, seed = 1))
#' @export
print.acdc <- function(x, ...) {
  print_story(tell_result(as_current(x)))
  invisible(x)
}

#' @rdname print.acdc
#' @export
summary.acdc <- function(object, ...) {
  check_no_dots(...)
  object <- as_current(object)
  candidates <- object$candidates
  by_candidate <- function(values, table, combine) {
    as.vector(tapply(values, factor(table$candidate, candidates$candidate), combine))
  }
  candidates$worst <- by_candidate(object$discrepancies$discrepancy, object$discrepancies, max)
  widths <- by_candidate(object$intervals$to - object$intervals$from, object$intervals, max)
  candidates$widest <- ifelse(is.na(widths), 0, widths)
  structure(
    list(
      story = tell_result(object),
      methods = tell_methods(object),
      compared = has_rivals(object),
      components = data.frame(
        component = component_names(object),
        chosen_components(object)[c("size", "weight", "discrepancy")]
      ),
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
  candidates = "Candidates, with their worst discrepancy and widest interval",
  intervals = "Which K wins at each rho"
)

# A lone candidate wins nothing, so it has no tables of rivals.
idle_tables <- function(x) {
  if (isFALSE(x$compared)) c("candidates", "intervals")
}

#' @export
print.summary.acdc <- function(x, ...) {
  print_story(x$story)
  for (table in setdiff(names(summary_headings), idle_tables(x))) {
    cat("\n", summary_headings[[table]], ":\n", sep = "")
    print(x[[table]], digits = 3, row.names = FALSE)
  }
  invisible(x)
}

print_story <- function(story) {
  writeLines(c(strwrap(c(story$headline, story$verdict)), ""))
  labels <- format(paste0(names(story$settings), ":"))
  lines <- strwrap(story$settings, getOption("width") - nchar(labels[1]), simplify = FALSE)
  margin <- paste0("\n ", strrep(" ", nchar(labels[1])))
  writeLines(paste(labels, vapply(lines, paste, character(1), collapse = margin)))
}
