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
#' fit <- acdc_select(runs, batch = "run")
#' fit$k
#' head(predict(fit, type = "aligned"))
#' acdc_abundance(fit)
#' ```
#'
#' `batch` works with the default model and with [model_partitions()], on tables, cytometry and
#' single-cell objects. On a corrected reduction, such as Harmony's, it removes what shift is left.
#' `vignette("studies")` goes from counts to a figure. To label a later sample, see [acdc_new_rows].
#' [model_nmf()] takes `batch` too, in a way of its own.
#'
#' @section Designs:
#' * **Several variables,** crossed or nested: `batch = c("donor", "library")`, or a data frame.
#'   Each combination is a sample. Its shift is the sum of its variables' effects, and of what it
#'   plainly shows beyond those, so a small one borrows from the others.
#' * **A list of tables,** one a sample: `acdc_select(tables, batch = names(tables))`. Their columns
#'   are matched by name, and the result has their rows in turn. To give more variables, use a data
#'   frame with a row for each table.
#'
#' @section The aligned rows:
#' `predict(fit, type = "aligned")` gives the rows as they were clustered. A table's are in its own
#' units. Cells are also weighted, as in [acdc_tree]. [RunACDC()] stores them as a reduction:
#'
#' * Seurat: `RunUMAP(cells, reduction = "acdc", dims = 1:20)`.
#' * scater: `runUMAP(cells, dimred = "ACDC", name = "UMAP_ACDC")`.
#'
#' The plots and the report draw the aligned rows, or such a map: one that Seurat logged as made
#' from them, or that has "acdc" in its name. Any other map is marked as uncorrected, and so is one
#' of an earlier alignment. The reduction is that of the latest run with `batch`. `parameters`,
#' the markers and [acdc_compare()] use the values that you gave.
#'
#' @section What was removed:
#' `print()` gives the typical shift, the range of the gains, and how many clusters there were
#' before. If one cluster moved by 3.5 standard deviations (SD) more in one sample than in its most
#' typical one, beyond the samples' common shifts, a message says so. That may be biology, such as
#' one type's response to a treatment. `summary(fit)$moved` lists every such case of ten rows or
#' more.
#'
#' @section The steps:
#' 1. **Test.** A tree of [acdc_tree] is grown. If its pieces hold the samples in shares that chance
#'    explains (a chi-squared test on 999 shuffles), nothing is aligned.
#' 2. **Match.** Two clusters are one population if they hardly share a sample, each is clearly the
#'    other's nearest cluster in its samples, and the samples that hold both show under three
#'    quarters of their gap. So a type that only one sample has survives, if it stands apart there.
#' 3. **Move each sample** by what its populations have in common. That is a shift and, unless the
#'    rows are a reduction of cells, a gain from 1/3 to 3 in each column. A gain is fitted to the
#'    distances between the populations and to their widths, and must show in the widths. If
#'    centring each sample overlays the clusters better, that is done instead. If no sample would
#'    move by 0.5 SD, nothing is aligned.
#' 4. **Repeat** steps 2 and 3 on a new tree, without the centring.
#' 5. **Shift each population,** twice, each time on a new tree. In each sample, each piece of the
#'    tree gets its population's own shift, and then a smaller one towards the other samples' rows
#'    nearby. A row takes the mean of those shifts, under Gaussian weights with an SD of 2.5. So the
#'    correction is smooth, with no seam at a cluster's border.
#'
#' Shifts and gains that so few rows could show by chance are shrunk to nothing. These steps read
#' 50,000 rows, shared equally by the samples but at least 500 of each, and their trees 10,000. All
#' rows are then aligned, and clustered once.
#'
#' @section Limits:
#' * Samples of one type each, as sorted ones are, cannot be told from one type with a batch effect.
#'   So `batch` is refused if most samples have 80% of their rows in one cluster, and aligning would
#'   join some that share no second cluster. If they are one type, add `as_is = TRUE`.
#' * A real difference that every cluster of a sample shares is removed too, and is not reported.
#'   Test a treatment's effect on the values that you gave, and never on the aligned ones.
#' * In few columns, a shift as large as the gaps between clusters is undone only if the samples
#'   hold the clusters in similar shares.
#' * In shifted samples, two related types that are each in one sample can be taken for one.
#' * A type of under about one row in 1,000 may be too rare for those trees. It then moves with its
#'   sample and its neighbours, and keeps any shift of its own.
#' * Reruns take the alignment as given, so the range of K does not include its doubt.
#'   [acdc_stability()] aligns each subsample anew.
#'
#' @section Samples that you did not name:
#' A message tells you if the clusters follow a column of samples that is not in `batch`, or if an
#' object has a corrected reduction that was not used. Both are known by their names, such as
#' `orig.ident`, `donor` and `harmony`. Where each sample is one cluster, it says that instead, and
#' does not advise `batch`.
#' @name acdc_samples
NULL
