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
