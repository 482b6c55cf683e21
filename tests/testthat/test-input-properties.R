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
  table_of(makers, z)
}

table_of <- function(makers, z) {
  columns <- stats::setNames(lapply(makers, function(make) make(z)), make.unique(names(makers)))
  structure(columns, class = "data.frame", row.names = .set_row_names(length(z)))
}

refusal_in <- function(outcome) if (is.character(outcome)) outcome

# Whether a table has enough rows, a measurement, and nothing that calls for a refusal.
is_fit_to_read <- function(table, na_rm) {
  kinds <- sub("\\.[0-9]+$", "", names(table))
  flaws <- c(names(refused_columns), "coded", if (!na_rm) "gaps")
  nrow(table) >= 30 && "measure" %in% kinds && !any(kinds %in% flaws)
}

test_that("a sound table is fitted and a flawed one refused, whatever the order of its columns", {
  sound <- 0
  fitted <- 0
  for (seed in 1:120) {
    table <- random_table(seed)
    na_rm <- seed %% 2 == 0
    given <- outcome_of(table, na_rm = na_rm)
    shuffled <- outcome_of(table[withr::with_seed(seed, sample(ncol(table)))], na_rm = na_rm)
    if (is_fit_to_read(table, na_rm)) {
      sound <- sound + 1
      expect_identical(refusal_in(given), NULL, info = seed)
    } else if (nrow(table) >= 30 && any(names(refused_columns) %in% names(table))) {
      expect_match(toString(refusal_in(given)), "^acdc_error_(text|missing)$", info = seed)
    }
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
  expect_gt(sound, 30)
  expect_gt(fitted, 60)
})

test_that("so it is with the named models, and those of counts refuse measurements", {
  models <- list(model_gaussian(), model_poisson(), model_nmf(), model_factor())
  answer <- function(outcome) refusal_in(outcome) %||% outcome$k
  sound <- integer()
  for (seed in 201:280) {
    table <- random_table(seed)
    which <- seed %% 4 + 1
    given <- outcome_of(table, model = models[[which]], na_rm = TRUE)
    turned <- outcome_of(rev(table), model = models[[which]], na_rm = TRUE)
    expect_identical(answer(turned), answer(given), info = seed)
    if (is_fit_to_read(table, na_rm = TRUE)) {
      sound <- c(sound, which)
      expect_identical(refusal_in(given), if (which %in% 2:3) "acdc_error_counts", info = seed)
    }
  }
  expect_setequal(sound, 1:4)
})

test_that("models of counts fit counts among any labels", {
  kinds <- c(rep("count", 5), "row_number", "id", "cluster", "date", "logical", "empty", "nested")
  for (seed in 1:4) {
    table <- withr::with_seed(seed, table_of(usable_columns[sample(kinds)], sample(3, 120, TRUE)))
    for (model in list(model_poisson(), model_nmf())) {
      expect_identical(refusal_in(outcome_of(table, model = model)), NULL, info = seed)
    }
  }
})
