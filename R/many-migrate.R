# Folders in which earlier releases kept the results of `acdc_batch()`. Each release named its files
# in its own way.

# These named a file as today's does, by hashes that include the release. 0.1.0 is at the end.
earlier_releases <- c("0.3.0", "0.2.0")

# Copies an earlier release's result for the data `x` to `path`, in today's format, and returns it.
# NULL if there is none. The original stays, since today's format is of no use to that release.
migrate_stored <- function(store, x, data_hash, path) {
  keys <- store$earlier
  first_name <- function(form) first_release_hash(list(keys$first[[form]], x), form)
  for (name in c(paste0(keys$later, data_hash), unlist(lapply(names(keys$first), first_name)))) {
    result <- read_stored(stored_path(store, name))
    if (!is.null(result)) {
      write_stored(result, path)
      return(result)
    }
  }
}

# The hashes of the `settings` under the `first` release, if the folder has its shorter names, and
# under `later` ones. They are taken before any job starts, since a worker lacks the user's session.
earlier_keys <- function(folder, settings) {
  list(
    first = if (length(dir(folder, "^[0-9a-f]{32}\\.rds$")) > 0) first_release_keys(settings),
    later = vapply(earlier_releases, function(release) settings_key(settings, release)$hash, "")
  )
}

# Says which results an earlier release made, and which were fitted beside those of 0.1.0.
inform_earlier_results <- function(results, store) {
  releases <- unlist(lapply(results, `[[`, "package_version"))
  earlier <- releases[releases != package_release()]
  if (length(earlier) > 0) {
    inform_acdc(
      "earlier_release",
      "Reused {length(earlier)} result{?s} that acdcselect {unique(earlier)} made with its own
       defaults: {some(ticked(names(earlier)))}.",
      "To refit with today's, use a new `folder`."
    )
  }
  fitted <- names(results)[attr(results, "status") == "fitted"]
  if (length(fitted) > 0 && !is.null(store$earlier$first)) {
    inform_acdc(
      "refitted",
      "The folder holds results of acdcselect 0.1.0, but none for the data and settings of
       {some(ticked(fitted))}. So today's defaults were fitted."
    )
  }
}

# 0.1.0 used `rlang::hash()`, which has had two forms. The "early" one hashes the serialised bytes
# after their header. The "late" one hashes an environment's address, not its content, so it is not
# trusted for an object that holds one.
first_release_hash <- function(x, form) {
  if (form == "early") {
    bytes <- serialize(x, NULL, xdr = FALSE, version = 3)
    hash_bytes(bytes, skip = 18 + readBin(bytes[15:18], "integer"))
  } else if (length(serialised(x)$references) == 0) {
    rlang::hash(x)
  }
}

first_release_keys <- function(settings) {
  as_hashed <- function(x, follow = TRUE) {
    if (rlang::is_formula(x)) {
      return(list(deparse(x), lapply(formula_helpers(x), as_hashed)))
    }
    if (is.function(x)) {
      return(list(deparse(x), if (follow) lapply(needs_of(x)$globals, as_hashed, follow = FALSE)))
    }
    if (is.list(x)) lapply(unclass(x), as_hashed, follow) else x
  }
  hashed <- list("0.1.0", as_hashed(settings))
  c(early = first_release_hash(hashed, "early"), late = first_release_hash(hashed, "late"))
}
