# `batch`, beside Harmony, on real samples and on labelled studies with shifts added.
source("common.R")
source("suites.R")
invisible(lapply(c("Seurat", "SingleCellExperiment"), loadNamespace))

python <- Sys.getenv("ACDC_PYTHON")
if (python == "") {
  message("Set ACDC_PYTHON to compare with Harmony.")
}

# Among each row's 15 nearest: the share of its own type, and the share from other samples over that
# share in its whole type. Types that one sample holds do not count in the second.
neighbourhoods <- function(x, set) {
  rows <- which(!is.na(set$truth))
  rows <- rows[withr::with_seed(1, sample.int(length(rows), min(length(rows), 4000)))]
  types <- as.character(set$truth[rows])
  samples <- as.character(set$batch[rows])
  nearest <- FNN::get.knn(x[rows, ], 15)$nn.index
  foreign <- rowMeans(array(samples[nearest], dim(nearest)) != samples)
  of_type <- function(own) {
    possible <- 1 - sum(proportions(table(samples[own]))^2)
    c(mixing = min(mean(foreign[own]) / possible, 1), weight = length(own) * (possible > 0.05))
  }
  by_type <- sapply(split(seq_along(rows), types), of_type)
  mixing <- stats::weighted.mean(by_type["mixing", ], by_type["weight", ], na.rm = TRUE)
  c(purity = mean(types[nearest] == types), mixing = mixing)
}

studies <- Filter(
  function(set) nrow(set$x) %in% 1000:4000 && ncol(set$x) >= 30,
  read_suite("cells")
)
with_shifts <- function(samples, size) {
  seeds <- 100 + seq_along(studies)
  Map(shifted_samples, studies, samples, size, seeds) # nolint: object_usage_linter.
}
designs <- list(
  "Real" = read_suite("batches"),
  "4 samples, no shift" = with_shifts(4, 0),
  "3 samples, 4 SD" = with_shifts(3, 4),
  "2 samples, 9 SD" = with_shifts(2, 9),
  "12 samples, 6 SD" = with_shifts(12, 6)
)

for (design in names(designs)) {
  scores <- simplify2array(side_by_side(designs[[design]], function(set) {
    kind <- if (identical(set$kind, "panels")) "panels" else "cells"
    read <- if (kind == "cells") as_experiment else identity
    select <- function(set, ...) quietly(acdc_select(read(set$x), ..., seed = 1))
    score <- function(labels, x) c(agreement(set$truth, labels), neighbourhoods(x, set))
    plain <- select(set)
    given <- set$x[, if (kind == "cells") plain$dims else TRUE]
    # Where nearly all rows are of one type, `batch` is refused without `as_is`.
    fit <- select(set, batch = set$batch, as_is = TRUE)
    scores <- rbind(
      "With `batch`" = score(fit$classification, predict(fit, type = "aligned")),
      "Without" = score(plain$classification, given)
    )
    if (python == "") {
      return(scores)
    }
    corrected <- by_harmony(given, set$batch)
    rbind(
      scores,
      "Harmony, then Seurat at 0.4" = score(seurat_labels(corrected$x, 0.4)[[1]], corrected$x),
      "Harmony, then ours" = score(select(corrected)$classification, corrected$x)
    )
  }))
  report(paste0(design, ": ", dim(scores)[3], " sets"), apply(scores, 1:2, mean))
}

# Four runs of each panel, with a gain of 0.8 to 1.25 on each channel.
with_gains <- side_by_side(read_suite("panels"), function(set) {
  withr::local_seed(1)
  run <- sample.int(4, nrow(set$x), replace = TRUE)
  gains <- matrix(1.25^stats::runif(4 * ncol(set$x), -1, 1), 4)
  scaled <- set$x * gains[run, ]
  ari <- function(...) {
    agreement(set$truth, quietly(acdc_select(..., seed = 1))$classification)[["ari"]]
  }
  c(clean = ari(set$x), uncorrected = ari(scaled), with_batch = ari(scaled, batch = run))
})
report("ARI under gains", t(rowMeans(simplify2array(with_gains))))

gvhd <- lapply(1:12, function(i) read_gvhd(i)$x)
pooled <- side_by_side(1:5, function(seed) quietly(acdc_select(gvhd, batch = 1:12, seed = seed)))
between <- utils::combn(pooled, 2, function(fits) {
  metric_ari(fits[[1]]$classification, fits[[2]]$classification)
})
cat("GvHD, pooled: the ARI between seeds is from", round(min(between), 3), "\n")

# The share of tests of a true null with p under 0.05. A cluster's share varies between samples with
# this coefficient of variation, and samples have 250 to 4,000 rows.
false_positives <- function(samples, share, variation) {
  one <- function() {
    sizes <- round(1000 * 4^stats::runif(2 * samples, -1, 1))
    shares <- pmin(stats::rgamma(2 * samples, variation^-2, variation^-2 / share), 0.99)
    counted <- stats::rbinom(2 * samples, sizes, shares) / sizes
    asNamespace("acdcselect")$test_shares(counted, gl(2, samples), sizes)$p.value
  }
  mean(withr::with_seed(1, replicate(2000, one())) < 0.05, na.rm = TRUE)
}
nulls <- expand.grid(samples = c(3, 8), share = c(0.005, 0.2), variation = c(0.3, 0.9))
report("False positives", cbind(nulls, rate = do.call(mapply, c(false_positives, nulls))))
