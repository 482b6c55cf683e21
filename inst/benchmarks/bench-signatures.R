# Mutational signatures: simulated cohorts beside BIC, the worth of each part, and PCAWG.
source("common.R")

select_signatures <- function(counts, seed = 1, k = NULL, model = model_nmf(), ...) {
  suppressWarnings(suppressMessages(acdc_select(counts, k, model, seed = seed, ...)))
}

single_fits <- function(...) without("nmf_rerun_count", function(x, k) 0, select_signatures(...))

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
      "No reruns" = single_fits(set$x),
      "No negative binomial" = without("least_filled_share", Inf, select_signatures(set$x)),
      "No penalty" = without(
        "rerun_penalty",
        list(sparsity = 0),
        without("robust_tuning", list(sparsity = 0), select_signatures(set$x))
      ),
      "Plain Poisson fits" = plain,
      "BIC on plain fits" = by_bic(plain),
      "BIC on single robust fits" = by_bic(single_fits(set$x, k = wide)),
      "The paper's discrepancy" = select_signatures(set$x, discrepancy = discrepancy_kl("marginal"))
    )
  )
  t(sapply(fits, recovery, set$truth))
}))
report(
  "Means over the cohorts, and F1 on those of Liu et al.",
  cbind(apply(scores, 1:2, mean), scores[, "f1", c("liu_sbs_moderate", "liu_indel_moderate")])
)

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

cosmic <- read_cosmic()

# Three seeds' K, how many of their signatures agree at a cosine of 0.95, and COSMIC's among them.
recurrence <- function(counts, select) {
  run <- timed(lapply(1:3, select, counts = counts)) # nolint: object_usage_linter.
  fits <- run$value
  agreement <- function(pair) {
    shared <- sum(acdc_match(pair[[1]], pair[[2]]$components)$cosine >= 0.95, na.rm = TRUE)
    2 * shared / (pair[[1]]$k + pair[[2]]$k)
  }
  k <- sapply(fits, `[[`, "k")
  known <- sapply(fits, function(fit) sum(are_true(fit, cosmic)))
  is_in_range <- function(i) {
    stated <- glance(fits[[i]])
    mean(k[-i] >= stated$k_low & k[-i] <= stated$k_high)
  }
  c(
    least_k = min(k),
    most_k = max(k),
    in_range = mean(sapply(1:3, is_in_range)),
    agree = mean(utils::combn(fits, 2, agreement)),
    known = mean(known),
    share_known = mean(known / k),
    seconds = run$seconds / 3
  )
}
cancers <- c(
  paste0(c("Breast", "Eso", "Ovary", "Stomach", "Panc", "Prost", "ColoRect"), "-AdenoCA"),
  c("Kidney-RCC", "Liver-HCC", "CNS-Medullo", "Lymph-BNHL", "Skin-Melanoma")
)
methods <- list(Default = select_signatures, "No reruns" = single_fits)
by_cancer <- function(select) rowMeans(sapply(lapply(cancers, read_pcawg), recurrence, select))
report("Means over twelve of PCAWG's cancers", t(sapply(methods, by_cancer)), 2)
report("All of PCAWG", t(sapply(methods, recurrence, counts = read_pcawg())), 2)
