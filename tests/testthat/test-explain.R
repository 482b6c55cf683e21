test_that("each cluster has its nearest, their gap, and what sets it apart", {
  set <- withr::with_seed(1, around(rbind(0, c(5, 0, 0), c(5, 9, 0)), c(900, 600, 300)))
  colnames(set$x) <- c("CD4", "CD8", "noise")
  fit <- acdc_select(set$x, seed = 1)
  reasons <- acdc_explain(fit)
  expect_identical(as.integer(reasons$nearest), c(2L, 1L, 2L))
  expect_near(reasons$strength, c(5, 5, 9), 1.2)
  expect_identical(reasons$markers, c("CD4 (lower)", "CD4", "CD8"))
  expect_identical(reasons$follows, rep(NA_character_, 3))

  sides <- split(set$x[, "CD8"], fit$classification)[3:2]
  cohen <- (mean(sides[[1]]) - mean(sides[[2]])) / sqrt(mean(vapply(sides, stats::var, 0)))
  expect_equal(reasons$effect[3], cohen)
  expect_equal(tidy(reasons)$mean[3], mean(sides[[1]]))
  expect_equal(
    acdc_explain(acdc_select(set$x + 1e9, seed = 1))$effect,
    reasons$effect,
    tolerance = 1e-2
  )
})

test_that("an object's genes are the markers, in any order of its cells", {
  cells <- RunACDC(seurat_cells(), seed = 1)
  reasons <- acdc_explain(cells)
  markers <- tidy(reasons)
  type_of <- cell_types[match(markers$cluster, cells$acdc_clusters)]
  expect_equal((as.integer(sub("gene", "", markers$marker)) - 1) %% 8 + 1, type_of)
  expect_identical(nrow(markers), 20L)
  expect_match(printed(reasons), "No split follows \"orig.ident\"")
  expect_match(drawn_text(autoplot(reasons)), markers$marker[1], all = FALSE)

  counts <- methods::as(cell_counts, "CsparseMatrix")[, 240:1]
  for (raw in list(
    Seurat::CreateSeuratObject(counts),
    SingleCellExperiment::SingleCellExperiment(list(counts = counts))
  )) {
    expect_equal(tidy(acdc_explain(acdc_result(cells), raw)), markers)
  }
  some <- heard(acdc_explain(acdc_result(cells), cells[, cells$acdc_clusters != 1]))
  expect_match(some$said, "180 of the result's 240 cells")
  expect_identical(some$result$markers[1], NA_character_)
  expect_match(printed(some$result), "unknown")
})

test_that("any model of clusters is explained, also steered, and others are refused", {
  expect_identical(acdc_explain(gaussian_x)$size, tabulate(gaussian_x$classification))
  halves <- acdc_explain(update(fit_x, split = 1))
  expect_identical(as.integer(halves$nearest[c(1, 4)]), c(4L, 1L))
  expect_lt(halves$strength[4], nats_to_gap(fit_x$rho))
  expect_match(printed(acdc_explain(update(fit_x, k = 1))), "one cluster")
  expect_output(print(halves[c("cluster", "strength")]), "strength")
  factors <- choose_quietly(simulate_signatures(30, 2, seed = 1)$x, 2, model_nmf())
  expect_error(acdc_explain(factors), class = "acdc_error_kind")
  expect_error(acdc_explain(x), class = "acdc_error_argument")
  expect_error(acdc_explain(fit_x, iris), "150 rows", class = "acdc_error_argument")
})

for (kind in object_kinds) {
  test_that(paste("the active identities of a", kind, "are explained"), {
    cells <- run_quietly(donor_cells(kind))
    names <- c("T", "B", "NK")[cells$type]
    reasons <- acdc_explain(with_identities(cells, factor(names, c("T", "B", "NK"))))
    markers <- tidy(reasons)
    expect_equal(
      (as.integer(sub("gene", "", markers$marker)) - 1) %% 3 + 1,
      as.integer(markers$cluster)
    )
    joined <- acdc_explain(with_identities(cells, factor(names == "B")))
    expect_identical(joined$size, c(120L, 60L))
  })
}

test_that("an explanation prints as sentences and a table", {
  first <- fit_x$classification == 1
  expect_snapshot(cran = TRUE, {
    acdc_explain(fit_x)
    acdc_explain(fit_x, data.frame(nCount_RNA = 1:600 %% 7, Phase = "G1"))
    acdc_explain(fit_x, data.frame(percent.mt = 1 * first, Phase = "G1"))
    acdc_explain(update(fit_x, k = 1))
  })
})
