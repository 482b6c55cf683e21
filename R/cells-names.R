# Gives a result's clusters the names that they have in an object, as after `RenameIdents()`.

# `identities` has one for each row of the input. If they name the clusters, the result gets those
# `cluster_names`. They are for display only, and go when the clusters change.
with_cluster_names <- function(result, identities) {
  labels <- result$classification
  result$cluster_names <- if (are_names_of(identities, labels)) {
    own <- component_names(result)
    names <- as_utf8(as.character(identities[match(seq_along(own), labels)]))
    is_shared <- names %in% names[duplicated(names)]
    names <- ifelse(is_shared & !is.na(names), paste0(names, " (", own, ")"), names)
    names <- make.unique(ifelse(is.na(names), own, names))
    if (!identical(names, own)) names
  }
  result
}

# Whether each cluster has one identity. Numbers, and one word for all, are no names.
are_names_of <- function(identities, labels) {
  known <- !is.na(labels) & !is.na(identities)
  if (length(identities) != length(labels) || !any(known)) {
    return(FALSE)
  }
  codes <- lapply(list(labels[known], identities[known]), as_codes)
  is_telling <- max(codes[[2]]) > 1 &&
    !all(is_plain_number(as.character(unique(identities[known]))))
  is_telling && identical(codes[[2]], codes[[2]][match(codes[[1]], codes[[1]])])
}
