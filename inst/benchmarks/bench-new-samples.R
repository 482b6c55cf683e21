# Labelling a new sample: from genes beside Seurat and SingleR, from components on the suites, and
# at a million rows.
source("common.R")
source("suites.R")
source("process.R")
invisible(lapply(c("Seurat", "SingleCellExperiment", "SingleR"), loadNamespace))

# From genes. Half of pbmc3k is the reference, less one type, and the other half is the query.
blood <- read_single_cell("pbmc3k")
types <- as.character(blood$cell_type)
prepared <- function(kept) {
  cells <- quietly(Seurat::CreateSeuratObject(blood$counts[, kept]))
  cells$type <- types[kept]
  cells <- Seurat::NormalizeData(cells, verbose = FALSE)
  cells <- Seurat::ScaleData(Seurat::FindVariableFeatures(cells, verbose = FALSE), verbose = FALSE)
  Seurat::RunPCA(cells, verbose = FALSE)
}
logs_of <- function(cells) SeuratObject::GetAssayData(cells[["RNA"]], "data")
by_singler <- function(query, reference, markers) {
  found <- SingleR::SingleR(logs_of(query), logs_of(reference), reference$type, de.method = markers)
  list(label = found$labels, flagged = is.na(found$pruned.labels))
}
by_seurat <- function(query, reference) {
  anchors <- Seurat::FindTransferAnchors(
    reference,
    query,
    dims = 1:30,
    reference.reduction = "pca",
    verbose = FALSE
  )
  found <- Seurat::TransferData(anchors, reference$type, dims = 1:30, verbose = FALSE)
  list(label = found$predicted.id, score = found$prediction.score.max)
}
methods <- list(
  acdcselect = function(query, reference) {
    found <- RunACDC(query, reference = reference, verbose = FALSE)
    list(label = as.character(found$acdc_label), flagged = found$acdc_outside)
  },
  "Seurat, under 0.5" = function(...) {
    with(by_seurat(...), list(label = label, flagged = score < 0.5))
  },
  "Seurat, under 0.8" = function(...) {
    with(by_seurat(...), list(label = label, flagged = score < 0.8))
  },
  "SingleR, Wilcoxon" = function(...) by_singler(..., markers = "wilcox"),
  "SingleR, classic" = function(...) by_singler(..., markers = "classic")
)
absent <- list(B = "B", Monocytes = c("CD14+ Mono", "FCGR3A+ Mono"), NK = "NK")
from_genes <- function(seed) {
  is_new <- withr::with_seed(seed, stats::runif(length(types)) < 0.5)
  query <- prepared(is_new)
  sapply(absent, simplify = "array", function(left_out) {
    reference <- RunACDC(prepared(!is_new & !types %in% left_out), seed = seed, verbose = FALSE)
    Seurat::Idents(reference) <- "type"
    is_absent <- query$type %in% left_out
    t(sapply(methods, function(method) {
      gc()
      run <- timed(quietly(method(query, reference))) # nolint: object_usage_linter.
      c(
        right = mean((run$value$label == query$type)[!is_absent]),
        caught = mean(run$value$flagged[is_absent]),
        spared = mean(!run$value$flagged[!is_absent]),
        seconds = run$seconds
      )
    }))
  })
}
scores <- sapply(1:3, from_genes, simplify = "array")
for (type in names(absent)) {
  report(paste("Without", type), apply(scores, 1:3, mean)[TRUE, TRUE, type])
}
report("All three", apply(scores, 1:2, mean))

# From another study. All of pbmc3k, which is fresh blood, is the reference, with its B cells and
# without. The query is Kang's control sample, which was cultured first.
cultured <- read_single_cell("kang_interferon")
is_control <- cultured$sample == "CTRL"
lineage <- function(labels) {
  patterns <- c(B = "^B", Monocytes = "Mono$", NK = "^NK", T = "(^| )T( |$)")
  names(patterns)[apply(sapply(patterns, grepl, labels), 1, match, x = TRUE)]
}
known <- lineage(read_suite("batches")$kang_both$truth[is_control])
query <- quietly(Seurat::CreateSeuratObject(cultured$counts[, is_control]))
query <- Seurat::NormalizeData(query, verbose = FALSE)
for (left_out in c("none", "B")) {
  reference <- RunACDC(prepared(types != left_out), seed = 1, verbose = FALSE)
  Seurat::Idents(reference) <- "type"
  shares <- t(sapply(methods, function(method) {
    found <- quietly(method(query, reference))
    is_right <- (lineage(found$label) == known) %in% TRUE
    c(right = tapply(is_right, known, mean), flagged = tapply(found$flagged, known, mean))
  }))
  report(paste("Another study, leaving out", left_out), shares, 2)
}

# From components. The largest type that stands apart, but is under half of the cells, is left out.
flags_of <- function(fit, x, ...) quietly(augment(fit, newdata = x, ...))$.outside
novelty <- side_by_side(read_suite("cells"), function(set) {
  withr::local_seed(1)
  rows <- utils::head(sample(which(!is.na(set$truth))), 4000)
  x <- set$x[rows, seq_len(min(20, ncol(set$x)))]
  truth <- as.character(set$truth[rows])
  purity <- tapply(
    rowMeans(array(truth[FNN::get.knn(x, 10)$nn.index], c(nrow(x), 10)) == truth),
    truth,
    mean
  )
  sizes <- table(truth)
  sizes <- sizes[purity >= 0.9 & sizes >= 40 & sizes < nrow(x) / 2]
  if (length(sizes) == 0) {
    return(NULL)
  }
  is_absent <- truth == names(which.max(sizes))
  is_new <- seq_along(rows) %% 2 == 0
  fit <- quietly(acdc_select(as_experiment(x[!is_new & !is_absent, ]), seed = 1))
  shares <- function(flags, rows) {
    c(caught = mean(flags[is_absent[rows]]), spared = mean(!flags[!is_absent[rows]]))
  }
  together <- function(rows, ...) shares(flags_of(fit, x[rows, ], ...), rows)
  new <- which(is_new)
  only <- which(is_new & is_absent)
  singles <- c(utils::head(only, 20), utils::head(setdiff(new, only), 20))
  rbind(
    "All together" = together(new),
    "As a new sample" = together(new, batch = rep(1, length(new))),
    "Only the absent type" = together(only),
    "Only that, as a new sample" = together(only, batch = rep(1, length(only))),
    "One cell at a time" = shares(sapply(singles, function(row) flags_of(fit, x[row, ])), singles)
  )
})
novelty <- simplify2array(Filter(length, novelty))
report(paste(dim(novelty)[3], "single-cell sets"), apply(novelty, 1:2, mean))

# Each of a study's last three samples is labelled from its others. A cluster is named after its
# commonest type, and a flagged row is wrong.
transfer <- side_by_side(read_suite("batches"), function(set) {
  is_panel <- identical(set$kind, "panels")
  x <- if (is_panel) set$x else set$x[, seq_len(min(20, ncol(set$x)))]
  truth <- as.character(set$truth)
  batch <- as.character(set$batch)
  commonest <- function(values) c(names(which.max(table(values))), NA)[1]
  rowMeans(sapply(utils::tail(sort(unique(batch)), 3), function(sample) {
    is_new <- batch == sample
    fitted <- if (is_panel) x[!is_new, ] else as_experiment(x[!is_new, ])
    fit <- quietly(acdc_select(fitted, batch = batch[!is_new], as_is = TRUE, seed = 1))
    names <- tapply(truth[!is_new], fit$classification, commonest)
    is_known <- truth[is_new] %in% stats::na.omit(truth[!is_new])
    found <- quietly(augment(fit, newdata = x[is_new, ], batch = batch[is_new]))
    is_right <- (names[as.character(found$.cluster)] == truth[is_new]) %in% TRUE
    ours <- c(
      right = mean((is_right & !found$.outside)[is_known]),
      spared = mean(!found$.outside[is_known])
    )
    if (Sys.getenv("ACDC_PYTHON") == "") {
      return(ours)
    }
    corrected <- by_harmony(x, batch)$x
    nearest <- FNN::get.knnx(corrected[!is_new, ], corrected[is_new, ], 15)$nn.index
    voted <- apply(array(fit$classification[nearest], dim(nearest)), 1, commonest)
    c(ours, harmony = mean(((names[voted] == truth[is_new]) %in% TRUE)[is_known]))
  }))
})
transfer <- do.call(rbind, transfer)
report("A new sample", rbind(transfer, mean = colMeans(transfer)))

# Memory, as the new rows grow. The fit is of 20,000 cells, and the rest are 20 other samples.
scale <- sapply(c(1e5, 3e5, 1e6), function(n) {
  atlas <- cell_atlas(n + 20000, seed = 1)
  fit <- quietly(acdc_select(as_experiment(atlas$x[1:20000, ]), seed = 1))
  set <- list(x = atlas$x[-(1:20000), ], truth = atlas$truth[-(1:20000)])
  batch <- rep_len(1:20, n)
  shifts <- withr::with_seed(1, matrix(stats::rnorm(20 * ncol(set$x)), 20))
  label <- function(input) suppressWarnings(stats::predict(input$fit, input$x, batch = input$batch))
  runs <- list(
    list(fit = fit, x = set$x),
    list(fit = fit, x = set$x + shifts[batch, ], batch = batch)
  )
  figures <- lapply(runs, function(input) {
    in_new_process(set, label, input)[c("ari", "seconds", "added_mb")]
  })
  c(rows = n, plain = figures[[1]], batch = figures[[2]])
})
report("New rows", t(scale), digits = 2)
