# Cuts a result loose from the frames that made it. A formula or function holds on to every variable
# of the function in which it was written, and `saveRDS()` would save them all.

# A result holds the user's code only if its model does.
without_callers_frames <- function(result) {
  functions <- Filter(is.function, unclass(result$model))
  if (length(functions) == 0 && !any(vapply(result$model, rlang::is_formula, logical(1)))) {
    return(result)
  }
  made <- lapply(functions, function(f) columns_made(body(f)))
  columns <- c(result$data$layout$column_names, unlist(made, use.names = FALSE))
  detached(result, list(copies = utils::hashtab("address"), columns = columns))
}

# `x`, with each environment in it replaced by one that has only what is used. `context$copies` has
# the replacement of each that was met before, which ends cycles. `context$columns` has
# the names that the data supplies to formulas.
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

# An environment that is itself data is kept whole, but for its parents. Of those with a class, only
# a plain R6 object is known to work as a copy.
detached_environment <- function(env, context) {
  is_copyable <- !is.object(env) || (inherits(env, "R6") && is.null(env[["finalize"]]))
  if (!is_copyable || is_top_level(env)) {
    return(env)
  }
  for (name in ls(env, all.names = TRUE)) {
    copy_binding(name, env, context)
  }
  `oldClass<-`(stand_in(env, context), oldClass(env))
}

formula_frame <- function(formula, context) {
  env <- attr(formula, ".Environment")
  if (!is.environment(env) || is_top_level(env)) {
    return(env)
  }
  frame_with(names_needed(`attributes<-`(formula, NULL), env, NULL, context$columns), env, context)
}

# The names that `code` reads. R passes over a variable when it looks for a function, so those that
# it calls count even if a column or an argument has the name.
names_needed <- function(code, env, arguments, columns) {
  c(names_read(code, arguments, columns), functions_among(names_called(code), env))
}

functions_among <- function(names, env) {
  Filter(function(name) is.function(value_in(name, env)[[1]]), names)
}

# The source reference goes too, since it holds the whole script.
detached_function <- function(f, context) {
  env <- environment(f)
  if (!is.null(attr(f, "srcref"))) {
    f <- utils::removeSource(f)
  }
  # Code that was built by a program can hold functions and formulas as values.
  code <- detached(body(f), context)
  if (!identical(code, body(f))) {
    f <- `attributes<-`(`body<-`(f, env, code), attributes(f))
  }
  if (is_top_level(env)) {
    return(f)
  }
  names <- names_used(f, context$columns)
  frame <- frame_with(names, env, context)
  if (any(grepl("^\\.\\.(\\.|[0-9])", names))) {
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
names_used <- function(f, columns) {
  env <- environment(f)
  code <- as.call(c(quote(list), Filter(Negate(rlang::is_missing), formals(f)), body(f)))
  names <- names_needed(code, env, names(formals(f)), columns)
  strings <- c(strings_in(code), strings_in(lapply(names, value_in, env)))
  local <- as.character(unlist(lapply(frames_of(env), ls)))
  methods <- unlist(lapply(paste0(names, "."), function(generic) local[startsWith(local, generic)]))
  looks_up <- any(c("get", "get0", "mget", "eval") %in% names)
  # A package reads the frame of a function that it made by other means, as for `ecdf()`.
  is_made <- is.object(f) && (isNamespace(parent.env(env)) || "parent.env" %in% names)
  c(
    names,
    setdiff(names_in_strings(strings), c(columns, names(formals(f)))),
    functions_among(c(methods, intersect(strings, local)), env),
    if (looks_up) intersect(strings, local),
    if (is_made) ls(env, all.names = TRUE)
  )
}

# `env` and its parents, up to the workspace or a package.
frames_of <- function(env) {
  if (!is_top_level(env)) c(env, frames_of(parent.env(env)))
}

# The first of those frames that has `name`, or NULL.
frame_of <- function(name, env) {
  if (nzchar(name) && name != "...") {
    Find(function(frame) exists(name, frame, inherits = FALSE), frames_of(env))
  }
}

# Its value there, in a list. NULL if it is absent or a missing argument.
value_in <- function(name, env) {
  frame <- frame_of(name, env)
  if (!is.null(frame)) tryCatch(list(get(name, frame)), error = function(error) NULL)
}

# The stand-in for `env`, from which these variables can be seen. Without any, it is the top level.
frame_with <- function(names, env, context) {
  held <- Filter(function(name) !is.null(frame_of(name, env)), unique(names))
  for (name in held) {
    copy_binding(name, frame_of(name, env), context)
  }
  if (length(held) > 0) stand_in(env, context) else topenv(env)
}

# Each frame has one, which starts empty. So functions that shared a variable still do.
stand_in <- function(env, context) {
  if (is_top_level(env)) {
    return(env)
  }
  copy <- utils::gethash(context$copies, env) %||%
    new.env(parent = stand_in(parent.env(env), context))
  utils::sethash(context$copies, env, copy)
  copy
}

copy_binding <- function(name, env, context) {
  copy <- stand_in(env, context)
  if (exists(name, copy, inherits = FALSE)) {
    return(invisible())
  }
  is_active <- bindingIsActive(name, env)
  value <- if (is_active) list(activeBindingFunction(name, env)) else value_in(name, env)
  if (!is.null(value)) {
    # The name is taken first, in case the value leads back to it.
    assign(name, NULL, copy)
    value <- detached(value[[1]], context)
    rm(list = name, envir = copy)
    if (is_active) makeActiveBinding(name, value, copy) else assign(name, value, copy)
  }
}
