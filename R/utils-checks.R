# Checks of arguments. Each returns the value in the form that the rest of the code expects.

abort_argument <- function(name, expected, value, remedy = NULL) {
  is_plain <- is.atomic(value) && !is.object(value) && is.null(dim(value)) && length(value) > 0
  given <- if (!is_plain) {
    cli::ansi_strip(cli::format_inline("{.obj_type_friendly {value}}"))
  } else {
    some(if (is.character(value)) quoted(value) else value)
  }
  abort_acdc("argument", "`{name}` must be {expected}, not {given}.", remedy)
}

# Returns `x` if it is `valid`, or if it is NULL and `null` allows that.
check_valid <- function(x, valid, expected, null, name) {
  if (valid || (null && is.null(x))) x else abort_argument(name, expected, x)
}

is_single_number <- function(x) {
  is.numeric(x) && length(x) == 1 && !is.na(x)
}

# Which elements are whole numbers within the bounds.
is_whole <- function(x, min, max) {
  !is.na(x) & x == round(x) & x >= min & x <= max
}

# Whether `x` is one or more such numbers.
are_whole <- function(x, min, max) {
  is.numeric(x) && length(x) > 0 && all(is_whole(x, min, max))
}

# Names the limit of R's integers only if `x` exceeds it.
bounds_text <- function(min, max, x) {
  exceeds <- is.numeric(x) && any(abs(x) > max, na.rm = TRUE)
  say(if (max >= .Machine$integer.max && !exceeds) "of at least {min}" else "from {min} to {max}")
}

check_number <- function(x, min = 0, max = Inf, null = FALSE, name = rlang::caller_arg(x)) {
  valid <- is_single_number(x) && is.finite(x) && x >= min && x <= max
  check_valid(x, valid, paste("one finite number", bounds_text(min, max, x)), null, name)
  if (valid) as.double(x)
}

check_positive <- function(x, null = FALSE, infinite = FALSE, name = rlang::caller_arg(x)) {
  valid <- is_single_number(x) && x > 0 && (infinite || is.finite(x))
  check_valid(x, valid, "one positive number", null, name)
  if (valid) as.double(x)
}

# `max = Inf` admits `Inf` itself, to mean "no limit".
check_count <- function(
  x,
  min = 1,
  max = .Machine$integer.max,
  null = FALSE,
  name = rlang::caller_arg(x)
) {
  valid <- length(x) == 1 && are_whole(x, min, max)
  check_valid(x, valid, paste("one whole number", bounds_text(min, max, x)), null, name)
  if (valid && x > .Machine$integer.max) {
    Inf
  } else if (valid) {
    as.integer(x)
  }
}

check_counts <- function(x, min = 1, max = .Machine$integer.max, name = rlang::caller_arg(x)) {
  if (!are_whole(x, min, max)) {
    wrong <- if (is.numeric(x)) x[!is_whole(x, min, max)] else x
    abort_argument(name, paste("whole numbers", bounds_text(min, max, x)), wrong)
  }
  as.integer(x)
}

check_flag <- function(x, null = FALSE, name = rlang::caller_arg(x)) {
  check_valid(x, rlang::is_bool(x), "TRUE or FALSE", null, name)
}

check_string <- function(x, null = FALSE, name = rlang::caller_arg(x)) {
  check_valid(x, rlang::is_string(x) && nzchar(x), "one string", null, name)
}

check_class <- function(x, class, expected, null = FALSE, name = rlang::caller_arg(x)) {
  check_valid(x, inherits(x, class), expected, null, name)
}

# If `x` is all the choices, the first is the default.
check_choice <- function(x, choices, name = rlang::caller_arg(x)) {
  is_one <- identical(x, choices) || (rlang::is_string(x) && !is.na(x))
  check_valid(x, is_one, listed(quoted(choices), " or "), null = FALSE, name)
  with_cause("argument", rlang::arg_match0(x, choices, name))
}

check_seed <- function(seed) {
  check_count(seed, min = -.Machine$integer.max, null = TRUE)
}

check_in_metadata <- function(columns, metadata, cause, remedy) {
  absent <- setdiff(columns, names(metadata))
  if (length(absent) > 0) {
    abort_acdc(cause, "The metadata lacks {some(ticked(absent))}.", remedy)
  }
}

# For a `data` that should have a row for each that was fitted.
check_row_count <- function(rows, fitted, remedy) {
  if (rows != fitted) {
    abort_acdc("argument", "`data` has {rows} row{?s}, but {fitted} {?was/were} fitted.", remedy)
  }
}

# Refuses anything in the caller's dots.
check_no_dots <- function(env = parent.frame()) {
  force(env)
  with_cause("argument", rlang::check_dots_empty(env), "Check the spelling.")
}

# For dots that are passed on, and so may hold only the `known` arguments.
check_dot_names <- function(given, known) {
  unknown <- setdiff(given, known)
  if (length(unknown) > 0) {
    abort_acdc(
      "argument",
      "Unknown argument: {some(ifelse(nzchar(unknown), ticked(unknown), 'one with no name'))}.",
      "Check the spelling. The arguments are {ticked(known)}."
    )
  }
}
