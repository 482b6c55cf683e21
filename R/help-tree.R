#' How the default finds clusters
#'
#' @description
#' Read this to see what [acdc_select()] and [RunACDC()] count as a cluster when you name no model:
#' a group of rows with a clear gap or valley between it and its neighbours, whatever its size or
#' skew.
#'
#' ```r
#' fit <- acdc_select(iris[1:4])
#' autoplot(fit, "tree") # How the clusters would divide, if K were larger
#' ```
#'
#' @section The steps:
#' 1. Tied values are spread out, and columns are scaled so that a typical cluster is round. Their
#'    units do not matter. More than 64 columns are reduced to principal components.
#' 2. Each row is linked to its nearest neighbours, and this graph is cut into many small pieces.
#'    Isolated rows are set aside, so that they shape no cluster.
#' 3. Two neighbouring groups are compared along the line that best tells them apart: how wide is
#'    the gap for their spreads, and how deep is the valley between them?
#' 4. The least separated pair is merged, again and again. This builds a tree, and each level of it
#'    is a candidate K.
#' 5. A cluster's misfit is the *strongest split inside* it. One bump scores near zero, and a rare
#'    group counts as much as a common one. [acdc_rule] then chooses K.
#'
#' The default tolerance parts two normal clusters from about 4 standard deviations apart. A split's
#' value in nats is the KL divergence from one normal of two equal normals that are as well
#' separated. Candidates reach three times the chosen K, and at least 20 if the rows allow.
#'
#' @section Cells:
#' Principal components of cells are first rescaled, so that those near the noise count for little
#' and their number hardly matters. Each is centred and multiplied by
#' \eqn{((1 - v_0 / v) / \sqrt{v})^{0.75}}, where \eqn{v} is its variance and \eqn{v_0} is 0.9 times
#' the least variance. Each cell is then scaled to length 1.
#'
#' Cell types also hold gradients and batches that nobody counts as types. So a small group of cells
#' must stand further apart than a large one to count. With fewer than 5 dimensions, cells are
#' treated as any table is.
#'
#' @section Labels:
#' Every row, fitted or new, is labelled by the piece that it most resembles, and `confidence`
#' compares the nearest piece of each cluster. `parameters` and `logLik()` describe each cluster as
#' one Gaussian without correlations; they play no part in the choice.
#'
#' The tree holds every row, so no rare group is sampled away. Past about 37,000 rows of more than 8
#' columns, each row seeks its neighbours among the 10,000 or so rows around it, which is nearly
#' exact for a small group.
#'
#' @name acdc_tree
NULL
