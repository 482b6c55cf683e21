# lintr's check of unused variables, except for those that a template in the same function reads.
# lintr cannot see into strings, and test-text.R checks the templates themselves.
lintr::Linter(name = "object_usage_linter", function(source_expression) {
  lints <- lintr::object_usage_linter()(source_expression)
  is_in_template <- function(lint) {
    unused <- "^local variable .(.+). assigned but may not be used$"
    lines <- source_expression$file_lines
    after <- lines[seq(lint$line_number, length(lines))]
    rest <- paste(after[seq_len(match("}", after, length(after)))], collapse = " ")
    name <- sub(unused, "\\1", lint$message)
    grepl(unused, lint$message) && grepl(paste0("\\{[^ }][^}]*?\\b", name, "\\b|\\{", name), rest)
  }
  Filter(Negate(is_in_template), unlist(lints, recursive = FALSE))
})
