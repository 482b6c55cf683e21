# Exposures to COSMIC's signatures, beside MutationalPatterns' strict refit.
source("common.R")
invisible(loadNamespace("MutationalPatterns"))

cosmic <- read_cosmic()
refit <- function(counts, reference = cosmic, ...) {
  quietly(acdc_select(counts, model = model_nmf(reference = reference), ...))
}

# Every tumour has SBS1 and SBS5, and each of its tissue's others with a chance of 1 in 3.
tissues <- list(
  ovary = c(2, 3, 13, 35, "40a"),
  bladder = c(2, 8, 13, "22a", 92),
  stomach = c(15, "17a", "17b", 18, 20, 93),
  lymphoma = c(2, 9, 13, "17b", 84, 85),
  head_and_neck = c(2, 4, "7a", 13, 16, 18)
)
simulate_cohort <- function(others, mutations, n = 50) {
  names <- paste0("SBS", c(1, 5, others))
  has <- cbind(1, 1, matrix(stats::runif(n * length(others)) < 1 / 3, n))
  shares <- prop.table(has * stats::runif(length(has), 0.15, 1), 1)
  truth <- `colnames<-`(shares * stats::rlnorm(n, log(mutations), 0.5), names)
  means <- truth %*% cosmic[names, ]
  list(x = `[<-`(means, stats::rnbinom(length(means), size = 50, mu = means)), truth = truth)
}
set.seed(1)
designs <- expand.grid(tissue = names(tissues), mutations = c(500, 5000))
cohorts <- Map(simulate_cohort, tissues[designs$tissue], designs$mutations)

# A signature counts as found from 1% of a tumour's mutations.
accuracy <- function(scores, truth) {
  widened <- function(table) {
    wide <- matrix(0, nrow(table), nrow(cosmic), dimnames = list(NULL, rownames(cosmic)))
    prop.table(`[<-`(wide, , colnames(table), table), 1)
  }
  found <- widened(scores)
  true <- widened(truth)
  hits <- rowSums(found > 0.01 & true > 0)
  c(
    f1 = mean(2 * hits / (rowSums(found > 0.01) + rowSums(true > 0))),
    assigned = mean(rowSums(pmin(found, true)))
  )
}
mean_accuracy <- function(method) {
  score <- function(set) accuracy(method(set$x), set$truth)
  run <- timed(sapply(cohorts, score)) # nolint: object_usage_linter. From common.R.
  c(rowMeans(run$value), seconds = run$seconds)
}
ours <- function(counts) refit(counts)$scores
strict <- function(counts) {
  by_tumour <- `colnames<-`(t(counts), paste0("t", seq_len(nrow(counts))))
  t(
    quietly(MutationalPatterns::fit_to_signatures_strict(by_tumour, t(cosmic)))$fit_res$contribution
  )
}
one_by_one <- function(counts) {
  scores <- matrix(0, nrow(counts), nrow(cosmic), dimnames = list(NULL, rownames(cosmic)))
  for (i in seq_len(nrow(counts))) {
    own <- ours(counts[i, ])
    scores[i, colnames(own)] <- own
  }
  scores
}
changed <- function(...) without("exposure_tuning", list(...), mean_accuracy(ours))
report(
  "Ten simulated cohorts of 50 tumours",
  rbind(
    Default = mean_accuracy(ours),
    "Each tumour alone" = mean_accuracy(one_by_one),
    MutationalPatterns = mean_accuracy(strict),
    "Half the toll" = changed(toll = 0.02),
    "Twice the toll" = changed(toll = 0.08),
    "Half the spread" = changed(share_spread = 0.1),
    "A prior of 0.3" = changed(present = 0.3)
  )
)

held <- sapply(cohorts, function(set) {
  table <- acdc_stability(refit(set$x), seed = 1)$exposures
  truth <- prop.table(set$truth, 1) * rowSums(set$x)
  true <- truth[cbind(table$sample, match(table$signature, colnames(truth)))]
  mean((true >= table$conf.low & true <= table$conf.high)[which(true > 0)])
})
cat("\nIntervals that hold a true exposure:", mean(held), "\n")

warns <- function(counts, reference) {
  fit <- refit(counts, reference)
  any(grepl("may lack a process", utils::capture.output(print(fit))))
}
withheld <- unlist(lapply(cohorts, function(set) {
  sapply(colnames(set$truth)[-(1:2)], function(one) warns(set$x, cosmic[rownames(cosmic) != one, ]))
}))
cat("Warned of", sum(withheld), "of", length(withheld), "withheld signatures, and in")
cat("", sum(sapply(cohorts, function(set) warns(set$x, cosmic))), "cohorts with none withheld.\n")

# The peer matches types by position.
breast <- read_pcawg("Breast-AdenoCA")[, colnames(cosmic)]
fit <- timed(refit(breast))
peer <- timed(strict(breast))
per_tumour <- function(run, scores) {
  means <- scores %*% cosmic[colnames(scores), ]
  cosines <- rowSums(means * breast) / sqrt(rowSums(means^2) * rowSums(breast^2))
  c(seconds = run$seconds, signatures = sum(colSums(scores) > 0), cosine = stats::median(cosines))
}
report(
  "198 breast cancers",
  rbind(Default = per_tumour(fit, fit$value$scores), Peer = per_tumour(peer, peer$value))
)
print(colSums(fit$value$scores > 0))
all <- timed(refit(read_pcawg()))
cat("All of PCAWG:", all$value$k, "signatures in", all$seconds, "s.\n")
