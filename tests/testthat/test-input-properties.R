# Each makes a column for rows in the given clusters.
usable_columns <- list(
  measure = function(z) 8 * sample(3)[z] + stats::rnorm(length(z)),
  noise = function(z) 10^stats::runif(1, -6, 6) * stats::rnorm(length(z)),
  count = function(z) stats::rpois(length(z), 4 * z),
  flag = function(z) stats::rbinom(length(z), 1, 0.3),
  constant = function(z) rep(2, length(z)),
  duration = function(z) as.difftime(z + stats::runif(length(z)), units = "hours"),
  answer = function(z) ordered(pmin(z + stats::rbinom(length(z), 2, 0.5), 5)),
  row_number = seq_along,
  id = function(z) paste0("s\xe9", seq_along(z)),
  cluster = factor,
  date = function(z) as.Date("2020-01-01") + z,
  logical = function(z) z > 1,
  empty = function(z) rep(NA, length(z)),
  gaps = function(z) replace(stats::rnorm(length(z)), sample(length(z), 1), NA),
  coded = function(z) replace(stats::rnorm(length(z)), stats::runif(length(z)) < 0.1, -999),
  nested = function(z) I(lapply(z, seq_len)),
  pair = function(z) I(noise(length(z), 2)),
  complex = as.complex
)
refused_columns <- list(
  commas = function(z) paste0(z, ",5"),
  infinite = function(z) log(z - 1),
  void = function(z) z * NaN
)

random_table <- function(seed) {
  withr::local_seed(seed)
  z <- sample(3, sample(c(1, 2, 5, 30, 120, 300), 1, prob = c(1, 1, 1, 3, 5, 5)), TRUE)
  makers <- c(
    sample(usable_columns, sample(7, 1), TRUE),
    usable_columns[rep("measure", sample(0:3, 1))],
    if (stats::runif(1) < 0.15) sample(refused_columns, 1)
  )
  columns <- stats::setNames(lapply(makers, function(make) make(z)), make.unique(names(makers)))
  structure(columns, class = "data.frame", row.names = .set_row_names(length(z)))
}

test_that("a random table gives a result or a classed error, whatever the order of its columns", {
  fitted <- 0
  for (seed in 1:120) {
    table <- random_table(seed)
    given <- outcome_of(table, na_rm = seed %% 2 == 0)
    shuffled <- outcome_of(
      table[withr::with_seed(seed, sample(ncol(table)))],
      na_rm = seed %% 2 == 0
    )
    if (is.character(given)) {
      expect_identical(shuffled, given, info = seed)
      next
    }
    fitted <- fitted + 1
    expect_length(given$classification, nrow(table))
    expect_identical(shuffled$classification, given$classification, info = seed)
    expect_identical(
      suppressMessages(predict(given, rev(table))),
      given$classification,
      info = seed
    )
  }
  expect_gt(fitted, 60)
})

test_that("so it does with the named models", {
  models <- list(model_gaussian(), model_poisson(), model_nmf(), model_factor())
  for (seed in 201:280) {
    table <- random_table(seed)
    model <- models[[seed %% 4 + 1]]
    given <- outcome_of(table, model = model, na_rm = TRUE)
    turned <- outcome_of(rev(table), model = model, na_rm = TRUE)
    answer <- function(outcome) if (is.character(outcome)) outcome else outcome$k
    expect_identical(answer(turned), answer(given), info = seed)
  }
})
