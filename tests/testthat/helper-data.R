# A parallel worker reads the helpers before R has attached stats, datasets and the like.
for (package in getOption("defaultPackages")) {
  library(package, character.only = TRUE)
}

three <- simulate_skew_normal(
  600,
  location = rbind(c(0, 0), c(8, 0), c(4, 7)),
  scale = 1,
  shape = 0,
  weights = c(1, 1, 1),
  seed = 1
)
x <- three$x
colnames(x) <- c("a", "b")
fit_x <- acdc_select(x, k = 1:6, seed = 1)
gaussian_x <- acdc_select(x, k = 1:6, model = model_gaussian(), seed = 1)

choose_quietly <- function(...) {
  suppressMessages(
    suppressWarnings(acdc_select(..., seed = 1), classes = "acdc_warning_range"),
    classes = c("acdc_message_outliers", "acdc_message_pile", "acdc_message_zero_rows")
  )
}

noise <- function(n, d, draw = stats::rnorm, ...) matrix(draw(n * d, ...), n)

# Unit normal clusters at the rows of `centres`.
around <- function(centres, sizes) {
  labels <- rep(seq_len(nrow(centres)), rep_len(sizes, nrow(centres)))
  list(
    x = unname(centres)[labels, , drop = FALSE] + noise(length(labels), ncol(centres)),
    labels = labels
  )
}

square_grid <- function(side, gap) gap * as.matrix(expand.grid(1:side, 1:side))

as_cells <- function(pcs) {
  testthat::skip_if_not_installed("SingleCellExperiment")
  benchmark_tools$as_experiment(pcs)
}

# The result, with every warning and message as `said`, named by its class.
heard <- function(code) {
  said <- character()
  keep <- function(condition) {
    said[[class(condition)[1]]] <<- gsub("\\s+", " ", conditionMessage(condition))
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  list(result = withCallingHandlers(code, warning = keep, message = keep), said = said)
}

said_of <- function(x, ...) heard(acdc_select(x, ..., seed = 1))$said

# A result, or the class of the refusal. Any other error fails the test.
outcome_of <- function(table, ...) {
  outcome <- heard(tryCatch(acdc_select(table, ..., seed = 1), acdc_error = function(e) {
    class(e)[1]
  }))
  testthat::expect_true(all(startsWith(as.character(names(outcome$said)), "acdc_")))
  testthat::expect_false(identical(outcome$result, "acdc_error_internal"))
  outcome$result
}

curve_of <- function(comparison, name) {
  curves <- attr(comparison, "curves")
  curves$value[curves$criterion == name]
}

printed <- function(x) paste(utils::capture.output(print(x)), collapse = " ")

expect_finite_fit <- function(fit) {
  testthat::expect_true(all(is.finite(c(fit$discrepancies$discrepancy, logLik(fit), fit$rho))))
}

# Each value is `within` this of its `expected` value, or of the only one.
expect_near <- function(actual, expected, within) {
  label <- rlang::as_label(rlang::enexpr(actual))
  if (length(actual) == 0 || !length(expected) %in% c(1, length(actual))) {
    testthat::fail(glue::glue("{label} has {length(actual)} values, for {length(expected)}."))
  } else {
    gap <- max(abs(actual - expected))
    testthat::expect(isTRUE(gap <= within), glue::glue("{label} is off by {gap}, not {within}."))
  }
}

# Draws the plot in full, and returns every piece of text on it.
drawn_text <- function(plot) {
  withr::local_pdf(NULL)
  collect <- function(grob) {
    c(
      if (inherits(grob, c("text", "labelgrob"))) as.character(grob$label),
      if (inherits(grob, "labelrepeltree")) setdiff(grob$data$label, ""),
      unlist(lapply(c(grob$children, grob$grobs), collect))
    )
  }
  unname(collect(ggplot2::ggplotGrob(plot)))
}

shared_file <- function(...) {
  folder <- Sys.getenv("ACDC_DATA")
  testthat::skip_if(folder == "", "ACDC_DATA is not set")
  file.path(folder, ...)
}

# The benchmarks' own readers and designs.
benchmark_tools <- new.env()
sys.source(system.file("benchmarks", "datasets.R", package = "acdcselect"), benchmark_tools)

shared_data <- function(reader, ...) {
  shared_file()
  benchmark_tools[[reader]](...)
}

# Counts of 240 genes in 240 cells of four types, each with its own marker genes.
cell_types <- rep(1:4, 60)
cell_counts <- withr::with_seed(1, {
  means <- 1 + 5 * outer(rep(1:8, 30), cell_types, "==")
  matrix(
    stats::rnbinom(240^2, 5, mu = means),
    240,
    dimnames = list(paste0("gene", 1:240), paste0("cell", 1:240))
  )
})

seurat_cells <- function(counts = cell_counts) {
  testthat::skip_if_not_installed("Seurat")
  withr::local_preserve_seed()
  object <- Seurat::CreateSeuratObject(methods::as(counts, "CsparseMatrix"))
  object <- Seurat::NormalizeData(object, verbose = FALSE)
  Seurat::VariableFeatures(object) <- rownames(object)[1:200]
  Seurat::RunPCA(Seurat::ScaleData(object, verbose = FALSE), npcs = 25, verbose = FALSE)
}

# Unit normal clusters in ten columns, 8 along an axis each. `sizes` is clusters by samples, and
# `shifts` has a row for each sample.
in_samples <- function(sizes, shifts, centres = 8 * diag(10)[seq_len(nrow(sizes)), ], seed = 1) {
  types <- rep(row(sizes), sizes)
  samples <- rep(col(sizes), sizes)
  scatter <- withr::with_seed(seed, noise(length(types), ncol(shifts)))
  list(x = centres[types, ] + shifts[samples, ] + scatter, types = types, batch = letters[samples])
}

# Clusters 2 and 3 are a close call, and the others are clear.
close_call_set <- withr::with_seed(1, around(cbind(c(0, 20, 23.8, 50), 0, 0), c(300, 70, 60, 40)))

shift_of <- function(size) rbind(0, size * diag(10)[10, ])

two_samples <- in_samples(matrix(80, 3, 2), shift_of(6))

# Scores on `each` items of several uncorrelated factors.
items <- function(rows, factors, each, seed) {
  withr::local_seed(seed)
  common <- matrix(stats::rnorm(rows * factors), rows)[, rep(seq_len(factors), each = each)]
  0.6 * common + 0.8 * stats::rnorm(length(common))
}

analyse <- function(table, k = NULL, ...) acdc_select(table, k, model_factor(), ..., seed = 1)

# Two donors with three types each, as an object of this `kind` whose PCA is known. Another `seed`
# gives other cells with the same barcodes.
donor_cells <- function(kind, seed = 1, shift = 0) {
  testthat::skip_if_not_installed(if (kind == "Seurat") "SeuratObject" else kind)
  withr::local_seed(seed)
  set <- in_samples(matrix(30, 3, 2), shift_of(shift), seed = seed)
  order <- sample(180)
  about <- data.frame(
    type = set$types[order],
    donor = c(a = "ann", b = "zebedee")[set$batch[order]]
  )
  rownames(about) <- paste0("barcode", 1:180, "x")
  pcs <- `dimnames<-`(set$x[order, ], list(rownames(about), paste0("PC_", 1:10)))
  counts <- matrix(stats::rpois(30 * 180, 2 + 9 * outer(rep(1:3, 10), about$type, "==")), 30)
  dimnames(counts) <- list(paste0("gene", 1:30), rownames(about))
  counts <- methods::as(counts, "CsparseMatrix")
  if (kind != "Seurat") {
    return(SingleCellExperiment::SingleCellExperiment(
      list(counts = counts),
      reducedDims = list(PCA = pcs),
      colData = about
    ))
  }
  object <- SeuratObject::CreateSeuratObject(counts, meta.data = about)
  object[["pca"]] <- SeuratObject::CreateDimReducObject(pcs, key = "PC_", assay = "RNA")
  SeuratObject::VariableFeatures(object) <- rownames(counts)
  object
}

object_kinds <- c("Seurat", "SingleCellExperiment")

run_quietly <- function(object, ...) RunACDC(object, ..., verbose = FALSE, seed = 1)

identities_of <- function(object) unname(cell_adapter(object)$identities(object))

with_identities <- function(object, values) {
  if (inherits(object, "Seurat")) {
    SeuratObject::`Idents<-`(object, value = unname(values))
  } else {
    SingleCellExperiment::`colLabels<-`(object, value = unname(values))
  }
}

# Whether a saved copy of `x` would hold this text or number.
holds <- function(x, value) {
  bytes <- if (is.character(value)) charToRaw(value) else writeBin(value, raw(), endian = "big")
  length(grepRaw(bytes, serialize(x, NULL), fixed = TRUE)) > 0
}

# For snapshots: prints the class and text of each condition, in the same way in every testthat.
signals <- function(code) {
  show <- function(condition) {
    writeLines(c(paste0("<", class(condition)[1], ">"), conditionMessage(condition)))
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  tryCatch(withCallingHandlers(code, acdc_warning = show, acdc_message = show), acdc_error = show)
  invisible()
}
