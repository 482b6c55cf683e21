# The Sinkhorn distance.

#' Measure misfit by the Sinkhorn distance
#'
#' @description
#' Use this to repeat the paper's second single-cell analysis, or when misfit should mean how far
#' points would have to move to match their cluster's fitted shape. It suits any mixture model.
#'
#' ```r
#' acdc_select(faithful, k = 1:3, discrepancy = discrepancy_sinkhorn())
#' ```
#'
#' @details
#' It is the unbalanced, entropy-regularised transport cost between a component's members and a
#' sample of the same size from the component, computed in the log domain. The defaults are the
#' paper's:
#'
#' | Columns | Default `epsilon` | Default `penalty` |
#' |---|---|---|
#' | Up to 20 | 1 | 20 |
#' | 21 to 30 | 2 | 10 |
#' | More | 2 | 5 |
#'
#' The raw cost, which `debias = FALSE` gives, is not zero for a perfect fit: it mostly measures
#' how spread out a cluster is, and the Euclidean one depends on the data's units. So by default
#' the points are first put on the component's own scale, and the result is the Sinkhorn divergence
#' less its value for a second sample from the component.
#'
#' A small `epsilon` converges slowly. If 2,000 steps are not enough, a warning of class
#' `acdc_warning_convergence` names the K, and its status in `$candidates` is `"not converged"`.
#'
#' @param cost A string. `"euclidean"` is the distance. `"cosine"` is one minus the cosine of the
#'   angle at the origin, which the paper uses for cells; it needs two or more columns.
#' @param epsilon `NULL` or a positive number: the entropic regularisation.
#' @param penalty `NULL`, a positive number or `Inf`: the price of departing from the marginals.
#'   `Inf` gives balanced transport.
#' @param debias `TRUE` or `FALSE`: whether to make a perfect fit score zero, in any units.
#' @param max_points A whole number from 20 to 3,000: the most rows of a component to use. Each
#'   thread holds two square matrices of this size, however large the component.
#' @return An object of class `acdc_discrepancy`.
#' @family discrepancies
#' @examples
#' acdc_select(faithful, k = 1:4, discrepancy = discrepancy_sinkhorn(), seed = 1)
#' @export
discrepancy_sinkhorn <- function(
  cost = c("euclidean", "cosine"),
  epsilon = NULL,
  penalty = NULL,
  debias = TRUE,
  max_points = 500
) {
  cost <- check_choice(cost, c("euclidean", "cosine"))
  new_discrepancy(
    "sinkhorn",
    paste0("Sinkhorn distance, ", cost, " cost", if (isFALSE(debias)) ", raw"),
    debias,
    check_count(max_points, min = 20, max = 3000),
    cost = cost,
    epsilon = check_positive(epsilon, null = TRUE),
    penalty = check_positive(penalty, null = TRUE, infinite = TRUE)
  )
}

sinkhorn_measure <- function(method) {
  text <- function(result) {
    costs <- c(euclidean = "with a Euclidean cost", cosine = "with a cosine cost")
    against_fitted_law(result, "the Sinkhorn distance", costs[[result$discrepancy$cost]])
  }
  new_measure(text, adapt_to_data = adapt_sinkhorn)
}

adapt_sinkhorn <- function(discrepancy, columns, kind) {
  if (discrepancy$cost == "cosine" && columns < 2) {
    remedy <- "Use `cost = \"euclidean\"`."
    abort_acdc("argument", "The cosine cost needs at least 2 columns.", remedy)
  }
  band <- findInterval(columns, c(0, 21, 31))
  discrepancy$epsilon <- discrepancy$epsilon %||% c(1, 2, 2)[band]
  discrepancy$penalty <- discrepancy$penalty %||% c(20, 10, 5)[band]
  discrepancy$unit <- if (discrepancy$debias) unit_by_example(discrepancy, columns)
  discrepancy
}
