labels <- fit_x$classification
# The first sample has no row of cluster 1.
sample <- replace(rep(c("s2", "s3", "s4"), 200), which(labels != 1)[1:90], "s1")
arms <- c(s1 = "control", s2 = "control", s3 = "treated", s4 = "treated")

test_that("it counts each cluster in each sample, zeros included", {
  shares <- acdc_abundance(fit_x, sample)
  expect_named(shares, c("sample", "cluster", "count", "share"))
  expect_equal(shares$count, mapply(\(s, k) sum(sample == s & labels == k), shares$sample, 1:3))
  expect_identical(shares$count[1], 0L)
  expect_equal(shares$share, shares$count / ave(shares$count, shares$sample, FUN = sum))
})

test_that("samples and conditions may be given in any of their forms", {
  expected <- acdc_abundance(fit_x, sample, unname(arms[sample]))
  expect_identical(as.character(expected$condition), rep(unname(arms), each = 3))
  expect_identical(acdc_abundance(fit_x, sample, rev(arms)), expected)
  expect_identical(acdc_abundance(fit_x, sample, arms[sample]), expected)
  by_number <- acdc_abundance(fit_x, as_codes(sample), stats::setNames(arms[sample], 1:600))
  expect_identical(as.character(by_number$condition), rep(unname(arms[unique(sample)]), each = 3))
  table <- data.frame(x, id = sample, arm = unname(arms[sample]))[600:1, ]
  rownames(table) <- NULL
  expect_identical(acdc_abundance(fit_x, "id", "arm", data = table), expected)
  paired <- acdc_abundance(fit_x, data.frame(sample, time = 1:2), rep(1:2, 300))
  expect_identical(levels(paired$sample)[1:2], c("s1 / 1", "s1 / 2"))
})

test_that("an object gives its metadata, its batch, and its cells in their order", {
  for (kind in object_kinds) {
    cells <- run_quietly(donor_cells(kind, shift = 6), batch = "donor")
    some <- cells[, rev(which(cells$type > 1 | cells$donor == "ann"))]
    shares <- acdc_abundance(some, "donor")
    expect_equal(shares$count, c(table(some$acdc_clusters, some$donor)))
    expect_identical(acdc_abundance(some), shares)
    expect_identical(acdc_abundance(some, unname(some$donor)), shares)
    expect_identical(
      acdc_abundance(acdc_result(cells), "donor", data = cells),
      acdc_abundance(cells)
    )
  }
})

test_that("a column that is named is read as it is now, whatever the fit's batch was", {
  cells <- run_quietly(donor_cells("SingleCellExperiment"), batch = "donor")
  cells$donor <- rep(c("p", "q", "r"), 60)
  expect_identical(levels(acdc_abundance(cells, "donor")$sample), c("p", "q", "r"))
})

test_that("a condition may be added to the table", {
  shares <- acdc_abundance(fit_x, sample)
  shares$condition <- unname(arms[as.character(shares$sample)])
  expect_identical(tidy(shares), tidy(acdc_abundance(fit_x, sample, arms)))
  shares$condition[1] <- NA
  expect_error(tidy(shares), class = "acdc_error_batch")
})

test_that("clusters can be named, and so joined", {
  shares <- acdc_abundance(fit_x, sample, names = c("T", "B", "T"))
  expect_equal(shares$count, c(table(factor(labels == 2), sample)))
  expect_identical(levels(shares$cluster), c("T", "B"))
})

test_that("a bad design is refused, with its cause", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_abundance(fit_x))
    signals(acdc_abundance(fit_x, "donor"))
    signals(acdc_abundance(fit_x, 1:600))
    signals(acdc_abundance(fit_x, replace(sample, 3, NA)))
    signals(acdc_abundance(fit_x, sample, rep(1:2, 300)))
    signals(acdc_abundance(fit_x, sample, arms[-4]))
    signals(acdc_abundance(fit_x, sample, unname(arms)))
    signals(acdc_abundance(fit_x, sample, names = "T"))
    signals(tidy(acdc_abundance(fit_x, sample)))
  })
  expect_error(acdc_abundance(fit_x, sample, c(arms, s2 = "other")), "varies within 1 sample")
})

test_that("both plots name what they draw", {
  expect_true(all(c("s1", "s4", "3") %in% drawn_text(autoplot(acdc_abundance(fit_x, sample)))))
  drawn <- drawn_text(autoplot(acdc_abundance(fit_x, sample, arms)))
  expect_match(drawn, "adjusted p = ", all = FALSE)
  expect_true("treated" %in% drawn)
})
