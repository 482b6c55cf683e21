# Hashes of what an object holds: the same in every process, and in every version of rlang.
# They name the files of existing batch folders, so what is hashed, and its order, must not change.

# Returns the `hash`, and whether the object `has_pointer`, whose content no hash can see.
fingerprint <- function(x) {
  content <- serialised(by_content(x))
  # The first 14 bytes hold R's version.
  list(hash = hash_bytes(content$bytes, 14), has_pointer = "externalptr" %in% content$references)
}

# Replaces each function in `x` by its code and the values that it uses, and each environment by its
# bindings. One that was `seen` before is replaced by its number, so that cycles end.
by_content <- function(x) {
  seen <- list()
  once <- function(x, expand) {
    place <- Position(function(other) identical(other, x), seen)
    if (!is.na(place)) {
      return(place)
    }
    seen[[length(seen) + 1]] <<- x
    expand(x)
  }
  walk <- function(x) {
    if (rlang::is_formula(x)) {
      # A model's own formula reads only columns, but one in the user's code may read variables.
      variables <- if (length(seen) > 0) user_values(all.vars(x), environment(x))
      list(deparse(x), lapply(c(formula_helpers(x), variables), walk))
    } else if (is.function(x)) {
      once(x, function(f) list(deparse(f, control = exact_code), lapply(values_used(f), walk)))
    } else if (typeof(x) == "environment" && !identical(topenv(x), x)) {
      once(x, function(env) lapply(bindings_of(env), walk))
    } else if (typeof(x) == "list" && !isS4(x)) {
      list(lapply(unclass(x), walk), lapply(lasting_attributes(x), walk))
    } else {
      x
    }
  }
  walk(x)
}

# Options of `deparse()` that lose no detail of a constant.
exact_code <- c("keepInteger", "keepNA", "niceNames", "showAttributes", "digits17")

# The variables that a function uses, including those that future's search of its code misses.
values_used <- function(f) {
  c(needs_of(f)$globals, user_values(names_looked_up(body(f)), environment(f)))
}

# The value of each name as seen from `env`, or NULL.
user_values <- function(names, env) {
  names <- setdiff(as.character(names), "")
  mget(names, env %||% globalenv(), ifnotfound = list(NULL), inherits = TRUE)
}

# An environment as a list, in the same order in every locale.
bindings_of <- function(env) {
  values <- as.list.environment(env, all.names = TRUE)
  values[order(as.character(names(values)), method = "radix")]
}

# Sorted attributes, without a data.table's own address and cached index, which change between runs.
lasting_attributes <- function(x) {
  kept <- as.list(attributes(x))
  transient <- if (inherits(x, "data.table")) c(".internal.selfref", "index")
  kept[sort(setdiff(as.character(names(kept)), transient), method = "radix")]
}

# The `bytes` of `x`, and the types of the `references` in it, such as environments. This version of
# R's format writes `1:3` and `c(1L, 2L, 3L)` alike.
serialised <- function(x) {
  references <- character()
  note <- function(reference) {
    references <<- union(references, typeof(reference))
    NULL
  }
  bytes <- serialize(x, NULL, xdr = FALSE, version = 2, refhook = note)
  list(bytes = bytes, references = references)
}

# Hashes all but the first `skip` bytes through a file, since `rlang::hash()` varies by version.
hash_bytes <- function(bytes, skip) {
  path <- withr::local_tempfile()
  from <- withr::local_connection(rawConnection(bytes))
  to <- withr::local_connection(file(path, "wb"))
  seek(from, skip)
  while (length(chunk <- readBin(from, "raw", 2^22)) > 0) {
    writeBin(chunk, to)
  }
  flush(to)
  rlang::hash_file(path)
}
