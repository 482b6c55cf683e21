for (kind in object_kinds) {
  cells <- donor_cells(kind, shift = 6)
  stays <- cells$donor == "ann"

  test_that(paste("every kind of result comes back whole from a", kind), {
    labelings <- list(coarse = letters[cells$type], fine = paste(cells$type, cells$donor))
    calls <- list(
      list(),
      list(batch = "donor"),
      list(batch = paste0("run", stays)),
      list(model = model_partitions(labelings)),
      list(k = 2, model = model_regression(PC_1 ~ PC_2)),
      list(k = 3, model = model_nmf())
    )
    for (arguments in calls) {
      fit <- do.call(choose_quietly, c(list(cells), arguments))
      expect_identical(acdc_result(RunACDC(cells, result = fit, verbose = FALSE)), fit)
    }
  })

  test_that(paste("what belongs to a cell leaves a", kind, "with it"), {
    by_donor <- stats::setNames(paste0("of ", cells$donor), colnames(cells))
    stored <- run_quietly(run_quietly(cells, batch = by_donor), k = 3, model = model_nmf())
    stored <- run_quietly(stored, model = model_partitions("type"), cluster.name = "given")
    gone <- which(!stays)[1]
    private <- list(
      colnames(cells)[gone],
      "of zebedee",
      acdc_result(stored, "acdc_clusters")$data$x[[gone, 3]],
      acdc_result(stored, "given")$embedding[[gone, 1]],
      predict(acdc_result(stored, "acdc_clusters"), type = "aligned")[[gone, 2]],
      max(acdc_result(stored, "acdc")$scores[gone, ])
    )
    some <- stored[, stays]
    for (value in private) {
      expect_true(holds(stored, value))
      expect_false(holds(some, value))
    }
    lengths <- rapply(unclass(cell_adapter(some)$get_store(some)), NROW, how = "unlist")
    expect_false(any(lengths == ncol(cells)))
  })

  stored <- run_quietly(cells, batch = "donor")
  whole <- acdc_result(stored)

  test_that(paste("the result of a subset of a", kind, "speaks of its own cells"), {
    kept <- rev(which(stays & stored$acdc_clusters != 3))
    some <- stored[, kept]
    fit <- acdc_result(some)
    expect_identical(fit$classification, whole$classification[colnames(some)])
    expect_identical(tidy(fit)$size, c(30L, 30L, 0L))
    expect_equal(coef(fit)[1, ], colMeans(whole$data$x[kept, ][stored$acdc_clusters[kept] == 1, ]))
    expect_identical(glance(fit), glance(whole))
    expect_identical(level_counts(fit), level_counts(whole))
    expect_identical(levels(fit$data$samples), "ann")
    expect_match(printed(fit), "subset, with 60 cells.*all 180")
    expect_match(summary(fit)$methods, "180 observations.*kept 60.*2 batches")
    for (change in list(list(k = 5), list(level = "fine"), list(merge = c(1, 3)))) {
      changed <- lapply(list(fit, whole), function(one) {
        suppressMessages(do.call(update, c(list(one), change)))
      })
      expect_identical(changed[[1]]$classification, changed[[2]]$classification[colnames(some)])
    }
    halves <- RunACDC(some, result = update(fit, split = 1), verbose = FALSE)
    expect_identical(sum(tidy(acdc_result(halves))$size[c(1, 4)]), 30L)
    expect_identical(acdc_explain(some)$size, c(30L, 30L))
    for (type in c("splits", "embedding", "profile", "tree")) {
      expect_gt(length(expect_silent(drawn_text(autoplot(fit, type)))), 0)
    }
    expect_error(acdc_compare(fit), "subset", class = "acdc_error_kind")
  })

  test_that(paste("clusters and factors both stay in a", kind), {
    both <- run_quietly(stored, k = 3, model = model_nmf())
    expect_identical(acdc_result(both, "acdc_clusters"), whole)
    expect_identical(acdc_explain(both), acdc_explain(stored))
    some <- acdc_result(both[, stays])
    expect_identical(residuals(some), residuals(acdc_result(both))[stays, ])
    expect_error(acdc_result(both, "other"), "acdc_clusters", class = "acdc_error_argument")
    expect_error(acdc_result(both[1:20, ]), "reduction", class = "acdc_error_absent")
  })
}

test_that("renamed cells keep their results, and a lost state is named", {
  stored <- run_quietly(donor_cells("Seurat"))
  renamed <- SeuratObject::RenameCells(stored, add.cell.id = "A")
  expect_identical(names(acdc_result(renamed)$classification), colnames(renamed))
  stored@reductions$acdc.cells <- NULL
  expect_error(acdc_result(stored), "acdc.cells", class = "acdc_error_absent")
})

test_that("parts of one run can be joined again, and those of two runs are refused", {
  stored <- run_quietly(donor_cells("SingleCellExperiment"))
  joined <- SingleCellExperiment::cbind(stored[, 1:50], stored[, 51:180])
  expect_identical(acdc_result(joined), acdc_result(stored))
  other <- run_quietly(donor_cells("SingleCellExperiment", seed = 2))
  expect_error(acdc_result(SingleCellExperiment::cbind(stored, other)), "several runs")
})

test_that("the README's lines run on pbmc3k, and on a subset of it", {
  skip_if_not_installed("Seurat")
  pbmc <- readRDS(shared_file("single-cell", "pbmc3k.rds"))
  cells <- withr::with_preserve_seed(suppressWarnings({
    cells <- Seurat::NormalizeData(Seurat::CreateSeuratObject(pbmc$counts), verbose = FALSE)
    cells <- Seurat::ScaleData(
      Seurat::FindVariableFeatures(cells, verbose = FALSE),
      verbose = FALSE
    )
    Seurat::RunPCA(cells, npcs = 20, verbose = FALSE)
  }))
  cells$donor <- rep_len(c("A", "B"), ncol(cells))
  cells <- RunACDC(cells, batch = "donor", seed = 1)
  expect_gt(metric_ari(unname(pbmc$cell_type), cells$acdc_clusters), 0.6)
  for (object in list(cells, cells[, cells$donor == "A"])) {
    Seurat::Idents(object) <- "acdc_broad"
    reasons <- acdc_explain(object)
    expect_identical(
      reasons$size,
      as.vector(table(object$acdc_broad)[as.character(reasons$cluster)])
    )
    expect_identical(sum(reasons$size), as.integer(ncol(object)))
  }
})

test_that("a result that cannot be read back says why", {
  cells <- donor_cells("SingleCellExperiment")
  programs <- run_quietly(cells, k = 3, model = model_nmf())
  lost <- SingleCellExperiment::`reducedDim<-`(programs, "acdc.cells", value = NULL)
  expect_snapshot(cran = TRUE, {
    signals(acdc_result(cells))
    signals(acdc_result(lost))
    signals(acdc_result(programs[1:20, ]))
  })
})
