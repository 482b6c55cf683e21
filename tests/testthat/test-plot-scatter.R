test_that("a rare cluster is drawn whole among a million rows", {
  cluster <- rep(1L, 1e6)
  cluster[2:41] <- 2L
  cluster[500001:500300] <- 3L
  rows <- drawn_rows(factor(cluster, 1:4))
  expect_identical(sum(cluster[rows] == 2), 40L)
  expect_gte(sum(cluster[rows] == 3), 100)
  expect_lte(length(rows), 20140)
  expect_identical(drawn_rows(gl(3, 50)), seq_len(150) + 0)
})

test_that("a result's plots show its rare cluster, and a histogram does not inflate it", {
  values <- withr::with_seed(1, matrix(stats::rnorm(120000), ncol = 2))
  values[1:30, ] <- values[1:30, ] + 12
  fit <- acdc_select(values, seed = 1)
  for (type in c("clusters", "embedding")) {
    points <- autoplot(fit, type)$data
    expect_identical(as.integer(utils::tail(points$cluster, 31)), rep(1:2, c(1, 30)))
  }
  rims <- ggplot2::layer_data(autoplot(fit, "clusters"), 2)
  expect_equal(rims$x, values[1:30, 1])
  expect_match(autoplot(fit, "clusters")$labels$caption, "more than their share")
  expect_equal(sum(ggplot2::layer_data(autoplot(fit, "clusters", columns = 1))$count), 60000)
})

# Draws the plot, and returns the centre of each label as a share of the panel.
label_places <- function(plot) {
  withr::local_pdf(NULL)
  print(plot)
  grid::grid.force()
  texts <- grid::grid.get("^textrepelgrob", grep = TRUE, global = TRUE)
  grid::pushViewport(grid::viewport())
  place <- function(text) {
    c(grid::convertX(text$x, "npc", TRUE), grid::convertY(text$y, "npc", TRUE))
  }
  t(vapply(texts, place, numeric(2)))
}

test_that("labels keep off small clusters and off each other, and point to their own rows", {
  withr::local_seed(1)
  angle <- stats::runif(900, 0, 2 * pi)
  points <- cbind(
    x = c(10 * cos(angle), stats::rnorm(60, c(0, 0.5, 1), 0.05)),
    y = c(10 * sin(angle), stats::rnorm(60, 0, 0.05))
  )
  cluster <- factor(c(rep(1, 900), rep(2:4, 20)))
  before <- .Random.seed
  labels <- 22 * label_places(plot_scatter(points, cluster)) - 11
  expect_identical(.Random.seed, before)
  expect_identical(nrow(labels), 4L)
  distances <- as.matrix(stats::dist(rbind(labels, points[cluster != 1, ])))[1:4, ]
  expect_gt(min(distances[distances > 0]), 0.3)
  anchor <- label_anchors(data.frame(points, cluster))[1, ]
  expect_equal(anchor$x^2 + anchor$y^2, 100)
})

test_that("a constant column can be an axis", {
  labels <- label_anchors(data.frame(x = 1:10, y = 7, cluster = gl(2, 5)))
  expect_equal(labels$y, c(7, 7))
})

test_that("only the rarest clusters get a rim, however many are rare", {
  table <- data.frame(x = 1:10000, y = 0, cluster = factor(rep(1:11, c(9100, rep(90, 10)))))
  expect_setequal(as.integer(rimmed_points(table)[[1]]$data$cluster), 10:11)
  expect_null(rimmed_points(table[-(1:9100), ]))
})
