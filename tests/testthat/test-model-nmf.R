tumours <- simulate_signatures(120, 3, seed = 1)
m <- `rownames<-`(tumours$x, paste0("s", 1:120))
fit_nmf <- function(counts, k = 1:5, ...) {
  acdc_select(counts, k = k, model = model_nmf(...), seed = 1)
}
fit_m <- fit_nmf(m)

test_that("the true signatures are found, with a discrepancy near zero", {
  expect_identical(fit_m$k, 3L)
  expect_gt(min(acdc_match(fit_m, tumours$components)$cosine), 0.99)
  expect_near(tidy(fit_m)$discrepancy, 0, 0.001)
  expect_gt(min(fit_m$discrepancies$discrepancy[1:3]), 1)
  expect_identical(dimnames(fit_m$scores %*% fit_m$components), dimnames(m))
})

test_that("the likelihood is a plain sum, and both methods reach it", {
  expect_equal(
    as.numeric(logLik(fit_m)),
    sum(stats::dpois(m, fit_m$scores %*% fit_m$components, log = TRUE))
  )
  plain <- fit_nmf(m, 3, robust = FALSE)
  expect_near(logLik(fit_nmf(m, 3, "multiplicative")), logLik(plain), 10)
  expect_gt(logLik(plain), logLik(fit_m))
  expect_equal(rowSums(fit_m$scores), rowSums(m))
})

test_that("the paper's discrepancy gets the plain fit, unless a robust one is asked for", {
  papers <- function(...) acdc_select(m, 1:5, model_nmf(...), discrepancy_kl("marginal"), seed = 1)
  expect_identical(papers()$components, fit_nmf(m, robust = FALSE)$components)
  expect_identical(papers(robust = TRUE)$components, fit_nmf(m, 3)$components)
  expect_error(model_nmf("multiplicative", robust = TRUE), class = "acdc_error_argument")
  expect_error(model_nmf(robust = "yes"), class = "acdc_error_argument")
})

test_that("noise of the wrong size or shape adds no component", {
  for (misfit in c("perturbed", "contaminated", "overdispersed")) {
    for (k in c(1L, 4L)) {
      counts <- simulate_signatures(80, k, misfit, size = 5, seed = k)$x
      expect_identical(fit_nmf(counts, 1:6)$k, k, label = paste(misfit, k))
    }
  }
  few <- function(k) {
    heard(fit_nmf(simulate_signatures(600, k, mutations = 20, seed = k)$x))$result$k
  }
  expect_identical(c(few(1), few(3)), c(1L, 3L))
})

test_that("the dispersion is reported", {
  counts <- simulate_signatures(150, 1, "overdispersed", size = 10, seed = 1)$x
  expect_near(fit_nmf(counts, 1)$parameters$dispersion[["by_mean"]], 0.1, 0.02)
})

test_that("a signature that six of 200 rows hold is found", {
  common <- simulate_signatures(200, 2, seed = 2)$x
  rare <- simulate_signatures(6, 1, mutations = 300, seed = 3)
  common[1:6, ] <- common[1:6, ] + rare$x
  fit <- fit_nmf(common)
  expect_identical(fit$k, 3L)
  expect_gt(max(acdc_match(fit, rare$components)$cosine, na.rm = TRUE), 0.9)
})

test_that("new samples are scored", {
  expect_near(
    predict(fit_m, m[1:9, 96:1]) / rowSums(m[1:9, ]),
    fit_m$scores[1:9, ] / rowSums(m[1:9, ]),
    0.005
  )
  expect_named(augment(fit_m), paste0(".score", 1:3))
  expect_error(predict(fit_m, m[, -1]), "A[C>A]A", fixed = TRUE, class = "acdc_error_columns")
})

test_that("all-zero rows and columns keep their places", {
  m[7, ] <- 0
  m[, 5] <- 0
  fit <- fit_nmf(m)
  expect_identical(c(fit$k, dim(fit$scores), dim(fit$components)), c(3L, 120L, 3L, 3L, 96L))
  expect_true(all(c(fit$scores["s7", ], fit$components[, 5]) == 0))
  expect_error(fit_nmf(0 * m), class = "acdc_error_constant")
})

test_that("mutation types in the rows are transposed, with a message", {
  as_column <- data.frame(type = colnames(m), t(m), row.names = NULL)
  as_pair <- data.frame(substr(colnames(m), 3, 5), sub("\\[(.)>.\\]", "\\1", colnames(m)), t(m))
  for (table in list(t(m), as_column, as_pair, Matrix::Matrix(t(m), sparse = TRUE))) {
    expect_message(fit <- fit_nmf(table), "transposed", class = "acdc_message_transposed")
    expect_identical(fit$scores, fit_m$scores)
  }
  expect_error(fit_nmf(rbind(t(m), Other = 9)), "Other", class = "acdc_error_type")
})

test_that("anything but raw counts is refused, with its place", {
  expect_error(fit_nmf(m + 1e-4), "raw counts", class = "acdc_error_counts")
  m[3, 2] <- -1
  expect_error(
    fit_nmf(Matrix::Matrix(m, sparse = TRUE)),
    "row 3, column `A\\[C>A\\]C`",
    class = "acdc_error_counts"
  )
  m[3, 2] <- NA
  expect_error(fit_nmf(m), class = "acdc_error_missing")
  expect_error(fit_nmf(m[4:6, ]), "`k` reaches 5", class = "acdc_error_argument")
})

test_that("multiplying a row changes only its own scores", {
  m[2, ] <- 1000 * m[2, ]
  expect_message(fit <- fit_nmf(m), "row 2 \\(by 1,000\\)", class = "acdc_message_multiples")
  expect_identical(fit$components, fit_m$components)
  expect_equal(fit$scores, fit_m$scores * replace(rep(1, 120), 2, 1000))
  expect_near(
    predict(fit, m[1:3, ]) / rowSums(m[1:3, ]),
    fit$scores[1:3, ] / rowSums(m[1:3, ]),
    0.005
  )
  expect_no_message(plain <- acdc_select(m, 4, model_nmf(), discrepancy_kl("marginal"), seed = 1))
  expect_finite_fit(plain)
  expect_no_message(fit_nmf(withr::with_seed(1, matrix(stats::rpois(30000, 20), 3000)), 1))
})

test_that("a huge and noisy row adds no component", {
  m[2, ] <- withr::with_seed(1, stats::rpois(96, 1000 * m[2, ]))
  expect_identical(fit_nmf(m)$k, 3L)
})

test_that("a sparse matrix too large to be dense is fitted, and equals the dense result", {
  withr::local_seed(1)
  withr::local_options(acdcselect.memory = 5e8)
  huge <- Matrix::rsparsematrix(1e5, 2e4, nnz = 1e4, rand.x = function(n) rep(1, n))
  few <- discrepancy_kl("marginal", max_points = 1200)
  expect_identical(
    dim(heard(acdc_select(huge, k = 1, model = model_nmf(), discrepancy = few))$result$scores),
    c(100000L, 1L)
  )
  expect_identical(fit_nmf(Matrix::Matrix(m, sparse = TRUE))$discrepancies, fit_m$discrepancies)
})

test_that("unused components are left out unless asked, and threads do not matter", {
  expect_lt(min(fit_m$discrepancies$size), 120)
  expect_true(all(fit_nmf(m, skip_unused = FALSE)$discrepancies$size == 120))
  expect_identical(acdc_select(m, 1:5, model_nmf(), seed = 1, threads = 1), fit_m)
})

test_that("every plot draws", {
  expect_true(all(c("C>A", "T>G", "ACA") %in% drawn_text(autoplot(fit_m, "signatures"))))
  expect_true(
    colnames(m)[which.max(fit_m$components[1, ])] %in% drawn_text(autoplot(fit_m, "loadings"))
  )
  expect_match(drawn_text(autoplot(fit_m, "scores")), "Component 3", all = FALSE)
  expect_error(autoplot(fit_m, "clusters"), "signatures", class = "acdc_error_argument")
})

test_that("the paper's perturbed set loses at most its faintest signature, and gains none", {
  fit <- suppressMessages(fit_nmf(shared_data("read_signatures", "sim_breast600_perturbed"), NULL))
  truth <- shared_data("read_signatures", "sim_breast600_true_signatures")
  signatures <- names(truth)[-1]
  # Signature 28 is 0.6% of the mutations, and the pattern that it leaves is near what is forgiven.
  found <- acdc_match(fit, truth)
  expect_identical(setdiff(signatures, c(found$reference, "Signature_28")), character())
  expect_gt(min(found$cosine), 0.9)

  all_found <- acdc_match(update(fit, k = 12), truth)
  expect_setequal(all_found$reference, signatures)
  expect_gt(min(all_found$cosine), 0.9)
})
