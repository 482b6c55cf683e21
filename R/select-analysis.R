# An `analysis` is all that is known before any fit: the data, and the method. The later stages add
# to it, until `new_result()` makes it the result.

new_analysis <- function(source, k, method, request, run) {
  data <- prepare_data(source, method, run)
  model <- engine_of(method$model)$adapt_to_data(method$model, data, source)
  engine <- engine_of(model)
  data$may_grow <- is.null(k)
  data["k"] <- list(check_k_limit(k, data$limits) %||% engine$default_k(data, run))
  adapt <- measure_of(method$discrepancy)$adapt_to_data
  analysis <- list(
    data = data,
    model = model,
    discrepancy = adapt(method$discrepancy, engine$noise_columns(data, model, run), engine$kind),
    request = request,
    # The defaults of the rule. Without a preset, the model gives them once it has seen the data.
    defaults = if (method$preset == "paper") paper_defaults(model, nrow(data$x), request$rho),
    seed = run$seed
  )
  c(analysis, source$fields)
}

# The model reads the user's table, checks it, and puts it in the form that it fits.
prepare_data <- function(source, method, run) {
  engine <- engine_of(method$model)
  check_takes_samples(source$samples, method)
  input <- engine$read(source$x, method$model, source$na_rm, source$as_is)
  input$layout$sample_column <- names(source$samples)
  input$layout$id_hashes <- if (!isTRUE(input$layout$turned)) hash_ids(source$ids)
  input$layout$na_rm <- if (source$na_rm) TRUE
  input$cells <- c(source$reduction, list(length = measure_of(method$discrepancy)$cell_length))
  data <- engine$prepare(input, method$model, run)
  data[c("samples", "sample_variables")] <- check_samples(source$samples, data$layout)
  data
}

check_k_limit <- function(k, limits) {
  if (!is.null(k) && max(k) > limits$most) {
    remedy <- "Lower `k`, or leave it out."
    abort_acdc("argument", "`k` reaches {max(k)}, but {limits$reason}.", remedy)
  }
  k
}
