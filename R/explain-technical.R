# Metadata that describes how the rows were measured, and notices when the clusters follow it.

# Patterns for the names of each kind of technical column. Values cannot identify one, since a
# column of cell types looks like a column of samples that each hold one cluster.
technical_words <- c(
  doublets = "doublets?|dbl|scdblfinder|scrublet|pann|df classifications|multiplets?",
  `cell cycle` = "phase|cell ?cycle|cc difference|s score|g2m( score)?",
  `mitochondrial share` = "mt|mito(chondri[a-z]*)?",
  `ribosomal share` = "ribo[a-z]*|percent r[bp]",
  depth = paste0(
    "n ?(counts?|features?|genes?|umis?|reads?)|umis?|total (counts?|features?)|^sum|^total$|",
    "^detected|depth|lib(rary)? ?size|size ?factors?"
  ),
  sample = paste0(
    "orig ident|(sample|batch|donor|patient|subject|individual|mouse|animal|library|lane|plate|",
    "run|replicate|dataset|study|experiment|chemistry|channel|pool|file|hash|hto)(es|s|id|name)?",
    "( id| name| no| number| ?[0-9]+)*$|tech(nology)?$|platform$|protocol$"
  )
)

# A name with one of these words is never technical, as in `sample_clusters`.
annotation_words <- paste0(
  "[a-z]*(types?|clusters?)|clustering|annot[a-z]*|ontology|lineage|population|",
  "likely origin|res [0-9]+|leiden|louvain|acdc|single ?r|azimuth|kmeans|labels|cell (class|label)"
)

# The kind of each column, or NA if it is not technical.
technical_kind <- function(names) {
  spaced <- gsub("([a-z]{2})([A-Z])", "\\1 \\2", as_utf8(as.character(names)))
  words <- trimws(gsub("[^a-z0-9]+", " ", tolower(spaced)))
  has <- function(pattern) grepl(paste0("(^| )(", pattern, ")[0-9]*( |$)"), words)
  kinds <- rep(NA_character_, length(names))
  for (kind in rev(names(technical_words))) {
    kinds[has(technical_words[[kind]])] <- kind
  }
  replace(kinds, has(annotation_words), NA)
}

# The name of the first column of samples that the clusters follow, or NULL. They do if several
# clusters, with a fifth of the rows, are all but absent from samples that hold a fifth of the rows.
followed_samples <- function(labels, metadata) {
  follows <- function(values) {
    known <- !is.na(labels) & !is.na(values)
    if (!any(known) || length(unique(values)) > length(values) / least_sample_rows) {
      return(FALSE)
    }
    counts <- count_pairs(as_codes(labels[known]), as_codes(values[known]))
    expected <- outer(rowSums(counts), colSums(counts)) / sum(counts)
    absent <- expected >= 5 & counts < expected / 5
    is_partial <- rowSums(expected * absent) >= rowSums(counts) / 5
    sum(is_partial) > 1 && sum(counts[is_partial, ]) >= sum(counts) / 5
  }
  columns <- Filter(is_plain_column, as.list(metadata))
  samples <- names(columns)[technical_kind(names(columns)) %in% "sample"]
  Find(function(name) follows(columns[[name]]), samples)
}

is_confounded <- function(labels, samples) {
  known <- !is.na(labels) & !is.na(samples)
  are_samples_clusters(count_pairs(as_codes(labels[known]), as_codes(samples[known])))
}

is_plain_column <- function(values) {
  is.atomic(values) && is.null(dim(values))
}

# Suggests `batch` if the clusters follow the samples, or if batch-`corrected` reductions exist.
inform_samples <- function(result, metadata, corrected = NULL) {
  if (!has_spatial_clusters(result)) {
    return(invisible())
  }
  followed <- followed_samples(result$classification, metadata)
  if (!is.null(followed) && is_confounded(result$classification, metadata[[followed]])) {
    inform_acdc(
      "confounded",
      "Each sample in {quoted(followed)} is nearly one cluster, so the data cannot tell types from
       samples."
    )
  } else if (!is.null(followed)) {
    inform_acdc(
      "batch",
      "The clusters follow the samples in {quoted(followed)}. To discount differences between
       samples, give `batch = {quoted(followed)}`{or_reduction(corrected)}."
    )
  } else if (length(corrected) > 0) {
    inform_acdc(
      "batch",
      "The object has a corrected reduction, which was not used. To discount differences between
       samples, give the column of samples as `batch`{or_reduction(corrected)}."
    )
  }
}

# With `batch`, names another column of samples that the clusters still follow.
inform_further_samples <- function(result, metadata) {
  samples <- row_samples(result) %||% ""
  is_further <- function(values) {
    is_plain_column(values) && max(as_codes(paste(values, samples))) > max(as_codes(paste(samples)))
  }
  columns <- as.list(metadata)[technical_kind(names(metadata)) %in% "sample"]
  followed <- followed_samples(result$classification, Filter(is_further, columns))
  if (!is.null(followed)) {
    wanted <- toString(quoted(c(result$data$layout$sample_column, followed)))
    inform_acdc(
      "batch",
      "The clusters still follow {quoted(followed)}. To discount it too, add it to `batch`{if
       (length(result$data$layout$sample_column) > 0) paste0(': `c(', wanted, ')`')}."
    )
  }
}

or_reduction <- function(corrected) {
  if (length(corrected) > 0) say(" or `reduction = {quoted(corrected[1])}`")
}

# The object's corrected reductions, unless the one that was `used` is among them.
unused_corrections <- function(reductions, used) {
  is_corrected <- grepl(
    "harmony|integrat|corrected|mnn|scvi|scanvi|scanorama|inmf|liger|rpca|cca",
    gsub("un(integrated|corrected)", "", tolower(reductions))
  )
  corrected <- reductions[is_corrected & !grepl("umap|tsne", tolower(reductions))]
  if (!is.null(used) && !used %in% corrected) corrected
}
