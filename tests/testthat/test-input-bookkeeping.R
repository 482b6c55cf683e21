test_that("times, event numbers and ids are named", {
  withr::local_seed(1)
  columns <- list(
    X = 1:600,
    Time = stats::runif(600),
    tick = cumsum(stats::rexp(600)),
    shuffled = sample(600),
    "Event #" = sample(1e5, 600),
    patient_id = sample(1e5, 600)
  )
  for (name in names(columns)) {
    said <- said_of(data.frame(x, columns[name], check.names = FALSE))
    expect_match(said[["acdc_warning_row_numbers"]], paste0("Column `", name, "`"), fixed = TRUE)
  }
  expect_length(said_of(x[order(x[, 2]), ]), 0)
})

test_that("totals are named, wherever they stand", {
  expect_match(said_of(rbind(x, colSums(x)))[["acdc_warning_total_row"]], "Row 601")
  expect_match(said_of(rbind(colSums(x), x))[["acdc_warning_total_row"]], "Row 1 ")
  counts <- unname(simulate_signatures(30, 2, seed = 1)$x)
  said <- said_of(cbind(counts, all = rowSums(counts)), 2, model_nmf())
  expect_match(said[["acdc_warning_total_column"]], "`all`")
})
