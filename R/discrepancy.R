# A discrepancy is plain data that names a method in src/rust/src/discrepancy, with its settings.

new_discrepancy <- function(method, label, debias, max_points, ...) {
  structure(
    list(
      method = method,
      label = label,
      debias = check_flag(debias),
      max_points = check_count(max_points, min = 20, max = Inf, null = TRUE),
      ...
    ),
    class = "acdc_discrepancy"
  )
}

#' @export
print.acdc_discrepancy <- function(x, ...) {
  cat("<acdc discrepancy> ", x$label, "\n", sep = "")
  invisible(x)
}

check_discrepancy <- function(discrepancy, model) {
  check_class(
    discrepancy,
    "acdc_discrepancy",
    "a discrepancy such as `discrepancy_kl()`",
    null = TRUE
  )
  suitable <- engine_of(model)$discrepancies
  discrepancy <- discrepancy %||% discrepancy_kl(suitable[1])
  if (!discrepancy$method %in% suitable) {
    abort_acdc(
      "argument",
      paste0(
        "The ",
        quoted(discrepancy$method),
        " discrepancy does not suit this model: ",
        model$label,
        "."
      ),
      paste0("Use one of ", list_some(quoted(suitable)), ", or leave `discrepancy` out.")
    )
  }
  discrepancy
}

# Fills in the settings that depend on the model or the data.
resolve_discrepancy <- function(discrepancy, data, model) {
  discrepancy$max_points <- discrepancy$max_points %||% 1000L
  discrepancy$unit <- discrepancy_unit(discrepancy, data)
  discrepancy
}

# The value that stands for one nat in the defaults of the selection rule.
discrepancy_unit <- function(discrepancy, data) {
  # Divergences of independent columns add, so their mean is a share of the whole.
  if (discrepancy$method == "marginal") 1 / ncol(data$x) else 1
}
