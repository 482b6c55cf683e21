# Converts results, calibrations and stabilities of earlier releases to today's format. The
# constants and labels here are those of the release that saved them, so they never change.

# Checks and converts a result. Every method calls this first.
as_current <- function(object, name = rlang::caller_arg(object)) {
  check_class(object, "acdc", "a result of `acdc_select()`", name = name)
  # Each step takes one format to the next.
  steps <- list(from_format_1, from_format_2, from_format_3)
  for (step in steps[seq_along(steps) >= check_version(object, name)]) {
    object <- step(object)
  }
  object$format_version <- format_version
  object
}

from_format_1 <- function(result) {
  result$defaults <- rule_of_format_1(result)
  result$data <- data_of_format_1(result$data, result$model)
  result
}

from_format_2 <- function(result) {
  result$defaults$flat_only <- result$rule$flat_only <- FALSE
  # Every cell was scaled to length 1.
  if (!is.null(result$data$normalisation)) {
    result$data$normalisation$power <- 1
    if (!is.null(result[["packed"]])) result$packed$largest <- 1
  }
  result
}

from_format_3 <- function(result) {
  names(result$data)[names(result$data) == "batch"] <- "samples"
  names(result$data$layout)[names(result$data$layout) == "batch_name"] <- "sample_column"
  # A cell's length was taken with the same weights as its direction.
  normalisation <- result$data$normalisation
  if (!is.null(normalisation)) {
    result$data$normalisation$for_length <- normalisation[names(normalisation) != "centre"]
  }
  if (!is.null(result[["components"]])) {
    result$loadings <- t(result$components)
  }
  if (!is.null(result[["cell_totals"]])) {
    result$totals_from <- list(assay = result$assay, features = result$data$layout$column_names)
  }
  if (!is.null(result[["packed"]])) {
    result <- unpack_result(result)
  }
  if (!is.null(result$data$tree$alignment)) {
    result$data$alignment <- alignment_of_format_3(result$data)
    result$data$tree$alignment <- NULL
  }
  chosen <- result[c("rule", "intervals", "choice")]
  result$choice$cautions <- diagnose(c(score_table(result), chosen))
  result
}

# Each row had a shift, from a table. The anchor of each sample in each leaf takes their mean.
alignment_of_format_3 <- function(data) {
  old <- data$tree$alignment
  shifts <- old$shifts$table[old$shifts$rows, , drop = FALSE]
  samples <- as_codes(data$samples)
  leaves <- as_codes(data$tree$leaves)
  common <- group_means(shifts, samples)
  anchors <- leaves + max(leaves) * (samples - 1)
  own <- matrix(0, max(leaves) * max(samples), ncol(shifts))
  own[sort(unique(anchors)), ] <- group_means(shifts - common[samples, , drop = FALSE], anchors)
  field <- list(
    map = data$tree$classifier$map,
    centres = group_means(data$x - shifts, leaves),
    log_weights = log(count_pairs(samples, leaves) + 0.1),
    shifts = own
  )
  c(
    list(gains = 0 * common + 1, offsets = -common, field = field, samples = samples),
    old[c("typical_shift", "k_before")]
  )
}

# In an object, a large result had each value as a two-byte integer, and its cells' names only once.
unpack_result <- function(result) {
  packed <- result$packed
  layout <- result$data$layout
  n <- length(layout$rows)
  from_bytes <- function(bytes) {
    readBin(bytes, "integer", n, size = 2, endian = "little") / 32767 * packed$largest
  }
  x <- vapply(packed$columns, from_bytes, numeric(n))
  dimnames(x) <- list(layout$row_names[layout$rows], packed$names)
  result$data$x <- x
  names(result$classification) <- names(result$confidence) <- layout$row_names
  result$packed <- NULL
  result
}

as_current_calibration <- function(calibration, name) {
  version <- check_version(calibration, name)
  settings <- calibration$settings
  if (version == 1) {
    calibration$model <- from_format_1_label(settings$model, format_1_models)
    calibration$discrepancy <- from_format_1_label(settings$discrepancy, format_1_discrepancies)
    calibration$discrepancy[names(settings$estimator)] <- settings$estimator
  }
  if (version < 4 && identical(settings$preset, "paper")) {
    calibration$settings$stable_range <- if (version == 3 && isTRUE(settings$flat_only)) {
      list(flat_only = TRUE)
    } else {
      # Format 2 measured the whole of each range, and for clusters also against the first range.
      share <- if (grepl("of the noise", settings$discrepancy)) 0 else 0.2
      list(flat_only = FALSE, width_floor = 0.2, width_share = share)
    }
  }
  calibration$format_version <- format_version
  calibration
}

# Before format 3, only a factorisation's components were rated. Before format 4, none had
# `support`, and no `changes` were counted.
as_current_stability <- function(stability) {
  stability$measure <- stability$measure %||% "cosine"
  if (!is.null(stability$components)) {
    stability$components$support <- stability$components$support %||% NA_real_
  }
  stability
}

check_version <- function(object, name) {
  if (!isTRUE(object$format_version <= format_version)) {
    remedy <- "Update the package."
    abort_acdc("version", "`{name}` was saved by a newer acdcselect, or is damaged.", remedy)
  }
  object$format_version
}

data_of_format_1 <- function(data, model) {
  spec <- data[["spec"]]
  kept <- data[intersect(names(data), names(formals(new_data)))]
  kept$limits <- new_limits(data[["most"]], data$most_reason, data$most_by_default)
  if (!is.null(spec)) {
    kept$family <- c(
      list(name = spec$family %||% "poisson", covariance = model$covariance),
      spec[intersect(names(spec), c("centre", "scale", "floor", "dimension", "predictors"))]
    )
    kept$df <- c(own = spec$own_df, shared = spec$shared_df)
    kept$lifted_floor <- spec$lifted_floor
  }
  # The lengths of cells were not kept. Their weights bound the root mean square, and three times
  # that keeps new cells from being called outside.
  if (!is.null(kept$normalisation)) {
    kept$lengths <- rep(3 * sqrt(sum(kept$normalisation$weights^(-2 / 3))), nrow(kept$x))
  }
  do.call(new_data, kept, quote = TRUE)
}

rule_of_format_1 <- function(object) {
  family <- object$model$family
  if (family %in% c("nmf", "factor")) {
    return(factor_rule_of_format_1(object))
  }
  if (family == "graph" || (family == "partitions" && object$discrepancy$method == "projected")) {
    lambda <- min(1.7 / sqrt(min(nrow(object$data$x), 20000)), 0.25 / max(object$candidates$k))
    return(new_rule(lambda, width_floor = 0.05, poor_fit = 0.4))
  }
  new_rule(
    lambda = if (family == "regression") 0.04 else 0.05,
    width_floor = if (family == "regression") 0.1 else 0.2,
    width_share = 0.2,
    width_ceiling = if (family == "poisson") 6 else 2,
    poor_fit = 0.4
  )
}

factor_rule_of_format_1 <- function(object) {
  x <- object$data$x
  rows <- min(nrow(x), object$discrepancy$max_points)
  error <- sqrt(2 * (object$discrepancy$bins - 1) * ncol(x)) / (2 * rows)
  table <- object$discrepancies
  misfit <- min(tapply(table$weight * pmax(0, table$discrepancy), table$candidate, sum))
  own_noise <- object$model$family == "factor" && is.null(object$data[["noise"]])
  width <- max(2 * error, if (own_noise) 0.4 else 0.05)
  new_rule(
    lambda = max(0.2 * error, min(misfit, 3 * error)),
    width_floor = width,
    width_share = 0.2,
    width_ceiling = 3,
    poor_fit = 5 * max(width, 0.2)
  )
}

# A calibration of format 1 kept only the labels of its model and discrepancy, such as "Gaussian
# mixture, full covariance". The first phrase names a constructor, and any others its arguments.
format_1_models <- alist(
  "Gaussian mixture" = model_gaussian(),
  "Poisson mixture" = model_poisson(),
  "Graph communities" = model_graph(),
  "Poisson NMF" = model_nmf(),
  "Factor analysis" = model_factor(nonnegative = FALSE),
  "Non-negative Gaussian factors" = model_factor(nonnegative = TRUE),
  "Non-negative Gaussian factors that sum to one" = model_factor(sum_to_one = TRUE)
)

format_1_discrepancies <- alist(
  "nearest-neighbour KL" = discrepancy_kl("knn"),
  "per-coordinate KL" = discrepancy_kl("marginal"),
  "per-coordinate KL of the noise" = discrepancy_kl("marginal"),
  "projected KL" = discrepancy_kl("projected"),
  "plug-in KL" = discrepancy_kl("plugin"),
  "Sinkhorn distance" = discrepancy_sinkhorn(),
  "squared MMD" = discrepancy_mmd()
)

# A phrase that is not listed states a default.
format_1_arguments <- list(
  "full covariance" = c(covariance = "full"),
  "shared covariance" = c(covariance = "shared"),
  "spherical covariance" = c(covariance = "spherical"),
  "drawn membership" = c(membership = "drawn"),
  "multiplicative updates" = c(method = "multiplicative"),
  "own noise level" = c(noise = "own"),
  "shared noise level" = c(noise = "shared"),
  "cosine cost" = c(cost = "cosine"),
  "raw" = c(debias = FALSE)
)

# Returns NULL for a model of the user's own formula, functions or fits, which the label lacks.
from_format_1_label <- function(label, constructors) {
  phrases <- strsplit(label, ", ", fixed = TRUE)[[1]]
  if (phrases[1] %in% names(constructors) && !"given fits" %in% phrases) {
    arguments <- unlist(lapply(unname(format_1_arguments[phrases[-1]]), as.list), recursive = FALSE)
    eval(rlang::call_modify(constructors[[phrases[1]]], !!!arguments))
  }
}
