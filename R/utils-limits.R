# Refuses jobs that are too large, before anything is allocated.

max_components <- 200L

# The bytes that are assumed to be free where the system does not say.
assumed_memory <- 16e9

check_size <- function(size, limit, job, unit, remedy) {
  if (size > limit) {
    abort_acdc("size", "{job} takes at most {limit} {unit}s, not {size}.", remedy)
  }
}

# `numbers` is how many doubles the job holds at its peak. Under 10 MB, the system is not asked.
check_memory <- function(numbers, job, remedy, available = available_memory()) {
  needed <- 8 * numbers
  if (needed >= 1e7 && needed > available$bytes) {
    gigabytes <- signif(c(needed, available$bytes) / 1e9, 2)
    abort_acdc(
      "size",
      "{job} needs about {gigabytes[1]} GB, but {gigabytes[2]} GB is {available$source}.",
      c(remedy, available$remedy)
    )
  }
}

# The `bytes` that a job may use, and the `source` of that figure in words.
available_memory <- function(free = free_memory()) {
  chosen <- getOption("acdcselect.memory")
  if (!is.null(chosen)) {
    bytes <- check_positive(chosen, infinite = TRUE, name = "options(acdcselect.memory)")
    list(bytes = bytes, source = "allowed by `options(acdcselect.memory)`")
  } else if (!is.na(free)) {
    list(bytes = free, source = "free")
  } else {
    list(
      bytes = assumed_memory,
      source = "assumed, since this system does not say what is free",
      remedy = "If you have more, give its bytes, as in `options(acdcselect.memory = 64e9)`."
    )
  }
}

# The fewest bytes left under any of the system's limits. NA without /proc, as on macOS and Windows.
free_memory <- function() {
  used <- function(field) 1024 * system_number("/proc/self/status", field)
  limits <- c(
    1024 * system_number("/proc/meminfo", "^MemAvailable:"),
    system_number("/proc/self/limits", "^Max address space") - used("^VmSize:"),
    vapply(cgroup_limit_files(), system_number, numeric(1), "^") - used("^VmRSS:")
  )
  if (all(is.na(limits))) NA else max(0, min(limits, na.rm = TRUE))
}

# The number in the first line of a system file that matches `pattern`, or NA.
system_number <- function(path, pattern) {
  lines <- if (file.access(path, 4) == 0) grep(pattern, readLines(path, warn = FALSE), value = TRUE)
  suppressWarnings(as.numeric(sub("^[^0-9u]*([0-9]+).*", "\\1", sub(pattern, "", lines[1]))))[1]
}

# Containers and cluster schedulers set their limit on this process's group or on one above it.
cgroup_limit_files <- function() {
  groups <- if (file.exists("/proc/self/cgroup")) readLines("/proc/self/cgroup", warn = FALSE)
  own <- strsplit(sub(".*:", "", grep("^0::|:memory:", groups, value = TRUE)), "/")
  folders <- union("", unlist(lapply(own, Reduce, f = file.path, accumulate = TRUE)))
  c(
    paste0("/sys/fs/cgroup", folders, "/memory.max"),
    paste0("/sys/fs/cgroup/memory", folders, "/memory.limit_in_bytes")
  )
}
