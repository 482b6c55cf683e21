# Snapshots words, but not decimals, which differ a little between machines.
without_decimals <- function(lines) {
  gsub("[0-9]+\\.[0-9]+(\\.[0-9]+)*(e-[0-9]+)?", "#", lines)
}

# Prints a result with a sentence on each line, and then its methods paragraph in the same way.
tell <- function(fit) {
  withr::local_options(width = 500)
  print(fit)
  writeLines(c("", strsplit(summary(fit)$methods, "(?<=\\.) (?=[A-Z])", perl = TRUE)[[1]]))
}
