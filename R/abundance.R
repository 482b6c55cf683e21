# Counts each cluster in each sample.

#' Each cluster's share of each sample
#'
#' @description
#' Use this to compare the make-up of samples, and to test which clusters differ between conditions.
#'
#' ```r
#' runs <- data.frame(faithful, run = letters[1:4], shift = c("day", "night"))
#' fit <- acdc_select(faithful)
#' shares <- acdc_abundance(fit, sample = runs$run, condition = runs$shift)
#' tidy(shares)
#' autoplot(shares)
#' ```
#'
#' @section The test:
#' Samples are the replicates, not rows. For each cluster, the samples' shares are fitted to the
#' condition by a quasi-binomial [glm()], in which each sample counts equally and the dispersion is
#' estimated. Each condition is compared with the first by an F test, and the p-values are adjusted
#' by Benjamini and Hochberg's method. The first is a factor's first level, or else the first in
#' order. A numeric condition with more than two values is tested as a trend.
#'
#' * No p-value is below that of the binomial test, which allows for counting error alone. So a
#'   handful of rows cannot give a strong result.
#' * Each condition needs two samples or more. Otherwise you get the table, and no p-values.
#' * A cluster whose share is the same in all samples of each condition has no p-value.
#' * Shares sum to one, so if a large cluster grows, all the others seem to shrink.
#' * Samples are taken as independent. For pairs or covariates, give the table to your own model.
#'
#' @param x A result of [acdc_select()] that has clusters, or a Seurat or SingleCellExperiment
#'   object after [RunACDC()], whose active identities are then counted. For `tidy()`, a result of
#'   `acdc_abundance()`.
#' @param sample A vector with each row's sample, or a data frame of several. Or the names of
#'   columns: of the object's metadata, of `data`, or of the fit's `batch`. Each combination is a
#'   sample. `NULL` is the fit's `batch`.
#' @param condition `NULL`, a vector with each row's condition, or the name of such a column. Or a
#'   vector with each sample's, named by the samples.
#' @param ... Must be empty.
#' @param data `NULL`, or if `x` is a result: the object that holds its cells, or a data frame with
#'   the metadata of its rows.
#' @param names `NULL`, or a character vector with a name for each cluster, in their order. Clusters
#'   with the same name are counted as one.
#' @param object A result of `acdc_abundance()`.
#' @return A data frame of class `acdc_abundance`, with a row for each sample and cluster, zeros
#'   included: `sample`, any `condition`, `cluster`, `count`, and its `share` of the sample.
#'
#'   `tidy()` gives the tests, with a row for each cluster and each condition but the first:
#'   `cluster`, `term` (that condition), `estimate` (the log odds ratio of the mean shares, which is
#'   infinite if one is 0), `statistic` (F), `p.value` and `adj.p.value`.
#'
#'   `autoplot()` draws each sample's shares as a bar or, with a condition, as points by cluster.
#' @examples
#' fit <- acdc_select(iris[1:4], seed = 1)
#' plot <- rep(c("a", "b", "c", "d"), length.out = 150)
#' shares <- acdc_abundance(fit, plot, c(a = "dry", b = "dry", c = "wet", d = "wet"))
#' head(shares)
#' tidy(shares)
#' autoplot(shares)
#' @export
acdc_abundance <- function(x, sample = NULL, condition = NULL, ..., data = NULL, names = NULL) {
  check_no_dots()
  subject <- result_and_data(x, data, clusters_only = TRUE)
  if (!is_clustering(subject$result)) {
    remedy <- "Its rows' amounts are in `$scores`."
    abort_unsuited_model(subject$result, "`acdc_abundance()` needs clusters", remedy)
  }
  lookup <- row_lookup(subject$result, subject$data, subject$cells)
  samples <- joined_groups(abundance_samples(sample, lookup))
  clusters <- renamed_clusters(counted_clusters(subject), names)
  conditions <- if (!is.null(condition)) sample_conditions(condition, samples, lookup)
  table <- abundance_table(clusters, samples, conditions)
  if (!is.null(condition)) {
    inform_untested(table)
  }
  table
}

# A factor over the rows in use: an object's identities, or else the result's own clusters.
counted_clusters <- function(subject) {
  identities <- subject$identities[subject$result$data$layout$rows]
  if (all(is.na(identities))) {
    return(named_clusters(subject$result))
  }
  if (anyNA(identities)) {
    inform_acdc("left_out", "Left out {sum(is.na(identities))} cell{?s} with no identity.")
  }
  factor(identities)
}

renamed_clusters <- function(clusters, names) {
  if (is.null(names)) {
    return(clusters)
  }
  if (!is_text(names) || anyNA(names) || length(names) != nlevels(clusters)) {
    abort_argument("names", say("text with a name for each of {nlevels(clusters)} clusters"), names)
  }
  places <- match_by_name(levels(clusters), names(names), "names", "cluster")
  `levels<-`(clusters, as_utf8(as.character(names))[places %||% seq_along(names)])
}

# `conditions` has each sample's, or is NULL.
abundance_table <- function(clusters, samples, conditions) {
  counts <- table(clusters, samples)
  table <- data.frame(sample = factor(c(col(counts)), labels = levels(samples)))
  table$condition <- conditions[c(col(counts))]
  table$cluster <- factor(c(row(counts)), labels = levels(clusters))
  table$count <- as.integer(counts)
  table$share <- c(proportions(counts, 2))
  structure(table, class = c("acdc_abundance", "data.frame"))
}
