#' New rows, new samples and new types
#'
#' @description
#' Read this to label a later sample with the clusters that you found, and to learn whether it holds
#' one more. A row that belongs to no fitted cluster is marked as outside, and has a confidence of
#' 0.
#'
#' ```r
#' fit <- acdc_select(iris[51:150, 1:4]) # Two species of the three
#' new <- suppressWarnings(augment(fit, newdata = iris))
#' table(new$Species, outside = new$.outside)
#' ```
#'
#' | You have | Call |
#' |---|---|
#' | More rows of the fitted samples | `augment(fit, newdata = x)`, or [`predict()`][predict.acdc] |
#' | Rows of other samples, as in cytometry | Add `batch`, with each row's sample |
#' | Other cells, with their genes | `RunACDC(query, reference = cells)` |
#'
#' @section What is outside:
#' Distances are in a cluster's standard deviations (SD). The *spacing* is the mean distance from a
#' fitted row to its five nearest, and at least 2 SD. A new row is outside in any of these cases,
#' unless it is itself a fitted row.
#'
#' 1. **Its group is apart.** Each new row has an offset: the vector to it from the mean of its five
#'    nearest fitted rows. Noise points these every way, and a new type points them one way. So they
#'    are averaged over the row's 20 nearest new rows, and the mean must be longer than 0.55
#'    spacings. The row's own offset must reach half of that, in the same direction. The same mean
#'    must also be too long at the nearest peak in the new rows' density, so that a known type's
#'    tail is spared. Only distances are used, so the types' shares may differ from the fitted ones.
#' 2. **It is far by itself:** over 1.3 spacings from its five nearest fitted rows, and farther than
#'    98% of those are from theirs. That limit rises with the number of new rows. A row past the 98%
#'    that is not outside has a confidence of at most 0.5.
#' 3. **It is far from the centre:** 1.5 times as far as any fitted row, or up to 10 times if those
#'    have heavy tails. This is the only test for [model_regression()].
#' 4. **All the rows are in another space.** Columns with no correlation at all are a PCA of these
#'    very rows, on other axes. Rows with under a tenth of their cluster's SD in every column are on
#'    another scale.
#'
#' The first two read 10,000 fitted rows and some more of each rare group, and up to 100,000 new
#' ones at a time. The rows that are outside are then clustered by the default, beside fitted ones.
#' Ten or more in one cluster are reported as a new cluster.
#'
#' @section A new sample:
#' A sample with a fitted one's name is aligned as that was. Any other is pooled with fitted rows,
#' aligned as in [acdc_samples], and judged there. Its rows are then carried to the fit's own space,
#' which does not change. A shift can put a new type on an old one, so it is checked:
#'
#' * **It needs evidence.** Two of the sample's populations must lie as their matches do. If they
#'   are \eqn{D} apart and their shifts differ by \eqn{e}, they support a shift of up to
#'   \eqn{D^2/e}. Without that, the shift may be 1.5 times that of a typical fitted sample.
#'   Otherwise the sample is judged as it is.
#' * **One population may not move alone.** It is outside if it moved 3.5 SD, and either five times
#'   as far as the others, or ten times as far beyond their common shift.
#' * **Some misfit is forgiven.** Between protocols or species, every population differs from its
#'   match even after the common shift. A row is then outside only beyond 2.5 times the lower
#'   quartile of those differences. A row that this spares has a confidence of at most 0.5.
#'
#' Without `batch`, or in under ten rows, no shift is learnt. After a fit with `batch`, each row
#' then goes with the fitted sample that it best matches, and you are warned if those overlap.
#'
#' @section From genes:
#' A reference's own PCA has no axis for a type that it lacks. So [RunACDC()] makes one PCA of both
#' objects, on the reference's variable genes and 500 of the query's, and then treats the query as a
#' new sample. This works whatever reduction either has, and needs the package irlba.
#'
#' * **Normalisation.** Both are log-normalised anew, from their counts. After `SCTransform()` or
#'   integration, those are of the assay that was measured. Without counts, amounts such as TPM will
#'   do, and so will their logarithms. Negative values are refused, and so are small ones that no
#'   logarithm explains. A cell with no counts gets `NA`.
#' * **Genes** are matched by name. A message names any variable genes that the query lacks, and
#'   over half is refused, as is another species' spelling.
#' * **Labels.** Identities that name or join the reference's clusters go with those. Any others,
#'   such as a study's own annotation, are voted on by the 15 nearest cells, and the confidence is
#'   at most the winner's share.
#'
#' If the reference was clustered on markers, and not on a reduction, the query's values of those
#' are read. They must be transformed in the same way.
#'
#' @section In a paper:
#' A labelled query holds no fit, so it has no report. Give the reference's methods paragraph,
#' `summary(acdc_result(reference))$methods`, and then the number of cells outside, with these
#' words: "Query and reference were log-normalised, reduced by one PCA of the reference's variable
#' genes and 500 of the query's, and aligned as batches. Query cells took the reference's labels,
#' unless their 20 nearest query cells lay together away from the reference, or they were isolated."
#'
#' @section Limits:
#' * **A reference from another study is a weaker guide.** A known type in another state is marked:
#'   monocytes after hours in culture are outside a reference of fresh blood. A new type can then be
#'   nearer than that, and pass for a known one. Read the markers of what is outside, and of any
#'   label with a low confidence.
#' * A close relative of a fitted type may be missed, the more so where samples differ much. Its
#'   rows then get that type's label, and may have a high confidence.
#' * Under about ten rows of a new type are found only if each is far by itself.
#' * A sample with only one known type, and a shift, cannot be told from a new type. It is marked as
#'   outside, and the message says that it was not aligned.
#' * A sample whose every type is new can pass for a shifted one, if they lie as fitted types do.
#' * Between species, known types may differ so much that they are marked.
#' * A type with only a few fitted rows may itself be marked.
#' * Whether a row is outside depends on the other new rows, so give a sample whole.
#' @name acdc_new_rows
NULL
