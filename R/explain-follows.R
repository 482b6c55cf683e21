# Whether the split of a cluster from its nearest merely follows a column of metadata.

# A split follows a column that orders at least this share of pairs of rows as the split does.
least_auc <- 0.9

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

# For each cluster, the column that its split `follows` best, and its `auc`; or NA.
followed_columns <- function(columns, labels, nearest) {
  members <- sampled_members(seq_along(labels), labels, length(nearest))
  table <- data.frame(follows = rep(NA_character_, length(nearest)), auc = NA_real_)
  for (name in names(columns)) {
    auc_of <- auc_function(columns[[name]])
    for (cluster in which(!is.na(nearest))) {
      auc <- auc_of(members[c(cluster, nearest[cluster])])
      if (isTRUE(auc >= least_auc) && !isTRUE(auc <= table$auc[cluster])) {
        table[cluster, ] <- list(name, auc)
      }
    }
  }
  table
}

# Returns a function of two sets of rows: the AUC with which the `values` tell them apart.
auc_function <- function(values) {
  totals <- if (inherits(values, "samples")) tabulate(values)
  is_amount <- is.numeric(values) && is.null(totals)
  values <- if (is_amount) as.double(values) else as_codes(unclass(values))
  function(rows) {
    sides <- lapply(rows, function(own) values[own][!is.na(values[own])])
    if (min(lengths(sides)) < 5) {
      NA
    } else if (is_amount) {
      0.5 + abs(auc_of_numbers(sides) - 0.5)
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
    return(NA)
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
