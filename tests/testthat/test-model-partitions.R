labelings <- list(
  one = rep(1, 600),
  merged = three$labels == 1,
  scrambled = rep(1:3, 200),
  right = letters[three$labels],
  cut = paste(three$labels, x[, 1] > 0)
)

test_that("the right labeling wins, though another shares its K", {
  fit <- acdc_select(x, model = model_partitions(labelings), seed = 1)
  expect_identical(fit$labeling, "right")
  expect_identical(fit$parameters$levels[fit$classification], labelings$right)
  expect_identical(update(fit, k = 3)$labeling, "right")
  expect_identical(fit$candidates$label[fit$candidates$k == 3], c("scrambled", "right"))
  expect_gt(metric_ari(predict(fit, x + 0.01), three$labels), 0.98)
  expect_equal(rowSums(predict(fit, x[1:9, ], type = "prob")), rep(1, 9))
  expect_true(all(c("a", "b", "c") %in% drawn_text(autoplot(fit, "clusters"))))
})

test_that("labelings may be a table, and are matched by name", {
  named <- `rownames<-`(x, paste0("r", 1:600))
  table <- data.frame(labelings, row.names = rownames(named))[600:1, ]
  for (labels in list(table, as.matrix(table))) {
    expect_identical(
      unname(acdc_select(named, model = model_partitions(labels), seed = 1)$classification),
      three$labels
    )
  }
})

test_that("bad labelings are named", {
  judge <- function(labels, ...) acdc_select(x, model = model_partitions(labels), ...)
  expect_error(
    judge(list(short = 1:5)),
    "`short` has 5 values for 600",
    class = "acdc_error_labels"
  )
  expect_error(judge(list(c(NA, 1:599 %% 2))), "row 1", class = "acdc_error_labels")
  expect_error(judge(list(1:600)), "limit", class = "acdc_error_labels")
  expect_error(judge(NULL), class = "acdc_error_argument")
  expect_error(judge(labelings, k = 9), class = "acdc_error_argument")
  expect_message(judge(labelings, k = 2:6), "`one`", class = "acdc_message_left_out")
})

test_that("a labeling that loses does not change the winner", {
  withr::local_seed(1)
  six <- around(5 * diag(10)[1:6, ], 100)
  rivals <- lapply(c(1, 3, 6, 12), function(k) stats::kmeans(six$x, k, 50, 10)$cluster)
  for (discrepancy in list(NULL, discrepancy_kl("projected"), discrepancy_kl())) {
    judge <- function(labels) choose_quietly(six$x, NULL, model_partitions(labels), discrepancy)
    alone <- judge(rivals)
    expect_identical(alone$k, 6L)
    for (k in c(4, 100, 200)) {
      beside <- judge(c(rivals, list(sample(rep_len(1:k, 600)))))
      expect_identical(beside[c("labeling", "rho")], alone[c("labeling", "rho")])
    }
  }
})

test_that("two numberings of one partition count once", {
  twins <- list(one = labelings$one, first = three$labels, second = 4 - three$labels)
  expect_message(
    fit <- acdc_select(x, model = model_partitions(twins), seed = 1),
    "`second` is `first`"
  )
  expect_identical(fit$candidates$label, c("one", "first"))
  expect_identical(fit$labeling, "first")
})

test_that("distinct clusters count as such, even if the tree joins them only through wide groups", {
  withr::local_seed(1)
  grid <- around(square_grid(3, 10), 40)$x
  labelings <- lapply(1:11, function(k) stats::kmeans(grid, k, 50, 20)$cluster)
  expect_identical(acdc_select(grid, model = model_partitions(labelings), seed = 1)$k, 9L)
})

test_that("votes on rounded values do not depend on the order of the columns", {
  x <- with_seed(1, round(2 * matrix(stats::rnorm(1600) + c(0, 3), 800)))
  votes <- function(x) {
    fit <- acdc_select(x, model = model_partitions(list(rep(1:2, 400))), seed = 1)
    predict(fit, x, type = "prob")
  }
  expect_equal(votes(x[, 2:1]), votes(x))
})

test_that("what is refused or left out is said plainly", {
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(model_partitions(list(1:2), resolutions = 1))
    signals(model_partitions(list(1:2, 1:2), merge = TRUE))
    signals(acdc_select(x, model = model_partitions()))
    signals(acdc_select(x, model = model_partitions(list(many = 1:600))))
    signals(acdc_select(
      x,
      model = model_partitions(list(a = three$labels, b = 4 - three$labels)),
      seed = 1
    ))
    signals(acdc_select(x, 3, model_partitions(list(a = three$labels, b = 1:600 %% 2)), seed = 1))
  })
})
