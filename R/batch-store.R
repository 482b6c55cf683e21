# The folder in which a batch keeps its finished results, named by what they were made from.

# A folder that one of these began goes on giving the answers that it gave.
earlier_releases <- "0.1.0"

new_store <- function(folder, settings) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  if (!dir.exists(folder) || file.access(folder, 2) != 0) {
    abort_argument("folder", "a folder that can be written to", folder)
  }
  settings <- Filter(Negate(is.null), settings)
  settings <- by_content(settings[order(rlang::names2(settings))])
  key_of <- function(release) rlang::hash(list(release, settings))
  list(
    folder = normalizePath(folder),
    keys = vapply(c(package_release(), earlier_releases), key_of, "", USE.NAMES = FALSE)
  )
}

# Functions and formulas count by their code and the values that they use, not by their address or
# whether they have been compiled.
by_content <- function(x, follow = TRUE) {
  if (rlang::is_formula(x)) {
    return(list(deparse(x), lapply(formula_helpers(x), by_content)))
  }
  if (is.function(x)) {
    return(list(deparse(x), if (follow) lapply(needs_of(x)$globals, by_content, follow = FALSE)))
  }
  if (is.list(x)) lapply(unclass(x), by_content, follow) else x
}

# Where each release would have put the result, this one first.
stored_paths <- function(store, x) {
  names <- vapply(store$keys, function(key) rlang::hash(list(key, x)), "", USE.NAMES = FALSE)
  file.path(store$folder, paste0(names, ".rds"))
}

# NULL unless a sound result is there. A damaged file is made again.
read_stored <- function(paths) {
  for (path in paths[file.exists(as.character(paths))]) {
    result <- tryCatch(as_current(readRDS(path)), error = function(error) NULL)
    if (!is.null(result)) {
      return(result)
    }
  }
}

# A full disk must not cost the result itself.
write_stored <- function(result, path) {
  if (is.null(path)) {
    return(invisible())
  }
  partial <- tempfile(paste0("partial-", Sys.getpid(), "-"), dirname(path))
  on.exit(unlink(partial))
  saved <- tryCatch(
    {
      saveRDS(result, partial)
      file.rename(partial, path)
    },
    error = function(error) FALSE
  )
  if (!saved) {
    warn_acdc(
      "folder",
      paste0("The result could not be saved in ", dirname(path), "."),
      "Check that workers can write there."
    )
  }
}
