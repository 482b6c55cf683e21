# Finds the map, such as a UMAP, on which to draw the cells of a result.

# Coordinates to plot the rows of `x` at: the best map (a UMAP or t-SNE), with NA for cells that it
# lacks. NULL if there is none of this `reduction`.
display_embedding <- function(object, adapter, x, reduction = NULL) {
  first_map(object, adapter, rank_maps(object, adapter, reduction), function(map) {
    same_cells <- identical(rownames(map), rownames(x))
    if (same_cells) seq_len(nrow(map)) else match(rownames(x), rownames(map))
  })
}

# The coordinates in the first of these maps that has any of the rows that `find_rows(map)` gives.
first_map <- function(object, adapter, names, find_rows) {
  for (name in names) {
    map <- adapter$embedding(object, name)
    rows <- find_rows(map)
    if (ncol(map) >= 2 && any(!is.na(map[rows, 1]))) {
      return(first_two_columns(map, rows))
    }
  }
}

first_two_columns <- function(x, rows) {
  `colnames<-`(matrix(x[rows, 1:2], ncol = 2), colnames(x)[1:2])
}

# The maps that may be of `reduction`, likeliest first. One of another would scatter the clusters.
rank_maps <- function(object, adapter, reduction) {
  available <- adapter$reductions(object)
  sources <- adapter$map_sources(object)
  maps <- unlist(lapply(c("umap", "tsne"), grep, available, ignore.case = TRUE, value = TRUE))
  if (is.null(reduction)) {
    return(maps)
  }
  words <- function(name) setdiff(strsplit(tolower(name), "[^a-z0-9]+")[[1]], "integrated")
  unknown <- setdiff(maps, names(sources))
  named_after <- vapply(unknown, function(map) any(words(map) %in% words(reduction)), logical(1))
  made_from <- intersect(names(sources)[sources == reduction], available)
  # Seurat logs only the last map of each reduction, so an unknown one may be from any that it logs.
  plausible <- length(sources) == 0 || reduction %in% sources
  made_from <- made_from[order(match(made_from, maps))]
  c(made_from, unknown[named_after], unknown[!named_after & plausible])
}
