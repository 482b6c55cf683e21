fit <- refit(exposed)

test_that("the cohort's signatures are found, with exact zeros where a tumour has none", {
  expect_identical(fit$k, 3L)
  expect_identical(fit$scores > 0, true_exposures > 0)
  expect_near(fit$scores, true_exposures, 150)
  expect_equal(rowSums(fit$scores), rowSums(exposed))
  expect_equal(fit$components, catalogue[c("B", "E", "K"), ])
  expect_identical(tidy(fit)$label, c("B", "E", "K"))
  expect_identical(tidy(fit)$size, c(40L, 30L, 20L))
})

test_that("amounts are those of a Poisson regression on the tumour's own signatures", {
  peer <- stats::glm(
    exposed[3, ] ~ 0 + t(fit$components),
    stats::poisson("identity"),
    start = true_exposures[3, ]
  )
  expect_equal(unname(fit$scores[3, ]), unname(coef(peer)), tolerance = 0.01)
})

test_that("fitted values, residuals, cosines and the likelihood agree", {
  means <- fit$scores %*% fit$components
  expect_equal(fitted(fit), means)
  expect_equal(residuals(fit), exposed - means)
  expect_equal(fit$cosine, rowSums(exposed * means) / sqrt(rowSums(exposed^2) * rowSums(means^2)))
  expect_near(logLik(fit), sum(stats::dpois(exposed, means, log = TRUE)), 0.01)
  expect_named(augment(fit), c(".score_B", ".score_E", ".score_K", ".cosine"))
})

test_that("neither the seed, the threads, nor the form of the counts matters", {
  expect_identical(refit(exposed, seed = 2, threads = 1)$scores, fit$scores)
  expect_identical(refit(methods::as(exposed, "CsparseMatrix"))$scores, fit$scores)
  expect_equal(refit(exposed[40:1, 96:1])$scores[40:1, ], fit$scores, tolerance = 1e-3)
})

test_that("one tumour is enough, as a vector, a row or a catalogue", {
  one <- refit(exposed[2, ])
  expect_identical(colnames(one$scores), c("B", "K"))
  expect_near(one$scores, true_exposures[2, c("B", "K")], 100)
  expect_equal(refit(exposed[2, , drop = FALSE])$scores[1, ], one$scores[1, ])
  table <- data.frame(type = colnames(exposed), t2 = exposed[2, ])
  expect_equal(suppressMessages(refit(table))$scores["t2", ], one$scores[1, ])
})

test_that("a tumour without mutations has zeros, and an empty row has none", {
  padded <- suppressMessages(refit(rbind(exposed, none = 0, blank = NA)))
  expect_equal(padded$scores[1:40, ], fit$scores, tolerance = 1e-3)
  expect_identical(unname(padded$scores[41:42, ]), rbind(c(0, 0, 0), NA))
  expect_identical(unname(padded$cosine[41:42]), c(NA_real_, NA))
})

test_that("a strong signature in one tumour of a hundred is kept, and only there", {
  counts <- simulate_signatures(100, catalogue[c("B", "E"), ], "overdispersed", seed = 1)$x
  counts[7, ] <- counts[7, ] + draw_counts(0.4 * sum(counts[7, ]) * catalogue["H", ])
  scores <- refit(counts)$scores
  expect_identical(colnames(scores), c("B", "E", "H"))
  expect_identical(which(scores[, "H"] > 0), 7L)
})

test_that("a slight misfit that every tumour shares recruits no signature, as it does for BIC", {
  slightly_off <- 0.97 * catalogue[c("B", "E"), ] + 0.03 / 96
  counts <- simulate_signatures(200, slightly_off, mutations = 20000, seed = 1)$x
  chosen <- refit(counts, rbind(catalogue, flat = 1 / 96))
  expect_identical(colnames(chosen$scores), c("B", "E"))
  expect_true("flat" %in% colnames(update(chosen, rho = 0)$scores))
  expect_gt(acdc_compare(chosen)$k[2], 2)
})

test_that("doublets and indels are matched by name", {
  for (set in mutation_type_sets[c("doublets", "indels")]) {
    known <- `colnames<-`(catalogue[, seq_len(nrow(set))], set$type)
    counts <- draw_counts(true_exposures %*% known[colnames(true_exposures), ])
    as_saved <- data.frame(Type = set$type, t(known))[rev(seq_len(nrow(set))), ]
    expect_identical(refit(counts, as_saved)$scores > 0, true_exposures > 0)
  }
})

test_that("a larger rho keeps a subset, and `k` picks among the sets", {
  strength <- min(signature_strengths(fit)$strength)
  expect_identical(update(fit, rho = 0.99 * strength)$k, 3L)
  fewer <- update(fit, rho = 1.01 * strength)
  expect_identical(fewer$k, 2L)
  expect_true(all(colnames(fewer$scores) %in% colnames(fit$scores)))
  expect_identical(refit(exposed, k = 2)$scores, fewer$scores)
  expect_error(refit(exposed, k = 9), "better than chance", class = "acdc_error_argument")
  expect_error(refit(exposed, k = 13), "12 signatures", class = "acdc_error_argument")
})

test_that("new tumours are fitted with the chosen signatures", {
  again <- draw_counts(true_exposures %*% fit$components, seed = 2)
  expect_identical(predict(fit, again[, 96:1]) > 0, true_exposures > 0)
  expect_equal(predict(fit, exposed), fit$scores, tolerance = 1e-3)
  expect_identical(c(predict(fit, 0 * exposed[1, ])), c(0, 0, 0))
})

test_that("one tumour without a reference is pointed to one", {
  expect_error(
    acdc_select(exposed[1, ], model = model_nmf()),
    "reference",
    class = "acdc_error_shape"
  )
})

test_that("what cannot go with a reference is refused", {
  expect_error(model_nmf(reference = catalogue, restarts = 5), "restarts", class = "acdc_error")
  expect_error(model_nmf(reference = catalogue, robust = FALSE), "robust", class = "acdc_error")
  expect_error(refit(exposed, preset = "paper"), class = "acdc_error_argument")
  expect_error(refit(exposed, discrepancy = discrepancy_kl()), class = "acdc_error_argument")
  expect_error(refit(exposed + 0.5), class = "acdc_error_counts")
})

test_that("the result is told in words, and reported with its exposures", {
  expect_snapshot(tell(refit(exposed, seed = 1)), transform = without_decimals, cran = TRUE)
  skip_if_not(rmarkdown::pandoc_available())
  page <- readLines(acdc_report(fit, withr::local_tempfile(fileext = ".html")), warn = FALSE)
  expect_match(page, "<h2>Exposures</h2>", all = FALSE)
})

test_that("PCAWG's breast cancers have the signatures that are known of them", {
  cosmic <- utils::read.delim(shared_file("catalogues", "COSMIC_v3.4_SBS_GRCh37.txt"))
  found <- heard(refit(shared_data("read_signatures", "pcawg_breast_adenoca_198"), cosmic))
  expect_named(found$said, "acdc_message_transposed")
  prevalence <- colMeans(found$result$scores > 0)
  expect_true(all(prevalence[paste0("SBS", c(1, 2, 3, 5, 13))] > 0.15))
  # About a quarter of breast cancers lack homologous recombination (Davies et al. 2017).
  expect_lt(prevalence[["SBS3"]], 0.4)
  expect_lt(found$result$k, 18)
})

test_that("real tumours have the same exposures in any order of rows and types", {
  breast <- shared_data("read_pcawg", "Breast-AdenoCA")
  cosmic <- shared_data("read_cosmic")
  reversed <- refit(breast[198:1, 96:1], cosmic[86:1, ])$scores
  in_order <- refit(breast, cosmic)$scores
  expect_equal(reversed[198:1, colnames(in_order)], in_order, tolerance = 1e-6)
})

test_that("a column of ids names the tumours, which a sorted table still finds", {
  ids <- paste0("PD", rev(seq_len(nrow(exposed))))
  table <- data.frame(id = ids, exposed, check.names = FALSE, row.names = NULL)
  named <- refit(table)
  expect_identical(rownames(named$scores), ids)
  expect_equal(unname(named$scores), unname(fit$scores))
  stability <- acdc_stability(named, times = 2, seed = 1)
  expect_identical(unique(stability$exposures$sample), ids)
  expect_match(summary(stability)$methods, "on 2 resamples of the counts.*central 90% of its")
  sorted <- `rownames<-`(table[order(ids), ], NULL)
  by_id <- function(table) `rownames<-`(table[order(table$id), ], NULL)
  expect_equal(by_id(augment(named, data = sorted)), by_id(augment(named, data = table)))
})
