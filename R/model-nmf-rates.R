# `batch` for counts: each group of rows sees each feature at a rate of its own, as exomes and
# genomes see mutation types. A fit's `rates` are features by groups.

# Numbers the samples, as `rate_groups`. The first has rates of 1, so the components are as it sees
# them. A subsample keeps the order that it has.
with_rate_groups <- function(data) {
  if (!is.null(data[["samples"]])) {
    by <- data$rate_groups %||% anchor_ranks(data)[data$samples]
    data$rate_groups <- match(data$samples, unique(data$samples[order(by)]))
  }
  data
}

# Known signatures are those of genomes. So a sample comes first if it is named as such, or else if
# it is not tiny and has most counts in a typical row.
anchor_ranks <- function(data) {
  is_genomes <- grepl("wgs|genom", levels(data$samples), ignore.case = TRUE)
  typical <- tapply(Matrix::rowSums(data$x), data$samples, stats::median)
  order(order(!is_genomes, tabulate(data$samples) < least_sample_rows, -typical))
}

# The group of each of these `rows` of the data. NULL without `batch`.
rate_codes <- function(data, rows = seq_len(nrow(data$x))) {
  data$rate_groups[rows]
}

# The sample that each of so many groups is, or NA if a subset has lost it.
rate_group_names <- function(data, count) {
  as.character(data$samples[match(seq_len(count), data$rate_groups)])
}

# The ratios of the groups' mean spectra, which are the rates if their rows are alike.
first_rates <- function(data) {
  if (!is.null(data$rate_groups)) {
    # No row counts for more than a typical one of its group, or a hypermutated one would decide.
    totals <- pmax(Matrix::rowSums(data$x), 1)
    weights <- pmin(1, stats::ave(totals, data$rate_groups, FUN = stats::median) / totals)
    spectra <- prop.table(rowsum(weights * as.matrix(data$x), data$rate_groups) + 1, 1)
    unname(t(spectra) / spectra[1, ])
  }
}

# The `parameters` as Rust reads them, for rows in these `groups`. Without rates, all start at 1.
with_groups <- function(parameters, groups, data) {
  if (!is.null(groups)) {
    rates <- parameters[["rates"]] %||% matrix(1, ncol(data$x), max(data$rate_groups))
    parameters$rates <- list(groups = groups, by_group = rates)
  }
  as.list(parameters)
}

grouped_parameters <- function(fits, data, rows = seq_len(nrow(data$x))) {
  lapply(parameters_of(fits), with_groups, rate_codes(data, rows), data)
}

# Rows by components: how many counts a score of 1 stands for, if the loadings sum to 1.
counts_per_score <- function(parameters, groups) {
  if (is.null(groups)) {
    return(1)
  }
  crossprod(parameters$rates, parameters$loadings)[groups, , drop = FALSE]
}

# The fitted values of rows in these `groups`.
fitted_counts <- function(parameters, groups) {
  values <- tcrossprod(parameters$scores, parameters$loadings)
  if (is.null(groups)) values else values * unname(t(parameters$rates))[groups, , drop = FALSE]
}

# How many free parameters the rates add.
rate_df <- function(data) {
  (max(1, data$rate_groups) - 1) * (ncol(data$x) - 1)
}

# The rates as users see them: samples by features.
shown_rates <- function(parameters, data) {
  if (!is.null(parameters[["rates"]])) {
    rates <- with_feature_names(t(parameters$rates), data)
    `rownames<-`(rates, rate_group_names(data, nrow(rates)))
  }
}

# Rates take up whatever a whole batch shares, so very uneven ones may hide a process of its own.
inform_uneven_rates <- function(result) {
  rates <- result$parameters[["rates"]]
  spread <- function(own) exp(diff(stats::quantile(log(own), c(0.05, 0.95))))
  uneven <- if (!is.null(rates)) rownames(rates)[apply(rates, 1, spread) > most_rate_spread]
  if (length(uneven) > 0) {
    inform_acdc(
      "moved",
      "The rates of {some(quoted(uneven))} vary over {most_rate_spread}-fold among the features,
       which is more than a platform explains. That may be biology.",
      "See `$parameters$rates`, and fit each batch alone to compare."
    )
  }
}

# Renames the rows of a result's rates after its samples, whose names an object keeps elsewhere.
with_rates_named <- function(result) {
  if (!is.null(result$data$rate_groups)) {
    rownames(result$parameters$rates) <- rate_group_names(
      result$data,
      nrow(result$parameters$rates)
    )
  }
  result
}

# The groups of new rows, which must be among the fitted ones.
new_rate_codes <- function(source, layout, data) {
  if (is.null(data$rate_groups)) {
    if (!is.null(source$samples)) {
      problem <- "The fit has no `batch`, so it has no rates for that of the new rows."
      abort_acdc("batch", problem, "Leave out `batch`, or fit the old and new rows together.")
    }
    return(NULL)
  }
  known <- rate_group_names(data, max(data$rate_groups))
  samples <- new_row_samples(source, layout, data) %||% rep(NA, length(layout$rows))
  groups <- match(samples, known, incomparables = NA)
  if (anyNA(groups)) {
    unknown <- unique(stats::na.omit(samples[is.na(groups)]))
    abort_acdc(
      "batch",
      if (length(unknown) == 0) "The fit has rates for each batch, but new rows have no `batch`.",
      if (length(unknown) > 0) say("The fit has no rates for the batch {some(quoted(unknown))}."),
      "Give `batch` as {listed(some(quoted(known[!is.na(known)])), ' or ')}, or fit the old and new
       rows together."
    )
  }
  groups
}
