atlas <- benchmark_tools$cell_atlas(60000, seed = 2)
rownames(atlas$x) <- paste0("cell", 1:60000)

test_that("the approximate search finds nearly all of FNN's neighbours", {
  skip_if_not_installed("FNN")
  asked <- c(1:100, utils::head(which(atlas$truth > 35), 50))
  found <- run_rust(rust_neighbours, atlas$x, 16, asked, run = fixed_run())
  exact <- FNN::get.knnx(atlas$x, atlas$x[asked, ], 16, "brute")$nn.index
  expect_gt(mean(mapply(`%in%`, asplit(exact, 1), found)), 0.98)
})

test_that("neither a wild value nor interleaved groups spoil it", {
  skip_if_not_installed("FNN")
  table <- withr::with_seed(1, noise(40000, 10) + c(0, 30))
  for (wild in c(1e14, 1e100)) {
    table[c(1, 9, 17, 20000), 1] <- wild * 1:4
    found <- run_rust(rust_neighbours, table, 16, 101:200, run = fixed_run())
    exact <- FNN::get.knnx(table, table[101:200, ], 16, "brute")$nn.index
    expect_gt(mean(mapply(`%in%`, asplit(exact, 1), found)), 0.98)
  }
})

test_that("a large table keeps its rarest group, on any number of threads", {
  events <- benchmark_tools$rare_events(2e5, seed = 1, markers = 12)
  fit <- acdc_select(events$x, seed = 1, threads = 2)
  rare <- fit$classification[events$truth == 9]
  expect_identical(sum(fit$classification == rare[1]), 20L)
  expect_length(unique(rare), 1)
  expect_match(printed(fit), "every row is used")
  some <- events$x[1:40000, ]
  expect_identical(
    acdc_select(some, seed = 1, threads = 1),
    acdc_select(some, seed = 1, threads = 2)
  )
})

test_that("a large result leaves only its model outside the cells, and opens whole", {
  cells <- as_cells(unname(atlas$x))
  colnames(cells) <- rownames(atlas$x)
  fit <- acdc_select(cells, seed = 1)
  expect_gt(metric_ari(atlas$truth, fit$classification), 0.99)
  expect_gte(fit$k, 38)
  stored <- RunACDC(cells, result = fit)
  bytes <- function(object) length(serialize(object, NULL))
  expect_lt(bytes(S4Vectors::metadata(stored)$acdc), 0.15 * bytes(atlas$x))
  expect_identical(acdc_result(unserialize(serialize(stored, NULL))), fit)
})
