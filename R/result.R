# Builds the result object from the scored candidates, before a K is chosen.

# Raise this, and add to R/result-migrate.R, whenever a saved result would differ in form.
format_version <- 4L

package_release <- function() {
  unname(getNamespaceVersion("acdcselect"))
}

new_acdc <- function(fits, data, model, discrepancy, run) {
  candidates <- candidate_table(fits)
  check_failed_candidates(candidates)
  warn_rough_discrepancies(candidates$k[vapply(fits, has_rough_discrepancy, logical(1))])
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

# Warns if some candidates could not be fitted, and stops if none could.
check_failed_candidates <- function(candidates) {
  failed <- candidates[candidates$status == "failed", ]
  if (nrow(failed) == nrow(candidates)) {
    reasons <- list_some(unique(failed$reason), 3)
    abort_acdc("fit", sprintf("No value of `k` could be fitted: %s.", reasons))
  }
  if (nrow(failed) > 0) {
    warn_acdc(
      "fit",
      sprintf("K = %s could not be fitted: %s.", describe_range(failed$k), failed$reason[1]),
      "The choice is among the others. See `$candidates`."
    )
  }
}

# Whether a component's discrepancy did not converge. Only Sinkhorn's is iterative.
has_rough_discrepancy <- function(fit) {
  !all(fit$scored$converged)
}

sinkhorn_stopped <- "Sinkhorn's iteration ran out of steps"

warn_rough_discrepancies <- function(k) {
  if (length(k) > 0) {
    k <- describe_range(k)
    warn_acdc(
      "convergence",
      sprintf("%s for K = %s, so those discrepancies are rough.", sinkhorn_stopped, k),
      "Raise `epsilon` in `discrepancy_sinkhorn()`, or lower its `penalty`."
    )
  }
}

# A candidate's status and the reason for it, as two strings.
fit_status <- function(fit) {
  empty <- sum(fit$scored$size == 0)
  if (has_failed(fit)) {
    c("failed", fit$reason)
  } else if (empty > 0) {
    c("empty component", paste(count_of(empty, "component"), "with no rows"))
  } else if (has_rough_discrepancy(fit)) {
    c("not converged", sinkhorn_stopped)
  } else if (isFALSE(fit$converged)) {
    c("not converged", paste("still improving after", count_of(fit$iterations, "iteration")))
  } else {
    c("ok", NA)
  }
}

# One row for each candidate.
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

# One row for each component of each candidate that was scored.
discrepancy_table <- function(fits) {
  scored <- lapply(fits, `[[`, "scored")
  column <- function(field) unlist(lapply(scored, `[[`, field), use.names = FALSE)
  k <- vapply(scored, function(one) length(one$weight), integer(1), USE.NAMES = FALSE)
  values <- column("discrepancy")
  estimated <- is.finite(values)
  candidate <- rep(seq_along(fits), k)
  # A component with no estimate must not look perfect, so it gets the worst known discrepancy of
  # its own candidate or the first. Using the others would let a loser change their losses.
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
