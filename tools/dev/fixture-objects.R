# Saves small Seurat and SingleCellExperiment objects that hold a result, with its answers, for the
# test that later releases still open them. Run it with the release installed.
library(acdcselect)
helpers <- new.env()
sys.source("tests/testthat/helper-saved.R", helpers)

set.seed(1)
types <- rep(1:3, 30)
cells <- paste0("cell", seq_along(types))
counts <- matrix(rpois(24 * 90, 2 + 9 * outer(rep(1:3, 8), types, "==")), 24)
dimnames(counts) <- list(paste0("gene", 1:24), cells)
pcs <- round(8 * diag(6)[types, ] + rnorm(6 * 90), 2)
dimnames(pcs) <- list(cells, paste0("PC_", 1:6))

seurat <- SeuratObject::CreateSeuratObject(methods::as(counts, "CsparseMatrix"))
seurat[["pca"]] <- SeuratObject::CreateDimReducObject(pcs, key = "PC_", assay = "RNA")
SeuratObject::VariableFeatures(seurat) <- rownames(counts)
experiment <- SingleCellExperiment::SingleCellExperiment(
  list(counts = counts),
  reducedDims = list(PCA = pcs)
)
unnamed <- `colnames<-`(experiment, NULL)

saved_case <- function(object, newdata, ...) {
  object <- suppressWarnings(RunACDC(object, ..., seed = 1))
  list(
    object = object,
    newdata = newdata,
    answers = helpers$answers_of(acdc_result(object), newdata)
  )
}
cases <- list(
  seurat = saved_case(seurat, pcs[1:5, ]),
  experiment = saved_case(experiment, pcs[1:5, ]),
  unnamed = saved_case(unnamed, pcs[1:5, ]),
  programs = saved_case(seurat, t(counts)[1:5, ], k = 1:4, model = model_nmf())
)
cases$named <- saved_case(seurat, pcs[1:5, ], cluster.name = "types")

path <- sprintf("tests/testthat/fixtures/release-%s/objects.rds", packageVersion("acdcselect"))
if (file.exists(path)) {
  stop(path, " exists, and a released fixture must not change.")
}
saveRDS(cases, path, compress = "xz")
