# Downloads the 12 GvHD samples and their gates from a pinned commit.
download_gvhd <- function(folder, from = NULL) {
  commit <- "ac924b10a77cf2d5c7ea43ea39a172898d71abb1"
  if (is.null(from)) {
    from <- file.path(
      "https://raw.githubusercontent.com/KlugerLab/deepcytof",
      commit,
      "Data/FlowCAP-I/GvHD"
    )
  }
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  for (name in paste0(rep(c("sample", "labels"), each = 12), 1:12, ".csv")) {
    # A download that stops half way must not look like a whole file.
    partial <- file.path(folder, paste0(name, ".partial"))
    utils::download.file(file.path(from, name), partial, mode = "wb", quiet = TRUE)
    file.rename(partial, file.path(folder, name))
  }
  invisible(folder)
}
