# The result object, before a K is chosen.

# Raise this, and add to R/result-migrate.R, whenever a saved result would differ in form.
format_version <- 3L

package_release <- function() {
  unname(getNamespaceVersion("acdcselect"))
}

new_acdc <- function(fits, data, model, discrepancy, run) {
  candidates <- candidate_table(fits)
  failed <- candidates$status == "failed"
  if (all(failed)) {
    abort_acdc(
      "fit",
      paste0("No value of `k` could be fitted: ", list_some(unique(candidates$reason), 3), ".")
    )
  }
  if (any(failed)) {
    warn_acdc(
      "fit",
      paste0(
        "K = ",
        describe_range(candidates$k[failed]),
        " could not be fitted: ",
        candidates$reason[failed][1],
        "."
      ),
      "The choice is among the others. See `$candidates`."
    )
  }
  warn_stopped_early(candidates$k[vapply(fits, stopped_early, logical(1))])
  structure(
    list(
      k = NULL,
      rho = NULL,
      intervals = NULL,
      discrepancies = discrepancy_table(fits),
      candidates = candidates,
      model = model,
      discrepancy = discrepancy,
      seed = run$seed,
      format_version = format_version,
      package_version = package_release(),
      fits = lapply(fits, function(fit) fit[names(fit) != "scored"]),
      data = data
    ),
    class = "acdc"
  )
}

# Only Sinkhorn's discrepancy iterates.
sinkhorn_stopped <- "Sinkhorn's iteration ran out of steps"

stopped_early <- function(fit) {
  !all(fit$scored$converged)
}

warn_stopped_early <- function(k) {
  if (length(k) > 0) {
    warn_acdc(
      "convergence",
      paste0(
        sinkhorn_stopped,
        " for K = ",
        describe_range(k),
        ", so those discrepancies are rough."
      ),
      "Raise `epsilon` in `discrepancy_sinkhorn()`, or lower its `penalty`."
    )
  }
}

fit_status <- function(fit) {
  if (has_failed(fit)) {
    return(c("failed", fit$reason))
  }
  empty <- sum(fit$scored$size == 0)
  if (empty > 0) {
    c("empty component", paste(count_of(empty, "component"), "with no rows"))
  } else if (stopped_early(fit)) {
    c("not converged", sinkhorn_stopped)
  } else if (isFALSE(fit$converged)) {
    c("not converged", paste("still improving after", count_of(fit$iterations, "iteration")))
  } else {
    c("ok", NA)
  }
}

candidate_table <- function(fits) {
  number <- function(field) vapply(fits, function(fit) as.double(fit[[field]] %||% NA), numeric(1))
  status <- vapply(fits, fit_status, character(2))
  table <- data.frame(
    k = as.integer(number("k")),
    candidate = seq_along(fits),
    status = status[1, ],
    reason = status[2, ],
    loglik = number("loglik"),
    df = number("df"),
    row.names = NULL
  )
  table$label <- unlist(lapply(fits, `[[`, "label"))
  table
}

discrepancy_table <- function(fits) {
  scored <- lapply(fits, `[[`, "scored")
  column <- function(field) unlist(lapply(scored, `[[`, field), use.names = FALSE)
  k <- vapply(scored, function(one) length(one$weight), integer(1), USE.NAMES = FALSE)
  values <- column("discrepancy")
  estimated <- is.finite(values)
  candidate <- rep(seq_along(fits), k)
  # A component with no estimate must not look perfect. Only its own candidate and the coarsest
  # have a say, so that a loser cannot change the others' losses.
  for (own in unique(candidate[!estimated])) {
    known <- values[estimated & candidate %in% c(own, candidate[1])]
    values[!estimated & candidate == own] <- if (any(known > 0)) max(known) else 1
  }
  data.frame(
    k = rep(k, k),
    component = sequence(k),
    weight = column("weight"),
    discrepancy = values,
    size = column("size"),
    used = column("used"),
    estimated = estimated,
    candidate = candidate
  )
}

is_factorisation <- function(object) {
  engine_of(object$model)$kind == "factorisation"
}

is_mixture <- function(object) {
  engine_of(object$model)$kind == "mixture"
}

# The chosen candidate's K, which is the result's too unless the user has steered it.
chosen_k <- function(object) {
  object$candidates$k[object$choice$candidate]
}

chosen_fit <- function(object) {
  c(object$fits[[object$choice$candidate]], object$steered["edits"])
}

chosen_components <- function(object) {
  if (!is.null(object$steered)) {
    return(object$steered$components)
  }
  rows <- object$discrepancies[object$discrepancies$candidate == object$choice$candidate, ]
  rownames(rows) <- NULL
  rows
}

# The public fields that any fitted candidate would have if it were chosen.
expose_candidate <- function(object, candidate) {
  engine_of(object$model)$expose(object$fits[[candidate]], object$data, object$model)
}

# A candidate's labels for the rows that were used.
fitted_labels <- function(candidate, object) {
  label <- engine_of(object$model)$label
  if (is.null(label)) {
    return(unname(expose_candidate(object, candidate)$classification[object$data$layout$rows]))
  }
  label(object$fits[[candidate]], object$data, object$model)
}

# For the best candidate with this K: the `labels` of the rows in use, and the clusters' `names`.
candidate_clusters <- function(object, k) {
  candidate <- best_candidate(object, k)
  names <- component_names(object$fits[[candidate]], k)
  list(labels = fitted_labels(candidate, object), names = names)
}

# The same, but at the result's own K with any splits and merges.
clusters_at <- function(object, k) {
  if (k != object$k) {
    return(candidate_clusters(object, k))
  }
  labels <- unname(object$classification[object$data$layout$rows])
  list(labels = labels, names = component_names(object))
}

# Given labelings keep their own names for their clusters.
component_names <- function(exposed, k = exposed$k) {
  exposed$parameters$levels %||% as.character(seq_len(k))
}
