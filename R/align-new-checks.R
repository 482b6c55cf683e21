# Checks how a new sample was aligned, since a shift can put a new type on any old one.

# The most rows of a population that are read. Their shifts are nearly the same.
checked_rows <- 200

# Undoes the shifts that the evidence does not support, and sets the gap that is `forgiven` for each
# new row. `placed` is from `place_in_pool()`.
with_shifts_checked <- function(placed, pool, run) {
  fitted <- fitted_stages(placed, pool)
  members <- split(seq_along(pool$new_samples), pool$new_samples)
  is_changed <- FALSE
  for (i in seq_along(members)) {
    rows <- members[[i]]
    x <- rows_of(pool$new, rows)
    labels <- sketch_labels(x, pool$is_cells, run)
    populations <- measure_populations(rows, labels, placed, pool, fitted)
    verdict <- judge_shifts(populations, placed$map, pool$typical_shift)
    if (verdict$is_supported) {
      placed$forgiven[rows] <- verdict$forgiven
      is_undone <- verdict$is_undone[labels]
      undone <- rows[is_undone]
      shifts <- verdict$undone_shifts[labels[is_undone], , drop = FALSE]
      placed$new[undone, ] <- placed$new[undone, , drop = FALSE] + shifts
      placed$forgiven[undone] <- -Inf
    } else {
      placed$new[rows, ] <- sweep(x, 2, fitted$mean_shift)
      placed$is_moved[rows] <- FALSE
      placed$unsupported <- c(placed$unsupported, pool$names[i])
    }
    is_changed <- is_changed || !verdict$is_supported || any(verdict$is_undone)
  }
  if (is_changed) {
    found <- find_gaps(placed$fitted, placed$new, placed$map, run)
    placed[names(found)] <- found
  }
  placed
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

# Whether the sample's shift `is_supported`; the gap that is `forgiven`; whether each population's
# shift `is_undone`, and the `undone_shifts`.
judge_shifts <- function(populations, map, typical_shift) {
  length_of <- function(shifts) sqrt(whitened_squares(rbind(shifts), map))
  own <- length_of(populations$own_shifts)
  whole <- length_of(populations$whole_shifts)
  is_large <- populations$sizes >= least_sample_rows
  forgiven <- forgiven_gap(own[is_large], length_of(populations$common_shift))
  is_matched <- populations$gaps <= forgiven
  # One population may have moved far beyond its sample, or have moved where the others stayed.
  noise <- ncol(map) / pmin(populations$sizes, checked_rows)
  stand_out <- function(shifts, ratio) {
    are_outlying(sqrt(pmax(shifts^2 - noise, 0)), is_large & is_matched, ratio)
  }
  moved_alone <- stand_out(whole, outlying_shift[["whole"]])
  is_undone <- is_matched & (moved_alone | stand_out(own, outlying_shift[["own"]]))
  undone_shifts <- populations$own_shifts
  undone_shifts[moved_alone, ] <- populations$whole_shifts[moved_alone, ]

  telling <- is_large & is_matched & !is_undone
  whitened <- function(x) x[telling, , drop = FALSE] %*% map
  shown <- shown_shift(whitened(populations$means), whitened(populations$own_shifts))
  shift <- stats::weighted.mean(whole, populations$sizes * (telling | !any(telling)))
  list(
    is_supported = shift <= max(usual_shift * typical_shift, shown),
    forgiven = forgiven,
    is_undone = is_undone,
    undone_shifts = undone_shifts
  )
}

# Where every population has a shift of its `own`, a nearer new type cannot show. Without a `common`
# shift, that is no batch effect.
forgiven_gap <- function(own, common) {
  if (length(own) > 2) min(forgiven_shifts * stats::quantile(own, 0.25), common) else 0
}

# Whether each of the `shifts` is `ratio` times the median of the others that are `compared`.
are_outlying <- function(shifts, compared, ratio) {
  is_outlying <- function(j) {
    others <- shifts[setdiff(which(compared), j)]
    length(others) > 0 && shifts[j] > max(reported_shift, ratio * stats::median(others))
  }
  vapply(seq_along(shifts), is_outlying, logical(1))
}

# The largest shift that some pair of matched populations vouches for. One population fits anywhere.
# Two must also lie as their matches do, which tells more the farther apart and the more exact.
shown_shift <- function(means, own_shifts) {
  apart <- stats::dist(means)
  misfit <- stats::dist(own_shifts)
  most_misfit <- pair_misfit[[if (nrow(means) > 2) "among_more" else "alone"]]
  max(0, (apart^2 / misfit)[apart > reported_shift & misfit < most_misfit * apart])
}
