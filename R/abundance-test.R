# Tests whether each cluster's share differs between conditions, with samples as the replicates.

#' @rdname acdc_abundance
#' @export
tidy.acdc_abundance <- function(x, ...) {
  check_no_dots()
  check_abundance_columns(x)
  if (is.null(x[["condition"]])) {
    remedy <- "Give `condition` to `acdc_abundance()`."
    abort_acdc("argument", "There is nothing to test without a condition.", remedy)
  }
  inform_untested(x)
  abundance_tests(x)
}

check_abundance_columns <- function(x, name = rlang::caller_arg(x)) {
  if (!all(c("sample", "cluster", "count", "share") %in% names(x)) || nrow(x) == 0) {
    abort_argument(name, "a result of `acdc_abundance()` with some rows and all its columns", x)
  }
}

# The rows of samples that have any counted row. Users may have edited the table.
tested_rows <- function(x) {
  x <- droplevels(as.data.frame(x)[!is.na(x$share), ])
  if (anyNA(x$condition)) {
    remedy <- "Give those samples a condition, or remove their rows."
    abort_acdc("batch", "The column `condition` has missing values.", remedy)
  }
  x[c("cluster", "condition")] <- list(as.factor(x$cluster), as_conditions(x$condition))
  x
}

abundance_tests <- function(x) {
  x <- tested_rows(x)
  is_tested <- is.null(describe_untested(x))
  sizes <- (x$count / x$share)[x$count > 0]
  sizes <- sizes[!duplicated(x$sample[x$count > 0])]
  tests <- lapply(split(x, x$cluster), function(own) {
    test <- test_shares(own$share, own$condition, sizes, is_tested)
    data.frame(cluster = own$cluster[rep(1, nrow(test))], test)
  })
  tests <- do.call(rbind, unname(tests))
  tests$adj.p.value <- stats::p.adjust(tests$p.value, "BH")
  `rownames<-`(tests, NULL)
}

# Why there is no test, or NULL.
describe_untested <- function(x) {
  x <- tested_rows(x)
  conditions <- x$condition[!duplicated(x$sample)]
  lone <- if (is.factor(conditions)) levels(conditions)[tabulate(conditions) < 2]
  if (length(unique(conditions)) < 2) {
    "There is no test, since all samples have the same condition."
  } else if (all(x$share == 1)) {
    "There is no test, since there is one cluster."
  } else if (length(lone) > 0) {
    say(
      "There is no test, since {some(quoted(lone))} {quantity(length(lone))}{?has/each have} one
       sample, which cannot show how samples vary."
    )
  }
}

inform_untested <- function(x) {
  for (text in describe_untested(x)) {
    inform_acdc("untested", text)
  }
}

# A row for each condition but the first, or one for a trend. `sizes` has the samples' totals.
test_shares <- function(shares, conditions, sizes, is_tested = TRUE) {
  is_trend <- is.numeric(conditions)
  terms <- if (is_trend) "trend" else levels(conditions)[-1]
  unknown <- rep(NA_real_, length(terms))
  test <- data.frame(term = terms, estimate = unknown, statistic = unknown, p.value = unknown)
  design <- cbind(1, if (is_trend) conditions else outer(as.character(conditions), terms, "=="))
  # A share of 0 in every sample of a condition is a result, and not a failure to converge.
  fit <- function(design) {
    suppressWarnings(stats::glm.fit(design, shares, family = stats::quasibinomial()))
  }
  full <- fit(design)
  log_odds <- stats::qlogis(tapply(shares, conditions, mean))
  test$estimate <- unname(if (is_trend) full$coefficients[2] else log_odds[-1] - log_odds[1])
  # With no spread among the replicates, there is nothing to measure a difference against.
  if (is_tested && any(abs(shares - full$fitted.values) > 1e-8)) {
    gain <- function(j) max(fit(design[, -j, drop = FALSE])$deviance - full$deviance, 0)
    gains <- vapply(seq_along(terms) + 1, gain, numeric(1))
    test$statistic <- gains / (full$deviance / full$df.residual)
    # A few small counts can agree by chance, so no p-value goes below that of counting error alone.
    test$p.value <- pmax(
      stats::pf(test$statistic, 1, full$df.residual, lower.tail = FALSE),
      stats::pchisq(gains / mean(1 / sizes), 1, lower.tail = FALSE)
    )
  }
  test
}
