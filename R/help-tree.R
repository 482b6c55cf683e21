#' How the default finds clusters
#'
#' @description
#' Read this to see exactly what [acdc_select()] and [RunACDC()] do when you name no model. They
#' grow a tree of clusters, and keep every split that is stronger than a tolerance. A cluster is
#' then a group of rows with a clear gap or valley around it, whatever its size, skew or shape.
#'
#' ```r
#' fit <- acdc_select(iris[1:4])
#' autoplot(fit)         # Each split's strength, against the tolerance
#' autoplot(fit, "tree") # How the clusters would divide, if K were larger
#' ```
#'
#' This is the rule of [acdc_rule], with our own measure of a cluster's misfit: the strongest split
#' inside it. The rule then comes down to cutting the tree at `rho`. The weights and the default
#' `lambda` play no part, and the "nats" are a rescaled score, not an estimated divergence. For the
#' published method, see [acdc_paper].
#'
#' @section The steps:
#' 1. **Copies.** Equal rows count once, unless the columns are so coarse that chance explains them:
#'    the number of distinct rows, times each column's share of them with that value, times its
#'    least gap between values over its median gap, is 0.01 or more. If a quarter of the distinct
#'    rows have copies, all equal rows count once.
#' 2. **Scale.** Tied values are spread evenly over the gap to the next value, and a pile at a
#'    limit is blurred by half its width (see [model_gaussian()]). Each column is divided by its
#'    standard deviation, with 1% clipped at each end. If its best cut in two scores over
#'    \eqn{T = 1.97}, the deviation is taken within the two parts. More than 64 columns are reduced
#'    to their principal components whose variance is over \eqn{(1 + \sqrt{d / n})^2} times the
#'    median column's (Marchenko and Pastur 1967): from 2 to 64 of them.
#' 3. **Round.** Steps 4 to 7 cluster up to 5,000 rows. The data is whitened by the covariance
#'    within those clusters, its diagonal raised by 5%. The steps then run on all rows.
#' 4. **Link.** Each row lists its \eqn{k} nearest: 16, or \eqn{\sqrt{n}} if less, and at least 5.
#'    *Replicates* are a row's nearest few, if the next is 3 times as far, up to \eqn{\sqrt{n} / 2}
#'    in a set. If two thirds of the rows have them, \eqn{\sqrt{3}} times is enough, and one of each
#'    set is kept. An *outlier* is set aside if the distance to its fifth neighbour is over 3 times
#'    both the median of all rows' and the 30th percentile of its neighbours'.
#' 5. **Cut into pieces.** Rows that list each other are joined, weighted by the Jaccard overlap of
#'    their lists. The pieces are Louvain communities (Blondel et al. 2008) at the resolution
#'    \eqn{\log_{10}(4 n) / 2}{log10(4 n) / 2}. A *polish* straightens their borders: up to 8
#'    steps of EM for Gaussians with one covariance, in which a row can only go where one of its
#'    neighbours is, and one row of each piece stays. A piece of under 5 rows then goes to its
#'    neighbours.
#' 6. **Merge.** Two groups touch if a row of one lists a row of the other, or if they hold pieces
#'    that the minimum spanning tree of the pieces' means joins. The touching pair with the least
#'    score is merged, until one group is left. Its score with a third group is never below its
#'    parts' least floor, where a pair's floor is its own score, if computed, over
#'    \eqn{1 + 3 / \sqrt{m}}, or any higher floor that it inherited. Here \eqn{m} is the rows of the
#'    smaller of the pair. Merging pauses when the least score passes \eqn{0.8 T}, and again at
#'    \eqn{0.95 T}. The groups are then polished and scored again. Each pair's new floor is its
#'    last score, or failing that its floor, over the same factor. No floor is over \eqn{2 T}.
#' 7. **Cut.** A split's height is the greatest score at or below it. Those over \eqn{T} are kept.
#' 8. **Repeat.** Steps 2 to 7 run 15 times, and the tree whose clusters have the greatest total
#'    adjusted Rand index with the others' is kept. Past 4,000 rows there are fewer trees, and past
#'    20,000 one. Wide rows count once for each 64 columns.
#'
#' @section The score:
#' Groups \eqn{A} and \eqn{B} have \eqn{n_g} rows in \eqn{d} columns, means \eqn{\mu_g}, and
#' covariances \eqn{C_g} with the divisor \eqn{n_g}.
#'
#' **The line** is Fisher's discriminant, with a covariance that is shrunk when rows are few. Let
#' \eqn{t_g} be proportional to \eqn{n_g / (n_g + 2 d)} and sum to 1, let
#' \eqn{C = t_A C_A + t_B C_B}, and let \eqn{s = (2 d / (2 d + n_A + n_B))^2}. Then
#' \deqn{S = (1 - s) C + s I \, \mathrm{tr}(C) / d, \qquad w = S^{-1} (\mu_B - \mu_A).}{
#' S = (1 - s) C + s I tr(C) / d,   w = S^-1 (mu_B - mu_A).}
#'
#' **A row's place** on it is corrected for the row's own pull on the line, as in leave-one-out
#' discriminant analysis (Lachenbruch and Mickey 1968). With \eqn{e = x - \mu_g} and
#' \eqn{h = e' S^{-1} e}, it is
#' \deqn{z = w' \mu_g + \frac{n_g}{n_g - 1} \,
#' \frac{w' e \pm h / (n_g - 1)}{1 - (1 - s) \, t_g h / n_g},}{
#' z = w'mu_g + n_g / (n_g - 1) * (w'e +- h / (n_g - 1)) / (1 - (1 - s) t_g h / n_g),}
#' with a plus for \eqn{A} and a minus for \eqn{B}. In a group of over \eqn{30 d} rows, \eqn{h} is
#' taken to be \eqn{d}, and one of over 4,000 is thinned evenly.
#'
#' **The gap** is \eqn{G = (m_B - m_A) / (\sigma_A + \sigma_B)}, where \eqn{m_g} is the median
#' place and \eqn{\sigma_g} is half the distance between the 16th and 84th percentiles.
#'
#' **The valley.** Let \eqn{c(u)} be 1 plus the rows of both groups within \eqn{(m_B - m_A) / 6} of
#' \eqn{m_A + u (m_B - m_A)}. One bump with tails up to a Cauchy's (Koenker and Mizera 2010) would
#' have at least \eqn{b(u) = ((1 - u) / \sqrt{c(0)} + u / \sqrt{c(1)})^{-2}}. The valley \eqn{V} is
#' the least of 1 and, for \eqn{u = 0.2, 0.3, \ldots, 0.8},
#' \deqn{\frac{c(u)}{b(u)} \exp\left(0.55 \sqrt{1 / c(u) + 1 / b(u)}\right).}{
#' c(u) / b(u) * exp(0.55 sqrt(1 / c(u) + 1 / b(u))).}
#'
#' **The score** is 0 if \eqn{G \le 0}, and otherwise
#' \deqn{\min(G, 1.9 / \sqrt{V}) \, f(V) / D, \qquad f(V) = \max(V, 0.05)^{-0.35}.}{
#' min(G, 1.9 / sqrt(V)) * f(V) / D,   f(V) = max(V, 0.05)^-0.35.}
#' The doubt is \eqn{D = 1 + 1.75 \sqrt{p} / min(n_A, n_B)}, for \eqn{p} input columns, at most 64.
#' For a single column, 5 takes the place of 1.75.
#'
#' **A split's strength** is the gap \eqn{2 a}, in standard deviations, between two equal normals
#' that would have its score: \eqn{a f(V_a)}. Here \eqn{V_a} is their mixture's mass within
#' \eqn{a / 3} of the midpoint, over its mass within \eqn{a / 3} of a mean. The split's value in
#' nats, the unit of `rho`, is that mixture's Kullback-Leibler divergence from the nearest normal.
#' The default tolerance \eqn{T} is a strength of 3.27. Sampling lowers a score, so in practice
#' normals part from about 4 standard deviations, and a gap past 10 is understated.
#'
#' @section Rings, arcs and bands:
#' Let \eqn{r_j} be a row's distance to its \eqn{j}th neighbour. The rows' intrinsic dimension
#' \eqn{q} is \eqn{log(2)} over the log of the median of \eqn{r_k / r_{k/2}} (after Levina and
#' Bickel 2004). If it is under 2.6, in two columns or more, straight borders will not do. The
#' pieces are polished for one step, merging never pauses, and the score is adjusted twice.
#'
#' * A score over \eqn{T} is lowered to the score *along the links*, if that is less. There a row's
#'   place is its shortest path to the border, negative in \eqn{A}, and a link across counts 0.6 of
#'   its length. So the halves of an arc are joined.
#' * A score is raised to \eqn{T f(W / 0.67) / D}, if that is more. \eqn{W} is the density on the
#'   border over that of the thinner group, as in ToMATo (Chazal et al. 2013), times
#'   \eqn{exp(4 / \sqrt{L})} for \eqn{L} links across; with no link it is 0. A row's density is
#'   \eqn{r_k^{-q}}, a link's is the geometric mean of its ends', and they are averaged as fourth
#'   powers. So a ring is parted from its centre.
#'
#' @section Cells:
#' Principal components of cells skip the scaling of step 2. Each is centred and multiplied by
#' \eqn{((1 - v_0 / v) / \sqrt{v})^{0.75}}, where \eqn{v} is its variance and \eqn{v_0} is 0.9 times
#' the least variance, so that those near the noise count for little. A reduction with no order is
#' weighted along its principal axes instead. Each cell is then divided by its length to the power
#' 0.45, which damps the effect of sequencing depth.
#'
#' Cell types also hold gradients and batches that nobody counts as types, so a small group must
#' stand further apart than a large one. A score is multiplied by
#' \eqn{((min(H / n, 0.15) + 0.02) / 0.17)^{0.25}}, where \eqn{H} is the harmonic mean of \eqn{n_A}
#' and \eqn{n_B}. The valley has no factor of caution (0 for 0.55). With fewer than 5 dimensions,
#' cells are treated as any table is.
#'
#' Dividing by length thins the centre of the data. So if all the cells lie evenly along one
#' gradient, it is often cut in two there. To check, cluster their components as a plain matrix.
#'
#' @section Labels:
#' Every row, fitted or new, goes to the likeliest of one Gaussian for each default cluster (for
#' rings, arcs and bands, each piece), and there to the piece with the nearest mean. A Gaussian's
#' covariance is shrunk towards the pooled one by \eqn{d} rows. `confidence` compares the nearest
#' piece of each cluster. `parameters` and `logLik()` describe each cluster as one Gaussian without
#' correlations; they play no part in the choice.
#'
#' The candidates are the tree's cuts, up to three times the chosen K, and at least 20 if there are
#' so many pieces. For a larger `k`, the largest pieces are halved.
#'
#' The tree holds every row, so no rare group is sampled away. Past about 37,000 rows of more than 8
#' columns, each row seeks its neighbours among the 10,000 or so rows around it, which is nearly
#' exact for a small group.
#'
#' @references
#' Blondel, Guillaume, Lambiotte and Lefebvre (2008). Fast unfolding of communities in large
#' networks. *Journal of Statistical Mechanics*, P10008.
#'
#' Chazal, Guibas, Oudot and Skraba (2013). Persistence-based clustering in Riemannian manifolds.
#' *Journal of the ACM* 60(6).
#'
#' Koenker and Mizera (2010). Quasi-concave density estimation. *Annals of Statistics* 38(5).
#'
#' Lachenbruch and Mickey (1968). Estimation of error rates in discriminant analysis.
#' *Technometrics* 10(1).
#'
#' Levina and Bickel (2004). Maximum likelihood estimation of intrinsic dimension. *Advances in
#' Neural Information Processing Systems* 17.
#'
#' Marchenko and Pastur (1967). Distribution of eigenvalues for some sets of random matrices.
#' *Mathematics of the USSR-Sbornik* 1(4).
#' @name acdc_tree
NULL
