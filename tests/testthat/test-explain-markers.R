test_that("with a batch, a sample's shift is no marker", {
  set <- in_samples(rbind(matrix(80, 3, 2), c(0, 60)), shift_of(6))
  markers <- tidy(acdc_explain(acdc_select(set$x, batch = set$batch, seed = 1)))
  expect_setequal(markers$marker, paste0("V", 1:4))
  expect_near(markers$effect, 8, 1.5)
})

test_that("identifiers are against all other clusters, and as many as are asked for", {
  set <- in_samples(matrix(80, 4, 1), matrix(0, 1, 10), 9 * diag(10)[c(1, 1, 2, 3), ])
  set$x[set$types == 2, 4] <- set$x[set$types == 2, 4] + 6
  fit <- acdc_select(set$x, seed = 1)
  own <- fit$classification[set$types == 2][1]
  reasons <- acdc_explain(fit)
  expect_identical(reasons$markers[own], "V4")
  expect_identical(reasons$identifiers[own], "V4, V1")
  sides <- split(set$x[, 1], set$types != 2)
  effect <- -diff(sapply(sides, mean)) / sqrt(mean(sapply(sides, stats::var)))
  expect_equal(subset(tidy(reasons, against = "all"), cluster == own)$effect[2], effect[[1]])
  expect_identical(acdc_explain(fit, markers = 1)$identifiers[own], "V4")
  expect_match(drawn_text(autoplot(reasons, against = "all")), "apart from all", all = FALSE)
  expect_error(acdc_explain(fit, markers = 0), class = "acdc_error_argument")
})

test_that("on pbmc3k, the markers name the types", {
  skip_if_not_installed("Seurat")
  blood <- shared_data("read_single_cell", "pbmc3k")
  cells <- heard(Seurat::CreateSeuratObject(blood$counts))$result
  for (step in c("NormalizeData", "FindVariableFeatures", "ScaleData", "RunPCA")) {
    cells <- getExportedValue("Seurat", step)(cells, verbose = FALSE)
  }
  cells <- run_quietly(cells)
  reasons <- acdc_explain(cells)
  types <- tapply(as.character(blood$cell_type), cells$acdc_clusters, \(own) {
    names(which.max(table(own)))
  })
  expect_match(reasons$identifiers[types == "B"], "MS4A1|CD79A")
  expect_match(reasons$identifiers[grepl("T$", types)], "CD3D|CD8A|IL7R|CCR7")
  expect_no_match(reasons$identifiers[grepl("T$", types)], "RP[SL][0-9]")
})

test_that("a feature of one row, which is alone in its sample, has no endless effect", {
  values <- rbind(lone = c(5, rep(0, 11)), marker = c(4, 4:6, 5, 4, 0, 0:2, 1, 0))
  samples <- rep(c(1, 2, 2, 2, 2, 2), 2)
  effects <- compare_sides(values, list(1:6, 7:12), samples)$effect
  expect_equal(effects, c(0, 4 / stats::sd(c(4:6, 5, 4))))
})
