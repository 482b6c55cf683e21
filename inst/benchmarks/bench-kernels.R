# The inner loops beside a matrix product, all on one thread. Run it with an optimised BLAS,
# held to one thread, since R's own is far below what the machine can do.
source("common.R")
options(acdcselect.threads = 1)
set.seed(1)

square <- matrix(stats::rnorm(4e6), 2000)
product_rate <- 2 * 2000^3 / seconds(function() square %*% square) / 1e9

n <- 2e5
d <- 30
k <- 20
x <- simulate_skew_normal(n, k, d, seed = 1)$x
e_step_rate <- function(covariance, operations, time = seconds) {
  fit <- acdc_select(x[1:4000, ], k = k, model = model_gaussian(covariance, restarts = 1), seed = 1)
  n * k * operations / time(function() predict(fit, x)) / 1e9
}

# Per cell and component, on each side: 2 operations for the means, then 2 more for a
# multiplicative step and 2 for its new means, or 7 for a coordinate step.
counts <- simulate_signatures(2000, 15, seed = 1)$x
update_rate <- function(method, operations, time = seconds) {
  timed <- function(max_iter) {
    fit_once <- function() {
      acdc_select(
        counts,
        15,
        model_nmf(method, restarts = 0, tolerance = 0, max_iter = max_iter),
        seed = 1
      )
    }
    c(fit_once()$fits[[1]]$iterations, time(fit_once))
  }
  extra <- timed(300) - timed(5)
  2 * length(counts) * 15 * operations * extra[1] / extra[2] / 1e9
}

# In one round cloud nothing is pruned, so every pair is compared, in single precision, whose peak
# rate is twice that of the product.
package <- asNamespace("acdcselect")
cloud <- matrix(stats::rnorm(30000 * d), ncol = d)
search <- function() {
  package$run_rust(package$rust_neighbours, cloud, 31, 1L, run = package$new_run(1))
}

# A row is rotated, whitened for each core and projected for each leaf.
tree_fit <- acdc_select(x[1:20000, ], seed = 1)
cores <- tree_fit$data$tree$classifier$cores
leaves <- length(unlist(lapply(cores, `[[`, "leaves")))
labelling <- 2 * d^2 + length(cores) * d * (d + 5) + leaves * 2 * (d + 2)

rates <- c(
  "Matrix product" = product_rate,
  "Neighbour search" = 2 * d * nrow(cloud)^2 / seconds(search) / 1e9,
  "Labelling by the tree" = n * labelling / seconds(function() predict(tree_fit, x)) / 1e9,
  "E-step, diagonal" = e_step_rate("diagonal", 4 * d),
  "E-step, full" = e_step_rate("full", d * (d + 5)),
  "NMF, multiplicative" = update_rate("multiplicative", 6),
  "NMF, coordinate descent" = update_rate("coordinate", 9)
)
report(
  paste("With", basename(extSoftVersion()[["BLAS"]])),
  cbind(
    gflops = rates,
    share = rates / product_rate / ifelse(names(rates) == "Neighbour search", 2, 1)
  ),
  2
)
