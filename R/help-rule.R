#' How K is chosen
#'
#' @description
#' Read this to see why you got the K that you did, and what `rho`, `lambda` and `min_width` do.
#'
#' ```r
#' fit <- acdc_select(faithful)
#' autoplot(fit, "discrepancy") # Each cluster's misfit, beside the tolerance
#' update(fit, rho = 1)$k       # Forgive more, and get fewer clusters
#' ```
#'
#' @section The rule:
#' 1. **Try several values of K**, the number of components: clusters, signatures or factors.
#' 2. **Measure each component's misfit**, which the paper calls its *discrepancy*. A cluster that
#'    is really two has a large misfit.
#' 3. **Forgive misfit up to a tolerance, `rho`**, since real data never fits exactly.
#' 4. **Take the K with the lowest loss.** The loss is the misfit that was not forgiven, plus a
#'    small price, `lambda`, for each component. So the smallest K that leaves nothing to forgive
#'    wins.
#'
#' \if{html}{\figure{rule.png}{options: width=640 alt="Each cluster's misfit, for K = 1 to 4"}}
#' \if{latex}{\figure{rule.png}{options: width=5in}}
#'
#' In the picture, K = 1 and K = 2 each have a cluster whose misfit is over the line. K = 3 is the
#' first that has none, so it wins. K = 4 has none either, but pays for one more cluster.
#'
#' Move the line up, and a smaller K wins. Each K thus wins over a *range* of `rho`, which
#' `autoplot(fit, "loss")` shows. A wide range means a clear answer.
#'
#' With no model named, all this comes down to cutting a tree of clusters at `rho`: see [acdc_tree].
#'
#' @section Which tolerance:
#' By default `rho` has a fixed value, chosen on labelled data. Where no one value suits all data,
#' the choice is instead the first K, going up from `rho = 0`, whose range is *stable*: at least
#' `min_width` wide. That is the case for [model_gaussian()], [model_poisson()],
#' [model_custom()], any `discrepancy` that you name, and `preset = "paper"`.
#'
#' | You give | The choice is |
#' |---|---|
#' | `rho` | The K that wins at that tolerance |
#' | `min_width` | The K of the first range that wide |
#' | Both | The K of the stable range nearest to `rho` |
#'
#' A result of [acdc_calibrate()] can be given as `rho`. If the model would otherwise take the first
#' stable range, it then takes the stable range nearest to the calibrated value.
#'
#' @section The loss:
#' With misfits \eqn{D_j} and weights \eqn{w_j}, the loss is
#' \deqn{\sum_{j=1}^K w_j \max(0, D_j - \rho) + \lambda K.}{sum(w * max(0, D - rho)) + lambda * K.}
#' A weight is the component's share of the data, and ties go to the smaller K. Misfit is in nats,
#' the unit of the Kullback-Leibler (KL) divergence. Under a discrepancy with another unit, the
#' defaults are converted to it.
#'
#' @section Default settings:
#' `print()` shows the values that decided your result. Where the table gives a bound, they follow
#' the data's size or misfit.
#'
#' | Model | `rho` | `lambda` | `min_width` |
#' |---|---|---|---|
#' | None named | 0.087 | 0.000001, to break ties | |
#' | [model_graph()], [model_partitions()] | 0.087 | At least 0.01 | |
#' | [model_nmf()], [model_factor()] | 0.0006; signed factors 0.0001 | 1 to 5 times `rho` | |
#' | [`model_nmf(reference = )`][acdc_exposures] | 0.01 | 0.000001 | |
#' | [model_regression()] | 0.05 | 0.03 | |
#' | [model_gaussian()], [model_poisson()], [model_custom()] | | At most 0.05 | At least 0.2 |
#'
#' The models of the last row may merge a cluster that has under a few percent of the rows.
#'
#' @section When to look again:
#' * **A warning says that `k` stops too soon or starts too late.** Widen it. The largest K wins at
#'   a small `rho` merely because nothing larger was tried, so that part of its range does not count
#'   as stable, unless `trust_largest` is `TRUE`.
#' * **`print()` calls the choice weak.** No range was stable but the smallest K's, which never ends
#'   and here starts late. The widest of the others was taken.
#' * **`print()` calls the choice close.** Another K wins at a nearby tolerance.
#'
#' @seealso `vignette("how-it-works")` for pictures; [acdc_tree] for how the default measures a
#'   cluster; [acdc_paper] for the paper's settings.
#' @name acdc_rule
NULL
