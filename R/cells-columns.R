# Writes metadata columns and identities without losing anyone's work. A column that a stored result
# can give again is replaced. Any other of ours is first copied. One that is not ours is left alone.

default_cluster_name <- "acdc_clusters"

# What the columns beside the clusters' own start with.
column_prefix <- function(name) {
  if (name == default_cluster_name) "acdc" else name
}

# Whether each column is ours to write: it is absent, or we made it, or it has the package's name.
are_ours <- function(names, metadata, store) {
  !names %in% names(metadata) | names %in% store$written | startsWith(names, "acdc_")
}

# Refuses a `cluster.name` that would replace something else.
check_cluster_name <- function(object, adapter, name) {
  if (name %in% c(programs_name, adapter$reserved_names(object))) {
    abort_argument("cluster.name", "a name that no assay or reduction has", name)
  }
  is_free <- are_ours(name, adapter$metadata(object), read_store(object, adapter))
  if (!is_free && !identical(name, adapter$shared_column)) {
    abort_acdc(
      "overwrite",
      "The metadata has a column {quoted(name)}, which `RunACDC()` did not write.",
      "Give another `cluster.name`, or remove that column first.",
      "To subdivide its groups, make it the identities, and give a new `cluster.name`."
    )
  }
}

# Refuses to replace a reduction that holds no factors of ours.
check_programs_name <- function(object, adapter) {
  if (!programs_name %in% adapter$reductions(object)) {
    return(invisible())
  }
  names <- colnames(adapter$embedding(object, programs_name))
  if (is.null(names) || !identical(sub("^ACDC_", "", names), as.character(seq_along(names)))) {
    abort_acdc("overwrite", "The reduction \"acdc\" is not from `RunACDC()`.", "Rename it first.")
  }
}

# The `names` under which to write the `columns`; those whose content is to be `kept` in a copy; and
# the columns that the stored result gives again, as `repeatable`.
plan_columns <- function(object, adapter, name, columns) {
  metadata <- adapter$metadata(object)
  store <- read_store(object, adapter)
  prefix <- column_prefix(name)
  names <- stats::setNames(c(name, paste0(prefix, "_", names(columns)[-1])), names(columns))
  is_written <- lengths(columns) > 0
  is_foreign <- !are_ours(names, metadata, store) & names != name
  moved <- replace(names, is_foreign, paste0(prefix, "_acdc_", names(columns)[is_foreign]))
  shown <- is_foreign & is_written
  if (any(shown)) {
    inform_acdc("kept", "Left your {quoted(names[shown])} alone, and wrote {quoted(moved[shown])}.")
  }
  present <- moved[moved %in% names(metadata)]
  stored <- if (length(present) > 0) stored_columns(object, adapter, store$entries[[name]])
  is_repeatable <- function(kind) {
    held <- metadata[[present[[kind]]]]
    is_same_column(held, stored[[kind]]) || is_same_column(held, columns[[kind]])
  }
  repeatable <- present[vapply(names(present), is_repeatable, logical(1))]
  kept <- setdiff(intersect(present, moved[is_written]), repeatable)
  list(names = moved, kept = kept, repeatable = repeatable)
}

# The columns that a stored result gives the object's cells, or NULL if it cannot be read.
stored_columns <- function(object, adapter, entry) {
  held <- readable_result(object, adapter, entry)
  if (!is.null(held$cells)) {
    lapply(cluster_columns(held$result), `[`, match(seq_len(ncol(object)), held$cells))
  }
}

is_same_column <- function(a, b) {
  comparable <- function(values) unname(if (is.double(b)) values else as.character(values))
  is_plain_column(a) && !is.null(b) && identical(comparable(a), comparable(b))
}

# Carries out a plan. The first column becomes the identities. A NULL one removes that of an earlier
# run, unless it was changed since.
write_columns <- function(object, adapter, plan, columns) {
  metadata <- as.list(adapter$metadata(object))
  names(columns) <- plan$names
  columns <- columns[lengths(columns) > 0 | names(columns) %in% plan$repeatable]
  kept <- metadata[plan$kept]
  identities <- unname(adapter$identities(object))
  holders <- c(metadata[names(metadata) != adapter$identity_column], kept, columns[1])
  holds_identities <- function(column) is_same_column(column, identities)
  if (!all(is.na(identities)) && is.null(Find(holds_identities, holders))) {
    kept[[adapter$identity_column]] <- identities
  }
  copies <- vapply(names(kept), backup_name, "", c(names(metadata), names(columns)))
  if (length(kept) > 0) {
    inform_acdc(
      "kept",
      "Kept {ifelse(names(kept) == adapter$identity_column, 'the identities', quoted(names(kept)))}
       in the column{?s} {quoted(copies)}."
    )
  }
  store <- read_store(object, adapter)
  store$written <- union(setdiff(store$written, names(columns)), names(Filter(length, columns)))
  adapter$set_store(adapter$set_clusters(object, c(columns, stats::setNames(kept, copies))), store)
}
