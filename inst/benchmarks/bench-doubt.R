# Whether the default's stated doubt foretells real reruns, and the errors where groups overlap.
source("common.R")
source("suites.R")
invisible(loadNamespace("SingleCellExperiment"))

# Each set, cut to `most` rows, is fitted once whole, and three times on 80% with other seeds.
foretold <- function(suite, most) {
  one <- function(set) {
    x <- set$x[withr::with_seed(1, sample(nrow(set$x), min(nrow(set$x), most))), ]
    select <- function(rows, seed) {
      select_in_suite(suite, list(x = x[rows, ]), seed = seed) # nolint: object_usage_linter.
    }
    fit <- select(seq_len(nrow(x)), 1)
    range <- glance(fit)
    reruns <- sapply(2:4, function(seed) {
      rows <- withr::with_seed(seed, sample(nrow(x), 0.8 * nrow(x)))
      again <- select(rows, seed)$classification
      ours <- fit$classification[rows]
      moved <- max.col(table(again, factor(ours, seq_len(fit$k))), "first")[again] != ours
      c(
        moved = mean(moved),
        missed = mean(moved & fit$confidence[rows] >= 0.95),
        brier = mean((1 - moved - fit$confidence[rows])^2),
        covered = max(again) >= range$k_low && max(again) <= range$k_high
      )
    })
    c(
      rowMeans(reruns),
      doubt = mean(1 - fit$confidence),
      width = (range$k_high - range$k_low) / fit$k
    )
  }
  sets <- Filter(function(set) ncol(set$x) <= 300, read_suite(suite)) # nolint: object_usage_linter.
  means <- rowMeans(simplify2array(side_by_side(sets, one))) # nolint: object_usage_linter.
  c(sets = length(sets), replace(means, "missed", means[["missed"]] / means[["moved"]]))
}
report(
  "Stated doubt, beside three reruns",
  rbind(
    tables = foretold("tables", 3000),
    cells = foretold("cells", 3000),
    panels = foretold("panels", Inf)
  )
)

# Two groups of 1,500 rows and unit variance, 4 apart in the first column.
draws <- list(
  normal = stats::rnorm,
  gamma = function(n) stats::rgamma(n, 3) / sqrt(3),
  log_normal = function(n) stats::rlnorm(n, 0, 0.5) / 0.604,
  t5 = function(n) stats::rt(n, 5) / sqrt(5 / 3)
)
doubt_over_errors <- function(draw, columns) {
  one <- function(seed) {
    truth <- rep(1:2, 1500)
    x <- withr::with_seed(seed, matrix(draw(3000 * columns), 3000))
    x[, 1] <- x[, 1] + 4 * truth
    fit <- suppressMessages(acdc_select(x, seed = seed))
    errors <- min(sum(fit$classification != truth), sum(fit$classification == truth))
    (fit$k == 2) * c(sum(1 - fit$confidence), errors)
  }
  totals <- Reduce(`+`, side_by_side(1:4, one)) # nolint: object_usage_linter. From common.R.
  totals[1] / totals[2]
}
report(
  "The sum of 1 - confidence over the true errors, by columns",
  sapply(c("1" = 1, "2" = 2, "6" = 6), function(columns) sapply(draws, doubt_over_errors, columns)),
  2
)
