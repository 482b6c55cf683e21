# Conditions. Their text is never used as a template, so users' names arrive intact.

abort_acdc <- function(cause, problem, remedy = NULL, parent = NULL) {
  rlang::abort(
    with_bullets(problem, remedy),
    class = c(paste0("acdc_error_", cause), "acdc_error"),
    call = user_call(),
    parent = parent
  )
}

warn_acdc <- function(cause, problem, remedy = NULL) {
  rlang::warn(
    with_bullets(problem, remedy),
    class = c(paste0("acdc_warning_", cause), "acdc_warning")
  )
}

with_bullets <- function(problem, remedy) {
  stats::setNames(c(problem, remedy), c("", rep("i", length(remedy))))
}

inform_acdc <- function(cause, text) {
  rlang::inform(text, class = c(paste0("acdc_message_", cause), "acdc_message"))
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
    abort_acdc(
      "package",
      paste0("The ", package, " package is needed ", purpose, "."),
      "Install it, and try again."
    )
  }
}
