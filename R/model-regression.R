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
#' A line with few rows, or within about 4 standard deviations of another, may be missed. Extra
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
  label <- paste0(
    "Mixture of regressions, ",
    deparse1(formula),
    if (!is.null(concomitant)) paste(", with weights", deparse1(concomitant))
  )
  rlang::exec(
    new_model,
    "regression",
    label,
    formula = formula,
    concomitant = concomitant,
    !!!mixture_settings(membership, restarts, tolerance, max_iter)
  )
}

regression_engine <- function(model) {
  mixture_engine(
    discrepancies = c("likelihood", continuous_discrepancies),
    suit = suit_regression,
    read = function(x, model, na_rm) {
      read_variables(x, all.vars(model$formula), all.vars(model$concomitant), "x", na_rm)
    },
    prepare = prepare_regression,
    noise_columns = count_residual_columns,
    rule = function(data, discrepancy) {
      if (is_likelihood(discrepancy)) likelihood_rule else regression_rule
    },
    has_geometry = FALSE,
    start = start_regressions,
    fit = fit_regressions,
    score = score_regressions,
    describe = describe_regression,
    read_newdata = read_new_design,
    predict = predict_regression,
    types = c("class", "prob", "response"),
    plot_clusters = plot_regressions,
    in_words = mixture_in_words(paste0(
      "a mixture of linear regressions (",
      deparse1(model$formula),
      ")",
      if (isTRUE(model$robust)) {
        paste0(
          " with normal errors or, where likelier, Student's t errors on ",
          regression_error_df,
          " degrees of freedom"
        )
      }
    ))
  )
}

# The other discrepancies compare residuals with a normal law.
suit_regression <- function(model, discrepancy) {
  model$robust <- is.null(discrepancy) || is_likelihood(discrepancy)
  model
}

prepare_regression <- function(data, model, run) {
  check_shape(data)
  tell_strays(data, run_rust(rust_profile_columns, data$x, run = run))
  covariates <- data$variables[!names(data$variables) %in% all.vars(model$formula[[2]])]
  data$designs <- list(
    regression = new_design(model$formula, data$variables),
    weights = new_design(model$concomitant, covariates)
  )
  response <- design_response(data$designs$regression, data$variables)
  profile <- run_rust(rust_profile_columns, response, run = run)
  if (any(profile$step == 0)) {
    abort_acdc("constant", "The response is constant, so there is nothing to tell apart.")
  }
  # Without an intercept, a shift would change the model.
  centre <- profile$median * attr(data$designs$regression$terms, "intercept")
  data$response <- list(centre = centre, scale = profile$scale, names = colnames(response))
  data$x <- design_columns(data, data$variables, "x")
  p <- length(data$designs$regression$names)
  q <- ncol(response)
  least <- pmax(1e-8, (profile$step / profile$scale)^2 / (2 * pi))
  data$originals <- if (isTRUE(model$robust)) announce_copies(copied_table(data$x), data)
  new_data(
    data$x,
    data$layout,
    cluster_limits(distinct_x(data), least_rows = 5L + 2L * p),
    originals = data$originals,
    family = c(
      list(name = "regression", predictors = p, floor = least),
      if (isTRUE(model$robust)) list(start_df = regression_error_df)
    ),
    df = c(own = q * (p + 1), shared = 0),
    variables = data$variables,
    designs = data$designs,
    response = data$response
  )
}

# For each row the one that stands for it, if much of the table is repeated. A few rows that occur
# often are a pile, such as the zeros of each treatment arm, and those are data.
copied_table <- function(x) {
  originals <- originals_of(x)
  repeats <- tabulate(originals)
  if (mean(repeats[repeats > 0] > 1) > copied_share) originals
}

# Residuals are judged jointly with one predictor, if there is any.
count_residual_columns <- function(data, model, run) {
  design <- data$designs$regression
  length(data$response$scale) + (length(design$names) > attr(design$terms, "intercept"))
}

# Scaled responses, then orthonormal predictors, then orthonormal covariates of the weights.
design_columns <- function(data, variables, name) {
  response <- scale(
    design_response(data$designs$regression, variables),
    data$response$centre,
    data$response$scale
  )
  columns <- unname(do.call(
    cbind,
    c(list(response), lapply(data$designs, design_matrix, variables))
  ))
  if (!all(is.finite(columns))) {
    abort_acdc(
      "missing",
      paste0(
        "The formula gives a missing or infinite value for row ",
        which(rowSums(!is.finite(columns)) > 0)[1],
        " of `",
        name,
        "`."
      ),
      "Check its transformations, such as the log of zero."
    )
  }
  columns
}

read_new_design <- function(newdata, data) {
  new <- read_variables(newdata, names(data$variables), NULL, "newdata", data$layout$na_rm)
  new$x <- design_columns(data, new$variables, "newdata")
  new
}

# Components by terms, for one response, in the data's units.
regression_coefficients <- function(parameters, data, response) {
  design <- data$designs$regression
  p <- length(design$names)
  scaled <- parameters$location[, (response - 1) * p + seq_len(p), drop = FALSE]
  coefficients <- `colnames<-`(
    scaled %*% t(design$basis) * data$response$scale[response],
    design$names
  )
  coefficients[, 1] <- coefficients[, 1] + data$response$centre[response]
  coefficients
}

# Joins a matrix for each response, and names the response if there are several.
by_response <- function(data, one) {
  names <- data$response$names
  do.call(
    cbind,
    lapply(seq_along(names), function(response) {
      values <- one(response)
      if (length(names) > 1) {
        colnames(values) <- paste0(names[response], ":", colnames(values))
      }
      values
    })
  )
}

describe_regression <- function(parameters, data) {
  described <- list(
    weights = parameters$weights,
    coefficients = by_response(data, function(response) {
      regression_coefficients(parameters, data, response)
    }),
    sd = `colnames<-`(
      sweep(error_scales(parameters, data), 2, data$response$scale, "*"),
      data$response$names
    ),
    error_df = error_df(parameters, data)
  )
  if (!is.null(parameters$gate)) {
    log_odds <- t(data$designs$weights$basis %*% (parameters$gate - parameters$gate[, 1]))
    described$concomitant <- `colnames<-`(log_odds, data$designs$weights$names)
  }
  described
}

predict_regression <- function(fit, newdata, type, data, model) {
  if (type != "response") {
    return(predict_mixture(fit, newdata, type, data, model))
  }
  design <- data$designs$regression
  needed <- all.vars(stats::delete.response(design$terms))
  new <- if (is.null(newdata)) {
    data
  } else {
    read_variables(
      newdata,
      intersect(needed, names(data$variables)),
      NULL,
      "newdata",
      data$layout$na_rm
    )
  }
  predictors <- design_matrix(design, new$variables, orthonormal = FALSE)
  fitted <- by_response(data, function(response) {
    `colnames<-`(
      tcrossprod(predictors, regression_coefficients(fit$parameters, data, response)),
      seq_len(fit$k)
    )
  })
  restore_rows(fitted, new$layout)
}
