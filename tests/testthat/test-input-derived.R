people <- withr::with_seed(1, data.frame(age = stats::rnorm(500, 50, 12), mass = stats::rnorm(500)))
columns_of <- function(table, ...) colnames(coef(choose_quietly(table, ...)))

test_that("a bin, a threshold, a copy or another unit gives the clusters without it", {
  derived <- with(people, list(age %/% 10, age > 50, age, 12 * age, -log(age), round(age)))
  for (column in derived) {
    expect_message(fit <- acdc_select(data.frame(people, more = column + 0), seed = 1), "`more`")
    expect_identical(fit$k, 1L)
  }
  expect_identical(columns_of(data.frame(decade = people$age %/% 10, people)), names(people))
})

test_that("columns that are only correlated are kept", {
  withr::local_seed(2)
  expect_length(columns_of(data.frame(people, near = people$age + stats::rnorm(500, 0, 0.1))), 3)
  expect_length(columns_of(women, 1), 2)
  rare <- replace(numeric(500), 1:12, 1:12)
  expect_length(columns_of(data.frame(people, rare, rarer = pmax(rare - 6, 0)), 1), 4)
})

answers <- pmin(pmax(round(3 + items(400, 3, 5, seed = 1)), 1), 5)
colnames(answers) <- paste0("q", 1:15)
plain <- analyse(answers)

test_that("a reversed item, a copy or a sum score gives the factors without it", {
  expect_identical(plain$k, 3L)
  derived <- list(
    6 - answers[, 1],
    answers[, c(2, 7)],
    answers[, 3] > 3,
    rowSums(answers[, 1:5]),
    round(cbind(rowMeans(answers[, 1:3]), rowMeans(answers)), 2)
  )
  for (more in derived) {
    expect_message(fit <- analyse(cbind(answers, more + 0)), class = "acdc_message_left_out")
    expect_equal(fit$components, plain$components)
  }
  expect_equal(
    columns_of(cbind(rowSums(answers[, 1:5]), answers), 3, model_factor()),
    colnames(answers)
  )
})

test_that("that also holds with missing answers", {
  gaps <- replace(answers, withr::with_seed(1, sample(6000, 200)), NA)
  factors <- function(table) choose_quietly(table, model = model_factor(), na_rm = TRUE)$components
  expect_equal(factors(cbind(gaps, reversed = 6 - gaps[, 4])), factors(gaps))
})

test_that("a copied column of counts is no signature", {
  counts <- unname(simulate_signatures(60, 2, seed = 1)$x)
  copied <- cbind(counts, counts[, order(-colSums(counts))[1:3]])
  signatures <- function(table) choose_quietly(table, 1:4, model_nmf())$components
  expect_equal(signatures(copied), signatures(counts))
})

test_that("a measurement stays, and its rank goes", {
  eruptions <- faithful$eruptions
  for (share in list(rank(eruptions) / 272, rank(eruptions, ties.method = "first") / 272)) {
    expect_identical(columns_of(data.frame(share, eruptions)), "eruptions")
  }
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(cbind(x, twice = 2 * x[, 1], less = -x[, 2]), 3, seed = 1))
  })
})
