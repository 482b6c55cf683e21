# Builds the design matrices of a regression from its formulas and variables.

# Runs `code`, and gives any error from it this package's class.
evaluate_formula <- function(code) {
  tryCatch(code, error = function(error) {
    abort_acdc("formula", "The formula cannot be applied to the data.", parent = error)
  })
}

# All that is needed to build the same matrix from new data. `basis` makes it orthonormal, so that
# the fit does not depend on the predictors' units or offsets.
new_design <- function(formula, variables) {
  if (is.null(formula)) {
    return(NULL)
  }
  frame <- evaluate_formula(stats::model.frame(
    formula,
    variables,
    na.action = stats::na.pass,
    drop.unused.levels = TRUE
  ))
  check_design_size(frame)
  terms <- attr(frame, "terms")
  matrix <- evaluate_formula(stats::model.matrix(terms, frame))
  if (!is.null(attr(terms, "offset")) || ncol(matrix) == 0) {
    abort_acdc(
      "formula",
      "The formula must have a term, and no offset.",
      "Subtract an offset from the response."
    )
  }
  list(
    terms = terms,
    levels = stats::.getXlevels(terms, frame),
    contrasts = attr(matrix, "contrasts"),
    names = colnames(matrix),
    basis = orthonormal_basis(replace(matrix, !is.finite(matrix), 0), attr(terms, "intercept"))
  )
}

check_design_size <- function(frame) {
  job <- "A mixture of regressions"
  remedy <- "Use fewer predictors, or pool the levels of a factor."
  terms <- count_terms(frame)
  check_size(terms, 500, job, "term", remedy)
  # The design is copied as it is centred, decomposed and joined to the response.
  check_memory(5 * terms * nrow(frame), job, c(remedy, "Or use a sample of the rows."))
}

# Counts the columns of `model.matrix()` without calling it, since it allocates levels by levels.
count_terms <- function(frame) {
  terms <- attr(frame, "terms")
  # Variables by terms: 0 if absent, 1 if a factor would lose its first level, and 2 if not.
  coding <- matrix(attr(terms, "factors"), nrow = ncol(frame))
  has_levels <- vapply(frame, is_text, logical(1))
  width <- function(column) if (is_text(column)) length(unique(column)) else NCOL(column)
  widths <- vapply(frame, width, numeric(1))
  size <- function(codes) prod((widths - (has_levels & codes == 1))[codes > 0])
  sum(attr(terms, "intercept"), apply(coding, 2, size))
}

# The linear map that centres the columns, and makes them orthogonal with a mean square of 1.
orthonormal_basis <- function(matrix, intercept) {
  centring <- diag(ncol(matrix))
  if (intercept) {
    centring[1, -1] <- -colMeans(matrix)[-1]
  }
  decomposition <- qr(matrix %*% centring)
  if (decomposition$rank < ncol(matrix)) {
    redundant <- colnames(matrix)[decomposition$pivot[-seq_len(decomposition$rank)]]
    abort_acdc(
      "formula",
      "The other terms already determine {some(ticked(redundant))}.",
      "Remove constant or duplicated predictors."
    )
  }
  centring %*% backsolve(qr.R(decomposition), diag(sqrt(nrow(matrix)), ncol(matrix)))
}

design_matrix <- function(design, variables, orthonormal = TRUE) {
  if (is.null(design)) {
    return(NULL)
  }
  terms <- stats::delete.response(design$terms)
  matrix <- evaluate_formula({
    frame <- stats::model.frame(terms, variables, na.action = stats::na.pass, xlev = design$levels)
    stats::.checkMFClasses(attr(terms, "dataClasses"), frame)
    stats::model.matrix(terms, frame, design$contrasts)
  })
  if (orthonormal) matrix %*% design$basis else matrix
}

# The response as a matrix with named columns.
design_response <- function(design, variables) {
  terms <- design$terms
  label <- deparse1(terms[[2]])
  response <- evaluate_formula(eval(attr(terms, "predvars")[[2]], variables, environment(terms)))
  if (!is.numeric(response)) {
    abort_acdc("formula", "The response, `{label}`, is not numeric.")
  }
  response <- plain_doubles(as.matrix(response))
  names <- if (ncol(response) == 1) label else colnames(response) %||% rep("", ncol(response))
  `colnames<-`(response, ifelse(names == "", paste0("y", seq_along(names)), names))
}
