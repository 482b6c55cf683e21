# Mixtures of lines: published examples and simulated families, beside flexmix with BIC.
source("common.R")
options(acdcselect.threads = 1)

count_lines <- function(set) {
  ours <- function(...) acdc_select(set$data, model = model_regression(set$formula), ..., seed = 1)
  set.seed(1)
  steps <- quietly(flexmix::stepFlexmix(set$formula, data = set$data, k = 1:5, verbose = FALSE))
  c(
    default = quietly(ours())$k,
    neighbours = quietly(ours(discrepancy = discrepancy_kl(neighbours = 4)))$k,
    flexmix = flexmix::getModel(steps, "BIC")@k
  )
}

published <- sapply(
  c("aphids", "ethanol", "tone", "whiteside"),
  read_lines_example,
  simplify = FALSE
)
report(
  "Published examples: K",
  t(sapply(published, function(set) c(truth = set$truth, count_lines(set))))
)

# Each takes the predictor, which lies between 0 and 1, and has a spread near 1.
errors <- list(
  normal = function(x) stats::rnorm(length(x)),
  heavy = function(x) 0.85 * stats::rt(length(x), 3),
  skewed = function(x) stats::rgamma(length(x), 2) / sqrt(2),
  uneven = function(x) stats::rnorm(length(x), sd = 0.3 + 1.4 * x),
  outliers = function(x) stats::rnorm(length(x), sd = 1 + 9 * (stats::runif(length(x)) < 0.05)),
  bent = function(x) stats::rnorm(length(x), 12 * (x - 0.5)^2)
)

# Neighbouring lines are 3 to 10 standard deviations apart on average.
simulate_lines <- function(rows, shape, error) {
  k <- sample(min(5, rows %/% 14), 1, prob = utils::head(c(4, 8, 5, 2, 1), rows %/% 14))
  weights <- stats::runif(k, 1, 2.5)
  if (shape == "rare") {
    weights[k] <- max(0.05, 10 / rows) * sum(weights)
  }
  line <- sample(k, rows, TRUE, weights)
  x <- stats::runif(rows)
  if (shape == "ranges") {
    x <- 0.6 * x + 0.4 * (line - 1) / max(1, k - 1)
  }
  offset <- exp(stats::runif(1, log(3), log(10))) * (line - (k + 1) / 2)
  y <- offset * switch(shape, crossing = 4 * x - 2, fan = 2 * x, 1)
  data <- data.frame(x, y = y + exp(stats::runif(k, -0.7, 0.3))[line] * errors[[error]](x))
  if (shape == "planes") {
    data$z <- stats::rnorm(rows)
    data$y <- data$y + stats::rnorm(k, sd = 1.5)[line] * data$z
  }
  list(data = data, formula = y ~ ., truth = k)
}

cases <- expand.grid(
  error = names(errors),
  shape = c("parallel", "crossing", "fan", "rare", "ranges", "planes"),
  rows = c(30, 60, 120, 250, 500, 2000),
  stringsAsFactors = FALSE
)
missed <- t(sapply(seq_len(nrow(cases)), function(i) {
  set.seed(i)
  set <- do.call(simulate_lines, cases[i, ])
  count_lines(set) - set$truth
}))
report("Simulated", rbind(right = colMeans(missed == 0), error = colMeans(abs(missed))), 2)
for (by in names(cases)) {
  report(paste("Mean error in K, by", by), stats::aggregate(abs(missed), cases[by], mean), 2)
}
