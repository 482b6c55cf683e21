# The folder in which a batch keeps its finished results, named by what they were made from.

# Results that these releases saved are still reused. So are those of 0.1.0: see the end.
earlier_releases <- c("0.3.0", "0.2.0")

# The folder, with the hashes of the `settings` under this release and earlier ones.
new_store <- function(folder, settings) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  if (!dir.exists(folder) || file.access(folder, 2) != 0) {
    abort_argument("folder", "a folder that can be written to", folder)
  }
  settings <- Filter(Negate(is.null), settings)
  settings <- settings[order(rlang::names2(settings))]
  key_of <- function(release) fingerprint(list(release, settings))
  key <- key_of(package_release())
  if (key$has_pointer) {
    reason <- "The model uses an external pointer, whose content cannot be read"
    inform_acdc("opaque", paste0(reason, ", so nothing will be reused."))
  }
  list(
    folder = normalizePath(folder),
    key = key,
    earlier_hashes = vapply(earlier_releases, function(release) key_of(release)$hash, ""),
    has_custom_model = inherits(given_model(settings)$fit, "function"),
    first_keys = if (length(dir(folder, "^[0-9a-f]{32}\\.rds$")) > 0) first_release_keys(settings)
  )
}

# The result's file, `own`, and the files from which it may be `read` instead of being fitted.
stored_paths <- function(store, x) {
  data <- fingerprint(x)
  # Longer than the names that 0.1.0 gave, so that its files can be told apart.
  own <- paste0(store$key$hash, data$hash)
  earlier <- c(paste0(store$earlier_hashes, data$hash), first_release_names(store$first_keys, x))
  # A built-in model reads only numbers, never what a pointer leads to.
  opaque <- store$key$has_pointer || (store$has_custom_model && data$has_pointer)
  path_of <- function(names) file.path(store$folder, paste0(names, ".rds"))
  list(own = path_of(own), read = if (!opaque) path_of(c(own, earlier)))
}

# The first result that can be read from `paths`, or NULL, so that a damaged file is made again.
read_stored <- function(paths) {
  for (path in paths[file.exists(as.character(paths))]) {
    result <- tryCatch(as_current(readRDS(path)), error = function(error) NULL)
    if (!is.null(result)) {
      return(result)
    }
  }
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
    problem <- paste0("The result could not be saved in ", dirname(path), ".")
    warn_acdc("folder", problem, "Check that workers can write there.")
  }
}

# Release 0.1.0 named its files by `rlang::hash()`, which has since changed, so try both forms.
# The early one hashes the serialised bytes. The late one hashes an environment's address, not its
# content, so it is not used for an object that holds one.
first_release_hashes <- function(x, forms = c("early", "late")) {
  c(
    early = if ("early" %in% forms) hash_serialised(x, version = 3)$hash,
    late = if ("late" %in% forms && !hash_serialised(x)$has_reference) rlang::hash(x)
  )
}

# The hashes that 0.1.0 gave to the settings.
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
  first_release_hashes(list("0.1.0", as_hashed(settings)))
}

# The names that it gave to the file for the data `x`.
first_release_names <- function(keys, x) {
  unlist(lapply(names(keys), function(form) first_release_hashes(list(keys[[form]], x), form)))
}
