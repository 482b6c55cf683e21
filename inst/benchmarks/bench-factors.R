# Signatures and materials, with the defaults.
source("common.R")

fit_signatures <- function(counts, seed = 1, k = 1:15, ...) {
  suppressMessages(acdc_select(counts, k = k, model = model_nmf(...), seed = seed))
}
truth <- read_signatures("sim_breast600_true_signatures")
exposures <- read_signatures("sim_breast600_true_loadings")

simulated <- do.call(
  rbind,
  lapply(signature_sets, function(name) {
    fits <- lapply(11:15, fit_signatures, counts = read_signatures(name))
    matches <- lapply(fits, acdc_match, truth, exposures)
    worst <- function(field) max(unlist(lapply(matches, `[[`, field)))
    data.frame(
      set = sub(".*_", "", name),
      k_on_five_seeds = toString(vapply(fits, `[[`, 1L, "k")),
      spurious = sum(unlist(lapply(matches, `[[`, "cosine")) < 0.9),
      worst_cosine_error = worst("cosine_error"),
      worst_relative_error = worst("relative_error"),
      k_keeping_unused = fit_signatures(read_signatures(name), 11, skip_unused = FALSE)$k
    )
  })
)
report("Simulated breast tumours", simulated, 2)

for (name in c("pcawg_breast_adenoca_198", "breast21")) {
  fit <- fit_signatures(read_signatures(name), k = 1:12)
  matches <- acdc_match(fit, read_signatures("cosmic_v2"))
  cat(
    "\n",
    name,
    ": K = ",
    fit$k,
    "; ",
    toString(sprintf("%s (%.2f)", matches$reference, matches$cosine)),
    "\n",
    sep = ""
  )
}

images <- vapply(
  c("samson", "urban_crop"),
  function(name) {
    image <- read_image(name)
    fit <- acdc_select(image$x, model = model_factor(), seed = 11)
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
