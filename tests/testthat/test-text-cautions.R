test_that("every code has its words", {
  codes <- c(names(warned_cautions), "unsuited_model", "near_merge", "near_split", "biased")
  codes <- c(setdiff(codes, "best_k_absent"), "unestimated", "rough_fit")
  words <- lapply(stats::setNames(nm = codes), caution_words, fit_x)
  expect_snapshot(
    cran = TRUE,
    writeLines(paste0(codes, ": ", lapply(words, paste, collapse = " | ")))
  )
})

test_that("a caution that warns has its remedy", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(x, 1:2, seed = 1))
    signals(update(gaussian_x, rho = acdc_calibrate(fit_x, 3)))
  })
})
