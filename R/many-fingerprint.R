# Hashes of what an object holds: the same in every process, and in every version of rlang.
# They name the files of existing batch folders, so what is hashed, and its order, must not change.

# Returns the `hash`, and whether the object `has_pointer`, whose content no hash can see.
fingerprint <- function(x) {
  hash_serialised(by_content(x))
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

# The names that `code` reads indirectly, as in `get("a")` or `.GlobalEnv$a`.
names_looked_up <- function(code) {
  if (is.call(code)) {
    parts <- as.list(code)
    global <- rlang::is_call(code, c("$", "[[")) &&
      deparse1(code[[2]]) %in% c(".GlobalEnv", "globalenv()")
    strings <- if (rlang::is_call(code, c("get", "get0"))) Filter(is.character, parts)
    unlist(c(if (global) as.character(code[[3]]), strings, lapply(parts, names_looked_up)))
  }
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

# Version 2 writes `1:3` and `c(1L, 2L, 3L)` alike. The header, with R's version, is left out.
hash_serialised <- function(x, version = 2) {
  references <- character()
  note <- function(reference) {
    references <<- union(references, typeof(reference))
    NULL
  }
  bytes <- rawConnection(serialize(x, NULL, xdr = FALSE, version = version, refhook = note))
  on.exit(close(bytes))
  readBin(bytes, "raw", 14)
  if (version == 3) {
    readBin(bytes, "raw", readBin(bytes, "integer"))
  }
  list(
    hash = hash_connection(bytes),
    has_reference = length(references) > 0,
    has_pointer = "externalptr" %in% references
  )
}

# Hashes the remaining bytes through a file, since `rlang::hash()` differs between versions.
hash_connection <- function(from) {
  path <- withr::local_tempfile()
  to <- withr::local_connection(file(path, "wb"))
  while (length(chunk <- readBin(from, "raw", 2^22)) > 0) {
    writeBin(chunk, to)
  }
  flush(to)
  rlang::hash_file(path)
}
