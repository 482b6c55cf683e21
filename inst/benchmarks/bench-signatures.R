# Mutational signatures: simulated cohorts beside BIC, the worth of each part, and PCAWG.
source("common.R")

select_signatures <- function(counts, seed = 1, k = NULL, model = model_nmf(), ...) {
  suppressWarnings(suppressMessages(acdc_select(counts, k, model, seed = seed, ...)))
}

# For each component, whether it has a true signature of its own at a cosine of 0.9.
are_true <- function(fit, truth) {
  unit <- function(rows) rows / sqrt(rowSums(rows^2))
  close <- tcrossprod(unit(fit$components[, colnames(truth), drop = FALSE]), unit(truth)) >= 0.9
  close <- cbind(close + 0, matrix(0, fit$k, fit$k))
  close[cbind(seq_len(fit$k), clue::solve_LSAP(close, maximum = TRUE))] == 1
}

recovery <- function(fit, truth) {
  found <- sum(are_true(fit, truth))
  c(f1 = 2 * found / (fit$k + nrow(truth)), precision = found / fit$k)
}

by_bic <- function(fit) {
  update(fit, k = acdc_compare(fit, "bic")$k[2])
}

cohorts <- read_suite("signatures")
scores <- simplify2array(side_by_side(cohorts, function(set) {
  wide <- seq_len(nrow(set$truth) + 5)
  plain <- select_signatures(set$x, k = wide, model = model_nmf(robust = FALSE))
  defaults <- lapply(1:3, select_signatures, counts = set$x)
  fits <- c(
    stats::setNames(defaults, paste("Default, seed", 1:3)),
    list(
      "No negative binomial" = without("least_filled_share", Inf, select_signatures(set$x)),
      "No penalty" = without("robust_tuning", list(sparsity = 0), select_signatures(set$x)),
      "Plain Poisson fits" = plain,
      "BIC on plain fits" = by_bic(plain),
      "BIC on the default's fits" = by_bic(select_signatures(set$x, k = wide)),
      "The paper's discrepancy" = select_signatures(set$x, discrepancy = discrepancy_kl("marginal"))
    )
  )
  t(sapply(fits, recovery, set$truth))
}))
report(
  "Means over the cohorts, and F1 on those of Liu et al.",
  cbind(apply(scores, 1:2, mean), scores[, "f1", c("liu_sbs_moderate", "liu_indel_moderate")])
)

components <- do.call(
  rbind,
  side_by_side(cohorts, function(set) {
    # Reproducibility needs the chosen K alone.
    fit <- select_signatures(set$x, k = select_signatures(set$x)$k)
    cbind(acdc_stability(fit, times = 10, seed = 1)$components, true = are_true(fit, set$truth))
  })
)
report("Components, by whether they are trusted", with(components, table(true, trusted)))
with(components, cat("AUC:", mean(outer(reproducibility[true], reproducibility[!true], ">")), "\n"))

truth <- read_signatures("sim_breast600_true_signatures")
exposures <- read_signatures("sim_breast600_true_loadings")
breast <- side_by_side(stats::setNames(nm = signature_sets), function(name) {
  fits <- lapply(11:15, select_signatures, counts = read_signatures(name))
  matches <- do.call(rbind, lapply(fits, acdc_match, truth, exposures))
  plain <- select_signatures(
    read_signatures(name),
    11,
    1:15,
    discrepancy = discrepancy_kl("marginal")
  )
  data.frame(
    k_on_five_seeds = toString(vapply(fits, `[[`, 1L, "k")),
    spurious = sum(matches$cosine < 0.9, is.na(matches$cosine), na.rm = TRUE),
    worst_cosine_error = max(matches$cosine_error, na.rm = TRUE),
    worst_relative_error = max(matches$relative_error, na.rm = TRUE),
    t(with(acdc_compare(plain, seed = 1), stats::setNames(k, paste0("plain_", criterion))))
  )
})
report("Simulated breast tumours", do.call(rbind, breast), 2)

cosmic <- utils::read.delim(data_file("catalogues", "COSMIC_v3.4_SBS_GRCh37.txt"))
tumours <- list(
  "PCAWG" = utils::read.csv(data_file("catalogues", "WGS_PCAWG.96.csv")),
  "PCAWG breast" = read_signatures("pcawg_breast_adenoca_198"),
  "21 breast genomes" = read_signatures("breast21")
)
for (name in names(tumours)) {
  took <- system.time(fit <- select_signatures(tumours[[name]]))[["elapsed"]]
  plain <- select_signatures(tumours[[name]], k = fit$k, model = model_nmf(robust = FALSE))
  matches <- acdc_match(fit, cosmic)
  close <- matches[matches$cosine >= 0.9, ]
  cat(
    sprintf("\n%s: K = %d of %d in %.0f s.", name, fit$k, max(fit$candidates$k), took),
    sprintf("%d match at 0.9 and %d at 0.8;", nrow(close), sum(matches$cosine >= 0.8)),
    sprintf("%d of a plain fit at 0.9.\n", sum(acdc_match(plain, cosmic)$cosine >= 0.9)),
    toString(sprintf("%s (%.2f)", close$reference, close$cosine)),
    "\n"
  )
}
other_seeds <- vapply(2:3, function(seed) select_signatures(tumours$PCAWG, seed)$k, 1L)
cat("\nPCAWG's K on two more seeds:", other_seeds, "\n")
