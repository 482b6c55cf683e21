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
#' @section Fine points:
#' With misfits \eqn{D_j} and weights \eqn{w_j}, the loss is
#' \deqn{\sum_{j=1}^K w_j \max(0, D_j - \rho) + \lambda K.}{sum(w * max(0, D - rho)) + lambda * K.}
#' A weight is the component's share of the data, so that a tiny one cannot outvote a large one. The
#' ranges are found exactly, and ties go to the smaller K. Misfit is in nats, the unit of the
#' Kullback-Leibler (KL) divergence.
#'
#' The largest K wins at a small `rho` merely because nothing larger was tried. So only the part of
#' its range that no larger K could take counts as stable, unless `trust_largest` is `TRUE`. A
#' warning says when `k` seems to stop too soon or start too late. The paper's preset counts less of
#' every range: see [acdc_paper].
#'
#' The smallest K's last range never ends. If nothing before it is stable and you gave no
#' `min_width`, it is chosen only if it starts within twice the default width. Otherwise the widest
#' earlier range is, and `print()` calls the choice weak.
#'
#' A component with too few rows to measure is given the worst misfit in its own K or the smallest
#' K.
#'
#' @section Default settings:
#' `print()` shows the values that decided your result. With each model's default discrepancy:
#'
#' * **Clusters, with no model named.** `rho` is 0.087. `lambda` is 0.000001, and only breaks ties.
#' * **[model_graph()] and [model_partitions()].** The same `rho`. `lambda` is
#'   `0.3 / sqrt(rows)`, and at least 0.01, so that a cluster is not cut in two for a slight gain.
#' * **[model_nmf()] and [model_factor()].** `rho` is 0.0006, or 0.0001 for signed factors. A
#'   component must remove as much misfit as the best fit still leaves: that is `lambda`, kept
#'   within 1 to 5 times the default `rho`. [model_factor()] first forgives slight patterns, so its
#'   misfit is what lies beyond those.
#' * **[model_regression()].** `rho` is 0.05, and `lambda` 0.03.
#'
#' Where the first stable range is taken (except by the paper's preset), the width has to follow the
#' data, since misfit differs tenfold between data sets. It is a fifth of the `rho` at which the
#' smallest K takes over. Outliers inflate that, so it is kept within the bounds below, where "best
#' misfit" is the least of any K.
#'
#' | Model | `lambda` | Most `min_width` | Least |
#' |---|---|---|---|
#' | [model_gaussian()], [model_custom()] | 0.05 | 2 x best misfit | 0.2 |
#' | [model_poisson()] | 0.05 | 6 x best misfit | 0.2 |
#' | [model_regression()], named discrepancy | 0.04 | 2 x best misfit | 0.1 |
#' | [model_partitions()], named discrepancy | 0.05 | 0.2 | 0.2 |
#' | The same with the projected KL, or [model_graph()] | 0.012 to 0.03 | 0.05 | 0.05 |
#'
#' In the last row, `lambda` is `1.7 / sqrt(rows)` within those bounds.
#'
#' The paper's `lambda` of 0.01 only separates the lines of a plot. This larger one also stops a
#' skewed cluster from being cut up for a slight gain. With many clusters each split gains less, so
#' the price falls: `lambda` is halved while `lambda * K` stays at 0.15 or more. Even so, these
#' models may merge a cluster that has under a few percent of the rows into another.
#'
#' A factorisation with a named discrepancy can resolve nothing finer than the standard error of its
#' estimate, `sqrt((bins - 1) * features / 2) / rows`, where `bins` is that of [discrepancy_kl()].
#' Its `lambda` is the best fit's misfit, kept within 0.2 to 3 standard errors. Its width is at most
#' 3 times the best misfit, but at least 2 standard errors or 0.05, whichever is more.
#'
#' The per-coordinate and plug-in KL are means over the columns, so for them these settings are
#' divided by the number of columns. For [discrepancy_sinkhorn()] and [discrepancy_mmd()] they are
#' converted from nats by scoring an example whose KL divergence is known: two merged normal
#' clusters. The raw Sinkhorn cost has no such scale, so its largest mean over the candidates stands
#' for one nat.
#'
#' @seealso [acdc_tree] for how the default measures a cluster; [acdc_paper] for the paper's
#'   settings.
#' @name acdc_rule
NULL
