tumours <- simulate_signatures(60, 3, seed = 1)$x
fit_of <- function(k) choose_quietly(tumours, k = k, model = model_nmf(restarts = 0, max_iter = 5))

test_that("bars have their contexts, or the caption says how to get them", {
  fit <- fit_of(12)
  expect_true(all(c("ACA", "TTT") %in% drawn_text(autoplot(fit, "signatures"))))
  tallest <- names(which.max(fit$components[2, ]))
  peaks <- ggplot2::layer_data(autoplot(fit, "signatures", components = 2), 3)
  expect_identical(peaks$label[1], gsub("\\[|>.\\]", "", tallest))
  many <- fit_of(17)
  expect_match(drawn_text(autoplot(many, "signatures")), "`components`", all = FALSE)
  expect_true("ACA" %in% drawn_text(autoplot(many, "signatures", components = 15:17)))
})

test_that("`components` chooses, orders and names the panels", {
  fit <- fit_of(3)
  drawn <- autoplot(fit, "spectra", components = c(Water = 3, 1))$data
  expect_identical(sub(" \\(.*", "", levels(drawn$component)), c("Water", "Component 1"))
  expect_equal(drawn$value, c(t(fit$components[c(3, 1), ])))
  for (type in c("signatures", "loadings", "scores", "abundance")) {
    plot <- autoplot(fit, type, height = 6, components = c(Water = 3))
    expect_match(drawn_text(plot), "^Water", all = FALSE)
  }
  # The shares are of all components, whichever are drawn.
  shares <- autoplot(fit, "abundance", height = 6, components = 2)$data$value
  expect_equal(shares, unname(fit$scores[, 2] / rowSums(fit$scores)))
  for (wrong in list(0, 4, c(1, 1), "1", 1.5, NA, integer())) {
    expect_error(autoplot(fit, "spectra", components = wrong), class = "acdc_error_argument")
  }
  expect_error(autoplot(fit, "loss", components = 1), class = "acdc_error_argument")
})
