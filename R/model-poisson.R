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
    discrepancies = c("plugin", continuous_discrepancies),
    prepare = prepare_poisson,
    range = function(data, model, run) range_from_tree(data, run, even_out = sqrt),
    start = start_within_memory,
    rule = function(data, discrepancy) poisson_rule,
    describe = describe_poisson,
    read_newdata = read_new_counts,
    discrete = TRUE,
    in_words = mixture_in_words("a Poisson mixture")
  )
}

prepare_poisson <- function(data, model, run) {
  check_raw_counts(data)
  check_mixture_size(data, 1, model)
  profile <- run_rust(rust_profile_columns, data$x, run = run, task = "Reading")
  data <- drop_constant(data, profile$step == 0)
  warn_spreadsheet_slips(data)
  tell_strays(data, lapply(profile, `[`, profile$step > 0))
  new_data(
    data$x,
    data$layout,
    cluster_limits(data$x),
    family = list(name = "poisson", dimension = ncol(data$x)),
    df = c(own = ncol(data$x), shared = 0)
  )
}

read_new_counts <- function(newdata, data, sparse = FALSE) {
  new <- clean_newdata(newdata, data$layout, sparse)
  check_raw_counts(new, "newdata")
  new
}

describe_poisson <- function(parameters, data) {
  rates <- with_feature_names(parameters$location, data)
  list(weights = parameters$weights, means = rates, variances = rates)
}
