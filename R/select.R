# The entry point. It runs the stages in turn: data, fit, score, choose.

#' Choose the number of components
#'
#' @description
#' Use this to ask how many clusters a table has, and to label its rows. Name a `model` to count
#' something else, such as mutational signatures or the factors of a questionnaire.
#'
#' ```r
#' fit <- acdc_select(faithful)
#' fit$k                    # How many clusters
#' head(fit$classification) # Each row's cluster
#' autoplot(fit)            # Why
#' ```
#'
#' You should not need to tune anything. For more clusters or fewer, use [`update()`][update.acdc].
#' [acdc_explain()] says what sets each cluster apart.
#'
#' @section Which call:
#' | My data is | I call |
#' |---|---|
#' | Measurements or transformed markers, one observation a row | `acdc_select(x)` |
#' | A Seurat or SingleCellExperiment object | [RunACDC()] |
#' | Counts of mutations or genes, each sample a mix | `acdc_select(x, model = model_nmf())` |
#' | Mutation counts, to fit with COSMIC | `acdc_select(x, model = model_nmf(reference = cosmic))` |
#' | Questionnaire answers, or spectra | `acdc_select(x, model = model_factor())` |
#' | Several clusterings from another tool | `acdc_select(x, model = model_partitions(labels))` |
#' | One clustering with too many clusters | The same, with `merge = TRUE` in the model |
#' | Raw counts, each row of one kind | `acdc_select(x, model = model_poisson())` |
#' | A response that follows several lines | `acdc_select(x, model = model_regression(y ~ dose))` |
#'
#' @section Further reading:
#' * `vignette("how-it-works")`: the default and the paper's method, in pictures.
#' * [acdc_rule]: how K is chosen, and what `rho`, `lambda` and `min_width` do.
#' * [acdc_tree]: what the default counts as a cluster.
#' * [acdc_samples]: what `batch` does.
#' * [acdc_input]: the forms of data that are read, the notices, and the size limits.
#' * [acdc_paper]: the published method, and where the default departs from it.
#'
#' @param x A numeric matrix, data frame or vector, with one observation a row, or another of the
#'   forms in [acdc_input].
#' @param k `NULL`, or whole numbers from 1 to 200: the candidates. With `NULL`, models of clusters
#'   and factorisations find their own range. The others try 1 to 10, or fewer for small data.
#' @param model `NULL` or a model, such as [model_gaussian()], which links to the others. `NULL` is
#'   the tree of clusters; or the model of a calibration given as `rho`; or, if you name a
#'   `discrepancy`, `model_gaussian()`.
#' @param discrepancy `NULL` or a measure of misfit, such as [discrepancy_kl()]. `NULL` is the
#'   model's default.
#' @param rho `NULL`, a non-negative number or a result of [acdc_calibrate()]: the misfit to
#'   forgive in each component. A larger value gives fewer components.
#' @param min_width `NULL` or a non-negative number: how wide a range of `rho` a K must win
#'   over to be chosen.
#' @param lambda `NULL` or a non-negative number: the price of each component.
#' @param ... Must be empty.
#' @param batch `NULL`, a vector with each row's sample, or a data frame of several such variables.
#'   Or the names of the columns of `x`, or of an object's metadata, that hold them. For a list of
#'   tables, it may have one entry a table. A difference between samples is then no evidence for a
#'   cluster: see [acdc_samples]. For genomes with exomes, see [model_nmf()].
#' @param preset A string: `"default"`, or `"paper"` for the published recipe in [acdc_paper]. A
#'   calibration given as `rho` brings its own.
#' @param na_rm `TRUE` or `FALSE`: whether to leave out the rows that have a missing value. They get
#'   `NA` results, here and in [`predict()`][predict.acdc]. A factor analysis instead uses the
#'   answers that they have: see [model_factor()].
#' @param as_is `FALSE`, `TRUE` or the names of columns: what to fit as it is, though it looks like
#'   an id, a copy or a code for missing. `TRUE` overrules every such check: see [acdc_input].
#' @param weighted `NULL`, `TRUE` or `FALSE`: whether components count by their size, or equally.
#' @param trust_largest `TRUE` or `FALSE`: whether all of the largest K's range of `rho` counts. It
#'   always does for the tree, [model_graph()], [model_partitions()] and the paper's recipe.
#' @param distribute `TRUE` or `FALSE`: whether to spread the candidates over the current
#'   [future::plan()], once their starts are found. The result is the same. See [acdc_batch()].
#' @param seed `NULL` or a whole number. Without it, [set.seed()] governs the result. With it, R's
#'   own random state is left alone.
#' @param threads `NULL` or a whole number. The result does not depend on it. See
#'   [acdcselect-package] for the default.
#' @return An object of class `acdc`: plain R data, which can be saved. These fields are public.
#' * `k`: the chosen number of components. `rho`: a tolerance at which it wins.
#' * `intervals`: a data frame of `k`, `from`, `to` and `candidate`: who wins where.
#' * `discrepancies`: a data frame of `k`, `component`, `weight`, `discrepancy`, `size` (its rows),
#'   `used` (the rows behind the estimate), `estimated` and `candidate`.
#' * `candidates`: a data frame of `k`, `candidate`, `status`, `reason`, `loglik`, `df` and, for
#'   labelings, `label`. A fit that failed, or has an empty component, does not compete.
#' * For clusters, `classification` and `confidence`: each input row's most probable component,
#'   and the chance that a rerun on like data puts it there (for a named model, its probability);
#'   and `parameters`: `weights`, `means`, `variances` and any `covariances`. In the default model
#'   these describe each cluster as one Gaussian, and play no part in the choice.
#' * For factorisations, `components` (K by features), their transpose `loadings`, and `scores`
#'   (input rows by K). With a `reference`, also each input row's `cosine` with its fit.
#' * For labelings or fits made elsewhere, `labeling`: the name of the winner.
#' * `model`, `discrepancy`, `seed`, `package_version` and `format_version`.
#'
#' It also holds the fitted data, so that `update()` and the plots need nothing else. Of the
#' variables around a formula or a custom model's functions, it has a copy of those that they use,
#' and no others.
#' @seealso [`update()`][update.acdc] to choose again, split or merge;
#'   [`autoplot()`][autoplot.acdc], [`predict()`][predict.acdc] and [`tidy()`][tidy.acdc];
#'   `vignette("acdcselect")` to get started.
#' @references Li, J., Nguyen, N., Lai, M., Paschalidis, I. Ch. and Huggins, J. H. Robust Model
#'   Selection for Discovery of Latent Mechanistic Processes.
#' @examples
#' skewed <- simulate_skew_normal(3000, location = c(-3, 3), scale = 1, shape = -10, seed = 1)
#' fit <- acdc_select(skewed$x, seed = 1)
#' fit
#' autoplot(fit)
#'
#' # The paper's recipe
#' acdc_select(skewed$x, preset = "paper", seed = 1)
#' @export
acdc_select <- function(
  x,
  k = NULL,
  model = NULL,
  discrepancy = NULL,
  rho = NULL,
  min_width = NULL,
  lambda = NULL,
  ...,
  seed = NULL,
  threads = NULL
) {
  UseMethod("acdc_select")
}

#' @rdname acdc_select
#' @export
acdc_select.default <- function(
  x,
  k = NULL,
  model = NULL,
  discrepancy = NULL,
  rho = NULL,
  min_width = NULL,
  lambda = NULL,
  ...,
  batch = NULL,
  preset = c("default", "paper"),
  na_rm = FALSE,
  as_is = FALSE,
  weighted = NULL,
  trust_largest = FALSE,
  distribute = FALSE,
  seed = NULL,
  threads = NULL
) {
  check_no_reference(...names())
  check_no_dots()
  k <- check_k(k)
  run <- c(new_run(seed, threads), list(distribute = check_flag(distribute)))
  request <- check_request(rho, min_width, lambda, weighted, trust_largest)
  method <- check_method(model, discrepancy, request$rho, check_preset(preset, request$rho))
  source <- as_source(x, batch, check_flag(na_rm), check_as_is(as_is))

  analysis <- new_analysis(source, k, method, request, run)
  scored <- fit_and_score(analysis, run)
  result <- new_result(with_choice(scored))

  inform_copies(result$data)
  warn_about_fits(result)
  warn_about_choice(result)
  engine_of(result$model)$notify(result)
  if (is.null(batch)) {
    inform_samples(result, source$metadata, source$corrected)
  } else if (is_clustering(result)) {
    inform_further_samples(result, source$metadata)
    inform_moved(result)
  }
  without_callers_frames(result)
}

check_k <- function(k) {
  if (!is.null(k)) sort(unique(check_counts(k, max = max_components)))
}
