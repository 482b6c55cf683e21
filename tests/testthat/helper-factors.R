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
