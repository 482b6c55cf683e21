#' Rows from several samples
#'
#' @description
#' Read this if your rows come from several donors, runs or plates. Uncorrected, each population
#' tends to give one cluster for each sample. With `batch`, a difference between samples is no
#' evidence for a cluster, and a difference within a sample is.
#'
#' ```r
#' runs <- data.frame(faithful + c(0, 8), run = c("a", "b")) # Every other row is shifted
#' acdc_select(runs)$k
#' acdc_select(runs, batch = "run")$k
#' ```
#'
#' `batch` works with the default model and with [model_partitions()], on tables, cytometry and
#' single-cell objects. On a corrected reduction, such as Harmony's, it removes what shift is left.
#'
#' @section The steps:
#' 1. **Test.** The tree of [acdc_tree] is grown as usual. If its pieces hold the samples in shares
#'    that chance explains (a chi-squared test on 999 shuffles), it is kept as it is.
#' 2. **Match.** Two clusters are one population if they hardly share a sample, each is clearly the
#'    other's nearest cluster in its samples, and the samples that hold both show under three
#'    quarters of their gap. So a type that only one sample has survives, if it stands apart there.
#' 3. **Shift each sample.** The shift that its populations have in common is taken from all its
#'    rows, and the tree grows again. If centring each sample overlays their clusters three
#'    times as well, that is done instead. With no shift in common, the steps end here.
#' 4. **Shift each population.** Clusters are matched again, each sample's mean in each population
#'    is moved to the common centre, and the tree grows a last time.
#'
#' Shifts that so few rows could show by chance are shrunk to zero. The three trees take about three
#' times as long as one. `print()` says how large the shifts were, and how many clusters there were
#' before.
#'
#' @section Limits:
#' * Samples of one type each, as sorted ones are, cannot be told from one type with a batch effect.
#'   So `batch` is refused if most samples have 80% of their rows in one cluster, and aligning would
#'   join some that share no second cluster. If they are one type, add `as_is = TRUE`.
#' * A real difference that every cluster of a sample shares is removed too. If a treatment's effect
#'   is what you seek, do not give that as `batch`.
#' * Only shifts are removed, not changes of scale or shape.
#' * In few columns, a shift as large as the gaps between clusters is undone only if the samples
#'   hold the clusters in similar shares.
#' * In shifted samples, two related types that are each in one sample can be taken for one.
#' * In [`predict()`][predict.acdc], a new row takes the mean shift of the fitted rows around it. If
#'   `newdata` has the column of samples, or one called `batch`, those of its own sample count. You
#'   are warned if that matters and it is absent. Fit a new sample together with the others.
#' * `parameters`, the plots and [acdc_compare()] show the rows as they were given, unshifted.
#'
#' @section Without `batch`:
#' A message tells you if the clusters follow a column of samples, or if an object has a corrected
#' reduction that was not used. Both are known by their names, such as `orig.ident`, `donor` and
#' `harmony`. Where each sample is one cluster, it says that instead, and does not advise `batch`.
#' @name acdc_samples
NULL
