# Runs jobs on the user's future plan, and survives workers that die.

# The cores that this worker was given: one beside other local workers, or a cluster job's share.
worker_threads <- function() {
  as.integer(min(default_threads(), future::availableCores()))
}

# The `globals` and `packages` that a function, or those in a list such as a model, need from the
# user's session. future does not look inside lists or formulas for these.
needs_of <- function(x) {
  parts <- if (is.function(x)) list(x) else unname(unclass(x))
  helpers <- do.call(c, lapply(Filter(rlang::is_formula, parts), formula_helpers))
  found <- lapply(unname(c(Filter(is.function, parts), helpers)), function(f) {
    home <- environment(f) %||% globalenv()
    future::getGlobalsAndPackages(f, envir = home, locals = TRUE, maxSize = Inf)
  })
  globals <- lapply(found, function(one) as.list(unclass(one$globals)))
  list(
    globals = do.call(c, c(list(as.list(helpers)), globals)),
    packages = unlist(lapply(found, `[[`, "packages"), use.names = FALSE)
  )
}

# Starts a future. A job is a list of `work` (a function), `arguments` and `needs`.
launch_job <- function(job) {
  globals <- c(list(.acdc_job = job[c("work", "arguments")]), job$needs$globals)
  call <- quote(do.call(.acdc_job$work, .acdc_job$arguments, quote = TRUE))
  future::future(
    call,
    substitute = FALSE,
    globals = globals[!duplicated(names(globals))],
    packages = unique(c("acdcselect", job$needs$packages)),
    seed = NULL
  )
}

# The job's value or error, or NULL while it runs.
poll_job <- function(future) {
  if (inherits(future, "error")) {
    return(future)
  }
  tryCatch(if (future::resolved(future)) future::value(future), error = identity)
}

# Before future 1.40, a local cluster does not replace a dead worker. Starting it again cancels the
# user's other futures, so later versions are left to themselves.
restart_workers <- function() {
  if (utils::packageVersion("future") < "1.40.0" && inherits(future::plan(), "multisession")) {
    current <- future::plan("list")
    future::plan(future::sequential)
    future::plan(current)
  }
}

# Runs `job_at(1)` to `job_at(count)`. Returns each value, which must not be NULL, or its error.
run_jobs <- function(count, job_at, task) {
  withr::local_options(future.globals.maxSize = Inf)
  withr::local_preserve_seed()
  outcomes <- vector("list", count)
  running <- list()
  launched <- 0
  broken <- FALSE
  cli::cli_progress_bar(task, total = count)
  while (launched < count || length(running) > 0) {
    can_launch <- launched < count && !broken && length(running) < future::nbrOfWorkers()
    if (can_launch) {
      launched <- launched + 1
      running[[as.character(launched)]] <- tryCatch(launch_job(job_at(launched)), error = identity)
    }
    done <- Filter(Negate(is.null), lapply(running, poll_job))
    outcomes[as.integer(names(done))] <- done
    running[names(done)] <- NULL
    cli::cli_progress_update(inc = length(done))
    broken <- broken || any(vapply(done, inherits, logical(1), "FutureError"))
    if (broken && length(running) == 0) {
      restart_workers()
      broken <- FALSE
    }
    if (!can_launch) Sys.sleep(0.02)
  }
  outcomes
}

# Fits and scores one candidate. Runs on a worker.
finish_one <- function(start, data, model, discrepancy, run) {
  run$threads <- min(run$threads, worker_threads())
  finish_candidates(list(start), data, model, discrepancy, run)[[1]]
}

# `finish_candidates()` with a job for each K. The largest goes first, since it takes longest.
finish_on_workers <- function(starts, data, model, discrepancy, run) {
  needs <- needs_of(model)
  starts <- rev(starts)
  job_at <- function(i) {
    arguments <- list(starts[[i]], data, model, discrepancy, run)
    list(work = finish_one, arguments = arguments, needs = needs)
  }
  keep_failure <- function(outcome, start) {
    if (inherits(outcome, "error")) {
      c(list(reason = conditionMessage(outcome)), start[names(start) %in% inherited_fields])
    } else {
      outcome
    }
  }
  unname(rev(Map(keep_failure, run_jobs(length(starts), job_at, "Fitting"), starts)))
}
