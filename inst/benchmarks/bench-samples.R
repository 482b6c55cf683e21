# `batch`, beside Harmony, on real samples and on labelled studies with shifts added.
source("common.R")
source("suites.R")
invisible(lapply(c("Seurat", "SingleCellExperiment"), loadNamespace))

python <- Sys.getenv("ACDC_PYTHON")
if (python == "") {
  message("Set ACDC_PYTHON to compare with Harmony.")
}

by_harmony <- function(set, dims) {
  path <- withr::local_tempfile()
  utils::write.csv(data.frame(batch = set$batch, set$x[, dims]), path, row.names = FALSE)
  run_python("harmony.py", path) # nolint: object_usage_linter. From python.R.
  list(x = unname(as.matrix(utils::read.csv(path, header = FALSE))))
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
    select <- function(set, ...) select_in_suite("cells", set, ..., seed = 1)
    plain <- select(set)
    labelings <- list(
      "With `batch`" = select(set, batch = set$batch)$classification,
      "Without" = plain$classification
    )
    if (python != "") {
      corrected <- by_harmony(set, plain$dims)
      labelings[["Harmony, then Seurat at 0.4"]] <- seurat_labels(corrected$x, 0.4)[[1]]
      labelings[["Harmony, then ours"]] <- select(corrected)$classification
      labelings[["Harmony, then `batch`"]] <- select(corrected, batch = set$batch)$classification
    }
    t(sapply(labelings, agreement, truth = set$truth))
  }))
  report(paste0(design, ": ", dim(scores)[3], " sets"), apply(scores, 1:2, mean))
}
