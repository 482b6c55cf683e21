# Models, and the lists of candidates that their engines pass along.

new_model <- function(family, label, ...) {
  structure(list(family = family, label = as_utf8(label), ...), class = "acdc_model")
}

check_model <- function(model) {
  check_class(model, "acdc_model", "a model such as `model_gaussian()`", null = TRUE)
}

# The model of a call that names none. A named discrepancy, like the paper, compares clusters with
# fitted Gaussians, which the tree does not have.
implied_model <- function(discrepancy, rho, preset, cells = FALSE) {
  calibrated <- if (is_calibration(rho)) as_current_calibration(rho, "rho")$model
  method <- if (inherits(discrepancy, "acdc_discrepancy")) discrepancy$method
  engine <- if (!is.null(calibrated)) engine_of(calibrated)
  suits_preset <- preset == "default" || !is.null(engine$as_in_paper)
  if (!is.null(engine) && all(method %in% engine$discrepancies) && suits_preset) {
    calibrated
  } else if (preset == "paper") {
    model_gaussian()
  } else if (all(method == "separation")) {
    new_tree_model(cells)
  } else if (cells) {
    model_graph()
  } else {
    model_gaussian()
  }
}

#' @export
print.acdc_model <- function(x, ...) {
  cat("<acdc model> ", x$label, "\n", sep = "")
  invisible(x)
}

number_starts <- function(starts, k) {
  Map(function(start, k) c(start, list(k = k)), starts, k)
}

# Of candidates that the user supplied, those whose K is in `k`, in order of K.
select_candidates <- function(starts, k) {
  sizes <- vapply(starts, `[[`, integer(1), "k")
  wanted <- sizes %in% (k %||% sizes)
  if (!any(wanted)) {
    abort_argument("k", paste("among the sizes given,", describe_range(sizes)), k)
  }
  if (!all(wanted)) {
    labels <- vapply(starts[!wanted], `[[`, character(1), "label")
    inform_acdc(
      "left_out",
      paste0("Left out candidates whose K is not in `k`: ", list_some(quoted(labels, "`")), ".")
    )
  }
  starts[intersect(order(sizes), which(wanted))]
}

# The values of `k` within the `most` that a method can reach.
reachable_k <- function(
  k,
  most,
  subject,
  noun,
  plural = paste0(noun, "s"),
  other = "use `model_gaussian()`"
) {
  limit <- paste(subject, "at most", count_of(most, noun, plural))
  if (min(k) > most) {
    abort_acdc(
      "argument",
      paste0("`k` starts at ", min(k), ", but ", limit, "."),
      paste0("Lower `k`, or ", other, ".")
    )
  }
  if (max(k) > most) {
    inform_acdc("left_out", paste0("Left out K = ", describe_range(k[k > most]), ": ", limit, "."))
  }
  k[k <= most]
}

has_failed <- function(attempt) {
  !is.null(attempt[["reason"]])
}

# Applies `step` to the attempts that have not failed, and keeps the others in their places.
map_survivors <- function(attempts, step) {
  alive <- !vapply(attempts, has_failed, logical(1))
  if (any(alive)) {
    attempts[alive] <- step(attempts[alive])
  }
  attempts
}

parameters_of <- function(attempts) {
  lapply(attempts, `[[`, "parameters")
}
