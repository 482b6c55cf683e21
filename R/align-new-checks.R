# Checks how a new sample was aligned, since a shift can put a new type on any old one.

# The most rows of a population that are read. Their shifts are nearly the same.
checked_rows <- 200

# Undoes the shifts that the evidence does not support, and sets the gap that is `forgiven` for each
# new row. `placed` is from `place_in_pool()`.
with_shifts_checked <- function(placed, pool, cluster, run) {
  fitted <- fitted_stages(placed, pool)
  members <- split(seq_along(pool$new_samples), pool$new_samples)
  is_changed <- FALSE
  for (i in seq_along(members)) {
    rows <- members[[i]]
    x <- rows_of(pool$new, rows)
    labels <- if (nrow(x) < least_telling_rows) rep(1L, nrow(x)) else as_codes(cluster(x)$labels)
    populations <- measure_populations(rows, labels, placed, pool, fitted)
    verdict <- judge_shifts(populations, placed$map, pool$typical_shift)
    if (verdict$is_supported) {
      placed$forgiven[rows] <- verdict$forgiven
      undone <- rows[verdict$is_undone[labels]]
      own <- populations$own_shifts[labels[verdict$is_undone[labels]], , drop = FALSE]
      placed$new[undone, ] <- placed$new[undone, , drop = FALSE] + own
      placed$forgiven[undone] <- -Inf
    } else {
      placed$new[rows, ] <- sweep(x, 2, fitted$mean_shift)
      placed$is_moved[rows] <- FALSE
      placed$unsupported <- c(placed$unsupported, pool$names[i])
    }
    is_changed <- is_changed || !verdict$is_supported || any(verdict$is_undone)
  }
  if (is_changed) {
    placed[c("gaps", "nearest")] <- find_gaps(placed$fitted, placed$new, placed$map, run)
  }
  placed
}

without_field <- function(alignment) {
  replace(alignment, "field", list(NULL))
}

# The fitted rows after their samples' `common` effects alone, and what was taken from the mean row:
# by those effects, and in all.
fitted_stages <- function(placed, pool) {
  common <- align_rows(pool$fitted, pool$fitted_samples, without_field(placed$alignment))
  list(
    common = common,
    common_shift = colMeans(pool$fitted - common),
    mean_shift = colMeans(pool$fitted - placed$fitted)
  )
}

# Describes the populations of one sample, whose `rows` have these `labels`: their `sizes`, their
# median `gaps`, and their `means` after the sample's `common_shift`. Their `own_shifts` and
# `whole_shifts` are from their nearest fitted rows, after that shift and before it.
measure_populations <- function(rows, labels, placed, pool, fitted) {
  read <- unlist(sampled_members(seq_along(rows), labels, max(labels), checked_rows))
  rows <- rows[read]
  given <- pool$new[rows, , drop = FALSE]
  common <- align_rows(given, pool$new_samples[rows], without_field(placed$alignment))
  from_nearest <- function(new, fitted) {
    group_means(new - neighbour_means(fitted, placed$nearest[rows, , drop = FALSE]), labels[read])
  }
  list(
    sizes = tabulate(labels),
    gaps = as.vector(tapply(placed$gaps[rows], labels[read], stats::median)),
    means = group_means(common, labels[read]),
    common_shift = colMeans(given - common) - fitted$common_shift,
    own_shifts = from_nearest(common, fitted$common),
    whole_shifts = from_nearest(sweep(given, 2, fitted$mean_shift), placed$fitted)
  )
}

# Whether the sample's shift `is_supported`, whether each population's own shift `is_undone`, and
# the gap that is `forgiven`.
judge_shifts <- function(populations, map, typical_shift) {
  length_of <- function(shifts) sqrt(whitened_squares(rbind(shifts), map))
  own <- length_of(populations$own_shifts)
  is_large <- populations$sizes >= least_sample_rows
  # Where every population differs from its match, a nearer new type cannot show.
  forgiven <- if (sum(is_large) > 2) {
    usual <- stats::quantile(own[is_large], 0.25, names = FALSE)
    min(forgiven_shifts * usual, length_of(populations$common_shift))
  }
  is_matched <- populations$gaps <= (forgiven %||% 0)
  is_outlying <- function(j) {
    others <- own[setdiff(which(is_large & is_matched), j)]
    length(others) > 0 && own[j] > max(reported_shift, outlying_shift * stats::median(others))
  }
  is_undone <- is_matched & vapply(seq_along(own), is_outlying, logical(1))
  telling <- is_large & is_matched & !is_undone
  whitened <- lapply(populations[c("means", "own_shifts")], function(x) {
    x[telling, , drop = FALSE] %*% map
  })
  most <- max(reported_shift, usual_shift * typical_shift, do.call(shown_shift, whitened))
  weights <- populations$sizes * (is_matched | !any(is_matched))
  shift <- stats::weighted.mean(length_of(populations$whole_shifts), weights)
  list(is_supported = shift <= most, is_undone = is_undone, forgiven = forgiven %||% 0)
}

# The largest shift that some pair of matched populations vouches for. One population fits anywhere.
# Two must also lie as their matches do, which tells more the farther apart and the more exact.
shown_shift <- function(means, own_shifts) {
  apart <- stats::dist(means)
  max(0, (apart^2 / stats::dist(own_shifts))[apart > reported_shift])
}
