paragraph_of <- function(fit) summary(fit)$methods
departures_of <- function(fit) sub(".*departs from the published method", "", paragraph_of(fit))

test_that("the tree's paragraph opens with the cut, and gives the data and the outcome", {
  text <- paragraph_of(choose_quietly(rbind(x, NA), 1:6, rho = gap_to_nats(5), na_rm = TRUE))
  expect_match(text, "^We clustered the data by growing a tree .* cutting it at a tolerance")
  expect_match(text, "seed 1\\..*600 observations of 2 variables, after leaving out 1 observation ")
  expect_match(text, "stronger than a tolerance of 5 SD \\(rho = [0-9.]+\\)\\.")
  expect_match(text, "Huggins.*own measure of misfit.*This gave K = 3 clusters")
  expect_match(paragraph_of(fit_x), "the package's default")
  expect_match(text, "scaled to unit variance and then whitened.*Louvain.*arXiv:2602.22062")
})

test_that("a calibration's data and metric are named wherever it set rho", {
  by_labels <- acdc_calibrate(list(day1 = fit_x, day2 = fit_x), rep(list(three$labels), 2), "ari")
  calibrated <- update(fit_x, rho = by_labels)
  words <- "on 2 data sets with known labels \\(\"day1\" and \"day2\"\\), .* greatest mean ARI"
  expect_match(paragraph_of(calibrated), words)
  score <- signif(metric_ari(three$labels, calibrated$classification), 3)
  expect_match(paragraph_of(calibrated), paste0("ARI (", score, ")"), fixed = TRUE)
  expect_match(paragraph_of(update(calibrated, level = "fine")), words)
  expect_false(grepl("calibrat", paragraph_of(update(calibrated, k = 2))))
  expect_match(
    paragraph_of(update(fit_x, rho = acdc_calibrate(fit_x, 3))),
    "on 1 data set with known K, as the value with the least mean absolute error in K \\(0\\)"
  )
})

test_that("a level has its tolerance and penalty, and the citation", {
  penalty <- signif(0.005 + 8 / nrow(x), 3)
  expect_match(
    paragraph_of(update(fit_x, level = "broad")),
    paste0("stronger than 3.27 SD.*Huggins.*1.6 times that rho and a penalty of ", penalty, " per")
  )
  expect_match(paragraph_of(update(fit_x, level = "fine")), "which has 0.75 times that rho\\.")
})

test_that("it names the batch variables, and says that reruns were of aligned rows", {
  design <- data.frame(donor = rep(1:2, 300), run = rep(1:2, each = 2, times = 150))
  text <- paragraph_of(choose_quietly(x + 4 * design$donor, batch = design))
  expect_match(text, "4 batches, defined by the combinations of \"donor\" and \"run\"")
  expect_match(text, "80% of the aligned observations: all gave K = 3\\.")
})

test_that("the tree's paragraph names a setting only if it changed K", {
  idle <- update(fit_x, rho = 0.2, lambda = 0.001, weighted = FALSE, min_width = 0.01)
  for (fit in list(fit_x, idle)) {
    expect_false(grepl("penalty|weighted|loss|wide", paragraph_of(fit)))
  }
  priced <- paragraph_of(update(fit_x, lambda = 5))
  expect_match(priced, "cutting it into K = 1 cluster.*had 3 clusters, but.*penalty of 5 ")
  expect_match(paragraph_of(update(fit_x, min_width = 0.1)), "first range of rho at least 0.1 wide")
  late <- paragraph_of(choose_quietly(x, 4:6))
  expect_match(late, "had 3 clusters, but we tried only K = 4 to 6")
  expect_false(grepl("kept every split", paste(priced, late)))
})

test_that("a rule that did not decide is not described", {
  paper <- choose_quietly(x, 1:5, preset = "paper")
  for (fit in list(fit_x, gaussian_x, paper)) {
    text <- paragraph_of(update(fit, k = 4, merge = 1:2))
    expect_match(text, "We fixed K = 4.*merged clusters 1 and 2 into 1, which left 3 clusters\\.$")
    expect_false(grepl("rho|loss|misfit|chose|published", text))
  }
})

test_that("a seed is not named for a labeling that was simply taken", {
  labelings <- list(a = three$labels, b = 1:600 %% 3, c = 1:600 %% 2)
  fit <- choose_quietly(x, model = model_partitions(labelings))
  expect_match(paragraph_of(fit), "seed 1")
  expect_false(grepl("seed", paragraph_of(update(fit, k = 2, merge = 1:2))))
  expect_match(paragraph_of(update(fit, k = 2, split = 1)), "seed 1")
  expect_match(paragraph_of(update(fit, k = 3)), "seed 1.*named \"a\".*the one favoured by")
})

test_that("it names the departures from the paper that apply, and no others", {
  expect_match(departures_of(gaussian_x), "10 neighbours.*bias was removed.*penalty")
  expect_false(grepl("tree|fixed in advance|largest K", departures_of(gaussian_x)))
  paper <- choose_quietly(x, 1:5, model_gaussian("full"), preset = "paper")
  expect_match(paragraph_of(paper), "drawn from.*in its flat part.*set by the package")
  expect_identical(
    departures_of(paper),
    ": only a range's flat part counted, as in its authors' program."
  )
  by_eye <- update(paper, rho = 0.5)
  expect_match(paragraph_of(by_eye), "follow the published method")
  expect_false(grepl("set by the package", paragraph_of(update(paper, min_width = 0.1))))
  changes <- list(
    penalty = list(lambda = 0.1),
    penalty = list(lambda = 0),
    "changed the chosen clusters" = list(merge = 1:2),
    "moved to a stable range" = list(rho = 1, min_width = 50)
  )
  for (i in seq_along(changes)) {
    changed <- heard(do.call(update, c(list(by_eye), changes[[i]])))$result
    expect_match(departures_of(changed), names(changes)[i])
    expect_false(grepl("follow the published", paragraph_of(changed)))
  }
})

test_that("a weak choice is not said to come from a stable range", {
  weak <- gaussian_x
  weak$choice$stable <- FALSE
  expect_match(paragraph_of(weak), "fell short of being stable")
  expect_false(grepl("first range", paragraph_of(weak)))
})

test_that("it claims nothing of how given fits were made, and owns up to a short range", {
  pca <- stats::prcomp(attitude)
  given <- lapply(1:2, function(k) list(pca$x[, 1:k, drop = FALSE], t(pca$rotation[, 1:k])))
  text <- paragraph_of(choose_quietly(attitude, model = model_factor(FALSE, fits = given)))
  expect_match(text, "a factorisation made by another method\\..* We tried K = 1 and 2\\.")
  expect_match(paragraph_of(choose_quietly(x, 1:2)), "may lie outside the values tried")
  expect_false(grepl("may lie outside", paragraph_of(fit_x)))
})

test_that("every model has its own words", {
  tumours <- simulate_signatures(40, 2, seed = 1)$x
  groups <- model_custom(
    function(x, k) k,
    function(fit, x) lapply(split.data.frame(x, seq_len(nrow(x)) %% fit), scale),
    "normal",
    label = "Mine"
  )
  fits <- list(
    "Poisson mixture" = choose_quietly(tumours[, 1:5], 1:2, model_poisson()),
    "Louvain" = choose_quietly(x, model = model_graph()),
    "regressions \\(a ~ b\\)" = choose_quietly(data.frame(x), 1:2, model_regression(a ~ b)),
    "number of signatures.*overdispersion" = choose_quietly(tumours, 1:2, model_nmf()),
    "number of factors" = choose_quietly(unname(tumours), 1:2, model_nmf()),
    "Poisson likelihood.*from uniform" = choose_quietly(
      tumours,
      1:2,
      model_nmf(),
      preset = "paper"
    ),
    "Gaussian noise" = choose_quietly(tumours, 1:2, model_factor()),
    "factor analysis" = choose_quietly(attitude, 1:2, model_factor()),
    "Mine.*maximum mean" = choose_quietly(x, 1:2, groups, discrepancy_mmd())
  )
  for (words in names(fits)) {
    expect_match(paragraph_of(fits[[words]]), words)
  }
})
