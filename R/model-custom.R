# A model that the user's own functions fit.

#' Your own model
#'
#' @description
#' Use this when no built-in model suits your data. Write a function that fits K components, and one
#' that gives each component's *noise*: values that follow a known law if the component is right,
#' such as standardised residuals. [acdc_select()] does the rest.
#'
#' ```r
#' fit_groups <- function(x, k) kmeans(x, k, nstart = 5)$cluster
#' residuals <- function(groups, x) lapply(split(x, groups), scale)
#' model <- model_custom(fit_groups, residuals, law = "normal")
#' acdc_select(faithful$eruptions, k = 1:4, model = model)
#' ```
#'
#' @details
#' `x` reaches your functions as it is, so it may be anything with rows. They run under a seed that
#' depends on K. An error in one K is recorded, and the others go on. A component's weight is its
#' share of the rows of noise. [acdc_rule] gives the other settings.
#'
#' @param fit A function of `x` and `k`, which returns the fitted model in any form.
#' @param noise A function of that fit and `x`. It returns a list of K numeric matrices or vectors:
#'   each component's noise, with one row for each observation that uses the component.
#' @param law A string: what the noise follows if the model is right. `"uniform"` is independent
#'   Uniform(0, 1), as from a distribution function. `"normal"` is independent N(0, 1).
#' @param classify `NULL`, or a function of the fit and data that returns each row's component.
#'   It provides `$classification` and `predict()`.
#' @param label A string: the model's name in printed results.
#' @return An object of class `acdc_model`. In a result, `$parameters$fit` is the chosen fit, and
#'   `logLik()` works if the fit has a method for it.
#' @family models
#' @examples
#' # Waiting times: a mixture of exponentials
#' shares <- function(fit, x) prop.table(t(fit$weight * sapply(x, dexp, fit$rate) |>
#'   matrix(length(fit$rate))), 1)
#' fit_exponentials <- function(x, k) {
#'   fit <- list(weight = rep(1 / k, k), rate = 1 / quantile(x, (1:k - 0.5) / k, names = FALSE))
#'   for (step in 1:20) {
#'     share <- shares(fit, x)
#'     fit <- list(weight = colMeans(share), rate = colSums(share) / colSums(share * x))
#'   }
#'   fit
#' }
#' draw_noise <- function(fit, x) {
#'   member <- apply(shares(fit, x), 1, function(p) sample(length(p), 1, prob = p))
#'   lapply(seq_along(fit$rate), function(j) pexp(x[member == j], fit$rate[j]))
#' }
#'
#' set.seed(1)
#' waits <- rexp(600, rate = c(1, 50))
#' acdc_select(waits, k = 1:4, model = model_custom(fit_exponentials, draw_noise), seed = 1)
#' @export
model_custom <- function(
  fit,
  noise,
  law = c("uniform", "normal"),
  classify = NULL,
  label = "Custom model"
) {
  new_model(
    "custom",
    check_string(label),
    fit = check_class(if (!missing(fit)) fit, "function", "a function", name = "fit"),
    noise = check_class(if (!missing(noise)) noise, "function", "a function", name = "noise"),
    law = check_choice(law, c("uniform", "normal")),
    classify = check_class(classify, "function", "a function", null = TRUE)
  )
}

custom_engine <- function(model) {
  new_engine(
    slots = list(label = label_custom),
    kind = "custom",
    discrepancies = continuous_discrepancies,
    types = "class",
    read = read_custom,
    prepare = prepare_custom,
    default_k = up_to_ten,
    noise_columns = count_noise_columns,
    start = function(data, model, k, run) Map(list, k = k),
    fit = fit_custom,
    score = score_custom,
    rule = function(data, discrepancy) mixture_rule,
    expose = expose_custom,
    predict = predict_custom,
    # The user's data may be anything, so it has no columns of numbers.
    given_values = function(data) matrix(0, length(data$layout$rows), 0),
    given_table = function(data) {
      places <- places_in_use(data$layout)
      if (anyNA(places)) as.data.frame(data$x)[places, , drop = FALSE] else data$x
    },
    model_text = function(result) {
      list(text = say("The model was a user-defined one, {quoted(model$label)}"))
    },
    plots = list(tree = if (!is.null(model$classify)) plot_tree)
  )
}

# The user's functions get `x` as it is, but for the rows that `na_rm` leaves out.
read_custom <- function(x, model, na_rm, as_is = FALSE) {
  layout <- list(
    n_rows = NROW(x),
    rows = seq_len(NROW(x)),
    n_columns = NCOL(x),
    columns = seq_len(NCOL(x)),
    column_names = colnames(x)
  )
  if (na_rm) {
    if (!is.data.frame(x) && !(is.atomic(x) && length(dim(x)) <= 2)) {
      abort_argument("x", "a table or vector when `na_rm` is TRUE", x)
    }
    complete <- stats::complete.cases(x)
    inform_incomplete(list(x = x, layout = layout), !complete, "x")
    x <- take_rows(x, complete)
    layout$rows <- which(complete)
  }
  list(x = x, layout = layout)
}

prepare_custom <- function(data, model, run) {
  n <- NROW(data$x)
  if (n < 2) {
    abort_acdc("shape", "`x` must have at least 2 rows, not {n}.")
  }
  new_data(data$x, data$layout, new_limits(n, say("`x` has only {n} rows"), n %/% 5L))
}

# Only a fit shows how many columns the user's noise has.
count_noise_columns <- function(data, model, run) {
  for (k in data$k) {
    fit <- fit_one_custom(k, data$x, model, run)
    if (!has_failed(fit)) {
      return(max(vapply(fit$noise, ncol, integer(1))))
    }
  }
  1L
}

# Fits one K under a seed of its own. An error becomes the candidate's `reason`.
fit_one_custom <- function(k, x, model, run) {
  attempt <- function() {
    fit <- model$fit(x, k)
    likelihood <- tryCatch(stats::logLik(fit), error = function(error) NA)
    list(
      parameters = list(fit = fit),
      noise = as_normal_noise(model$noise(fit, x), k, model$law),
      loglik = as.numeric(likelihood),
      df = attr(likelihood, "df")
    )
  }
  tryCatch(with_seed(bitwXor(run$seed, k), attempt()), error = function(error) {
    list(reason = conditionMessage(error))
  })
}

# Checks the user's noise, and converts uniform noise to standard normal.
as_normal_noise <- function(noise, k, law) {
  if (!is.list(noise) || length(noise) != k) {
    stop("`noise` must return a list of ", k, ", one for each component", call. = FALSE)
  }
  lapply(noise, function(values) {
    values <- as.matrix(values)
    if (!is.numeric(values) || !all(is.finite(values))) {
      stop("`noise` returned values that are not finite numbers", call. = FALSE)
    }
    if (law == "normal") {
      return(plain_doubles(values))
    }
    if (any(values < 0 | values > 1)) {
      stop("`noise` returned values outside 0 to 1; for normal noise, set `law`", call. = FALSE)
    }
    array(stats::qnorm(pmin(pmax(values, 1e-15), 1 - 1e-15)), dim(values))
  })
}

fit_custom <- function(starts, data, model, run) {
  lapply(cli::cli_progress_along(starts, "Fitting"), function(i) {
    fit_one_custom(starts[[i]]$k, data$x, model, run)
  })
}

score_custom <- function(fits, data, model, discrepancy, run) {
  lapply(fits, function(fit) {
    scores <- lapply(unname(fit$noise), score_noise, discrepancy, run)
    table <- do.call(Map, c(list(c), scores))
    c(list(weight = table$size / max(1, sum(table$size))), table)
  })
}

predict_custom <- function(fit, source, type, data, model) {
  if (is.null(model$classify)) {
    remedy <- "Give `model_custom()` a `classify` function."
    abort_acdc("kind", "This model cannot label rows.", remedy)
  }
  x <- source$x %||% data$x
  labels <- model$classify(fit$parameters$fit, x)
  if (length(labels) != NROW(x) || !are_whole(labels, 1, fit$k)) {
    abort_acdc(
      "labels",
      "`classify` must return a whole number from 1 to {fit$k} for each of {NROW(x)} row{?s}."
    )
  }
  if (is.null(source$x)) restore_rows(as.integer(labels), data$layout) else as.integer(labels)
}

expose_custom <- function(fit, data, model) {
  labels <- if (!is.null(model$classify)) {
    with_seed(0, predict_custom(fit, NULL, "class", data, model))
  }
  list(classification = labels, parameters = fit$parameters)
}

label_custom <- function(fit, data, model) {
  unname(expose_custom(fit, data, model)$classification[data$layout$rows])
}
