# Run by `configure`: checks the Rust toolchain, and writes src/Makevars from its template.
# `configure.win` gives it the argument "windows".

windows <- .Platform$OS.type == "windows" || "windows" %in% commandArgs(trailingOnly = TRUE)
requirements <- read.dcf("DESCRIPTION", "SystemRequirements")
needed <- sub(".*rustc >= ([0-9.]+[0-9]).*", "\\1", requirements)

get_rust <- "Install Rust from <https://rustup.rs>, or run `rustup update` if you have rustup."

refuse <- function(problem, remedy = get_rust) {
  message(
    "\nacdcselect is built with Rust ",
    needed,
    " or later, but ",
    problem,
    ".\n",
    remedy,
    "\nThen restart R and install acdcselect again.\n"
  )
  quit(save = "no", status = 1)
}

# rustup installs here, and graphical R sessions often lack it on their PATH.
home <- Sys.getenv(if (windows) "USERPROFILE" else "HOME")
Sys.setenv(
  PATH = paste(Sys.getenv("PATH"), file.path(home, ".cargo", "bin"), sep = .Platform$path.sep)
)

for (tool in c("cargo", "rustc")) {
  if (!nzchar(Sys.which(tool))) {
    refuse(paste0("`", tool, "` was not found"))
  }
  answer <- suppressWarnings(system2(tool, "--version", stdout = TRUE))[1]
  found <- regmatches(answer, regexpr("[0-9]+\\.[0-9]+\\.[0-9]+", answer))
  if (length(found) == 0) {
    refuse(paste0("`", tool, " --version` failed"))
  }
  if (utils::compareVersion(found, needed) < 0) {
    refuse(paste("found", tool, found))
  }
  message("Using ", answer)
}

# rustup's default on Windows is for Microsoft's linker, but R links with Rtools.
windows_target <- if (grepl("aarch64", R.version$platform)) {
  "aarch64-pc-windows-gnullvm"
} else {
  "x86_64-pc-windows-gnu"
}
if (windows) {
  asked <- c("--print", "target-libdir", "--target", windows_target)
  if (!any(dir.exists(suppressWarnings(system2("rustc", asked, stdout = TRUE))))) {
    refuse(
      paste("its target", windows_target, "is not installed"),
      paste0("Run `rustup target add ", windows_target, "` in a terminal.")
    )
  }
}

# A release tarball carries its crates, and builds offline on two jobs.
vendored <- file.exists("src/rust/vendor.tar.xz")
# A target directory given from outside is a cache, and is kept.
cache <- Sys.getenv("CARGO_TARGET_DIR")
# `devtools::load_all()` sets this. Its builds keep their files, and redo only what has changed.
developing <- nzchar(Sys.getenv("DEBUG")) && !vendored
settings <- c(
  TARGET_DIR = if (nzchar(cache)) cache else "./rust/target",
  CLEAN_TARGET = if (nzchar(cache) || developing) "" else "./rust/target",
  CARGO_FLAGS = if (vendored) "--jobs 2 --offline --config rust/vendor-config.toml" else "",
  CARGO_ENV = paste(
    if (vendored) "CARGO_HOME=\"$(CURDIR)/.cargo\"",
    if (developing) "CARGO_INCREMENTAL=1",
    ""
  ),
  WRAPPERS = if (vendored) "" else "wrappers",
  WINDOWS_TARGET = windows_target
)

output <- if (windows) "src/Makevars.win" else "src/Makevars"
lines <- readLines(paste0(output, ".in"))
for (name in names(settings)) {
  lines <- gsub(paste0("@", name, "@"), settings[[name]], lines, fixed = TRUE)
}
# A binary connection keeps Unix line endings, which make needs on Windows too.
connection <- file(output, "wb")
writeLines(lines, connection)
close(connection)
