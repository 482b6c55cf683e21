for (kind in object_kinds) {
  cells <- donor_cells(kind, shift = 6)
  adapter <- cell_adapter(cells)
  stored <- run_quietly(cells, batch = "donor")
  reduction_of <- function(object, name = adapter$aligned_name) {
    unname(adapter$embedding(object, name))
  }
  pca <- adapter$reductions(cells)
  with_map <- function(object, name) {
    adapter$set_reduction(object, name, reduction_of(cells, pca)[, 2:1], 1:180, NULL)
  }

  test_that(paste("a", kind, "gets the aligned cells as a reduction"), {
    aligned <- predict(acdc_result(stored), type = "aligned")
    expect_identical(reduction_of(stored), unname(aligned))
    expect_false(adapter$aligned_name %in% adapter$reductions(run_quietly(cells)))
    reversed <- RunACDC(cells[, 180:1], result = acdc_result(stored))
    expect_equal(reduction_of(reversed), unname(aligned[colnames(reversed), ]))
    one_sample <- run_quietly(cells[, cells$donor == "ann"], batch = "donor")
    expect_identical(dim(reduction_of(one_sample)), c(90L, 10L))
  })

  test_that(paste("in a", kind, "it replaces only itself"), {
    own <- with_map(cells, adapter$aligned_name)
    expect_message(both <- RunACDC(own, batch = "donor", seed = 1), "acdc.aligned")
    expect_identical(reduction_of(both), reduction_of(own))
    expect_identical(reduction_of(both, "acdc.aligned"), reduction_of(stored))
    replaced <- stored
    if (kind == "Seurat") {
      replaced@reductions$acdc <- cells[["pca"]]
    } else {
      replaced <- with_map(stored, "ACDC")
    }
    expect_identical(reduction_of(run_quietly(replaced, batch = "donor")), reduction_of(replaced))
    again <- expect_silent(RunACDC(stored, batch = "donor", seed = 1))
    expect_identical(adapter$reductions(again), adapter$reductions(stored))
  })

  test_that(paste("gene programs and aligned cells are both kept in a", kind), {
    with_programs <- function(object) run_quietly(object, k = 3, model = model_nmf())
    for (both in list(with_programs(stored), run_quietly(with_programs(cells), batch = "donor"))) {
      expect_identical(ncol(reduction_of(both, "acdc")), 3L)
      expect_identical(reduction_of(both, aligned_reduction(both, adapter)), reduction_of(stored))
    }
  })

  test_that(paste("the plot of a", kind, "is aligned, or says that it is not"), {
    drawn <- function(object) drawn_text(autoplot(acdc_result(object), "embedding"))
    expect_match(drawn(stored), "samples are aligned", all = FALSE)
    raw <- run_quietly(with_map(cells, "umap"), batch = "donor")
    expect_match(drawn(raw), "Uncorrected", all = FALSE)
    expect_match(drawn(with_map(raw, "umapacdc")), "samples are aligned", all = FALSE)
  })

  test_that(paste("a map of another alignment of a", kind, "is not called aligned"), {
    is_aligned <- function(...) isTRUE(acdc_result(...)$has_aligned_map)
    mapped <- with_map(run_quietly(cells, batch = rep(1:2, 90)), "umapacdc")
    expect_true(is_aligned(mapped))
    expect_message(anew <- RunACDC(mapped, batch = "donor", cluster.name = "new"), "remake any map")
    expect_false(is_aligned(anew))
    expect_false(is_aligned(anew[, 1:90]))
    remade <- adapter$set_reduction(anew, "umapacdc", reduction_of(anew)[, 1:2], 1:180, NULL)
    expect_true(is_aligned(remade, "new"))
    expect_false(is_aligned(remade, "acdc_clusters"))
  })

  test_that(paste("several variables come back from a", kind, "by name, and leave with cells"), {
    cells$lane <- rep(c("north", "south"), 90)
    fit <- choose_quietly(cells, batch = c("donor", "lane"))
    both <- RunACDC(cells, result = fit)
    expect_identical(acdc_result(both), fit)
    expect_false(holds(both[, both$lane == "north"], "south"))
  })
}

test_that("a UMAP that Seurat makes of the aligned cells is drawn", {
  skip_if_not_installed("Seurat")
  cells <- run_quietly(donor_cells("Seurat", shift = 6), batch = "donor")
  cells <- heard(Seurat::RunUMAP(cells, reduction = "acdc", dims = 1:10, verbose = FALSE))$result
  fit <- acdc_result(cells)
  expect_equal(c(fit$embedding), c(SeuratObject::Embeddings(cells, "umap")))
  expect_true(fit$has_aligned_map)
})
