# The folder in which `acdc_batch()` keeps its results, each named by what it was made from.

new_store <- function(folder, settings) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  if (!dir.exists(folder) || file.access(folder, 2) != 0) {
    abort_argument("folder", "a folder that can be written to", folder)
  }
  settings <- Filter(Negate(is.null), settings)
  settings <- settings[order(rlang::names2(settings))]
  key <- settings_key(settings, package_release())
  if (key$has_pointer) {
    inform_acdc("opaque", "The model uses an external pointer, so no result can be reused.")
  }
  list(
    folder = normalizePath(folder),
    key = key,
    reads_pointers = any(vapply(given_model(settings), is.function, logical(1))),
    earlier = earlier_keys(folder, settings)
  )
}

settings_key <- function(settings, release) {
  fingerprint(list(release, settings))
}

stored_path <- function(store, name) {
  file.path(store$folder, paste0(name, ".rds"))
}

# The `path` for the result of the data `x`, and any `result` that may be reused.
find_stored <- function(store, x) {
  data <- fingerprint(x)
  path <- stored_path(store, paste0(store$key$hash, data$hash))
  # No hash sees what a pointer leads to. In the data, only the user's own code could read that.
  opaque <- store$key$has_pointer || (store$reads_pointers && data$has_pointer)
  result <- if (!opaque) read_stored(path) %||% migrate_stored(store, x, data$hash, path)
  list(path = path, result = result)
}

# NULL if the file is absent or damaged, so that it is made again.
read_stored <- function(path) {
  if (file.exists(path)) tryCatch(as_current(readRDS(path)), error = function(error) NULL)
}

# Writes a temporary file and renames it. A failure only warns, so that the result is not lost.
write_stored <- function(result, path) {
  partial <- tempfile(paste0("partial-", Sys.getpid(), "-"), dirname(path))
  on.exit(unlink(partial))
  save <- function() {
    saveRDS(result, partial)
    file.rename(partial, path)
  }
  if (!tryCatch(save(), error = function(error) FALSE)) {
    warn_acdc("folder", "Could not save in {quoted(dirname(path))}.", "Let workers write there.")
  }
}
