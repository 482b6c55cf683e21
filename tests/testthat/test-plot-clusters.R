test_that("the ellipses hold 95% of each component", {
  outline <- ellipse_layer(fit_x, diag(2))$data
  points <- as.matrix(outline[outline$cluster == 1, 1:2])
  distance <- stats::mahalanobis(
    points,
    fit_x$parameters$means[1, ],
    diag(fit_x$parameters$variances[1, ])
  )
  expect_near(stats::pchisq(distance, 2), 0.95, 1e-8)
})

test_that("components are drawn with outlines and curves, unless they have no variances", {
  fit <- acdc_select(faithful, k = 2, model = model_gaussian(), seed = 1)
  bare <- fit
  bare$parameters$variances <- NULL
  lines_drawn <- function(fit, columns) {
    plot <- autoplot(fit, "clusters", columns = columns)
    expect_true("2 clusters" %in% drawn_text(plot))
    is_line <- vapply(plot$layers, function(layer) inherits(layer$geom, "GeomPath"), logical(1))
    length(unique(unlist(lapply(ggplot2::ggplot_build(plot)$data[is_line], `[[`, "group"))))
  }
  for (columns in list(1, 1:2)) {
    expect_identical(c(lines_drawn(fit, columns), lines_drawn(bare, columns)), c(2L, 0L))
  }
})

test_that("cells are drawn on the leading axes of the space in which they were clustered", {
  withr::local_seed(1)
  pcs <- matrix(stats::rnorm(6000), 600) + outer(rep(c(0, 12), 300), 1:10 == 1)
  fit <- choose_quietly(as_cells(stats::prcomp(pcs)$x))
  points <- autoplot(fit, "clusters")$data
  leading <- stats::prcomp(fit$data$x)$x[, 1]
  expect_gt(abs(stats::cor(points$x, leading[as.integer(rownames(points))])), 0.999)
})
