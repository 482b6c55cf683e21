# Cuts a result loose from the frames that made it. A formula or function holds on to every variable
# of the function in which it was written, and `saveRDS()` would save them all.

# Only these models hold the user's code.
without_callers_frames <- function(result) {
  family <- result$model$family
  if (!family %in% c("regression", "custom")) {
    return(result)
  }
  # A regression's formula reads its variables from the table alone.
  detached(result, list(copies = utils::hashtab("address"), reads_variables = family == "custom"))
}

# `x`, with each environment in it replaced by one that has only what is used. `context$copies` has
# the replacement of each that was met before, which ends cycles.
detached <- function(x, context) {
  if (is.environment(x)) {
    return(detached_environment(x, context))
  }
  if (typeof(x) == "closure") {
    x <- detached_function(x, context)
  } else if (is.list(x) || is.call(x)) {
    x <- detached_elements(x, context)
  }
  for (name in setdiff(names(attributes(x)), c("names", "dim", "dimnames", "row.names", "class"))) {
    value <- attr(x, name)
    changed <- if (name == ".Environment") formula_frame(x, context) else detached(value, context)
    if (!identical(changed, value)) attr(x, name) <- changed
  }
  x
}

detached_elements <- function(x, context) {
  parts <- `attributes<-`(x, NULL)
  holds_more <- function(part) is.recursive(part) || !is.null(attributes(part))
  changed <- parts
  for (i in which(vapply(as.list(parts), holds_more, logical(1)))) {
    changed[[i]] <- detached(parts[[i]], context)
  }
  if (identical(changed, parts)) {
    return(x)
  }
  attributes(changed) <- attributes(x)
  if (isS4(x)) asS4(changed) else changed
}

is_top_level <- function(env) {
  identical(env, emptyenv()) || identical(env, topenv(env))
}

# An environment that is itself data is kept whole, but for its parents. One with a class is an
# object, whose workings are unknown.
detached_environment <- function(env, context) {
  if (is.object(env) || is_top_level(env)) {
    return(env)
  }
  copy_bindings(ls(env, all.names = TRUE), env, context, even_if_empty = TRUE)
}

formula_frame <- function(formula, context) {
  env <- attr(formula, ".Environment")
  if (!is.environment(env) || is_top_level(env)) {
    return(env)
  }
  names <- if (is.call(formula)) all.names(formula)
  if (!context$reads_variables) {
    names <- Filter(function(name) is.function(value_in(name, env)[[1]]), names_called(formula))
  }
  copy_bindings(names, env, context)
}

names_called <- function(code) {
  if (is.call(code)) {
    parts <- as.list(unclass(code))
    c(if (is.name(parts[[1]])) as.character(parts[[1]]), unlist(lapply(parts, names_called)))
  }
}

# The source reference goes too, since it holds the whole script.
detached_function <- function(f, context) {
  env <- environment(f)
  if (!is.null(attr(f, "srcref"))) {
    f <- utils::removeSource(f)
  }
  if (is_top_level(env)) {
    return(f)
  }
  context$reads_variables <- TRUE
  # A package may read the frame of a function that it made from outside, as for `ecdf()`.
  is_packages <- isNamespace(parent.env(env))
  names <- c(names_used(f), if (is_packages) ls(env, all.names = TRUE))
  frame <- copy_bindings(names, env, context)
  if (!"..." %in% names(formals(f)) && any(grepl("^\\.\\.(\\.|[0-9])", all.names(body(f))))) {
    dots <- tryCatch(eval(quote(list(...)), env), error = function(error) list())
    frame <- frame_with_dots(detached(dots, context), frame)
  }
  `environment<-`(f, frame)
}

# The dots are evaluated at once, since each would otherwise hold the frame of this call.
frame_with_dots <- function(dots, parent) {
  own_frame <- function(...) {
    list(...)
    environment()
  }
  do.call(`environment<-`(own_frame, parent), dots, quote = TRUE)
}

# The variables that a function reads, the methods of the generics that it calls, and what it names
# in a string, as in `get("scale")` or `do.call("helper", ...)`.
names_used <- function(f) {
  env <- environment(f)
  code <- as.call(c(quote(list), Filter(Negate(rlang::is_missing), formals(f)), body(f)))
  names <- c(globals::findGlobals(f, env, dotdotdot = "ignore"), names_modified(code))
  names <- setdiff(names, setdiff(names(formals(f)), names_called(code)))
  strings <- c(strings_in(code), strings_in(lapply(names, value_in, env)))
  looks_up <- any(c("get", "get0", "mget", "eval") %in% names)
  is_used <- function(name) looks_up || is.function(value_in(name, env)[[1]])
  local <- unlist(lapply(frames_of(env), ls))
  methods <- lapply(paste0(names, "."), function(generic) local[startsWith(local, generic)])
  is_method <- function(name) is.function(value_in(name, env)[[1]])
  c(names, Filter(is_used, intersect(strings, local)), Filter(is_method, unlist(methods)))
}

# Those that `code` changes in part, as in `cache$a <- 1`. They pass for local variables.
names_modified <- function(code) {
  if (is.call(code)) {
    is_change <- rlang::is_call(code, c("<-", "=", "<<-")) && is.call(code[[2]])
    c(if (is_change) all.vars(code[[2]])[1], unlist(lapply(as.list(code), names_modified)))
  }
}

strings_in <- function(x) {
  if (is.call(x) || rlang::is_bare_list(x)) {
    unlist(lapply(as.list(x), strings_in), use.names = FALSE)
  } else if (is.character(x)) {
    utils::head(x, 100)
  }
}

# `env` and its parents, up to the workspace or a package.
frames_of <- function(env) {
  if (!is_top_level(env)) c(env, frames_of(parent.env(env)))
}

# The value of `name` in those frames, in a list. NULL if it is absent or a missing argument.
value_in <- function(name, env) {
  for (frame in frames_of(env)) {
    if (name != "..." && exists(name, frame, inherits = FALSE)) {
      return(tryCatch(list(get(name, frame)), error = function(error) NULL))
    }
  }
}

# The stand-in for `env`, with these variables added. Without any, that is the top level.
copy_bindings <- function(names, env, context, even_if_empty = FALSE) {
  names <- setdiff(as.character(names), "")
  values <- Filter(Negate(is.null), sapply(names, value_in, env, simplify = FALSE))
  if (length(values) == 0 && !even_if_empty) {
    return(topenv(env))
  }
  copy <- utils::gethash(context$copies, env) %||% new.env(parent = topenv(env))
  utils::sethash(context$copies, env, copy)
  for (name in names(values)) {
    if (!exists(name, copy, inherits = FALSE)) {
      copy[[name]] <- NULL
      copy[[name]] <- detached(values[[name]][[1]], context)
    }
  }
  copy
}
