# Hashes of what an object holds: the same in every process, and in every version of rlang.

# Returns the `hash`, and whether the object `has_pointer`, whose content no hash can see.
fingerprint <- function(x) {
  hash_serialised(by_content(x))[c("hash", "has_pointer")]
}

# Functions count by their code and the values that they use, not by being compiled.
by_content <- function(x) {
  seen <- list()
  once <- function(x, describe) {
    place <- Position(function(other) identical(other, x), seen)
    if (!is.na(place)) {
      return(place)
    }
    seen[[length(seen) + 1]] <<- x
    describe(x)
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

exact_code <- c("keepInteger", "keepNA", "niceNames", "showAttributes", "digits17")

# Also what it looks up by a string, as in `get("a")`, or takes from `.GlobalEnv`.
values_used <- function(f) {
  looked_up <- function(code) {
    if (!is.call(code)) {
      return(NULL)
    }
    global <- rlang::is_call(code, c("$", "[[")) &&
      deparse1(code[[2]]) %in% c(".GlobalEnv", "globalenv()")
    strings <- if (rlang::is_call(code, c("get", "get0"))) Filter(is.character, as.list(code))
    c(
      if (global) as.character(code[[3]]),
      unlist(strings),
      unlist(lapply(as.list(code), looked_up))
    )
  }
  c(needs_of(f)$globals, user_values(looked_up(body(f)), environment(f)))
}

user_values <- function(names, env) {
  names <- setdiff(as.character(names), "")
  mget(names, env %||% globalenv(), ifnotfound = list(NULL), inherits = TRUE)
}

bindings_of <- function(env) {
  values <- as.list.environment(env, all.names = TRUE)
  values[order(as.character(names(values)), method = "radix")]
}

# A data.table also keeps its own address, and an index of what has been looked up in it.
lasting_attributes <- function(x) {
  kept <- as.list(attributes(x))
  passing <- if (inherits(x, "data.table")) c(".internal.selfref", "index")
  kept[sort(setdiff(as.character(names(kept)), passing), method = "radix")]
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
  file <- withr::local_tempfile()
  copy_connection(bytes, file)
  list(
    hash = rlang::hash_file(file),
    has_reference = length(references) > 0,
    has_pointer = "externalptr" %in% references
  )
}

copy_connection <- function(from, path) {
  to <- file(path, "wb")
  on.exit(close(to))
  while (length(chunk <- readBin(from, "raw", 2^22)) > 0) {
    writeBin(chunk, to)
  }
}
