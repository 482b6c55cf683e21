#' @rdname model_gaussian
#' @export
model_poisson <- function(
  membership = c("probable", "drawn"),
  restarts = 2,
  tolerance = 2e-5,
  max_iter = 300
) {
  rlang::exec(
    new_model,
    "poisson",
    "Poisson mixture",
    !!!mixture_settings(membership, restarts, tolerance, max_iter)
  )
}

poisson_engine <- function(model) {
  mixture_engine(
    # With no variance to fit, overdispersion is a large misfit that more components do remove.
    rule = function(object) utils::modifyList(mixture_rule, list(width_ceiling = 6)),
    prepare = prepare_poisson,
    start = start_within_memory,
    describe = describe_poisson,
    read_newdata = read_new_counts,
    discrepancies = c("plugin", continuous_discrepancies)
  )
}

prepare_poisson <- function(x, model, run) {
  data <- clean_input(x)
  check_shape(data)
  check_raw_counts(data)
  check_mixture_size(data, 1, model)
  data <- drop_constant(data, run_rust(rust_profile_columns, data$x, run = run)$step == 0)
  warn_row_numbers(data)
  warn_total_row(data)
  data$spec <- list(dimension = ncol(data$x), own_df = ncol(data$x), shared_df = 0)
  limit_clusters(data)
}

read_new_counts <- function(newdata, data, sparse = FALSE) {
  new <- clean_newdata(newdata, data$layout, sparse)
  check_raw_counts(new, "newdata")
  new
}

describe_poisson <- function(parameters, data, model) {
  rates <- with_feature_names(parameters$location, data)
  list(weights = parameters$weights, means = rates, variances = rates)
}
