test_that("with a batch, a sample's shift is no marker", {
  set <- in_samples(rbind(matrix(80, 3, 2), c(0, 60)), shift_of(6))
  markers <- tidy(acdc_explain(acdc_select(set$x, batch = set$batch, seed = 1)))
  expect_setequal(markers$marker, paste0("V", 1:4))
  expect_near(markers$effect, 8, 1.5)
})
