# Each fixture was saved by a release, with tools/dev/fixture.R. Never write one again.
saved <- readRDS(test_path("fixtures", "format-1.rds"))

test_that("saved results still print, plot, predict and update", {
  for (case in saved$cases) {
    fit <- case$fit
    expect_output(print(summary(fit)), paste("K =", fit$k))
    expect_match(drawn_text(autoplot(fit)), paste("K =", fit$k, "[a-z]"), all = FALSE)
    expect_identical(nrow(tidy(fit)), fit$k)
    expect_equal(predict(fit, case$newdata), case$predicted, tolerance = 1e-6)
    expect_identical(update(fit, rho = 1e6)$k, min(fit$candidates$k))
    expect_equal(update(fit, k = fit$k)[case$fields], fit[case$fields])
  }
})

test_that("a saved calibration still applies", {
  fit <- saved$cases$gaussian$fit
  expect_identical(expect_silent(update(fit, rho = saved$calibration))$k, fit$k)
})

fixture_path <- function(version, name) test_path("fixtures", paste0("release-", version), name)

copy_of_batch <- function(version, env = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = env)
  utils::untar(fixture_path(version, "batch.tar"), exdir = folder, tar = "internal")
  folder
}

# After splits and merges, releases up to 0.3.0 gave the range of rho from before them.
saved_answers <- function(case) {
  if (!is.null(case$fit$steered)) {
    case$answers$glance[1, c("rho", "from", "to", "stable")] <- NA
  }
  case$answers
}

for (version in saved_releases) {
  release <- readRDS(fixture_path(version, "results.rds"))

  test_that(paste("results of every model give the answers of", version), {
    for (name in names(release$cases)) {
      case <- release$cases[[name]]
      expect_equal(
        answers_of(case$fit, case$newdata),
        saved_answers(case),
        tolerance = 1e-6,
        label = name
      )
    }
  })

  test_that(paste("calibrations give the answers of", version), {
    for (name in names(release$calibrations)) {
      saved <- release$calibrations[[name]]
      applied <- suppressWarnings(
        update(release$cases[[name]]$fit, rho = saved$calibration),
        classes = "acdc_warning_range"
      )
      expect_equal(applied[names(saved$answer)], saved$answer)
    }
  })

  test_that(paste("a batch folder gives the answers of", version), {
    folder <- copy_of_batch(version)
    resume <- function() acdc_batch(saved_batch_sets(), folder = folder, seed = 1)
    if (version == package_release()) {
      batch <- resume()
    } else {
      expect_message(batch <- resume(), version, class = "acdc_message_earlier_release")
    }
    expect_identical(tidy(batch)$status, c("reused", "reused"))
    expect_identical(tidy(batch)[1:3], tidy(release$batch)[1:3])
    expect_identical(batch$flowers$classification, release$batch$flowers$classification)
  })

  test_that(paste("a calibration of", version, "brings its model and discrepancy"), {
    for (name in names(release$calibrations)) {
      fit <- release$cases[[name]]$fit
      calibration <- release$calibrations[[name]]$calibration
      again <- expect_silent(choose_quietly(fit$data$x, rho = calibration))
      expect_identical(again$model, fit$model)
      expect_identical(again$discrepancy, fit$discrepancy)
    }
  })

  test_that(paste("results of", version, "can be resampled, compared, calibrated and steered"), {
    for (case in release$cases) {
      expect_false(anyNA(acdc_stability(case$fit, times = 1, seed = 1)$choices))
      expect_identical(acdc_compare(case$fit, "bic")$k[1], case$fit$k)
      expect_identical(acdc_calibrate(case$fit, min(case$fit$candidates$k))$score, 0)
    }
    for (case in release$cases[c("default", "poisson", "graph", "partitions", "cells")]) {
      finer <- update(case$fit, split = 1)
      expect_identical(max(finer$classification), case$fit$k + 1L)
      expect_match(drawn_text(autoplot(finer, "profile")), "Profiles", all = FALSE)
    }
  })
}

test_that("a batch file that 0.1.0 named with the installed rlang is reused", {
  release <- readRDS(fixture_path("0.1.0", "results.rds"))
  folder <- withr::local_tempdir()
  key <- rlang::hash(list("0.1.0", list(seed = 1L)))
  name <- rlang::hash(list(key, saved_batch_sets()$geyser))
  saveRDS(release$batch$geyser, file.path(folder, paste0(name, ".rds")))
  batch <- suppressMessages(acdc_batch(saved_batch_sets()[1], folder = folder, seed = 1))
  expect_identical(batch$geyser$rho, release$batch$geyser$rho)
})

test_that("a result that a folder of 0.1.0 lacks is fitted, with a message", {
  folder <- copy_of_batch("0.1.0")
  expect_message(
    other <- acdc_batch(saved_batch_sets()[1], folder = folder, seed = 2),
    "0.1.0.*`geyser`",
    class = "acdc_message_refitted"
  )
  expect_identical(other$geyser, acdc_select(saved_batch_sets()$geyser, seed = 2))
})

test_that("a result from a later release is refused", {
  later <- fit_x
  later$format_version <- 99L
  expect_error(print(later), class = "acdc_error_version")
})

test_that("a label of format 1 gives its model and discrepancy, unless they held the user's own", {
  model <- function(label) from_format_1_label(label, format_1_models)
  expect_identical(model("Poisson NMF, multiplicative updates"), model_nmf("multiplicative"))
  expect_identical(model("Poisson mixture, drawn membership"), model_poisson("drawn"))
  expect_identical(
    model("Non-negative Gaussian factors that sum to one, own noise level"),
    model_factor(sum_to_one = TRUE, noise = "own")
  )
  expect_null(model("Poisson NMF, given fits"))
  expect_null(model("Mixture of regressions, y ~ x"))
  expect_identical(
    from_format_1_label("Sinkhorn distance, cosine cost, raw", format_1_discrepancies),
    discrepancy_sinkhorn("cosine", debias = FALSE)
  )
})
