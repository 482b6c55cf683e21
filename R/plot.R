# Chooses and draws a plot of a result.

#' Plot a result
#'
#' @description
#' Use this to see why a K was chosen, or what its clusters or components look like. `autoplot()`
#' returns a ggplot, and `plot()` draws it.
#'
#' ```r
#' fit <- acdc_select(iris[1:4])
#' autoplot(fit)             # Why this K
#' autoplot(fit, "clusters") # The rows, by cluster
#' autoplot(fit, "profile")  # What sets each cluster apart
#' ```
#'
#' @section Types:
#' * `"splits"`, for the default model, whose default it is: each split of the tree, strongest
#'   first, against the tolerance. A split's *strength* is the gap, in standard deviations (SD),
#'   between two equal normal clusters that would be as well separated. Those kept are orange, and
#'   those on which reruns differ are shaded.
#' * `"scree"`, for a factor analysis, whose default it is: the variance that each factor adds,
#'   against the most that is forgiven.
#' * `"loss"`, the default for other models: each K's loss against the tolerance rho. The lowest
#'   line wins. The strip below names the winners, and the chosen range is shaded. [acdc_rule]
#'   explains the terms.
#' * `"discrepancy"`: the misfit of every component of every K, beside the tolerance.
#' * `"misfit"`: the chosen components, worst first. One over the tolerance may hide another.
#'
#' For clusters:
#' * `"profile"`: a heat map of clusters by columns, from which to name populations. Each median is
#'   placed between its column's 1st and 99th percentiles. Of more than 50 columns, it shows those
#'   that differ most. With an object as `data`, it shows the genes in `columns`, or else each
#'   cluster's best markers.
#' * `"clusters"`: the rows, by cluster, with a mixture's densities (one column) or 95% ellipses.
#'   Beyond two columns it shows two principal components. Of large data it draws 20,000 rows,
#'   and more so that each cluster has 100, or all its own. The rarest, up to 2% of the points,
#'   have a dark rim.
#' * `"embedding"`: the clusters on a single-cell object's UMAP, t-SNE or first two dimensions.
#'   With `batch`, these three plots draw the aligned rows, or say that a map is uncorrected: see
#'   [acdc_samples].
#' * `"tree"`: how clusters split as K grows. Lines carry rows from one K to the next, and the
#'   broad, default and fine [levels][update.acdc] are marked. With `colour`, each cluster shows its
#'   mean of a gene or a number, or the category that two thirds of its rows have.
#'
#' For factorisations:
#' * `"exposures"`, for [model_nmf()]: each sample's components, stacked as counts and as shares. It
#'   is the default with a `reference`. Of more than 1,000 samples it draws an even spread.
#' * `"strengths"`, with a `reference`: each signature's [strength][acdc_exposures], against the
#'   tolerance.
#' * `"signatures"`: the usual bars of 96 substitutions, 78 doublets or 83 indels. Each bar is
#'   labelled if there are at most 16 components. Allow half an inch of height for each.
#' * `"loadings"`: each component's largest features. `"scores"`: each row's amounts.
#' * `"spectra"`: each component across the features, at their names if those are numbers.
#' * `"abundance"`: a map of each component's share of each pixel.
#'
#' @param object,x A result of [acdc_select()].
#' @param type `NULL` for the model's default, or a string: one of the plots listed under Types.
#' @param ... Passed from `plot()` to `autoplot()`, and otherwise must be empty.
#' @param columns For `"clusters"`: `NULL`, or the names or numbers of one or two columns to show.
#'   For `"profile"`: the same, for any number of columns, or with `data` the names of genes.
#' @param height For `"abundance"`: a whole number, the image's height. Rows are its pixels, down
#'   each column in turn. `NULL` serves if the image was given as an array.
#' @param colour For `"tree"`: `NULL`, a vector with one value a row, or a string: a fitted column,
#'   or a metadata column or gene of `data`.
#' @param data For `"tree"`: `NULL`, or the Seurat object, SingleCellExperiment or data frame in
#'   which to find `colour`. For `"profile"`: `NULL`, or the object that has the genes.
#' @param components For the plots of a factorisation: `NULL`, or the numbers of the components to
#'   draw, in order. Their names, as in `c(Water = 3)`, become the panels' titles. The signatures of
#'   a `reference` can be given by name.
#' @return A ggplot object; from `plot()`, invisibly.
#' @examples
#' fit <- acdc_select(faithful, seed = 1)
#' autoplot(fit)
#' autoplot(fit, "discrepancy")
#' autoplot(fit, "clusters")
#' @export
autoplot.acdc <- function(
  object,
  type = NULL,
  ...,
  columns = NULL,
  height = NULL,
  colour = NULL,
  data = NULL,
  components = NULL
) {
  check_no_dots()
  object <- as_current(object)
  engine <- engine_of(object$model)
  type <- check_choice(type %||% engine$default_plot, names(engine$plots), name = "type")
  draw <- engine$plots[[type]]
  # Each plot's function names the options that it takes.
  options <- mget(c("columns", "height", "colour", "data", "components"))
  for (name in setdiff(c("colour", "components"), names(formals(draw)))) {
    check_valid(options[[name]], FALSE, say("NULL for the {quoted(type)} plot"), null = TRUE, name)
  }
  rlang::exec(draw, object, !!!options[names(options) %in% names(formals(draw))])
}

#' @rdname autoplot.acdc
#' @export
plot.acdc <- function(x, ...) {
  plot <- autoplot(x, ...)
  print(plot)
  invisible(plot)
}

#' @export
plot.acdc_calibration <- plot.acdc

#' @export
plot.acdc_comparison <- plot.acdc

#' @export
plot.acdc_stability <- plot.acdc

#' @export
plot.acdc_explanation <- plot.acdc

#' @export
plot.acdc_abundance <- plot.acdc
