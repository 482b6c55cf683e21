# Turns a data frame and formulas into design matrices.

# The columns that the formulas use, without empty rows, and checked as any other input is.
read_variables <- function(x, used, also_used, name, na_rm = NULL) {
  x <- as_table(x, name)
  if (inherits(x, "Matrix")) {
    x <- as_numbers(x, name)
  }
  if (!is.data.frame(x) && !is.matrix(x)) {
    abort_argument(name, "a data frame", x)
  }
  x <- as.data.frame(x)
  names(x) <- make.unique(as_utf8(names(x)))
  used <- unique(c(used, also_used))
  absent <- setdiff(used, c(names(x), ".", "pi"))
  if (length(absent) > 0) {
    abort_acdc(
      "columns",
      paste0("`", name, "` lacks ", list_some(quoted(absent, "`")), ", which the formula uses."),
      "Every variable must be a column."
    )
  }
  x <- x[
    if ("." %in% used) {
      !vapply(x, function(column) all(is_blank(column)), logical(1))
    } else {
      names(x) %in% used
    }
  ]
  x[] <- lapply(plain_columns(as.list(x), name), as_utf8)
  for (column in names(Filter(may_hide_numbers, x))) {
    check_not_numbers(x[[column]], quoted(column, "`"), name)
  }
  x <- without_ids(x, used)
  # Labels stand in as zeros, so that one check finds what is missing in any column.
  proxy <- lapply(x, function(column) {
    if (is.numeric(column)) rowSums(as.matrix(column)) else ifelse(is_blank(column), NA_real_, 0)
  })
  proxy <- bind_columns(proxy, nrow(x), if (.row_names_info(x) > 0) rownames(x))
  data <- without_missing(read_numbers(proxy, name, FALSE), name, na_rm, if (name == "x") 2 else 0)
  c(data, list(variables = x[data$layout$rows, , drop = FALSE]))
}

# A dot in a formula would give each id a term of its own.
without_ids <- function(x, named) {
  is_id <- function(column) {
    !is.numeric(column) && length(column) > 2 && !anyDuplicated(column[!is_blank(column)])
  }
  ids <- !names(x) %in% named & vapply(x, is_id, logical(1))
  if (any(ids)) {
    inform_acdc(
      "left_out",
      paste0("Left out ids, not predictors: ", list_some(quoted(names(x)[ids], "`")), ".")
    )
  }
  x[!ids]
}

# A factor of a few codes is a fair predictor, but one of decimals was read wrongly.
may_hide_numbers <- function(column) {
  is.character(column) ||
    (is.factor(column) &&
      any(grepl("[0-9][.,][0-9]", levels(column), useBytes = TRUE)) &&
      nlevels(column) > 10)
}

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
      "The formula must have at least one term, and no offset.",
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

# The columns that `model.matrix()` would make. Even for no rows, it allocates levels by levels.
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
      paste0("The other terms already determine ", list_some(quoted(redundant, "`")), "."),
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

design_response <- function(design, variables) {
  left <- design$terms[[2]]
  response <- evaluate_formula(eval(
    attr(design$terms, "predvars")[[2]],
    variables,
    environment(design$terms)
  ))
  if (!is.numeric(response)) {
    abort_acdc("formula", paste0("The response, `", deparse1(left), "`, is not numeric."))
  }
  response <- plain_doubles(as.matrix(response))
  names <- if (ncol(response) == 1) {
    deparse1(left)
  } else {
    colnames(response) %||% rep("", ncol(response))
  }
  `colnames<-`(response, ifelse(names == "", paste0("y", seq_along(names)), names))
}
