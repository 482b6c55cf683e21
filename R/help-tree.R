#' How the default finds clusters
#'
#' @description
#' Read this to see exactly what [acdc_select()] and [RunACDC()] do when you name no model. They
#' grow a tree of clusters, and keep every split that is stronger than a tolerance. A cluster is
#' then a group of rows with a gap or valley around it, or one of several normals that overlap.
#'
#' ```r
#' fit <- acdc_select(iris[1:4])
#' autoplot(fit)         # Each split's strength, against the tolerance
#' autoplot(fit, "tree") # How the clusters would divide, if K were larger
#' ```
#'
#' This is the rule of [acdc_rule], with our own measure of a cluster's misfit: the strongest split
#' inside it, a rescaled score and not a divergence. Weights and the default `lambda` play no part.
#' For the published method, see [acdc_paper].
#'
#' @section The steps:
#' 1. **Copies.** Equal rows count once, unless chance explains them: the number of distinct rows,
#'    times each column's share of them with that value and its least gap over its median gap, is
#'    0.01 or more. If a quarter of the distinct rows have copies, all equal rows count once.
#' 2. **Scale.** Ties are spread as in [model_gaussian()]. Each column is divided by its standard
#'    deviation (SD), with 1% clipped at each end; within its two parts, if its best cut scores over
#'    \eqn{T = 1.97}. Over 64 columns are reduced to 2 to 64 principal components: those with over
#'    \eqn{(1 + \sqrt{d / n})^2} times the median column's variance (Marchenko and Pastur 1967).
#' 3. **Round.** Steps 4 to 8 cluster up to 5,000 rows. The data is whitened by the covariance
#'    within those clusters, its diagonal raised by 5%. The steps then run on all rows.
#' 4. **Link.** Each row lists its \eqn{k} nearest: \eqn{\sqrt{n}}, from 5 to 16. *Replicates* are
#'    a row's nearest few, up to \eqn{\sqrt{n} / 2}, if the next is 3 times as far. If two thirds of
#'    the rows have them, \eqn{\sqrt{3}} times is enough, and one of each set is kept. An *outlier*
#'    is set aside if its fifth neighbour is over 3 times as far as both the median row's and the
#'    30th percentile of its neighbours'. But three or four with that jump of \eqn{\sqrt{3}} around
#'    them, if they are a quarter of all outliers, are a piece. Past 37,000 rows of over 8 columns,
#'    a row searches only 10,000 around it.
#' 5. **Cut into pieces:** Louvain communities (Blondel et al. 2008) of the rows that list each
#'    other, with Jaccard weights, at the resolution \eqn{\log_{10}(4 n) / 2}{log10(4 n) / 2}. A
#'    *polish* is up to 8 steps of EM for Gaussians with one covariance, in which a row goes only
#'    where a neighbour is, and one row of each piece stays. Pieces of under 5 rows are then
#'    absorbed.
#' 6. **Merge** the touching pair with the least score, until one group is left. Groups touch by a
#'    link, or by the minimum spanning tree of the pieces' means. A merged group's score with a
#'    third is at least its parts' least *floor*: a pair's score, if computed, over
#'    \eqn{1 + 3 / \sqrt{m}} for the \eqn{m} rows of the smaller, or any higher floor that it
#'    inherited, up to \eqn{2 T}. At \eqn{0.8 T} and \eqn{0.95 T} the groups are polished, and each
#'    score or floor is so divided.
#' 7. **Cut.** A split's height is the greatest score at or below it. Those over \eqn{T} are kept.
#' 8. **Divide** a cluster into normals that overlap, if they beat a single bump (see below).
#' 9. **Label.** Any row goes to the likeliest of one Gaussian for each cluster, its covariance
#'    shrunk towards the pooled one by \eqn{d} rows, and there to the piece with the nearest mean.
#' 10. **Repeat.** Of 15,000 / \eqn{n} trees (odd, from 1 to 31), the consensus is kept: that with
#'     the greatest mean adjusted Rand index with them all, on 5,000 rows. One cluster needs a
#'     majority. A lone tree competes with the reruns, and yields to a lead of 0.02. Steps 2
#'     to 4 run 6,000 / \eqn{N} times, from once to once a tree, where \eqn{N} counts a row once for
#'     each 64 columns.
#'     It never yields to one cluster if it parts under 20 of those rows from the rest.
#'
#' The candidates are the cuts up to 3 K, and at least 20. A larger `k` halves the largest pieces.
#' [acdc_stability()] defines the reruns, and the range of K, support and confidence that they give.
#'
#' @section The score:
#' Groups \eqn{A} and \eqn{B} have \eqn{n_g} rows, means \eqn{\mu_g}, and covariances \eqn{C_g}
#' with the divisor \eqn{n_g}. Let \eqn{t_g} be proportional to \eqn{n_g / (n_g + 2 d)} and sum to
#' 1, \eqn{C = t_A C_A + t_B C_B}, and \eqn{s = (2 d / (2 d + n_A + n_B))^2}. Fisher's line is
#' \eqn{w = S^{-1} (\mu_B - \mu_A)}, with \eqn{S = (1 - s) C + s I tr(C) / d}. A row's *place*
#' leaves the row out (Lachenbruch and Mickey 1968). With \eqn{e = x - \mu_g} and
#' \eqn{h = e' S^{-1} e}, it is
#' \deqn{w' \mu_g + \frac{n_g}{n_g - 1} \, \frac{w' e \pm h / (n_g - 1)}{1 - (1 - s) t_g h / n_g},}{
#' w'mu_g + n_g / (n_g - 1) * (w'e +- h / (n_g - 1)) / (1 - (1 - s) t_g h / n_g),}
#' with a plus for \eqn{A}. Past \eqn{30 d} rows \eqn{h} is \eqn{d}, and past 4,000 they are
#' thinned.
#'
#' * **The gap** \eqn{G} is the distance between the median places, over the sum of each group's
#'   half distance from its 16th to its 84th percentile. Let \eqn{u} run from 0 to 1 between them.
#' * **The valley.** Let \eqn{c(u)} be 1 plus the rows within 1/6 of \eqn{u}. One bump with tails up
#'   to a Cauchy's has at least \eqn{b(u) = ((1 - u) / \sqrt{c(0)} + u / \sqrt{c(1)})^{-2}} (Koenker
#'   and Mizera 2010). \eqn{V} is the least of 1 and \eqn{(c / b) exp(0.8 \sqrt{1 / c + 1 / b})} at
#'   \eqn{u = 0.2, 0.3, \ldots, 0.8}.
#' * **The score** is \eqn{min(G, 1.9 / \sqrt{V}) f(V) / D}, and at least 0. Here
#'   \eqn{f(V) = max(V, 0.05)^{-0.35}} and \eqn{D = 1 + 1.75 \sqrt{p} / min(n_A, n_B)}, for \eqn{p}
#'   input columns, at most 64. For a single column, 1.75 is 5.
#' * **A tail.** Let \eqn{A} be \eqn{r > 25} times the size of \eqn{B}, with a Hill's index under 4
#'   past two such half distances. The score is then at most 1.9, unless the rows from 0.8 to 1.25
#'   exceed a power law, fitted past 0.3, by a binomial log-likelihood ratio of \eqn{4 log(r / 25)}.
#'   A pair that is held so has no floor.
#' * **The strength** is the gap \eqn{2 a}, in SD, of two equal normals with the same score
#'   \eqn{a f(V)}, where \eqn{V} is their mass at \eqn{u = 1/2} over that at 0. `rho` is their KL
#'   divergence from one normal. \eqn{T} is a strength of 3.27, and a gap past 10 is understated.
#'
#' @section Groups that overlap:
#' Normals with one covariance are fitted to up to 3,000 rows of a cluster, from its top 16 groups
#' (at most \eqn{1 + 0.3 n / P}) down to one, by Ward's merges. A part costs
#' \eqn{P = (d + 1) log(n) / 2}, as in BIC. Fits whose net gain is over 0 and within \eqn{P} of the
#' best are tried, best first. One stands if the \eqn{j} pairs on its minimum spanning tree:
#' * are \eqn{g > 2.6} SD apart, with a fifth of the pair and 10 rows on each side; and
#' * beat the best single bump (a two-piece generalised normal, of power 0.5 to 30) by
#'   \eqn{0.5 + d / 4 + j} nats less the log of the cluster's share of rows, none losing by over
#'   \eqn{j - 1}. Each pair is judged on 32 bins of its line, out to 3.5 SD or halfway to another
#'   part, with rows weighted by a unit normal of their distance from it. Misfit of the normals past
#'   20 nats counts against them.
#'
#' Rows then go to their likeliest part, and each pair splits at the height
#' \eqn{T (g / 2.6)^{0.25}}.
#'
#' @section Rings, arcs and bands:
#' With \eqn{r_j} the distance to the \eqn{j}th neighbour, the intrinsic dimension \eqn{q} is
#' \eqn{log(2)} over the log of the median of \eqn{r_k / r_{k/2}} (Levina and Bickel 2004). If it is
#' under 2.6, in two columns or more, there is one step of polish in all, and a Gaussian for each
#' piece.
#' * A score over \eqn{T} is lowered to that along the links, where a row's place is its shortest
#'   path to the border, and a link across counts 0.6 of its length. So an arc's halves are joined.
#' * A score is raised to \eqn{T f(W / 0.67) / D}, which parts a ring from its centre (Chazal et al.
#'   2013). \eqn{W} is the density on the \eqn{L} links across over that of the thinner group, times
#'   \eqn{exp(4 / \sqrt{L})}, or 0 with none. Densities are \eqn{r_k^{-q}}, on a link the geometric
#'   mean, and are averaged as fourth powers.
#'
#' @section Cells:
#' In place of step 2, each of 5 or more components is centred and multiplied by
#' \eqn{((1 - v_0 / v) / \sqrt{v})^{0.75}}, where \eqn{v} is its variance and \eqn{v_0} is 0.9 times
#' the least. A reduction with no order is weighted along its principal axes. Each cell is divided
#' by its Mahalanobis length to the power 0.7, which damps the effect of depth. Types hold gradients
#' that nobody counts, so heights are multiplied by \eqn{((min(H / n, 0.15) + 0.02) / 0.17)^{0.25}},
#' where \eqn{H} is the harmonic mean of the two sizes. No tail is fitted.
#'
#' @references
#' * Blondel et al. (2008). Fast unfolding of communities in large networks. *J. Stat. Mech.*,
#'   P10008.
#' * Chazal et al. (2013). Persistence-based clustering in Riemannian manifolds. *J. ACM* 60(6).
#' * Koenker and Mizera (2010). Quasi-concave density estimation. *Annals of Statistics* 38(5).
#' * Lachenbruch and Mickey (1968). Estimation of error rates in discriminant analysis.
#'   *Technometrics* 10(1).
#' * Levina and Bickel (2004). Maximum likelihood estimation of intrinsic dimension. *NIPS* 17.
#' * Marchenko and Pastur (1967). Distribution of eigenvalues for some sets of random matrices.
#'   *Mathematics of the USSR-Sbornik* 1(4).
#' @name acdc_tree
NULL
