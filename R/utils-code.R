# Which outside variables a piece of the user's code may read.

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

# The names behind each function that is called, such as `tools` in `tools$scale(x)`.
names_called <- function(code) {
  from_calls(code, function(call) names_read(call[[1]]))
}

# The replacement functions that are called, such as `size<-` in `size(x) <- 1`.
replacements_called <- function(code) {
  from_calls(code, function(call) {
    if (rlang::is_call(call, c("<-", "=", "<<-"))) sprintf("%s<-", names_called(call[[2]]))
  })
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
