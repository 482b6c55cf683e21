# Which outside variables a piece of the user's code may read. codetools is not enough: it skips
# formulas, and takes a variable for local even if only one branch assigns it.

# The names that `code` reads, but for those that are surely `defined` by then. Where a table may
# supply a name, as in a formula, its `columns` are taken to do so.
names_read <- function(code, defined = NULL, columns = NULL) {
  if (!is.call(code)) {
    return(if (is.name(code)) setdiff(as.character(code), c(defined, "")))
  }
  parts <- as.list(unclass(code))
  within <- function(parts, also = NULL) {
    unlist(lapply(parts, names_read, c(defined, also), columns))
  }
  switch(
    if (is.name(parts[[1]])) as.character(parts[[1]]) else "",
    "{" = names_read_in_turn(parts[-1], defined, columns),
    "function" = within(c(as.list(parts[[2]]), parts[3]), names(parts[[2]])),
    "for" = c(within(parts[3]), within(parts[4], as.character(parts[[2]]))),
    "$" = ,
    "@" = within(parts[2]),
    "::" = ,
    ":::" = NULL,
    "<-" = ,
    "=" = within(if (is.call(parts[[2]])) parts[-1] else parts[3]),
    "~" = ,
    "with" = ,
    "subset" = ,
    "transform" = within(parts, columns),
    within(parts)
  )
}

# A statement that assigns a name defines it for the rest of its block.
names_read_in_turn <- function(statements, defined, columns) {
  read <- NULL
  for (statement in statements) {
    read <- c(read, names_read(statement, defined, columns))
    if (rlang::is_call(statement, c("<-", "=")) && !is.call(statement[[2]])) {
      defined <- c(defined, as.character(statement[[2]]))
    }
  }
  read
}

# The result of `pick` for each call in `code`.
from_calls <- function(code, pick) {
  if (is.call(code)) {
    unlist(c(pick(code), lapply(as.list(unclass(code)), from_calls, pick)), use.names = FALSE)
  }
}

# The names behind each function that is called, such as `tools` in `tools$scale(x)`, and `size<-`
# in `size(x) <- 1`.
names_called <- function(code) {
  from_calls(code, function(call) {
    replaced <- if (rlang::is_call(call, c("<-", "=", "<<-"))) names_called(call[[2]])
    c(names_read(call[[1]]), paste0(replaced, "<-", recycle0 = TRUE))
  })
}

# The names that `code` reads indirectly, as in `get("a")` or `.GlobalEnv$a`.
names_looked_up <- function(code) {
  from_calls(code, function(call) {
    if (rlang::is_call(call, c("get", "get0"))) {
      Filter(is.character, as.list(call))
    } else if (rlang::is_call(call, c("$", "[["))) {
      if (deparse1(call[[2]]) %in% c(".GlobalEnv", "globalenv()")) as.character(call[[3]])
    }
  })
}

# The user's own functions that a formula calls.
formula_helpers <- function(formula) {
  names <- setdiff(all.names(formula), all.vars(formula))
  called <- mget(names, environment(formula), "function", ifnotfound = list(NULL), inherits = TRUE)
  is_global <- function(f) identical(topenv(environment(f) %||% baseenv()), globalenv())
  Filter(is_global, Filter(is.function, called))
}

# The columns of the tables that `code` makes.
columns_made <- function(code) {
  from_calls(code, function(call) {
    if (rlang::is_call(call, c("data.frame", "tibble", "cbind", "list"))) names(call)
  })
}

strings_in <- function(x) {
  if (is.call(x) || rlang::is_bare_list(x)) {
    unlist(lapply(as.list(unclass(x)), strings_in), use.names = FALSE)
  } else if (is.character(x)) {
    utils::head(x, 100)
  }
}

# The words of those strings that hold code: templates such as "{size}", and formulas.
names_in_strings <- function(strings) {
  strings <- grep("[{~]", strings, value = TRUE, useBytes = TRUE)
  unlist(strsplit(as_utf8(as.character(strings)), "[^[:alnum:]._]+"))
}
