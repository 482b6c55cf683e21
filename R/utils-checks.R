# Checks of arguments. Each returns the value in the form that the rest of the code expects.

abort_argument <- function(name, expected, value, remedy = NULL) {
  problem <- sprintf("`%s` must be %s, not %s.", name, expected, describe_value(value))
  abort_acdc("argument", problem, remedy)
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
describe_bounds <- function(min, max, x) {
  exceeds <- is.numeric(x) && any(abs(x) > max, na.rm = TRUE)
  if (max >= .Machine$integer.max && !exceeds) {
    paste("of at least", big_number(min))
  } else {
    paste("from", big_number(min), "to", big_number(max))
  }
}

check_number <- function(x, min = 0, max = Inf, null = FALSE, name = rlang::caller_arg(x)) {
  valid <- is_single_number(x) && is.finite(x) && x >= min && x <= max
  check_valid(x, valid, paste("one finite number", describe_bounds(min, max, x)), null, name)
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
  check_valid(x, valid, paste("one whole number", describe_bounds(min, max, x)), null, name)
  if (valid && x > .Machine$integer.max) {
    Inf
  } else if (valid) {
    as.integer(x)
  }
}

check_counts <- function(x, min = 1, max = .Machine$integer.max, name = rlang::caller_arg(x)) {
  if (!are_whole(x, min, max)) {
    wrong <- if (is.numeric(x)) x[!is_whole(x, min, max)] else x
    abort_argument(name, paste("whole numbers", describe_bounds(min, max, x)), wrong)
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

# The first choice is the default.
check_choice <- function(x, choices, name = rlang::caller_arg(x)) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  valid <- rlang::is_string(x, choices)
  check_valid(x, valid, paste("one of", list_some(quoted(choices), 12)), null = FALSE, name)
}

check_seed <- function(seed) {
  check_count(seed, min = -.Machine$integer.max, null = TRUE)
}

check_in_metadata <- function(columns, metadata, cause, remedy) {
  absent <- setdiff(columns, names(metadata))
  if (length(absent) > 0) {
    problem <- paste0("The metadata has no column ", list_some(quoted(absent, "`")), ".")
    abort_acdc(cause, problem, remedy)
  }
}

# For a `data` that should have a row for each that was fitted.
check_row_count <- function(rows, fitted, remedy) {
  if (rows != fitted) {
    template <- "`data` has %s, but %s were fitted."
    abort_acdc("argument", sprintf(template, count_of(rows, "row"), big_number(fitted)), remedy)
  }
}

# Refuses anything in the caller's dots, and lists the caller's own arguments.
check_no_dots <- function(...) {
  if (...length() > 0) {
    known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
    abort_unknown_arguments(...names() %||% rep("", ...length()), known)
  }
}

abort_unknown_arguments <- function(given, known) {
  given <- ifelse(is.na(given) | given == "", "one with no name", quoted(given, "`"))
  abort_acdc(
    "argument",
    paste0("Unknown argument: ", list_some(given), "."),
    paste0("Check the spelling. The arguments are ", list_some(quoted(known, "`"), 30), ".")
  )
}
