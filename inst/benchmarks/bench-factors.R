# Factors and materials, with the defaults, beside parallel analysis and Velicer's MAP.
source("common.R")
source("simulate-factors.R")
options(mc.cores = 1)

# psych gives two counts, and prints as it goes.
by_parallel_analysis <- function(x) {
  set.seed(1)
  utils::capture.output(
    counts <- suppressMessages(suppressWarnings(psych::fa.parallel(x, plot = FALSE)))
  )
  c(parallel_components = counts$ncomp, parallel_factors = counts$nfact)
}

count_factors <- function(set) {
  fits <- lapply(1:3, function(seed) {
    quietly(acdc_select(set$x, model = model_factor(), seed = seed))
  })
  c(
    truth = set$truth,
    seed = vapply(fits, `[[`, 1L, "k"),
    bic = acdc_compare(fits[[1]], "bic")$k[2],
    map = acdc_compare(fits[[1]], "map", max_points = Inf)$k[2],
    by_parallel_analysis(set$x)
  )
}

# Rows with exactly a published correlation matrix.
from_correlations <- function(correlation, rows, truth) {
  set.seed(1)
  correlation <- as.matrix(correlation)
  noise <- scale(matrix(stats::rnorm(rows * ncol(correlation)), rows), scale = FALSE)
  list(x = sqrt(rows) * qr.Q(qr(noise)) %*% chol(correlation), truth = truth)
}
groups <- list(
  "Questionnaires and images" = read_suite("factors"),
  "Classic batteries" = list(
    Harman74 = from_correlations(datasets::Harman74.cor$cov, 145, 4),
    Harman23 = from_correlations(datasets::Harman23.cor$cov, 305, 2),
    ability.cov = from_correlations(datasets::ability.cov$cov, 112, 2),
    Thurstone = from_correlations(psych::Thurstone, 213, 3),
    Bechtoldt.1 = from_correlations(psych::Bechtoldt.1, 212, 6),
    Bechtoldt.2 = from_correlations(psych::Bechtoldt.2, 213, 6),
    Holzinger = from_correlations(psych::Holzinger, 355, 4),
    Reise = from_correlations(psych::Reise, 35000, 5)
  )
)

for (title in names(groups)) {
  counts <- do.call(rbind, side_by_side(groups[[title]], count_factors))
  report(title, rbind(counts, "Mean error" = colMeans(abs(counts - counts[, "truth"]))), 2)
}

suite <- groups[["Questionnaires and images"]]
are_spectra <- names(suite) %in% c("samson", "urban_crop", "dorrit")
kinds <- stats::setNames(nm = c("clean", "worded", "uneven", "binary"))
items <- list(
  groups = c(
    list(real = suite[!are_spectra], classic = groups[["Classic batteries"]]),
    lapply(kinds, function(kind) lapply(1:40, questionnaire, kind = kind))
  ),
  constant = "item_tuning",
  variants = list(
    "A fifth of the second" = list(share_of_second = 0.2),
    "0.35 of the second" = list(share_of_second = 0.35),
    "0.2 of the first's root" = list(second_per_root = 0.2),
    "0.3 of the first's root" = list(second_per_root = 0.3)
  )
)

variations <- c(none = 0, "1%" = 0.01, "3%" = 0.03, "10%" = 0.1)
scenes <- list(
  groups = c(
    list(real = suite[are_spectra]),
    lapply(variations, function(variation) lapply(1:16, scene, variation = variation))
  ),
  constant = "spectra_tuning",
  variants = list(
    "A limit of 0.0025" = list(slight_share = 0.0025),
    "A limit of 0.005" = list(slight_share = 0.005),
    "A fixed 2% of the signal" = list(slight_share = 0, least_share = 0.02^2)
  )
)

# The default, two peers, and the default with a constant moved.
for (study in list(items, scenes)) {
  means <- sapply(study$groups, function(sets) {
    errors <- side_by_side(sets, function(set) {
      select <- function() quietly(acdc_select(set$x, model = model_factor(), seed = 1))
      moved <- vapply(study$variants, function(to) without(study$constant, to, select()$k), 1L)
      compared <- acdc_compare(select(), c("parallel", "map"), seed = 1)
      abs(c(stats::setNames(compared$k, compared$criterion), moved) - set$truth)
    })
    rowMeans(simplify2array(errors))
  })
  report(paste("Mean error in K, with", study$constant), means, 2)
}

images <- vapply(
  c("samson", "urban_crop"),
  function(name) {
    image <- read_image(name)
    fit <- quietly(acdc_select(image$x, model = model_factor(), seed = 11))
    agreement <- function(k) metric_soft_ari(image$abundance, update(fit, k = k)$scores)
    c(
      chosen = fit$k,
      vapply(stats::setNames(nm = 2:10), agreement, 1),
      reference = metric_soft_ari(image$abundance, image$abundance)
    )
  },
  numeric(11)
)
report("Chosen K, soft ARI for each K, and that of the reference with itself", t(images), 2)
