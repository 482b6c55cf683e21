# Runs the Python that `ACDC_PYTHON` names, or else python3. A failure is an error.
run_python <- function(..., input = NULL) {
  program <- Sys.getenv("ACDC_PYTHON")
  program <- if (nzchar(program)) program else "python3"
  # R puts the system's libraries first, so a Python from pyenv would load another one's libpython.
  folders <- strsplit(Sys.getenv("LD_LIBRARY_PATH"), ":", fixed = TRUE)[[1]]
  own <- folders[!startsWith(folders, "/usr/lib")]
  withr::local_envvar(LD_LIBRARY_PATH = paste(own, collapse = ":"))
  output <- tryCatch(
    suppressWarnings(system2(program, shQuote(c(...)), TRUE, TRUE, input = input)),
    error = function(e) structure(paste("Could not run", program), status = 127)
  )
  if (!is.null(attr(output, "status"))) stop(utils::tail(output, 1), call. = FALSE)
}

has_module <- function(name) {
  !inherits(tryCatch(run_python("-c", paste("import", name)), error = identity), "error")
}
