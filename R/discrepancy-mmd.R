# The maximum mean discrepancy.

#' Measure misfit by the maximum mean discrepancy
#'
#' @description
#' Use this to check that a mixture's K does not hang on one measure of misfit. It needs no density
#' estimate, suits any mixture model, and does not depend on the data's units.
#'
#' ```r
#' acdc_select(faithful, k = 1:4, discrepancy = discrepancy_mmd())
#' ```
#'
#' @details
#' It is the squared MMD, with a Gaussian kernel, between a component's whitened members and the
#' standard normal that they should follow. Expectations under the normal are exact.
#'
#' @param bandwidth `NULL` or a positive number: the kernel's standard deviation, in standard
#'   deviations of the component. `NULL` is half the square root of the number of columns. That is
#'   about a third of the median distance between members: a wider kernel sees little but the mean
#'   and variance, which the fit has already matched.
#' @param debias `TRUE` or `FALSE`: whether to use the unbiased estimate, which can be negative.
#' @param max_points A whole number of at least 20, or `Inf`: the most rows of a component to use.
#' @return An object of class `acdc_discrepancy`.
#' @family discrepancies
#' @examples
#' acdc_select(faithful, k = 1:4, discrepancy = discrepancy_mmd(), seed = 1)
#' @export
discrepancy_mmd <- function(bandwidth = NULL, debias = TRUE, max_points = 1000) {
  new_discrepancy(
    "mmd",
    "squared MMD",
    debias,
    check_count(max_points, min = 20, max = Inf),
    bandwidth = check_positive(bandwidth, null = TRUE)
  )
}

mmd_measure <- function(method) {
  text <- function(result) against_fitted_law(result, "the maximum mean discrepancy")
  new_measure(text, adapt_to_data = adapt_mmd)
}

adapt_mmd <- function(discrepancy, columns, kind) {
  discrepancy$bandwidth <- discrepancy$bandwidth %||% (sqrt(columns) / 2)
  discrepancy$unit <- unit_by_example(discrepancy, columns)
  discrepancy
}
