input_row_labels <- function(data, which) {
  rows <- data$layout$rows[which]
  if (isTRUE(data$layout$turned)) column_labels(data$layout$row_names, rows) else rows
}
cell_keys <- function(object, adapter, cells, origin) {
  with_cell_keys(origin, object, adapter, cells)[c(cell_key_fields, "totals_from")]
}
is_tree <- function(object) object$model$family %in% c("tree", "merged")
old_check_measurements <- check_measurements
check_measurements <- function(data, named) {
  old_check_measurements(data, list(family = if (named) "x" else "tree"))
}
