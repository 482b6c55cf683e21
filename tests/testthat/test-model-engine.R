test_that("an engine refuses a slot that its kind lacks, and needs those that are required", {
  expect_error(new_mixture_engine(project = identity), "slots")
  expect_error(new_clustering_engine(discrepancies = "knn"), "required_slots")
  engine <- new_mixture_engine(discrepancies = "mmd", model_text = c, plots = list(own = c))
  expect_identical(engine$discrepancies, "mmd")
  expect_true(all(c("loss", "clusters", "own") %in% names(engine$plots)))
})

test_that("a model of an unknown family is refused", {
  expect_error(acdc_select(x, model = new_model("later", "Later")), class = "acdc_error_version")
})
