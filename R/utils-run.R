# The bridge to Rust: seeds, threads, progress, interrupts and errors.

# The `seed` and `threads` of one call. Without a seed, one is drawn from R's generator.
new_run <- function(seed = NULL, threads = NULL) {
  threads <- check_count(threads, max = 1024, null = TRUE) %||% default_threads()
  list(seed = check_seed(seed) %||% sample.int(.Machine$integer.max, 1), threads = threads)
}

# For work that draws nothing, and so must leave R's random state alone.
fixed_run <- function() {
  new_run(seed = 0)
}

# `R CMD check` allows at most two threads.
default_threads <- function() {
  option <- getOption("acdcselect.threads")
  threads <- check_count(option, max = 1024, null = TRUE, name = "options(acdcselect.threads)") %||%
    min(rust_available_threads(), 8L)
  checking <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false") ||
    nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  if (checking) min(threads, 2L) else threads
}

# Runs R code under a seed, whatever generator the user has chosen, and restores their state.
with_seed <- function(seed, code) {
  if (is.null(seed)) {
    return(code)
  }
  withr::with_seed(
    seed,
    code,
    .rng_kind = "Mersenne-Twister",
    .rng_normal_kind = "Inversion",
    .rng_sample_kind = "Rejection"
  )
}

# Calls a threaded entry point, under a progress bar that names the run's `task`. Rust calls `tick`
# on R's own thread a few times a second. A condition must not unwind through Rust, so it is held
# here and raised afterwards.
run_rust <- function(entry, ..., run = fixed_run()) {
  task <- run$task %||% "Working"
  bar <- cli::cli_progress_bar(task, total = 1000, auto_terminate = FALSE, .auto_close = FALSE)
  # A bar that fails to close must not hide the result, or an interrupt.
  on.exit(try(cli::cli_progress_done(bar), silent = TRUE))
  held <- NULL
  hold <- function(condition) {
    held <<- condition
    FALSE
  }
  run$tick <- function(fraction) {
    tryCatch(
      {
        # An interrupt in here would leave the bar half drawn.
        suspendInterrupts(cli::cli_progress_update(set = floor(999 * fraction), id = bar))
        # R looks for interrupts and time limits here. On Windows, less than 1 ms checks nothing.
        Sys.sleep(0.001)
        TRUE
      },
      interrupt = hold,
      error = hold
    )
  }
  value <- rust_outcome(entry, ..., run)
  if (inherits(held, "error")) {
    stop(held)
  }
  rust_value(value)
}

# Calls a quick entry point, which has no threads and no progress bar.
call_rust <- function(entry, ...) {
  rust_value(rust_outcome(entry, ...))
}

# Rust returns its failures as values, but extendr raises an argument of the wrong type as an error.
rust_outcome <- function(entry, ...) {
  force(list(...))
  tryCatch(entry(...), error = function(error) {
    failure <- list(cancelled = FALSE, message = conditionMessage(error))
    structure(failure, class = "acdc_rust_failure")
  })
}

# Raises a failure, and passes any other value on.
rust_value <- function(value) {
  if (!inherits(value, "acdc_rust_failure")) {
    return(value)
  }
  if (value$cancelled) {
    rlang::interrupt()
  }
  abort_acdc(
    "internal",
    "The computation failed: {value$message}.",
    "This is a fault in acdcselect. Please report it, with the call that caused it."
  )
}
