cell_keys <- function(object, adapter, cells, origin) {
  with_cell_keys(origin, object, adapter, cells)[c(cell_key_fields, "totals_from")]
}
is_tree <- function(object) object$model$family %in% c("tree", "merged")
