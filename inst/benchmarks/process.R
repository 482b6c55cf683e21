# Times a job in its own R process, whose memory is read from Linux.

# `work` gets the input, and returns a result or labels.
in_new_process <- function(set, work, input = set$x, packages = "acdcselect") {
  path <- withr::local_tempfile()
  saveRDS(input, path, compress = FALSE)
  found <- callr::r(
    function(path, work, packages) {
      options(acdcselect.threads = 2, cli.progress_show_after = Inf)
      lapply(packages, loadNamespace)
      input <- readRDS(path)
      peak <- function() {
        line <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
        as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
      }
      gc()
      cat("5", file = "/proc/self/clear_refs")
      before <- peak()
      seconds <- system.time(fit <- work(input))[["elapsed"]]
      estimate <- if (is.list(fit) && !is.null(fit$data$tree)) {
        # Normalised cells are held too.
        8e-6 * (acdcselect:::tree_memory(fit$data) + length(fit$data$lengths) * ncol(fit$data$x))
      }
      list(
        figures = c(
          seconds = seconds,
          added_mb = peak() - before,
          estimated_mb = c(estimate, NA)[1]
        ),
        labels = if (is.list(fit)) fit$classification else fit
      )
    },
    list(path, work, packages)
  )
  score <- agreement(set$truth, found$labels) # nolint: object_usage_linter. From suites.R.
  c(k = length(unique(found$labels)), score, found$figures, input_mb = 8e-6 * length(set$x))
}
