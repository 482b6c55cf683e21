# `model_nmf(reference = )`: the components are known, and K is how many of them are needed.

# `changed` names the arguments of `model_nmf()` that were given, but have no meaning here.
new_reference_model <- function(reference, changed) {
  if (length(changed) > 0) {
    abort_acdc(
      "argument",
      "With a `reference`, no signature is fitted, so {ticked(changed)} cannot apply.",
      "Give `reference` alone."
    )
  }
  reference <- check_reference(reference)
  label <- say("Exposures to a reference of {nrow(reference)} signature{?s}")
  new_model("reference", label, method = "reference", reference = reference, skip_unused = TRUE)
}

reference_engine <- function(model) {
  new_factorisation_engine(
    model,
    discrepancies = "reference",
    takes_samples = TRUE,
    cell_values = "counts",
    read = read_samples,
    prepare = prepare_reference,
    default_k = optional_slots()$default_k,
    fit_shared = function(data, model, discrepancy, run) with_rate_groups(data),
    search = search_once,
    start = start_exposures,
    start_rows = optional_slots()$start_rows,
    fit = complete_exposures,
    complete = complete_exposures,
    score = score_exposures,
    rule = function(data, discrepancy) reference_rule,
    facts = function(analysis) list(is_exhaustive = any(are_flagged(analysis$fits, "exhaustive"))),
    parameters = nmf_parameters,
    expose = expose_exposures,
    read_newdata = read_new_sparse_counts,
    project = project_exposures,
    judge_new = judge_new_exposures,
    is_random = FALSE,
    repeats = resampled_repeats,
    criteria = list(usual = "bic", on_request = "aic"),
    likelihoods = candidate_likelihoods,
    noun = function(data) "signature",
    evidence = reference_evidence,
    settings = reference_settings,
    notify = function(result) c(inform_uneven_rates(result), warn_unexplained(result)),
    choice_text = reference_choice_text,
    model_text = reference_model_text,
    samples_text = rates_text,
    plots = list(exposures = plot_exposures, strengths = plot_strengths),
    default_plot = "exposures"
  )
}

# A signature's misfit is the strength of the strongest one that was dropped, and whose mutations it
# took over. src/rust/src/fit/exposure/prune.rs defines strength.
reference_measure <- function(method) {
  new_measure(
    text = function(result) {
      list(
        text = say(
          "the greatest loss in log-likelihood, per mutation, from dropping a signature
           whose mutations it took over"
        )
      )
    },
    default = function() new_discrepancy(method, "strongest signature left out", TRUE, Inf),
    facts = function(analysis) list(range_test = "patterns")
  )
}

# One sample is enough, and may be a vector of counts.
read_samples <- function(x, model, na_rm, as_is = FALSE) {
  if (is.numeric(x) && length(dim(x)) < 2) {
    x <- t(stats::setNames(as.double(x), names(x)))
  }
  read_factor_input(x, model, na_rm, as_is, least = 1)
}

prepare_reference <- function(data, model, run) {
  check_raw_counts(data)
  data <- with_reference(data, model$reference)
  warn_low_counts(data)
  data$x <- as_sparse_counts(data$x)
  count <- nrow(data$reference)
  limits <- new_limits(count, say("`reference` has {count} signature{?s}"), count)
  as_prepared(with_multiples_divided(data), limits = limits)
}

# The candidates are nested sets, each with the fit of every row.
start_exposures <- function(data, model, k, run) {
  catalogue <- list(loadings = unname(t(data$reference)), rates = first_rates(data))
  catalogue <- with_groups(catalogue, rate_codes(data), data)
  found <- run_rust(rust_exposure_candidates, data$x, catalogue, exposure_tuning, run = run)
  as_start <- function(own) {
    parameters <- own[c("scores", "rates", "dispersion")]
    parameters$loadings <- catalogue$loadings[, own$signatures, drop = FALSE]
    parameters$levels <- rownames(data$reference)[own$signatures]
    list(
      parameters = Filter(Negate(is.null), parameters),
      k = length(own$signatures),
      exhaustive = length(own$signatures) == length(found),
      misfits = own$misfits,
      weakest = if (!is.na(own$weakest)) {
        stats::setNames(own$strength, rownames(data$reference)[own$weakest])
      }
    )
  }
  limit <- say("no more than {length(found)} signature{?s} fit{?s/} better than chance")
  k <- reachable_k(k %||% seq_along(found), length(found), limit, "Lower `k`, or leave it out.")
  lapply(found[k], as_start)
}

complete_exposures <- function(starts, data, model, run) {
  fits <- lapply(starts, function(fit) {
    fit$parameters$scores <- match_totals(fit$parameters, rate_codes(data), data$x)
    fit$parameters$weights <- prop.table(colSums(fit$parameters$scores))
    fit$parameters$prevalence <- colMeans(fit$parameters$scores > 0)
    fit$parameters$rows <- nrow(data$x)
    c(fit, df = sum(fit$parameters$scores > 0) + rate_df(data))
  })
  parameters <- grouped_parameters(fits, data)
  logliks <- run_rust(rust_poisson_log_likelihoods, data$x, parameters, run = run)
  Map(c, fits, loglik = logliks)
}

score_exposures <- function(fits, data, model, discrepancy, run) {
  lapply(fits, function(fit) with_sizes(fit, pattern_scores(fit$misfits, fit, model), model))
}

expose_exposures <- function(fit, data, model) {
  cosines <- row_cosines(as.matrix(data$x), fitted_counts(fit$parameters, rate_codes(data)))
  c(expose_factors(fit, data, model), list(cosine = restore_rows(cosines, data$layout)))
}

# A row of zeros has none.
row_cosines <- function(a, b) {
  cosines <- unname(rowSums(a * b) / sqrt(rowSums(a^2) * rowSums(b^2)))
  replace(pmin(cosines, 1), is.nan(cosines), NA)
}

# New rows choose among the fitted signatures, at the prices that the cohort has set.
project_exposures <- function(fit, x, groups, data, model) {
  own <- fit$parameters
  fit$parameters$scores <- run_rust(
    rust_exposures,
    divide_rows(x, row_divisors(x)),
    with_groups(own, groups, data),
    own$dispersion,
    own$prevalence * own$rows,
    as.double(own$rows),
    exposure_tuning
  )
  match_totals(fit$parameters, groups, x)
}
