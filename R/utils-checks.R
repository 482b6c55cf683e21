# Checks of arguments. Each returns the value in the form that the rest of the code expects.

abort_argument <- function(name, expected, value, remedy = NULL) {
  abort_acdc(
    "argument",
    paste0("`", name, "` must be ", expected, ", not ", describe_value(value), "."),
    remedy
  )
}

is_single_number <- function(x) {
  is.numeric(x) && length(x) == 1 && !is.na(x)
}

is_whole <- function(x, min, max) {
  !is.na(x) & x == round(x) & x >= min & x <= max
}

are_whole <- function(x, min, max) {
  is.numeric(x) && length(x) > 0 && all(is_whole(x, min, max))
}

# The limit of R's integers is worth naming only to an `x` that passes it.
describe_bounds <- function(min, max, x) {
  passes <- is.numeric(x) && any(abs(x) > max, na.rm = TRUE)
  if (max >= .Machine$integer.max && !passes) {
    paste("of at least", big_number(min))
  } else {
    paste("from", big_number(min), "to", big_number(max))
  }
}

check_number <- function(x, min = 0, max = Inf, null = FALSE, name = rlang::caller_arg(x)) {
  if (null && is.null(x)) {
    return(NULL)
  }
  if (!(is_single_number(x) && is.finite(x) && x >= min && x <= max)) {
    abort_argument(name, paste("one finite number", describe_bounds(min, max, x)), x)
  }
  as.double(x)
}

check_positive <- function(x, null = FALSE, infinite = FALSE, name = rlang::caller_arg(x)) {
  if (null && is.null(x)) {
    return(NULL)
  }
  if (!(is_single_number(x) && x > 0 && (infinite || is.finite(x)))) {
    abort_argument(name, "one positive number", x)
  }
  as.double(x)
}

# `max = Inf` admits `Inf` itself, to mean "no limit".
check_count <- function(
  x,
  min = 1,
  max = .Machine$integer.max,
  null = FALSE,
  name = rlang::caller_arg(x)
) {
  if (null && is.null(x)) {
    return(NULL)
  }
  if (length(x) != 1 || !are_whole(x, min, max)) {
    abort_argument(name, paste("one whole number", describe_bounds(min, max, x)), x)
  }
  if (x > .Machine$integer.max) Inf else as.integer(x)
}

check_counts <- function(x, min = 1, max = .Machine$integer.max, name = rlang::caller_arg(x)) {
  if (!are_whole(x, min, max)) {
    wrong <- if (is.numeric(x)) x[!is_whole(x, min, max)] else x
    abort_argument(name, paste("whole numbers", describe_bounds(min, max, x)), wrong)
  }
  as.integer(x)
}

check_flag <- function(x, null = FALSE, name = rlang::caller_arg(x)) {
  if (!(rlang::is_bool(x) || (null && is.null(x)))) {
    abort_argument(name, "TRUE or FALSE", x)
  }
  x
}

check_string <- function(x, null = FALSE, name = rlang::caller_arg(x)) {
  if (!((rlang::is_string(x) && nzchar(x)) || (null && is.null(x)))) {
    abort_argument(name, "one string", x)
  }
  x
}

# The first choice is the default.
check_choice <- function(x, choices, name = rlang::caller_arg(x)) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  if (!rlang::is_string(x, choices)) {
    abort_argument(name, paste("one of", list_some(quoted(choices), 12)), x)
  }
  x
}

check_class <- function(x, class, expected, null = FALSE, name = rlang::caller_arg(x)) {
  if (!(inherits(x, class) || (null && is.null(x)))) {
    abort_argument(name, expected, x)
  }
  x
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
    abort_acdc(
      "argument",
      paste0("`data` has ", count_of(rows, "row"), ", but ", big_number(fitted), " were fitted."),
      remedy
    )
  }
}

check_seed <- function(seed) {
  check_count(seed, min = -.Machine$integer.max, null = TRUE)
}

check_no_dots <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  given <- ...names() %||% rep("", ...length())
  abort_unknown(given, setdiff(names(formals(sys.function(sys.parent()))), "..."))
}

abort_unknown <- function(given, known) {
  abort_acdc(
    "argument",
    paste0(
      "Unknown argument: ",
      list_some(ifelse(is.na(given) | given == "", "one with no name", quoted(given, "`"))),
      "."
    ),
    paste0("Check the spelling. The arguments are ", list_some(quoted(known, "`"), 30), ".")
  )
}
