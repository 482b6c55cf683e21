# Errors, warnings and messages. `cause` completes the class. After it comes the problem, and then
# any remedies, which are shown as bullets.
#
# A string that is written in the call itself is a template, as for `say()`. Any other argument is
# finished text. So the braces in a user's names are never run as code.

abort_acdc <- function(cause, ..., parent = NULL) {
  class <- c(paste0("acdc_error_", cause), "acdc_error")
  rlang::abort(as_bullets(..., env = parent.frame()), class, call = user_call(), parent = parent)
}

warn_acdc <- function(cause, ...) {
  class <- c(paste0("acdc_warning_", cause), "acdc_warning")
  rlang::warn(as_bullets(..., env = parent.frame()), class)
}

inform_acdc <- function(cause, ...) {
  class <- c(paste0("acdc_message_", cause), "acdc_message")
  rlang::inform(as_bullets(..., env = parent.frame()), class)
}

as_bullets <- function(..., env) {
  lines <- list(...)
  is_template <- vapply(as.list(substitute(list(...)))[-1], is.character, logical(1))
  lines[is_template] <- lapply(lines[is_template], say, env)
  lines <- unlist(lines, use.names = FALSE)
  stats::setNames(lines, c("", rep("i", length(lines) - 1)))
}

# Gives an error from one of rlang's checks this package's classes.
with_cause <- function(cause, check, remedy = NULL) {
  tryCatch(check, rlang_error = function(error) {
    abort_acdc(cause, rlang::cnd_message(error), remedy)
  })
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
  with_cause("package", rlang::check_installed(package, paste0(purpose, ".")))
}
