# Factorisations fitted elsewhere, and passed in as matrices.

as_given_fits <- function(fits) {
  if (is.null(fits)) {
    return(NULL)
  }
  if (!is.list(fits) || is.data.frame(fits) || length(fits) == 0) {
    abort_argument("fits", "a list with one factorisation for each candidate", fits)
  }
  names <- rlang::names2(fits)
  names <- make.unique(ifelse(names == "", paste("fit", seq_along(fits)), names))
  stats::setNames(Map(as_factor_pair, fits, names), names)
}

refuse_fit <- function(name, problem, remedy = NULL) {
  abort_acdc("fits", paste0("`", name, "` of `fits` ", problem, "."), remedy)
}

# The two matrices inside another package's result.
unwrap_fit <- function(fit) {
  if (inherits(fit, "NMF")) {
    need_package("NMF", "to read its fits")
    return(list(NMF::basis(fit), NMF::coef(fit)))
  }
  # Later versions of RcppML keep the same parts in slots.
  parts <- if (isS4(fit)) attributes(fit) else fit
  if (all(c("w", "h") %in% names(parts))) {
    return(list(parts$w, (parts[["d"]] %||% 1) * parts$h))
  }
  if (all(c("scores", "components") %in% names(parts))) parts[c("scores", "components")] else fit
}

as_factor_pair <- function(fit, name) {
  fit <- unwrap_fit(fit)
  if (!is.list(fit) || length(fit) != 2 || !all(lengths(lapply(fit, dim)) == 2)) {
    refuse_fit(
      name,
      "is not a pair of matrices",
      "Give each fit as `list(scores = , components = )`, inside a list."
    )
  }
  lapply(fit, as_labelled_matrix, name)
}

# A first column of text names the rows.
as_labelled_matrix <- function(x, name) {
  if (is.data.frame(x) && ncol(x) > 1 && !is.numeric(x[[1]])) {
    return(`rownames<-`(as_numbers(as.data.frame(x)[-1], name), as.character(x[[1]])))
  }
  as_numbers(x, name)
}

# Finds which matrix is which, and which way up, from their shapes.
orient_pair <- function(pair, name, layout) {
  shape <- c(layout$n_rows, layout$n_columns)
  ways <- expand.grid(turn_loadings = c(TRUE, FALSE), turn_scores = c(FALSE, TRUE), first = 1:2)
  turned <- function(x, turn) if (turn) t(x) else x
  options <- lapply(seq_len(nrow(ways)), function(i) {
    list(
      scores = turned(pair[[ways$first[i]]], ways$turn_scores[i]),
      loadings = turned(pair[[3 - ways$first[i]]], ways$turn_loadings[i])
    )
  })
  fits <- vapply(
    options,
    function(way) {
      identical(c(nrow(way$scores), nrow(way$loadings)), shape) &&
        ncol(way$scores) == ncol(way$loadings)
    },
    logical(1)
  )
  if (!any(fits)) {
    shapes <- vapply(pair, function(x) paste(dim(x), collapse = " by "), character(1))
    refuse_fit(
      name,
      paste(
        "has matrices of",
        shapes[1],
        "and",
        shapes[2],
        "whose product cannot be",
        shape[1],
        "by",
        shape[2]
      )
    )
  }
  if (shape[1] == shape[2] && !identical(names(pair), c("scores", "components"))) {
    refuse_fit(
      name,
      "could be read either way round, since `x` is square",
      "Name its matrices `scores` and `components`."
    )
  }
  options[[which(fits)[1]]]
}

# Puts rows in the data's order, if both have the same names.
align_rows <- function(x, names, used) {
  places <- match_names(names, rownames(x))
  if (length(places) > 0 && !anyNA(places) && !anyDuplicated(places)) {
    x <- x[places, , drop = FALSE]
  }
  unname(x[used, , drop = FALSE])
}

start_given <- function(data, model, k) {
  layout <- data$layout
  start <- function(pair, name) {
    pair <- orient_pair(pair, name, layout)
    scores <- align_rows(pair$scores, layout$row_names, layout$rows)
    loadings <- align_rows(pair$loadings, layout$column_names, layout$columns) / (data$scale %||% 1)
    if (!all(is.finite(scores), is.finite(loadings))) {
      refuse_fit(name, "has missing or infinite values")
    }
    if (!isFALSE(model$nonnegative) && min(scores, loadings) < 0) {
      refuse_fit(
        name,
        "has negative values",
        "Use `model_factor(nonnegative = FALSE)` for signed factors."
      )
    }
    if (!isFALSE(model$nonnegative)) {
      check_given_total(sum(colSums(scores) * colSums(loadings)) / sum(data$x), name)
    }
    list(parameters = list(scores = scores, loadings = loadings), k = ncol(scores), label = name)
  }
  select_candidates(unname(Map(start, model$given, names(model$given))), k)
}

check_given_total <- function(ratio, name) {
  if (abs(log(ratio)) > log(2)) {
    refuse_fit(
      name,
      paste("multiplies out to", short_number(ratio), "times the total of `x`"),
      "Give scores in the data's units, not as proportions."
    )
  }
}
