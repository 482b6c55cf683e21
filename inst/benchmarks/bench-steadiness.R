# How far the default's answer moves with the seed, the rows and the number of components.
source("common.R")
source("suites.R")

# The range of K over its median, and the mean ARI between each pair of labelings.
movement <- function(labelings) {
  k <- vapply(labelings, max, numeric(1), na.rm = TRUE)
  pairs <- utils::combn(labelings, 2, function(pair) metric_ari(pair[[1]], pair[[2]]))
  c(same_k = min(k) == max(k), k_range = diff(range(k)) / stats::median(k), ari = mean(pairs))
}

cases <- data.frame(
  suite = c("tables", "textbook", "cells", "tables", "cells"),
  change = c("seed", "seed", "seed", "rows", "components")
)
figures <- Map(
  function(suite, change) {
    labelled <- function(i, set) {
      n <- nrow(set$x)
      rows <- if (change == "rows") withr::with_seed(i, sample(n, 0.98 * n)) else seq_len(n)
      part <- list(x = set$x[rows, ])
      fit <- if (change == "components") {
        select_in_suite(suite, part, dims = seq_len(10 * i), seed = 1)
      } else {
        select_in_suite(suite, part, seed = i)
      }
      unname(fit$classification)[match(seq_len(n), rows)]
    }
    sets <- Filter(function(set) change != "components" || ncol(set$x) >= 30, read_suite(suite))
    moved <- side_by_side(sets, function(set) movement(lapply(1:3, labelled, set)))
    c(sets = length(sets), rowMeans(simplify2array(moved)))
  },
  cases$suite,
  cases$change
)
report("Three runs of each set", cbind(cases, do.call(rbind, unname(figures))), 2)
