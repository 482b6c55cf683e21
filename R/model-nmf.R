# Non-negative matrix factorisation of counts.

#' Count mutational signatures or gene programs
#'
#' @description
#' Use this when each sample's counts are a mix of a few processes, and you want to know how many,
#' and what they are. It fits a non-negative matrix factorisation (NMF).
#'
#' ```r
#' tumours <- simulate_signatures(60, signatures = 3, seed = 1)
#' fit <- acdc_select(tumours$x, model = model_nmf())
#' autoplot(fit, "signatures")
#' ```
#'
#' Give raw counts, dense or sparse, with one sample a row. A catalogue with mutation types such as
#' `A[C>A]A` down its rows is transposed for you. [`tidy()`][tidy.acdc] gives each component's
#' `support`, and [acdc_match()] names them. To fit known signatures, such as COSMIC's, give
#' `reference`: see [acdc_exposures].
#'
#' @section What it can miss:
#' A component that few rows use, or that is a small part of every row, may be missed. So may many,
#' if there are under about two rows for each. In real tumours a signature differs between tissues
#' and patients, so one can be found in several versions, or be dropped since no version recurs. So
#' fit each cancer type apart if you can.
#'
#' @section What recurs:
#' Real counts allow many fits that are about as good, so the default returns what they share.
#'
#' 1. Every K is also fitted to 6 to 40 random subsamples of 80% of the rows, and at most 2,000. Few
#'    rows, or many components, get more of these *reruns*. A K's misfit is the mean of all its
#'    fits.
#' 2. The rule chooses the K that a single fit needs. The components of the reruns with up to two
#'    more are grouped by cosine. A group's `support` is the share of reruns that have its mean, at
#'    a cosine of 0.95.
#' 3. The best supported means are kept: as many as a rerun has on average, none with a support
#'    under 0.5, and any with a support of 0.75, up to that K. Scores are refitted to them. If none
#'    was dropped and the fit is good, they are refined on all rows too.
#'
#' That fit becomes the candidate of its size. It has the misfit of the runs that it came from,
#' since what does not recur is forgiven, and so the rule takes it. Any other K, from `update()` or
#' your own `rho`, is a single fit with its `support`. So is a K that is the only candidate or too
#' small for the data, or whose recurring components hold under 35% of the counts. `k_low` to
#' `k_high` holds nine in ten of the K that random halves of the reruns give.
#'
#' There are no reruns with under 10 distinct rows, for a fit that is not the robust one with the
#' default discrepancy, or for a mostly empty table with 300,000 counts that are not zero, as of
#' single cells. Call [acdc_stability()] on those.
#'
#' @section Genomes with exomes:
#' An exome sees each mutation type at another rate than a genome does, which would pass for more
#' signatures. With `batch`, each group of rows has its own rate for each feature, with or without a
#' `reference`. The rates are in `$parameters$rates`. `$scores` stay in each row's own counts, and
#' `predict()` needs each new row's group.
#'
#' One group has rates of 1, so the components are as it sees them, and a `reference` is taken to be
#' too. It is the group whose name has "WGS" or "genom" in it, in any case. Otherwise it is the one
#' with most counts in a typical row, of those that are not tiny.
#'
#' Rates can also take up a process that much of one group has and the others lack, and they blur
#' its flat signatures. So give the platform, and not the cancer type. A message says when rates are
#' too uneven for a platform.
#'
#' @section How components are judged:
#' If a component is missing, many rows are off in the same direction. Noise that is merely larger
#' than expected leaves no such pattern. So components are added until no pattern stands out:
#'
#' 1. Residuals are divided by their standard deviation, and cleared of anything along the fitted
#'    components. Rows and features are scaled to equal size.
#' 2. The direction with the most variance is found, and compared with the most that pure noise
#'    would give (the Marchenko-Pastur edge). So that rare components show, this is repeated in the
#'    worst-fitted quarter and sixteenth of the rows, and the largest ratio counts.
#' 3. The default tolerance forgives a ratio of 1.05. In nats, the misfit of a ratio \eqn{r} above 1
#'    is \eqn{(r - 1 - \log r) / 2}. Each component gets that misfit, times how strongly the pattern
#'    shows in the rows that use it, relative to all rows. Its weight is its share of the fitted
#'    total.
#'
#' At most 5,000 rows and the 2,000 largest features are searched. Without `k`, candidates start at
#' 1 to 10 and grow until no larger K could win, and two past the choice. They stop at 64, at half
#' the rows, or at two thirds of the features. Rows that repeat others count once.
#' [acdc_paper] describes the published way to judge components.
#'
#' @section The robust fit:
#' * A count's variance is its mean times `base + by_total * total + by_mean * mean`, where `total`
#'   is its row's. The three terms are estimated for each K, and are in `$parameters$dispersion`.
#'   The last makes the likelihood negative binomial; the fit leaves it out if most counts are 0.
#' * A penalty on the scores prefers rows that use few components. Without it, components that
#'   merely span the true ones fit as well as those do.
#' * The largest 2% of rows, and any that is over three times as noisy as expected, count for less.
#'   A row whose counts are all multiples of one number is fitted as if divided by it, with a
#'   message.
#'
#' On at most 2,000 rows, each K grows from the fit of K - 1, from several starts. The best is then
#' refined on every row. `logLik()` is the Poisson likelihood of the fitted means, with any
#' multiplied rows divided.
#'
#' @section Fits from elsewhere:
#' `fits` is a list with one factorisation for each candidate, and nothing is refitted. Each is
#' `list(scores = , components = )`, a fit from the NMF or RcppML package, or any pair of matrices
#' or data frames whose product approximates the data, such as SigProfiler's signatures and
#' activities. Their orientation is found from their shapes, and names are matched.
#'
#' @param method A string. `"coordinate"` is coordinate descent with extrapolation, after two
#'   multiplicative steps. `"multiplicative"` is the paper's updates alone, which are slower.
#' @param fits `NULL`, or a list of factorisations that were made elsewhere.
#' @param skip_unused `TRUE` or `FALSE`: whether rows with a score of zero are left out of a
#'   component's size, and of its noise under [discrepancy_kl()].
#' @param restarts A whole number: the starts for each K, besides two from the pattern that K - 1
#'   leaves. They are random, except that a robust fit's first is from a poorly fitted row.
#' @param tolerance A number: a fit stops when its log-likelihood gains less than this for each
#'   (non-zero) cell, four times running, or sooner in a large sparse table. From 3 million non-zero
#'   cells times K, robust fits that are not chosen stop at 1,000 times this, or in a large sparse
#'   table after two sweeps. They are then rough, and their likelihood a little low, so to use such
#'   a K, give it to `acdc_select()` rather than to `update()`.
#' @param max_iter A whole number: the most iterations on the whole data.
#' @param robust `NULL`, `TRUE` or `FALSE`: the robust fit, or plain Poisson. `NULL` is `TRUE`
#'   unless you give `fits`, `method = "multiplicative"`, a `discrepancy` or the paper's preset.
#' @param reference `NULL`, or a numeric matrix or data frame of known signatures by features, with
#'   their names. Mutation types may be down its rows. The other arguments then do not apply.
#' @return An object of class `acdc_model`. In a result, each row of `$components` sums to 1, so
#'   `$scores` are in counts.
#' @family models
#' @seealso [acdc_match()] to compare the components with a catalogue.
#' @examples
#' tumours <- simulate_signatures(150, signatures = 3, seed = 1)
#' fit <- acdc_select(tumours$x, model = model_nmf(), seed = 1)
#' fit
#' autoplot(fit, "signatures")
#' @export
model_nmf <- function(
  method = c("coordinate", "multiplicative"),
  fits = NULL,
  skip_unused = TRUE,
  restarts = 1,
  tolerance = 1e-6,
  max_iter = 1000,
  robust = NULL,
  reference = NULL
) {
  methods <- c(coordinate = "coordinate descent", multiplicative = "multiplicative updates")
  method <- check_choice(method, names(methods))
  if (isTRUE(check_flag(robust, null = TRUE)) && (method != "coordinate" || !is.null(fits))) {
    abort_acdc(
      "argument",
      "A `robust` fit is made here, by coordinate descent.",
      "Leave out `robust`, or else `method` and `fits`."
    )
  }
  label <- paste("Poisson NMF,", if (is.null(fits)) methods[[method]] else "given fits")
  settings <- factor_settings(fits, skip_unused, restarts, tolerance, max_iter)
  if (!is.null(reference)) {
    numbers <- c("restarts", "tolerance", "max_iter")
    changed <- c(
      method = method != "coordinate",
      fits = !is.null(fits),
      skip_unused = !skip_unused,
      unlist(settings[numbers]) != unlist(formals()[numbers]),
      robust = isFALSE(robust)
    )
    return(new_reference_model(reference, names(which(changed))))
  }
  model <- new_model("nmf", label, method = method, !!!settings)
  model$robust <- robust
  model
}

nmf_engine <- function(model) {
  new_factorisation_engine(
    model,
    noun = function(data) {
      if (are_mutation_types(data$layout$column_names)) "signature" else "factor"
    },
    read = read_cohort,
    adapt_to_discrepancy = adapt_nmf,
    prepare = prepare_nmf,
    takes_samples = is.null(model$given),
    fit_shared = function(data, model, discrepancy, run) with_rate_groups(data),
    search = search_nmf,
    complete = complete_nmf,
    parameters = nmf_parameters,
    read_newdata = read_new_sparse_counts,
    project = project_counts,
    cell_values = "counts",
    notify = inform_uneven_rates,
    doubt = nmf_doubt,
    evidence = function(result) c(loss_evidence(result), describe_recurrence(result)),
    doubt_text = function(result) list(methods = describe_consensus(result)),
    samples_text = rates_text,
    plots = list(exposures = plot_exposures),
    model_text = function(result) {
      robust <- isTRUE(model$robust)
      noise <- if (robust) {
        "an estimated overdispersion, and a penalty that favoured sparse exposures"
      } else {
        "a Poisson likelihood"
      }
      departs <- if (robust) "the factorisation was not plain Poisson"
      factorisation_text(model, say("a non-negative matrix factorisation with {noise}"), departs)
    }
  )
}

# The paper's discrepancy takes the counts to be Poisson, so it gets plain Poisson fits.
adapt_nmf <- function(model, discrepancy) {
  may_be_robust <- model$method == "coordinate" && is.null(model$given)
  model$by_pattern <- discrepancy$method == "pattern"
  model$robust <- model$robust %||% (may_be_robust && model$by_pattern)
  if (model$robust) {
    model$label <- "Robust NMF, overdispersed counts and sparse scores"
  }
  model
}

# A dgCMatrix with no stored zeros, so that dense and sparse counts give the same result.
as_sparse_counts <- function(x) {
  x <- matrix_package_numbers(methods::as(x, "CsparseMatrix"), "x", sparse = TRUE)
  if (min(1, x@x) == 0) Matrix::drop0(x) else x
}

read_cohort <- function(x, model, na_rm, as_is = FALSE) {
  if (is.numeric(x) && length(dim(x)) < 2 && are_mutation_types(names(x))) {
    problem <- "`x` is one tumour, and signatures cannot be found from one."
    abort_acdc("shape", problem, "Fit known ones, with `model_nmf(reference = )`.")
  }
  read_factor_input(x, model, na_rm, as_is)
}

read_new_sparse_counts <- function(newdata, data) {
  new <- read_new_counts(newdata, data, sparse = TRUE)
  replace(new, "x", list(as_sparse_counts(new$x)))
}

prepare_nmf <- function(data, model, run) {
  check_raw_counts(data)
  # A catalogue keeps every type, so that it can be drawn and matched.
  if (is.null(model$given) && !are_mutation_types(colnames(data$x))) {
    data <- without_derived_columns(data, only_linear = TRUE, least_left = 3)
  }
  warn_low_counts(data)
  data$x <- as_sparse_counts(data$x)
  if (isTRUE(model$robust)) {
    data <- with_multiples_divided(data)
  }
  data$originals <- factorisation_originals(data$x, model)
  distinct <- distinct_x(data)
  # A row uses few components, so counts support more than half as many as they have features. A
  # third of the features must be left over, to show a pattern.
  by_default <- min(nrow(distinct) %/% 2L, (2L * ncol(distinct)) %/% 3L)
  limits <- factor_limits(data$x, by_default = by_default)
  as_prepared(data, limits = limits, weighing = robust_weighing(distinct))
}

complete_nmf <- function(fits, data, model, run) {
  fits <- lapply(fits, function(fit) {
    fit <- tidy_factors(fit, model, unit = sum)
    if (isTRUE(model$robust)) {
      fit$parameters$scores <- match_totals(fit$parameters, rate_codes(data), data$x)
      fit <- tidy_factors(fit, model)
    }
    fit
  })
  parameters <- grouped_parameters(fits, data)
  logliks <- run_rust(rust_poisson_log_likelihoods, data$x, parameters, run = run)
  dispersions <- run_rust(rust_dispersions, data$x, parameters, run = run)
  for (i in seq_along(fits)) {
    fits[[i]]$parameters$dispersion <- dispersions[[i]]
    fits[[i]]$loglik <- logliks[[i]]
    fits[[i]]$df <- length(fits[[i]]$parameters$weights) * (sum(dim(data$x)) - 1) + rate_df(data)
  }
  fits
}

nmf_parameters <- function(parameters, data) {
  shown <- parameters["weights"]
  shown$dispersion <- unlist(parameters$dispersion)
  shown$levels <- parameters$levels
  shown$rates <- shown_rates(parameters, data)
  shown
}

project_counts <- function(fit, x, groups, data, model) {
  if (!isTRUE(model$robust)) {
    return(project_rows(fit, x, groups, data, model))
  }
  fit$parameters$scores <- project_rows(fit, divide_rows(x, row_divisors(x)), groups, data, model)
  match_totals(fit$parameters, groups, x)
}
