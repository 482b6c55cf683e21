#' The paper's own method
#'
#' @description
#' Use `preset = "paper"` to repeat an analysis as Li and colleagues published it, or to compare it
#' with our default. For a new analysis the default is usually more accurate.
#'
#' ```r
#' skewed <- simulate_skew_normal(2000, k = 3, seed = 1)
#' acdc_select(skewed$x, preset = "paper")
#' ```
#'
#' @section The recipe:
#' The preset fills in what your call leaves open, so a `discrepancy`, `lambda` or other setting
#' that you name is kept. Without a `model`, it fits `model_gaussian("diagonal")`, to cells too.
#' Where the paper is silent, it follows the authors' programs.
#'
#' * **Clusters.** Misfit is the KL divergence, by nearest neighbours, or for [model_poisson()] from
#'   frequencies. Each row belongs to its most probable component. Components are weighted by their
#'   mixing proportions, and `lambda` is 0.01.
#' * **Flow cytometry**, which is `model_gaussian("full")`. The same, but each row's component is
#'   drawn from its posterior, and `lambda` is 10 divided by the number of rows.
#' * **Factorisations.** [model_nmf()] is plain Poisson, and [model_factor()] has
#'   `noise = "component"`. Misfit is the KL divergence of each component's noise in the rows that
#'   use it, summed over the features. Components count equally, and `lambda` is 0.01.
#'
#' Other models get the settings for clusters. The nearest-neighbour estimator is
#' `discrepancy_kl(neighbours = "adaptive", debias = FALSE, max_points = Inf)`. It uses every row,
#' so it is slow past some 100,000 rows.
#'
#' @section A stable range:
#' K is that of the first stable range of `rho`, or with a calibration, of the nearest one: see
#' [acdc_rule]. **The paper's text and its authors' program differ on what is stable.** The text's
#' automatic rule measures the whole range over which a K has the lowest loss. The program measures
#' only the *flat* part of it, from where that K's largest misfit falls below `rho`.
#'
#' The preset follows the program, which is what reproduces the published flow cytometry. A
#' `min_width` that you give is thus that of the flat part, and `trust_largest` has no effect. Where
#' only the smallest K's endless range is stable, the program takes that K. So does the preset if
#' you give a `min_width`; otherwise it may make a weak choice, as [acdc_rule] describes.
#'
#' A saved result or calibration keeps the definition of a stable range that it was made with.
#'
#' @section What we supply:
#' **The paper gives no width** for a stable range. We use 0.3 for flow cytometry, chosen on its
#' training samples alone. We use 0.2 for other clusters and 0.75 for factorisations, chosen on its
#' simulations and on a part of its image. The authors' single-cell program has 1.2, which does not
#' carry over to other studies. With a `discrepancy` in another unit, the width is converted to it,
#' and `lambda` is not.
#'
#' The range of K, the starts of each fit and the treatment of tied values are also ours: see
#' [model_gaussian()]. The authors add noise to flow cytometry data instead. Our NMF reaches the
#' Poisson fit by coordinate descent; `model_nmf("multiplicative")` has the paper's updates.
#'
#' @section Why it is not the default:
#' * The estimator depends on the columns' units, and falls far below zero in many columns. That
#'   reads as a perfect fit, and hides clusters; `print()` says when it happens. For 25 columns the
#'   paper itself turns to `discrepancy_kl("marginal", debias = FALSE)`.
#' * Distance from a Gaussian cannot tell one skewed cluster from two close ones. The default looks
#'   for a gap instead: see [acdc_tree].
#' * A rare cluster has almost no weight.
#' * Noise that is judged one feature at a time hides a faint signature, and takes overdispersion
#'   for more of them. The default looks for patterns across features: see [model_nmf()].
#'
#' `vignette("flow-cytometry")` and `vignette("tabula-muris")` show both beside the published
#' figures. `system.file("benchmarks", "README.md", package = "acdcselect")` goes through every
#' figure and table of the paper.
#'
#' @section The noise of a factorisation:
#' Each count is split among the components by a multinomial draw, and each part is put through its
#' randomised Poisson distribution function, to within 0.0001 above a mean of 16. A Gaussian
#' residual is split by the sequential conditioning of the paper's appendix. If the model is right,
#' this noise is uniform, and its misfit is measured from a histogram for each feature. With fewer
#' than 1,200 rows the mean of several draws is used. This misfit cannot always tell that the range
#' of K is too short, so give a generous `k`.
#'
#' @references Li, J., Nguyen, N., Lai, M., Paschalidis, I. Ch. and Huggins, J. H. Robust Model
#'   Selection for Discovery of Latent Mechanistic Processes.
#' @name acdc_paper
NULL
