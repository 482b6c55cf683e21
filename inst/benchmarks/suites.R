# How the labelled suites are run and scored.

suite_names <- c("cells", "panels", "flow", "tables", "textbook", "shapes")

# For F1, populations of ten rows or more are paired with clusters one to one, and count equally.
agreement <- function(truth, labels) {
  shared <- unclass(table(truth, labels))
  f1 <- 2 * shared / outer(rowSums(shared), colSums(shared), "+")
  f1 <- cbind(f1, matrix(0, nrow(f1), nrow(f1)))
  paired <- f1[cbind(seq_len(nrow(f1)), clue::solve_LSAP(f1, maximum = TRUE))]
  c(ari = acdcselect::metric_ari(truth, labels), f1 = mean(paired[rowSums(shared) >= 10]))
}

# Scores the labelings that `cluster(suite, set)` gives for every set, and writes them to `file`. A
# suite that `ACDC_DATA` lacks keeps the scores that the file has.
score_suites <- function(cluster, file) {
  scores <- if (file.exists(file)) utils::read.csv(file)
  for (suite in suite_names) {
    sets <- read_suite(suite) # nolint: object_usage_linter. From datasets.R.
    if (length(sets) == 0) {
      message("There is no suite of ", suite, ", so its scores stay as they were.")
      next
    }
    score_set <- function(name) {
      found <- t(sapply(cluster(suite, sets[[name]]), agreement, truth = sets[[name]]$truth))
      data.frame(suite, set = name, method = rownames(found), round(found, 3))
    }
    fresh <- do.call(rbind, side_by_side(names(sets), score_set)) # nolint: object_usage_linter.
    scores <- rbind(scores[scores$suite != suite, ], fresh)
    utils::write.csv(scores, file, quote = FALSE, row.names = FALSE)
  }
}

# The default's answer does not depend on the columns' units, but the silhouette's would.
select_in_suite <- function(suite, set, ...) {
  x <- if (suite == "cells") {
    as_experiment(set$x) # nolint: object_usage_linter. From datasets.R.
  } else {
    scale(set$x[, apply(set$x, 2, stats::sd) > 0])
  }
  suppressMessages(suppressWarnings(acdcselect::acdc_select(x, ...)))
}

# Seurat's clusters at each resolution, on the components that the default uses.
seurat_labels <- function(pcs, resolutions) {
  pcs <- pcs[, seq_len(min(ncol(pcs), if (nrow(pcs) < 5000) 20 else 30))]
  rownames(pcs) <- seq_len(nrow(pcs))
  graph <- suppressMessages(Seurat::FindNeighbors(pcs, verbose = FALSE)$snn)
  swept <- Seurat::FindClusters(graph, resolution = resolutions, verbose = FALSE)
  stats::setNames(as.list(swept), resolutions)
}
