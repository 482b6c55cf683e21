# Many data sets in one call: the settings, each data set's run, and the results.

#' Run many data sets, on one machine or a cluster
#'
#' @description
#' Use this to analyse many data sets in the same way, in parallel, and to resume after an
#' interruption.
#'
#' ```r
#' batch <- acdc_batch(list(geyser = faithful, flowers = iris[1:4]))
#' tidy(batch)
#' batch$geyser
#' ```
#'
#' @details
#' It calls [acdc_select()] on each data set, on the current [future::plan()]. With the
#' future.batchtools package, that may be a Slurm or SGE cluster. Every data set gets the same seed,
#' so each result equals that of `acdc_select()` alone with that seed, on any plan. A data set that
#' fails, or whose worker dies, is reported in a warning, and the rest are kept.
#'
#' @section Resuming:
#' With a `folder`, each worker saves its result there as soon as it is finished, by writing a
#' temporary file and renaming it. So workers must be able to reach the folder. A file's name is a
#' hash of the data itself, the settings and the package's version, so a rerun reuses only results
#' made from the same data in the same way. Functions are always called, to see whether their data
#' has changed. Without a `seed`, a result made with any seed is reused. A reused result repeats the
#' warnings of its fit. A result that another version of the package saved is reused with a message,
#' and its file is left as it is.
#'
#' A custom model counts by its code, and by the content of the variables and environments that it
#' names. What it reads in other ways, as from files or options, is not seen: use a new
#' `folder` when that changes. One that uses an external pointer is always fitted again.
#'
#' @param data A list of data sets in any form that [acdc_select()] takes, or of functions with no
#'   arguments that load them. Functions run on the worker, which saves memory and traffic.
#' @param ... Named arguments for [acdc_select()].
#' @param folder `NULL`, or a string: where to keep finished results.
#' @param seed `NULL` or a whole number, as in [acdc_select()].
#' @param threads `NULL` or a whole number: the threads of each worker. `NULL` is the cores that
#'   the worker was given, which is one if it shares a machine with others.
#' @param x,object A result of `acdc_batch()`.
#' @return A list of class `acdc_batch`, named as `data`, with an `acdc` result for each data set,
#'   or an error of class `acdc_error` for one that failed. `tidy()` gives a data frame of `name`,
#'   `k`, `rho`, `status` (`"fitted"`, `"reused"` or `"failed"`) and `reason`. `summary()` adds
#'   the other columns of [`glance()`][tidy.acdc]. A part taken with `[` is a batch too.
#' @examples
#' # future::plan("multisession", workers = 2)
#' sets <- list(geyser = faithful, flowers = function() iris[1:4], broken = letters)
#' batch <- acdc_batch(sets, k = 1:5, seed = 1)
#' batch
#' batch$geyser
#' @export
acdc_batch <- function(data, ..., folder = NULL, seed = NULL, threads = NULL) {
  if (!is.list(data) || is.data.frame(data) || is_pca(data) || length(data) == 0) {
    abort_argument("data", "a list of data sets, or of functions that load them", data)
  }
  settings <- check_many_settings(list(...))
  store <- if (!is.null(check_string(folder, null = TRUE))) {
    new_store(folder, c(settings, list(seed = check_seed(seed))))
  }
  settings$seed <- new_run(seed, threads)$seed
  model_needs <- needs_of(given_model(settings))
  job_at <- function(i) {
    needs <- if (is.function(data[[i]])) Map(c, model_needs, needs_of(data[[i]])) else model_needs
    arguments <- list(data[[i]], settings, store, threads)
    list(work = select_one_of_many, arguments = arguments, needs = needs)
  }
  outcomes <- run_jobs(length(data), job_at, "Data sets")
  results <- collect_outcomes(stats::setNames(outcomes, name_sets(data)))
  inform_earlier_results(results, store)
  results
}

# The model that the settings name, directly or through a calibration.
given_model <- function(settings) {
  settings$model %||% if (is_calibration(settings$rho)) settings$rho[["model"]]
}

# Unique names for a list of data sets. One with no name gets its number.
name_sets <- function(sets) {
  names <- as_utf8(rlang::names2(sets))
  make.unique(ifelse(names == "", as.character(seq_along(sets)), names))
}

# Checks the settings once, since a mistake would otherwise fail every data set in turn.
check_many_settings <- function(settings) {
  check_dot_names(rlang::names2(settings), setdiff(cell_arguments(), "distribute"))
  settings$k <- check_k(settings$k)
  check_model(settings$model)
  check_preset(settings$preset %||% presets)
  check_flag(settings$na_rm, null = TRUE, name = "na_rm")
  check_as_is(settings$as_is %||% FALSE)
  discrepancy <- settings$discrepancy
  check_class(discrepancy, "acdc_discrepancy", "a discrepancy", null = TRUE)
  trust_largest <- settings$trust_largest %||% FALSE
  check_request(settings$rho, settings$min_width, settings$lambda, settings$weighted, trust_largest)
  settings
}

# Runs on a worker. Returns one data set's `result`, its `status` and the text of its `warnings`.
select_one_of_many <- function(source, settings, store, threads) {
  warnings <- list()
  keep_warning <- function(warning) {
    warnings[[length(warnings) + 1]] <<- conditionMessage(warning)
    tryInvokeRestart("muffleWarning")
  }
  attempt <- function() {
    x <- if (is.function(source)) with_seed(settings$seed, source()) else source
    stored <- if (!is.null(store)) find_stored(store, x)
    if (!is.null(stored$result)) {
      warnings <<- c(warnings, attr(stored$result, "warnings"))
      return(list(result = structure(stored$result, warnings = NULL), status = "reused"))
    }
    # Loading is repeated in every run, so its warnings are not stored.
    from_loading <- length(warnings)
    select <- function(...) acdc_select(x, ..., threads = threads %||% worker_threads())
    result <- do.call(select, settings, quote = TRUE)
    from_fitting <- unlist(warnings[seq_along(warnings) > from_loading])
    if (!is.null(store)) {
      write_stored(structure(result, warnings = from_fitting), stored$path)
    }
    list(result = result, status = "fitted")
  }
  outcome <- tryCatch(withCallingHandlers(attempt(), warning = keep_warning), error = as_failure)
  c(outcome, list(warnings = warnings))
}

# Keeps the error's class and text, but not its calls and frames, which hold the data.
as_failure <- function(error) {
  cause <- grep("^acdc_error_", class(error), value = TRUE)
  if (length(cause) == 0) {
    cause <- if (inherits(error, "FutureError")) "acdc_error_worker" else "acdc_error_load"
  }
  result <- errorCondition(conditionMessage(error), class = c(cause, "acdc_error"))
  list(result = result, status = "failed")
}

# The results, with the workers' warnings and failures reported in this process.
collect_outcomes <- function(outcomes) {
  died <- vapply(outcomes, inherits, logical(1), "error")
  outcomes[died] <- lapply(outcomes[died], as_failure)
  for (name in names(outcomes)) {
    for (text in outcomes[[name]]$warnings) {
      warn_acdc("data_set", "In `{name}`: {text}")
    }
  }
  results <- lapply(outcomes, `[[`, "result")
  status <- vapply(outcomes, `[[`, character(1), "status")
  failed <- results[status == "failed"]
  if (length(failed) > 0) {
    warn_acdc(
      "batch",
      "{length(failed)} of {length(results)} data set{?s} failed: {some(ticked(names(failed)))}.",
      "The first: {failed[[1]]$message}",
      "`tidy()` gives every reason."
    )
  }
  structure(results, status = status, class = "acdc_batch")
}

#' @rdname acdc_batch
#' @export
tidy.acdc_batch <- function(x, ...) {
  check_no_dots()
  field <- function(name, absent) {
    vapply(x, function(result) result[[name]] %||% absent, absent, USE.NAMES = FALSE)
  }
  data.frame(
    name = names(x),
    k = field("k", NA_integer_),
    rho = field("rho", NA_real_),
    status = unname(attr(x, "status")[names(x)]),
    reason = field("message", NA_character_)
  )
}

#' @rdname acdc_batch
#' @export
summary.acdc_batch <- function(object, ...) {
  check_no_dots()
  table <- tidy(object)
  fitted <- which(table$status != "failed")
  glances <- do.call(rbind, lapply(unname(unclass(object)[fitted]), glance))
  more <- glances[match(seq_along(object), fitted), setdiff(names(glances), names(table))]
  data.frame(c(table, more), check.names = FALSE)
}

#' @export
`[.acdc_batch` <- function(x, i) {
  results <- unclass(x)[i]
  if (anyNA(names(results))) {
    abort_argument("i", say("among the data sets, {some(quoted(names(x)))}"), i)
  }
  structure(results, status = attr(x, "status")[names(results)], class = class(x))
}

#' @export
print.acdc_batch <- function(x, ...) {
  table <- tidy(x)
  writeLines(say("ACDC on {length(x)} data set{?s}:"))
  print(table[names(table) != "reason"], digits = 3, row.names = FALSE)
  for (i in which(table$status == "failed")) {
    writeLines(strwrap(say("{table$name[i]} failed: {table$reason[i]}"), exdent = 2))
  }
  invisible(x)
}
