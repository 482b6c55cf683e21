# Refuses jobs that are too large, before anything is allocated.

max_components <- 200L

# Bytes, where the system does not say.
assumed_memory <- 16e9

# The number in the first line of a system file that matches, or NA.
system_number <- function(path, pattern = "") {
  lines <- if (file.access(path, 4) == 0) grep(pattern, readLines(path, warn = FALSE), value = TRUE)
  suppressWarnings(as.numeric(sub("^[^0-9u]*([0-9]+).*", "\\1", sub(pattern, "", lines[1]))))[1]
}

# The `bytes` that a job may use, and the words that say where that figure is from.
available_memory <- function(free = free_memory()) {
  chosen <- check_positive(
    getOption("acdcselect.memory"),
    null = TRUE,
    infinite = TRUE,
    name = "options(acdcselect.memory)"
  )
  if (!is.null(chosen)) {
    return(list(bytes = chosen, source = "allowed by `options(acdcselect.memory)`"))
  }
  if (!is.na(free)) {
    return(list(bytes = free, source = "free"))
  }
  list(
    bytes = assumed_memory,
    source = "assumed, since this system does not say what is free",
    remedy = "If you have more, give its bytes, as in `options(acdcselect.memory = 64e9)`."
  )
}

# NA without /proc, as on macOS and Windows.
free_memory <- function() {
  own <- function(field) 1024 * system_number("/proc/self/status", field)
  limits <- c(
    1024 * system_number("/proc/meminfo", "^MemAvailable:"),
    system_number("/proc/self/limits", "^Max address space") - own("^VmSize:"),
    vapply(cgroup_limit_files(), system_number, numeric(1), "^") - own("^VmRSS:")
  )
  if (all(is.na(limits))) NA else max(0, min(limits, na.rm = TRUE))
}

# Containers and cluster schedulers set their limit on this process's group or on one above it.
cgroup_limit_files <- function() {
  groups <- if (file.exists("/proc/self/cgroup")) readLines("/proc/self/cgroup", warn = FALSE)
  own <- sub(".*:", "", grep("^0::|:memory:", groups, value = TRUE))
  folders <- unique(c(
    "",
    unlist(lapply(strsplit(own, "/"), Reduce, f = file.path, accumulate = TRUE))
  ))
  c(
    paste0("/sys/fs/cgroup", folders, "/memory.max"),
    paste0("/sys/fs/cgroup/memory", folders, "/memory.limit_in_bytes")
  )
}

# `numbers` is how many doubles the job holds at its peak.
check_memory <- function(numbers, job, remedy, available = available_memory()) {
  needed <- 8 * numbers
  if (needed < 1e7) {
    return(invisible())
  }
  if (needed > available$bytes) {
    gigabytes <- function(bytes) paste(big_number(signif(bytes / 1e9, 2)), "GB")
    abort_acdc(
      "size",
      sprintf(
        "%s needs about %s, but %s is %s.",
        job,
        gigabytes(needed),
        gigabytes(available$bytes),
        available$source
      ),
      c(remedy, available$remedy)
    )
  }
}

check_size <- function(size, limit, job, unit, remedy) {
  if (size > limit) {
    abort_acdc(
      "size",
      paste0(job, " takes at most ", count_of(limit, unit), ", not ", big_number(size), "."),
      remedy
    )
  }
}
