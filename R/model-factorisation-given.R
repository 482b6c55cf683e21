# Factorisations fitted elsewhere, and passed in as matrices.

# The engine, changed so that its candidates are the given fits and nothing is refitted.
for_given_fits <- function(engine) {
  plain <- c("default_k", "search", "start_rows")
  engine[plain] <- optional_slots()[plain]
  engine[c("start", "fit")] <- list(start_given, engine$complete)
  engine
}

# A named list with a pair of matrices for each fit, or NULL.
as_given_fits <- function(fits) {
  if (is.null(fits)) {
    return(NULL)
  }
  if (!is.list(fits) || is.data.frame(fits) || length(fits) == 0) {
    abort_argument("fits", "a list with one factorisation for each candidate", fits)
  }
  names <- given_names(rlang::names2(fits), "fit")
  stats::setNames(Map(as_factor_pair, fits, names), names)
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
    remedy <- "Give each fit as `list(scores = , components = )`, inside a list."
    abort_acdc("fits", "`{name}` of `fits` is not a pair of matrices.", remedy)
  }
  lapply(fit, as_labelled_matrix, name)
}

# A numeric matrix. A first column of text names its rows.
as_labelled_matrix <- function(x, name) {
  if (is.data.frame(x) && ncol(x) > 1 && !is.numeric(x[[1]])) {
    return(`rownames<-`(as_numbers(as.data.frame(x)[-1], name), as.character(x[[1]])))
  }
  as_numbers(x, name)
}

# The `scores` and `loadings`. Their shapes tell which matrix is which, and which way up.
orient_pair <- function(pair, name, layout) {
  shape <- c(layout$n_rows, layout$n_columns)
  ways <- expand.grid(turn_loadings = c(TRUE, FALSE), turn_scores = c(FALSE, TRUE), first = 1:2)
  turned <- function(x, turn) if (turn) t(x) else x
  for (i in seq_len(nrow(ways))) {
    scores <- turned(pair[[ways$first[i]]], ways$turn_scores[i])
    loadings <- turned(pair[[3 - ways$first[i]]], ways$turn_loadings[i])
    if (all(c(nrow(scores), nrow(loadings)) == shape) && ncol(scores) == ncol(loadings)) {
      if (shape[1] == shape[2] && !identical(names(pair), c("scores", "components"))) {
        remedy <- "Name its matrices `scores` and `components`."
        abort_acdc("fits", "`x` is square, so `{name}` could be read either way round.", remedy)
      }
      return(list(scores = scores, loadings = loadings))
    }
  }
  shapes <- vapply(list(dim(pair[[1]]), dim(pair[[2]]), shape), paste, "", collapse = " by ")
  abort_acdc("fits", "`{name}` has matrices of {shapes[1:2]}, whose product cannot be {shapes[3]}.")
}

# The `used` rows of `x`, which are the rows or columns (the `line`) that the data `names`.
match_given_rows <- function(x, names, used, name, line) {
  places <- match_by_name(names, rownames(x), name, line, used)
  unname(take_rows(x, if (is.null(places)) used else places[used]))
}

start_given <- function(data, model, k, run) {
  layout <- data$layout
  start <- function(pair, name) {
    pair <- orient_pair(pair, name, layout)
    scores <- match_given_rows(pair$scores, layout$row_names, layout$rows, name, "row")
    loadings <- match_given_rows(pair$loadings, layout$column_names, layout$columns, name, "column")
    loadings <- loadings / (data$scale %||% 1)
    if (!all(is.finite(scores), is.finite(loadings))) {
      abort_acdc("fits", "`{name}` of `fits` has missing or infinite values.")
    }
    if (!isFALSE(model$nonnegative)) {
      check_nonnegative_fit(scores, loadings, data$x, name)
    }
    list(parameters = list(scores = scores, loadings = loadings), k = ncol(scores), label = name)
  }
  filter_given(unname(Map(start, model$given, names(model$given))), k)
}

# It must also reproduce the total of `x`, to within a factor of 2.
check_nonnegative_fit <- function(scores, loadings, x, name) {
  if (min(scores, loadings) < 0) {
    remedy <- "Use `model_factor(nonnegative = FALSE)` for signed factors."
    abort_acdc("fits", "`{name}` of `fits` has negative values.", remedy)
  }
  ratio <- sum(colSums(scores) * colSums(loadings)) / sum(x)
  if (abs(log(ratio)) > log(2)) {
    remedy <- "Give scores in the data's units, not as proportions."
    abort_acdc("fits", "`{name}` multiplies out to {ratio} times the total of `x`.", remedy)
  }
}
