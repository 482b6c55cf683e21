# What moving each constant of the tree by a tenth does to the mean ARI, on each half of the sets.
source("common.R")
source("suites.R")

sets <- do.call(
  c,
  lapply(suite_names, function(suite) {
    lapply(read_suite(suite), c, list(suite = suite))
  })
)
suites <- vapply(sets, `[[`, "", "suite")
half <- ifelse(stats::ave(seq_along(sets), suites, FUN = seq_along) %% 2 == 1, "odd", "even")
constants <- c(
  "apart",
  "valley_power",
  "doubt_rows",
  "most_without_valley",
  "resolution",
  "first_core",
  "search_discount"
)
changes <- expand.grid(factor = c(0.9, 1.1), constant = constants, stringsAsFactors = FALSE)

scores <- simplify2array(side_by_side(sets, function(set) {
  fit <- select_in_suite(set$suite, set, seed = 1)
  moved <- function(constant, factor) {
    discrepancy <- fit$discrepancy
    discrepancy$tuning[[constant]] <- factor * discrepancy$tuning[[constant]]
    select_in_suite(set$suite, set, discrepancy = discrepancy, seed = 1)
  }
  others <- c(
    list(select_in_suite(set$suite, set, seed = 2)),
    Map(moved, changes$constant, changes$factor)
  )
  vapply(c(list(fit), others), function(one) metric_ari(set$truth, one$classification), 1)
}))
rownames(scores) <- c("as it is", "another seed", paste(changes$constant, "times", changes$factor))
report("Mean ARI", t(apply(scores, 1, tapply, half, mean)))
