# A model is plain data: a `family`, which names its engine, a `label` and its settings.

# Settings in `...` can be spliced with `!!!`.
new_model <- function(family, label, ...) {
  structure(rlang::list2(family = family, label = as_utf8(label), ...), class = "acdc_model")
}

check_model <- function(model) {
  check_class(model, "acdc_model", "a model such as `model_gaussian()`", null = TRUE)
}

#' @export
print.acdc_model <- function(x, ...) {
  cat("<acdc model> ", x$label, "\n", sep = "")
  invisible(x)
}
