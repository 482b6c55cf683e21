# Errors, warnings and messages. `cause` completes the class, and each `remedy` is a bullet.
# The text is never used as a template, so users' names arrive intact.

abort_acdc <- function(cause, problem, remedy = NULL, parent = NULL) {
  class <- c(paste0("acdc_error_", cause), "acdc_error")
  rlang::abort(with_bullets(problem, remedy), class, call = user_call(), parent = parent)
}

warn_acdc <- function(cause, problem, remedy = NULL) {
  rlang::warn(with_bullets(problem, remedy), c(paste0("acdc_warning_", cause), "acdc_warning"))
}

inform_acdc <- function(cause, text) {
  rlang::inform(text, c(paste0("acdc_message_", cause), "acdc_message"))
}

with_bullets <- function(problem, remedy) {
  stats::setNames(c(problem, remedy), c("", rep("i", length(remedy))))
}

# Such as "2 columns: `a`, `b`". `after` goes before the colon.
describe_counted <- function(labels, noun, after = "") {
  paste0(count_of(length(labels), noun), after, ": ", list_some(labels))
}

# The outermost call into this package: the one that the user wrote.
user_call <- function() {
  home <- topenv(environment())
  for (frame in seq_len(sys.nframe())) {
    if (identical(environment(sys.function(frame)), home)) {
      return(sys.call(frame))
    }
  }
}

need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    problem <- sprintf("The %s package is needed %s.", package, purpose)
    abort_acdc("package", problem, "Install it, and try again.")
  }
}
