paragraph_of <- function(fit) summary(fit)$methods
departures_of <- function(fit) sub(".*departs from the published method", "", paragraph_of(fit))

test_that("the paragraph gives the data, the settings and the outcome", {
  fit <- choose_quietly(rbind(x, NA), 1:6, rho = 0.2, na_rm = TRUE)
  expect_match(
    paragraph_of(fit),
    "Huggins.*seed 1\\..*600 observations of 2 variables, after leaving out 1 .*K = 1 to 6"
  )
  expect_match(paragraph_of(fit), "at rho = 0.2\\. This gave K = 3,")
  expect_match(
    paragraph_of(update(fit, k = 4, merge = 1:2)),
    "We fixed K = 4.*We then merged clusters 1 and 2 into 1, which left 3 clusters\\."
  )
})

test_that("it names the departures from the paper that apply, and no others", {
  expect_match(departures_of(fit_x), "cuts of a tree.*separation inside.*fixed in advance")
  expect_match(departures_of(gaussian_x), "bias was removed.*10 neighbours.*penalty")
  expect_false(grepl("tree|fixed in advance", departures_of(gaussian_x)))
  paper <- choose_quietly(x, 1:5, model_gaussian("full"), preset = "paper")
  expect_match(paragraph_of(paper), "width set by the package.*follow the published method\\.$")
  expect_false(grepl("set by the package", paragraph_of(update(paper, min_width = 0.1))))
  expect_match(departures_of(suppressWarnings(update(paper, lambda = 0.1))), "penalty")
})

test_that("it claims nothing of how given fits were made, and owns up to a short range", {
  pca <- stats::prcomp(attitude)
  given <- lapply(1:2, function(k) list(pca$x[, 1:k, drop = FALSE], t(pca$rotation[, 1:k])))
  text <- paragraph_of(choose_quietly(attitude, model = model_factor(FALSE, fits = given)))
  expect_match(text, "K = 1 and 2\\. Each candidate was a factorisation made by another method\\.")
  expect_match(paragraph_of(choose_quietly(x, 1:2)), "may lie outside the values tried")
  expect_false(grepl("may lie outside", paragraph_of(fit_x)))
})

test_that("every model has its own words", {
  tumours <- simulate_signatures(40, 2, seed = 1)$x
  groups <- model_custom(
    function(x, k) k,
    function(fit, x) list(scale(x)),
    "normal",
    label = "Mine"
  )
  fits <- list(
    "Poisson mixture" = choose_quietly(tumours[, 1:5], 1:2, model_poisson()),
    "Louvain" = choose_quietly(x, model = model_graph()),
    "regressions \\(a ~ b\\)" = choose_quietly(data.frame(x), 1:2, model_regression(a ~ b)),
    "overdispersion" = choose_quietly(tumours, 1:2, model_nmf()),
    "Poisson likelihood.*from uniform" = choose_quietly(
      tumours,
      1:2,
      model_nmf(),
      preset = "paper"
    ),
    "Gaussian noise" = choose_quietly(tumours, 1:2, model_factor()),
    "factor analysis" = choose_quietly(attitude, 1:2, model_factor()),
    "Mine.*maximum mean" = choose_quietly(x, 1, groups, discrepancy_mmd())
  )
  for (words in names(fits)) {
    expect_match(paragraph_of(fits[[words]]), words)
  }
})
