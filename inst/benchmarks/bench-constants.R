# What each part of the tree is worth: the scores with it switched off.
# Each run grows one tree, for speed.
source("common.R")
source("suites.R")

sets <- do.call(
  c,
  lapply(suite_names, function(suite) lapply(read_suite(suite), c, list(suite = suite)))
)
suites <- factor(vapply(sets, `[[`, "", "suite"), suite_names)
half <- ifelse(stats::ave(seq_along(sets), suites, FUN = seq_along) %% 2 == 1, "odd", "even")
changes <- list(
  "As it is" = list(),
  "No polish" = list(polish_steps = 0),
  "No pauses to polish" = list(first_polish = 0, second_polish = 0),
  "No inherited floor" = list(inherited_caution = Inf),
  "No rings, arcs or bands" = list(thin_dimension = 0),
  "No caution in the valley" = list(valley_caution = 0),
  "No limit without a valley" = list(most_without_valley = Inf),
  "No penalty for few rows" = list(doubt_rows = 0),
  "No limit in a tail" = list(tail_caution = 0),
  "No groups that overlap" = list(least_gap = 1000)
)
one_tree <- function(...) list(trees = 1, reruns = 0, share = 1, frames = 1, from_scratch = FALSE)

# Draws of one bump, skewed or not, each of which should be one cluster.
set.seed(1)
shapes <- list(stats::rnorm, stats::runif, stats::rexp, stats::rlnorm)
design <- expand.grid(shape = seq_along(shapes), columns = c(1, 2, 5, 20), rows = c(40, 150, 1000))
bumps <- with(design, Map(function(s, d, n) matrix(shapes[[s]](n * d), n), shape, columns, rows))

scores <- side_by_side(changes, function(change) {
  ari_of <- function(set) {
    metric_ari(set$truth, select_in_suite(set$suite, set, seed = 1)$classification)
  }
  is_whole <- function(x) suppressMessages(acdc_select(x, seed = 1))$k == 1
  figures <- function() {
    ari <- vapply(sets, ari_of, numeric(1))
    c(tapply(ari, suites, mean), tapply(ari, half, mean), one_bump = mean(sapply(bumps, is_whole)))
  }
  without("tree_plan", one_tree, without("tree_tuning", change, figures()))
})
report("Mean ARI, and the share of single bumps that stay whole", do.call(rbind, scores), 2)
