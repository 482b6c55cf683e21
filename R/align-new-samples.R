# Aligns samples that a fit has not seen. They are pooled with some fitted rows, aligned as any
# study is, and judged there. Each new row is then carried to the fit's own space, which never
# changes.

# Does so for the `new` rows whose `samples` were not fitted. Returns the `rows` that were moved,
# with what `read_new_rows()` gives for them, and the samples whose shift is `unsupported`.
align_unfitted_samples <- function(new, samples, data) {
  rows <- which(!is.na(samples) & !samples %in% levels(data[["samples"]]))
  if (length(rows) < least_sample_rows) {
    return(NULL)
  }
  warn_dead_columns(rows_of(new$x, rows), samples[rows], data)
  fitted <- compared_fitted_rows(data)
  # The normalisation of cells overweights any dimension in which only a new sample varies.
  given <- function(own, rows) denormalised(rows_of(own$x, rows), own$lengths[rows], data)
  run <- fixed_run()
  pool <- new_pool(given(data, fitted), given(new, rows), factor(samples[rows]), data, fitted, run)
  aligned <- align_pool(pool, run)
  # With no shift to remove, the rows are judged in the fit's own space.
  if (is.null(aligned$alignment)) {
    return(NULL)
  }
  placed <- place_in_pool(pool, aligned, run)
  moved <- which(placed$is_moved)
  carried <- carry_over(placed, some_aligned_rows(data, fitted), same_columns = TRUE)
  c(
    list(rows = rows[moved], x = rows_of(carried, moved), unsupported = placed$unsupported),
    lapply(placed[c("outside", "most_confidence")], `[`, moved)
  )
}

# The `fitted` values are of these `rows` of the `data`, in any space that they share with the `new`
# ones. `samples` is a factor. Cells are normalised together.
new_pool <- function(fitted, new, samples, data, rows, run, is_cells = !is.null(data$lengths)) {
  # As measured, the steps hold about this many copies of the new rows.
  check_memory(10 * length(new), "Aligning these rows", "Label a few samples at a time.")
  most <- min(max(new_rows_ratio * nrow(fitted), tree_tuning$pilot_rows), compared_rows)
  drawn <- draw_by_group(samples, max(most %/% nlevels(samples), least_drawn_rows), run$seed)
  if (is_cells) {
    both <- rbind(fitted, rows_of(new, drawn))
    normalisation <- fit_normalisation(both, list(length = tree_cell_length), run)
    fitted <- normalise_cells(fitted, normalisation)$x
    new <- normalise_cells(new, normalisation)$x
  }
  own <- if (is.null(data$alignment)) rep(1L, length(rows)) else as_codes(data$samples[rows])
  list(
    fitted = fitted,
    fitted_samples = own,
    new = new,
    new_samples = max(own) + as.integer(samples),
    names = levels(samples),
    drawn = drawn, # The new rows from which the alignment is learnt.
    is_cells = is_cells,
    typical_shift = data$alignment$typical_shift %||% 0
  )
}

# Returns the `fitted` and `new` rows, aligned; for each new one its `nearest` fitted rows, whether
# it `is_moved`, whether it is `outside`, and its `most_confidence`; and the `unsupported` samples.
# `aligned` is from `align_pool()`.
place_in_pool <- function(pool, aligned, run) {
  placed <- c(aligned, find_gaps(aligned$fitted, aligned$new, aligned$map, run))
  placed$is_moved <- rep(!is.null(placed$alignment), nrow(pool$new))
  placed$forgiven <- numeric(nrow(pool$new))
  if (!is.null(placed$alignment)) {
    placed <- with_shifts_checked(placed, pool, run)
  }
  placed$outside <- placed$gaps > placed$forgiven
  placed$most_confidence <- confidence_limits(placed$outside, placed)
  placed
}

# The `alignment` or NULL, the `fitted` and `new` rows after it, and the `map` that whitens them.
align_pool <- function(pool, run) {
  x <- rbind(pool$fitted, rows_of(pool$new, pool$drawn))
  samples <- c(pool$fitted_samples, pool$new_samples[pool$drawn])
  used <- with_every_group(which(originals_of(x) == seq_len(nrow(x))), samples)
  x <- x[used, , drop = FALSE]
  if (!pool$is_cells) {
    x <- jittered(x, run)
  }
  grow <- tree_grower(x, pool$is_cells, run)
  study <- list(samples = samples[used], variables = list(), gains = !pool$is_cells)
  # The last tree is of rows that are nearly aligned, so its map saves growing another.
  map <- NULL
  keep_map <- function(x) {
    found <- sketch_clusters(x, grow, run)
    map <<- found$classifier$map
    found
  }
  alignment <- find_alignment(x, study, keep_map, run)
  list(
    alignment = alignment,
    fitted = align_rows(pool$fitted, pool$fitted_samples, alignment, run),
    new = align_rows(pool$new, pool$new_samples, alignment, run),
    map = map
  )
}

# Takes the new rows to the space in which the fitted rows are the `target`: by the linear map that
# best does so for those, and by what it misses for each row's nearest ones. With `same_columns`,
# each column is mapped to itself alone, which also suits more columns than rows.
carry_over <- function(placed, target, same_columns) {
  centred <- function(x) sweep(x, 2, colMeans(x))
  from <- centred(placed$fitted)
  if (same_columns) {
    slopes <- colSums(from * centred(target)) / colSums(from^2)
    linear <- function(x) x * rep(replace(slopes, !is.finite(slopes), 1), each = nrow(x))
  } else {
    slopes <- qr.coef(qr(from), centred(target))
    linear <- function(x) x %*% replace(slopes, is.na(slopes), 0)
  }
  missed <- neighbour_means(target - linear(placed$fitted), placed$nearest)
  `dimnames<-`(linear(placed$new) + missed, list(NULL, colnames(target)))
}
