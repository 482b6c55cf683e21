for (kind in object_kinds) {
  cells <- run_quietly(donor_cells(kind))
  renamed <- function(...) with_identities(cells, factor(c(...)[cells$acdc_clusters]))

  test_that(paste("names in a", kind, "reach the explanation, abundances and plots"), {
    named <- renamed("B", "NK", "T")
    fit <- acdc_result(named)
    expect_identical(levels(acdc_explain(named)$cluster), c("B", "NK", "T"))
    expect_identical(levels(acdc_abundance(named, "donor")$cluster), c("B", "NK", "T"))
    for (type in c("embedding", "clusters", "profile", "tree", "misfit")) {
      expect_match(drawn_text(autoplot(fit, type)), "^NK", all = FALSE, label = type)
    }
    expect_match(printed(fit), "Closest pair: clusters \"[BNKT]+\" and")
    expect_identical(fit$classification, acdc_result(cells)$classification)
  })

  test_that(paste("clusters of a", kind, "that share a name are told apart, or counted as one"), {
    named <- renamed("T", "B", "T")
    expect_identical(shown_names(acdc_result(named)), c("T (1)", "B", "T (3)"))
    expect_identical(acdc_abundance(named, "donor")$count, c(30L, 60L, 30L, 60L))
  })

  test_that(
    paste("other identities of a", kind, "are no names, and names go with their clusters"),
    {
      expect_null(acdc_result(with_identities(cells, cells$donor))$cluster_names)
      expect_null(acdc_result(renamed(2, 1, 1))$cluster_names)
      fit <- acdc_result(renamed("B", "NK", "T"))
      expect_null(update(fit, k = 2)$cluster_names)
      expect_null(update(fit, merge = 1:2)$cluster_names)
      expect_identical(update(fit, merge = c("B", "T")), update(fit, merge = c(1, 3)))
      expect_identical(RunACDC(cells, result = fit)$acdc_clusters, cells$acdc_clusters)
    }
  )
}

test_that("the report uses the names, as text, and shows the samples", {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  cells <- run_quietly(donor_cells("Seurat", shift = 6), batch = "donor")
  cells <- SeuratObject::RenameIdents(cells, "1" = "<b>Bold</b>", "2" = "Plasma")
  page <- readLines(acdc_report(cells, withr::local_tempfile(fileext = ".html")))
  for (text in c("Plasma", "&lt;b&gt;Bold", "<h2>Samples")) {
    expect_match(page, text, fixed = TRUE, all = FALSE)
  }
})

test_that("the methods paragraph names the clusters that reruns join", {
  fit <- acdc_select(close_call_set$x, seed = 1)
  named <- with_cluster_names(fit, paste("Type", LETTERS)[fit$classification])
  expect_match(summary(named)$methods, "\"Type [A-D]\"")
})

test_that("a mixture's outlines and densities take the names too", {
  fit <- acdc_select(x, 3, model_gaussian(), seed = 1)
  named <- with_cluster_names(fit, c("B", "NK", "T")[fit$classification])
  for (columns in list(1:2, 1)) {
    layers <- lapply(autoplot(named, "clusters", columns = columns)$layers, `[[`, "data")
    expect_identical(
      unique(unlist(lapply(layers, function(own) levels(own$cluster)))),
      c("B", "NK", "T")
    )
  }
})
