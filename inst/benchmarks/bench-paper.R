# The paper's experiments: its recipe, its rivals, and our default beside them.
source("common.R")

by_paper <- function(x, ..., seed = 1) {
  suppressMessages(suppressWarnings(acdc_select(x, ..., preset = "paper", seed = seed)))
}
timed <- function(code) {
  elapsed <- system.time(value <- code)[["elapsed"]]
  list(value = value, seconds = elapsed)
}
coarsen <- function(fit, ...) acdc_compare(fit, "coarsened", max_points = Inf, ...)

skewed <- lapply(1:3, function(seed) {
  sapply(paper_scenarios(10000, 8100 + seed), function(set) {
    default <- timed(acdc_select(set$x, seed = seed))
    paper <- timed(by_paper(set$x, seed = seed))
    coarsened <- timed(coarsen(paper$value, seed = seed))
    c(
      default = default$value$k,
      paper = paper$value$k,
      bic = acdc_compare(paper$value, "bic")$k[2],
      coarsened = coarsened$value$k[2],
      alpha = round(attr(coarsened$value, "coarsened")$alpha),
      seconds = round(c(default$seconds, paper$seconds, coarsened$seconds), 2)
    )
  })
})
report("Two skewed clusters, on three draws", apply(simplify2array(skewed), 1:2, toString))

samples <- lapply(1:12, read_gvhd)
gates <- lapply(samples, `[[`, "labels")
f_measures <- function(labelings) mapply(metric_f_measure, gates[7:12], labelings)
labels_of <- function(fits) lapply(fits, `[[`, "classification")
calibrated <- function(select) {
  fits <- lapply(samples, function(sample) select(sample$x, model = model_gaussian("full")))
  calibration <- acdc_calibrate(fits[1:6], gates[1:6])
  suppressWarnings(lapply(fits[7:12], update, rho = calibration))
}
flow <- function(seed) {
  ours <- function(...) acdc_select(..., seed = seed)
  default <- timed(lapply(samples[7:12], function(sample) ours(sample$x)))
  gaussian <- timed(calibrated(ours))
  paper <- timed(calibrated(function(...) by_paper(..., seed = seed)))
  # Miller and Dunson chose this alpha on the gates of samples 1 to 6.
  coarsened <- timed(lapply(paper$value, function(fit) {
    attr(coarsen(fit, alpha = 200, seed = seed), "coarsened")
  }))
  row <- function(run) c(f_measures(labels_of(run$value)), run$seconds)
  criteria <- c("elbow", "paper_gap", "gap", "silhouette", "bic")
  choices <- sapply(paper$value, function(fit) acdc_compare(fit, criteria, seed = seed)$k[-1])
  choices <- `rownames<-`(rbind(choices, 4), c(criteria, "always 4"))
  at <- function(k) f_measures(labels_of(Map(function(fit, k) update(fit, k = k), paper$value, k)))
  message("Seed ", seed, ": the recipe's calibrated rho is ", paper$value[[1]]$rule$rho)
  scores <- rbind(
    default = row(default),
    paper = row(paper),
    gaussian = row(gaussian),
    coarsened = row(coarsened),
    cbind(t(apply(choices, 1, at)), NA)
  )
  `colnames<-`(cbind(scores, rowMeans(scores[, 1:6])), c(7:12, "seconds", "mean"))
}
flows <- simplify2array(lapply(1:3, flow))
report(
  "GvHD samples 7 to 12: mean of three seeds, then each seed's mean",
  cbind(apply(flows, 1:2, mean), flows[, "mean", ])
)
at_cusp <- timed(lapply(samples[7:12], function(sample) {
  fit <- by_paper(sample$x, k = 1, model = model_gaussian("full"))
  attr(acdc_compare(fit, "coarsened", seed = 1), "coarsened")
}))
report(
  paste("The coarsened posterior at its cusp, on 5,000 rows:", round(at_cusp$seconds), "seconds"),
  rbind(f = f_measures(labels_of(at_cusp$value)), alpha = sapply(at_cusp$value, `[[`, "alpha"))
)

deviations <- function(sets, k) {
  criteria <- c("elbow", "paper_gap", "gap", "silhouette", "bic", "aic", "tracy_widom")
  deviation <- function(set) {
    choices <- acdc_compare(by_paper(set$x, k), criteria, references = 10, seed = 1)
    chosen <- stats::setNames(choices$k, c("paper", criteria))
    c(default = acdc_select(set$x, seed = 1)$k, chosen) - set$k
  }
  found <- simplify2array(side_by_side(sets, deviation)) # nolint: object_usage_linter.
  cbind(
    error = rowMeans(abs(found)),
    loss = rowMeans(found != 0),
    median = apply(found, 1, stats::median)
  )
}
report(
  "Low- then high-dimensional simulations",
  cbind(deviations(low_dimensional(), 1:10), deviations(high_dimensional(), 1:14)),
  2
)

on_three_seeds <- function(x, model) {
  toString(vapply(1:3, function(seed) by_paper(x, model = model, seed = seed)$k, 1))
}
report(
  "The recipe's K for factorisations, on three seeds",
  rbind(c(
    sapply(signature_sets, function(name) on_three_seeds(read_signatures(name), model_nmf())),
    sapply(c("samson", "urban_crop"), function(name) {
      on_three_seeds(read_image(name)$x, model_factor())
    })
  ))
)
