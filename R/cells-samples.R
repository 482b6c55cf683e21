# A result's samples in an object. Their names are kept only in the metadata, so that they leave
# with their cells.

without_sample_names <- function(data) {
  numbered <- function(groups) `levels<-`(groups, seq_len(nlevels(groups)))
  if (!is.null(data[["samples"]])) {
    data$samples <- numbered(data$samples)
  }
  if (!is.null(data[["sample_variables"]])) {
    data$sample_variables[] <- lapply(data$sample_variables, numbered)
  }
  data
}

# Names the numbered samples after the cells' `columns`, if those still have the same groups.
with_sample_names <- function(data, columns) {
  named <- function(groups, column) {
    held <- sort(unique(groups))
    names <- as_utf8(as.character(column[match(held, groups)]))
    if (is_same_grouping(groups, column)) factor(groups, held, names) else groups
  }
  if (length(columns) > 0) {
    data$samples <- named(data$samples, joined_names(columns))
  }
  if (length(columns) > 1) {
    data$sample_variables[] <- Map(named, data$sample_variables, columns)
  }
  data
}

# Each input row's sample, as text, or NULL.
row_samples <- function(result) {
  samples <- result$data[["samples"]]
  if (!is.null(samples)) as.character(restore_rows(samples, result$data$layout))
}

# The names of the metadata columns that already have the result's batch variables, or NULL unless
# they all do. `rows` has the result's row for each cell.
columns_of_samples <- function(metadata, result, rows) {
  plain <- names(Filter(is_plain_column, as.list(metadata)))
  column_of <- function(groups, name) {
    groups <- as.character(restore_rows(groups, result$data$layout))[rows]
    is_same <- function(own) isTRUE(all(joined_names(metadata[own]) == groups | is.na(groups)))
    Find(is_same, intersect(c(name, plain), plain[plain == name | !endsWith(plain, "_batch")]))
  }
  variables <- sample_variables(result$data)
  found <- unlist(Map(column_of, variables, names(variables)), use.names = FALSE)
  if (length(found) == length(variables)) found
}
