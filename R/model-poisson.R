# Mixtures of independent Poisson counts.

#' @rdname model_gaussian
#' @export
model_poisson <- function(
  membership = c("probable", "drawn"),
  restarts = 2,
  tolerance = 2e-5,
  max_iter = 300
) {
  settings <- mixture_settings(membership, restarts, tolerance, max_iter)
  new_model("poisson", "Poisson mixture", !!!settings)
}

poisson_engine <- function(model) {
  new_mixture_engine(
    discrepancies = c("plugin", continuous_discrepancies),
    discrete = TRUE,
    prepare = prepare_poisson,
    default_k = function(data, run) k_from_tree(data, run, stabilise = sqrt),
    rule = function(data, discrepancy) poisson_rule,
    parameters = poisson_parameters,
    read_newdata = read_new_counts,
    paper = paper_recipe(method = "plugin"),
    model_text = function(result) mixture_text("a Poisson mixture")
  )
}

prepare_poisson <- function(data, model, run) {
  check_raw_counts(data)
  data <- without_derived_columns(with_column_profile(data, model, run), only_linear = TRUE)
  check_outliers(data, data$profile)
  as_prepared(
    data,
    limits = cluster_limits(data$x),
    family = list(name = "poisson", dimension = ncol(data$x)),
    df = c(own = ncol(data$x), shared = 0)
  )
}

read_new_counts <- function(newdata, data, sparse = FALSE) {
  new <- clean_newdata(newdata, data$layout, sparse)
  check_raw_counts(new, "newdata")
  new
}

poisson_parameters <- function(parameters, data) {
  rates <- with_feature_names(parameters$location, data)
  list(weights = parameters$weights, means = rates, variances = rates)
}
