test_that("the plotted losses are the criterion's", {
  curves <- autoplot(gaussian_x)$data
  table <- gaussian_x$discrepancies
  expected <- mapply(
    function(k, rho) {
      sum((table$weight * pmax(0, table$discrepancy - rho))[table$k == k]) + 0.05 * k
    },
    curves$k,
    curves$rho
  )
  expect_equal(curves$loss, expected)
})

test_that("the caption speaks of grey lines only if some candidate never wins", {
  speaks_of_grey <- function(fit) grepl("Grey", autoplot(fit)$labels$caption)
  expect_true(any(!gaussian_x$candidates$k %in% gaussian_x$intervals$k))
  expect_true(speaks_of_grey(gaussian_x))
  pair <- choose_quietly(faithful, k = 1:2, model = model_gaussian())
  expect_setequal(pair$intervals$k, 1:2)
  expect_false(speaks_of_grey(pair))
})
