# Whether the split of a cluster from its nearest merely follows a column of metadata.

# A split follows a column that orders at least this share of pairs of rows as the split does.
least_auc <- 0.9

# Kinds of column that are high only in faulty cells.
fault_kinds <- c("mitochondrial share", "doublets")

# The columns that the user named, or else the technical ones. Samples get the class "samples".
columns_to_check <- function(lookup, covariates) {
  metadata <- lookup$metadata
  if (!is.null(covariates) && !is.character(covariates)) {
    abort_argument("covariates", "the names of metadata columns", covariates)
  }
  remedy <- "Check the names in `covariates`. A result has no metadata unless you give `data`."
  check_in_metadata(covariates, metadata, "columns", remedy)
  kinds <- technical_kind(names(metadata))
  kinds[names(metadata) %in% lookup$sample_columns] <- "sample"
  is_sample <- kinds %in% "sample"
  metadata[is_sample] <- lapply(metadata[is_sample], function(values) {
    structure(as_codes(values), class = "samples")
  })
  metadata[if (is.null(covariates)) !is.na(kinds) else names(metadata) %in% covariates]
}

# For each cluster, the column that it `follows` best, and its `auc`; or NA. Samples come first and
# faults next, since both also change the depth and the like.
followed_columns <- function(columns, labels, nearest) {
  members <- sampled_members(seq_along(labels), labels, length(nearest))
  are_samples <- vapply(columns, inherits, logical(1), "samples")
  are_faults <- technical_kind(names(columns)) %in% fault_kinds
  aucs <- Map(column_aucs, columns, are_faults, list(members), list(nearest))
  table <- data.frame(follows = rep(NA_character_, length(nearest)), auc = NA_real_)
  for (cluster in seq_along(nearest)) {
    own <- vapply(aucs, `[`, numeric(1), cluster)
    followed <- intersect(order(!are_samples, !are_faults, -own), which(own >= least_auc))
    if (length(followed) > 0) {
      table[cluster, ] <- list(names(columns)[followed[1]], own[[followed[1]]])
    }
  }
  table
}

# The AUC with which a column sets each cluster apart, or NA.
column_aucs <- function(values, is_fault, members, nearest) {
  auc_of <- auc_function(values)
  few <- lapply(members, function(own) own[spaced_rows(length(own), 200)])
  from_rest <- function(own, apart) auc_of(list(members[[own]], unlist(few[-apart])))
  either_way <- function(auc) if (is_amount(values)) max(auc, 1 - auc) else auc
  of_cluster <- function(cluster) {
    pair <- c(cluster, nearest[cluster])
    aucs <- if (inherits(values, "samples")) {
      # Its twin in the other samples may be further from it than a related type in its own.
      vapply(few[-cluster], function(other) auc_of(list(few[[cluster]], other)), numeric(1))
    } else if (is_fault && is_amount(values)) {
      c(auc_of(members[pair]), from_rest(cluster, cluster))
    } else {
      # A healthy cluster differs from a damaged neighbour too, so only the odder one counts.
      odd <- vapply(pair, function(own) either_way(from_rest(own, pair)), numeric(1))
      if (!isTRUE(odd[1] < odd[2])) either_way(auc_of(members[pair]))
    }
    c(sort(unname(aucs), decreasing = TRUE), NA_real_)[1]
  }
  paired <- which(!is.na(nearest))
  replace(rep(NA_real_, length(nearest)), paired, vapply(paired, of_cluster, numeric(1)))
}

is_amount <- function(values) {
  is.numeric(values) && !inherits(values, "samples")
}

# Returns a function of two sets of rows: the AUC with which the `values` tell them apart. For
# amounts, it is under a half if the first set is lower.
auc_function <- function(values) {
  totals <- if (inherits(values, "samples")) tabulate(values)
  are_amounts <- is_amount(values)
  values <- if (are_amounts) as.double(values) else as_codes(unclass(values))
  function(rows) {
    sides <- lapply(rows, function(own) values[own][!is.na(values[own])])
    if (min(lengths(sides)) < 5) {
      NA_real_
    } else if (are_amounts) {
      auc_of_numbers(sides)
    } else {
      auc_of_categories(sides, totals)
    }
  }
}

# The chance that a value of the first side exceeds one of the second, with ties counting half.
auc_of_numbers <- function(sides) {
  sizes <- as.double(lengths(sides))
  ranks <- rank(unlist(sides, use.names = FALSE))[seq_len(sizes[1])]
  (mean(ranks) - (sizes[1] + 1) / 2) / sizes[2]
}

# Scores each row by how much commoner its category is on the first side. The row itself is left
# out, or a column of many categories would tell any two sides apart. If the categories are samples,
# `totals` has their sizes, and two sides that share samples get NA.
auc_of_categories <- function(sides, totals) {
  counts <- lapply(sides, tabulate, max(unlist(sides), length(totals)))
  if (!is.null(totals) && sample_overlap(counts, totals) >= align_tuning$least_overlap) {
    return(NA_real_)
  }
  score <- function(own) {
    share <- function(side) (counts[[side]][sides[[own]]] - (side == own)) / length(sides[[side]])
    (share(1) - share(2)) / pmax(share(1) + share(2), .Machine$double.eps)
  }
  auc_of_numbers(lapply(1:2, score))
}

# How far two sets of rows, with these counts by sample, occur in the same samples: 1 if either is
# spread as all rows are, and 0 if they share no sample. `totals` has each sample's size.
sample_overlap <- function(counts, totals) {
  shares <- lapply(counts, proportions)
  sum(shares[[1]] * shares[[2]] * sum(totals) / pmax(totals, 1))
}
