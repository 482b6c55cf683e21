# Mixtures of regressions: the model and its data.

#' Mixtures of regressions, and weights that depend on covariates
#'
#' @description
#' Use this to ask how many different lines a response follows, when you do not know which row
#' follows which.
#'
#' ```r
#' trial <- data.frame(dose = runif(200, 0, 10))
#' trial$response <- c(-1, 2) * trial$dose + rnorm(200)
#' fit <- acdc_select(trial, k = 1:3, model = model_regression(response ~ dose))
#' fit$parameters$coefficients
#' ```
#'
#' @details
#' Each row follows one of K linear regressions, fitted by EM. For each K the errors are normal, or
#' Student's t with 2 degrees of freedom if that is likelier, so that outliers need no line of their
#' own. With `concomitant`, the mixing weights follow a multinomial logistic regression.
#' `cbind(a, b) ~ 1` with `concomitant` is thus a mixture of clusters whose weights depend on
#' covariates.
#'
#' @section A line's misfit:
#' It is the KL divergence of the line's members from it: how much likelier they are, per row, under
#' the best mixture than under their own line and its weight. So a line fits badly if it is really
#' two, and also if it shares its rows with another.
#'
#' * The best mixture has the least AICc of every K up to the largest candidate, and at least up to
#'   5 if the rows allow.
#' * A line with `p` coefficients and `n` members pays AICc's `(p + 1) / (n - p - 2)` for each
#'   response, since few rows fit well by chance. The divisor is at least 0.5. What the best mixture
#'   pays per row is taken off.
#' * A line that runs within twice its own `sd` of another, or has at most `p + 2` members, is only
#'   scatter. Its members are judged as outliers of the other lines, under t errors.
#'
#' A line with few rows, or under about 4 standard deviations from another, may be missed. Extra
#' lines can come from a strong curve that the formula does not allow for, and from outliers some 50
#' standard deviations away. If over a quarter of the rows have copies, each set counts once.
#' [acdc_rule] gives `rho` and `lambda`.
#'
#' If you name a `discrepancy`, the errors are always normal, and it measures how far the residuals
#' are from that. Two crossing lines leave residuals that look almost normal alone, so they are
#' judged jointly with the normal scores of the predictor that they depend on most. With
#' [discrepancy_kl()], use about 4 `neighbours`: more reach across the gap between two lines.
#'
#' @param formula A two-sided formula, as for [lm()]. The response is numeric, or a `cbind()`.
#' @param concomitant `NULL`, or a one-sided formula for the weights.
#' @inheritParams model_gaussian
#' @return An object of class `acdc_model`. In a result, `$parameters` has `weights`,
#'   `coefficients` (components by terms), `sd` (components by responses; for t errors, their
#'   scale), `error_df` (2, or `Inf` for normal errors) and any `concomitant` (components by terms:
#'   log odds against the first component).
#' @family models
#' @examples
#' set.seed(1)
#' lines <- data.frame(dose = runif(400, 0, 10), slope = c(-1, 2))
#' lines$response <- lines$slope * lines$dose + rnorm(400)
#' fit <- acdc_select(lines, k = 1:4, model = model_regression(response ~ dose), seed = 1)
#' fit$parameters$coefficients
#' autoplot(fit, "clusters")
#' @export
model_regression <- function(
  formula,
  concomitant = NULL,
  membership = c("probable", "drawn"),
  restarts = 4,
  tolerance = 3e-7,
  max_iter = 500
) {
  if (missing(formula) || !rlang::is_formula(formula, lhs = TRUE)) {
    abort_argument("formula", "a two-sided formula such as `y ~ x`", if (!missing(formula)) formula)
  }
  if (!is.null(concomitant) && !rlang::is_formula(concomitant, lhs = FALSE)) {
    abort_argument("concomitant", "a one-sided formula such as `~ age`", concomitant)
  }
  weights <- if (!is.null(concomitant)) paste(", with weights", deparse1(concomitant))
  new_model(
    "regression",
    paste0("Mixture of regressions, ", deparse1(formula), weights),
    formula = formula,
    concomitant = concomitant,
    !!!mixture_settings(membership, restarts, tolerance, max_iter)
  )
}

# A model is `robust`, with t errors where they are likelier, only under the default discrepancy.
# The others compare residuals with a normal law.
regression_engine <- function(model) {
  robust <- isTRUE(model$robust)
  new_clustering_engine(
    discrepancies = c("likelihood", continuous_discrepancies),
    types = c("class", "prob", "response"),
    has_geometry = FALSE,
    adapt_to_discrepancy = function(model, discrepancy) {
      replace(model, "robust", discrepancy$method == "likelihood")
    },
    read = function(x, model, na_rm, as_is = FALSE) {
      used <- union(all.vars(model$formula), all.vars(model$concomitant))
      with_as_is(read_variables(x, used, "x", na_rm, as_is), as_is)
    },
    prepare = prepare_regression,
    default_k = up_to_ten,
    noise_columns = count_residual_columns,
    search = search_once,
    start = if (robust) fit_with_reference else start_mixtures,
    fit = if (robust) count_copies_too else fit_regressions,
    score = if (robust) score_likelihoods else score_mixtures,
    rule = function(data, discrepancy) if (robust) likelihood_rule else regression_rule,
    parameters = regression_parameters,
    read_newdata = read_new_design,
    predict = predict_regression,
    start_rows = mixture_start_rows,
    facts = function(analysis) list(close_call = close_call),
    given_values = function(data) as.matrix(Filter(is.numeric, data$variables)),
    given_table = function(data) take_rows(data$variables, places_in_use(data$layout)),
    observed = function(data) design_response(data$designs$regression, data$variables),
    fitted = fitted_lines,
    criteria = list(usual = c("bic", "aic")),
    settings = function(result) {
      df <- result$parameters[["error_df"]]
      errors <- "Student's t on {df} degrees of freedom, so `sd` is their scale"
      c(Errors = if (isTRUE(is.finite(df))) say(errors), loss_settings(result))
    },
    model_text = function(result) {
      what <- c(
        "a mixture of linear regressions ({deparse1(model$formula)})",
        if (robust) "with normal errors or, where likelier, Student's t errors",
        if (robust) "on {regression_error_df} degrees of freedom"
      )
      mixture_text(paste(say(what), collapse = " "))
    },
    plots = list(clusters = plot_regressions, profile = NULL)
  )
}

prepare_regression <- function(data, model, run) {
  check_shape(data)
  check_outliers(data, profile_columns(data$x, run))
  covariates <- data$variables[!names(data$variables) %in% all.vars(model$formula[[2]])]
  data$designs <- list(
    regression = new_design(model$formula, data$variables),
    weights = new_design(model$concomitant, covariates)
  )
  response <- check_formula_values(design_response(data$designs$regression, data$variables), "x")
  profile <- profile_columns(response, run)
  if (any(profile$step == 0)) {
    abort_acdc("constant", "The response is constant, so there is nothing to tell apart.")
  }
  # Without an intercept, centring would change the model.
  centre <- profile$median * attr(data$designs$regression$terms, "intercept")
  data$response <- list(centre = centre, scale = profile$scale, names = colnames(response))
  data$x <- design_columns(data, data$variables, "x")
  p <- length(data$designs$regression$names)
  floor <- pmax(1e-8, (profile$step / profile$scale)^2 / (2 * pi))
  data$family <- list(name = "regression", predictors = p, floor = floor)
  if (isTRUE(model$robust)) {
    data$family$start_df <- regression_error_df
    data$originals <- regression_originals(data$x)
  }
  limits <- cluster_limits(distinct_x(data), least_rows = 5L + 2L * p)
  as_prepared(data, limits = limits, df = c(own = ncol(response) * (p + 1), shared = 0))
}

# Residuals are judged jointly with one predictor, if there is any.
count_residual_columns <- function(data, model, run) {
  design <- data$designs$regression
  length(data$response$scale) + (length(design$names) > attr(design$terms, "intercept"))
}

# Scaled responses, then orthonormal predictors, then orthonormal covariates of the weights.
design_columns <- function(data, variables, name) {
  response <- design_response(data$designs$regression, variables)
  response <- scale(response, data$response$centre, data$response$scale)
  predictors <- lapply(data$designs, design_matrix, variables)
  check_formula_values(unname(do.call(cbind, c(list(response), predictors))), name)
}

check_formula_values <- function(columns, name) {
  if (!all(is.finite(columns))) {
    row <- which(rowSums(!is.finite(columns)) > 0)[1]
    abort_acdc(
      "missing",
      "The formula gives a missing or infinite value for row {row} of `{name}`.",
      "Check its transformations, such as the log of zero."
    )
  }
  columns
}

read_new_design <- function(newdata, data) {
  new <- read_variables(newdata, names(data$variables), "newdata", data$layout$na_rm)
  new$x <- design_columns(data, new$variables, "newdata")
  new
}
