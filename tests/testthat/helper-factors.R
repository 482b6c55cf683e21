# An image of three materials, and a survey with three factors.
mixing <- withr::with_seed(
  1,
  list(
    shares = dirichlet_rows(matrix(0.4, 600, 3)),
    spectra = matrix(stats::runif(90), 3),
    signed = matrix(stats::rnorm(1800), 600) %*% matrix(stats::rnorm(45), 3),
    noise = matrix(stats::rnorm(18000), 600)
  )
)
pixels <- mixing$shares %*% mixing$spectra + 0.02 * mixing$noise
survey <- 5 + mixing$signed + mixing$noise[, 1:15] %*% diag(seq(0.4, 1, length.out = 15))
unmix <- function(data, k = 1:6, ...) acdc_select(data, k = k, model = model_factor(...), seed = 1)

# A catalogue of twelve signatures, named A to L, and 40 tumours that have B, and E or K or both.
catalogue <- `rownames<-`(simulate_signatures(1, 12, seed = 1)$components, LETTERS[1:12])
true_exposures <- withr::with_seed(1, {
  has <- cbind(B = 1, E = rep(c(1, 0, 1, 1), 10), K = rep(c(0, 1, 1, 0), 10))
  `rownames<-`(has * stats::runif(120, 400, 2000), paste0("t", 1:40))
})
draw_counts <- function(means, seed = 1) {
  `[<-`(means, withr::with_seed(seed, stats::rpois(length(means), means)))
}
exposed <- draw_counts(true_exposures %*% catalogue[colnames(true_exposures), ])
refit <- function(counts, reference = catalogue, ...) {
  acdc_select(counts, model = model_nmf(reference = reference), ...)
}
