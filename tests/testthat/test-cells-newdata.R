for (kind in object_kinds) {
  test_that(paste("a", kind, "gives its dimensions if it holds a fitted cell"), {
    cells <- donor_cells(kind, shift = 6)
    fit <- choose_quietly(cells[, cells$donor == "ann"])
    found <- expect_silent(augment(fit, newdata = cells, batch = "donor"))
    expect_gt(metric_ari(cells$type, found$.cluster), 0.98)
    expect_identical(rownames(found), colnames(cells))
    expect_identical(found$type, unname(cells$type))
    labels <- predict(fit, cells, batch = "donor")
    expect_identical(labels, stats::setNames(as.integer(found$.cluster), colnames(cells)))
  })

  test_that(paste("a", kind, "names its samples as the fit did"), {
    cells <- donor_cells(kind, shift = 6)
    fit <- choose_quietly(cells, batch = "donor")
    expect_equal(predict(fit, cells, "aligned"), predict(fit, type = "aligned"))
  })

  test_that(paste("a", kind, "with a PCA of its own is refused, with the remedy"), {
    fit <- choose_quietly(donor_cells(kind))
    other <- donor_cells(kind, seed = 2)
    expect_error(predict(fit, other), "reference = cells", class = "acdc_error_reduction")
    expect_error(augment(fit, newdata = other), class = "acdc_error_reduction")
  })

  test_that(paste("a", kind, "gives the counts of gene programs"), {
    fit <- choose_quietly(donor_cells(kind), 3, model_nmf())
    other <- donor_cells(kind, seed = 2)
    counts <- cell_adapter(other)$raw_values(other, NULL, NULL)$values
    expect_equal(predict(fit, other), predict(fit, Matrix::t(counts)))
  })
}

test_that("a Seurat object is refused where a table was fitted", {
  expect_error(predict(fit_x, donor_cells("Seurat")), "a table", class = "acdc_error_argument")
})
