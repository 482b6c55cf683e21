# Whether the split of a cluster from its nearest merely follows a column of metadata.

# The column then orders nine pairs of rows in ten as the split does.
least_auc <- 0.9

# The columns that the user named, or else the technical ones. Those of samples are marked.
columns_to_check <- function(source, covariates) {
  metadata <- source$metadata
  if (!is.null(covariates) && !is.character(covariates)) {
    abort_argument("covariates", "the names of metadata columns", covariates)
  }
  check_in_metadata(
    covariates,
    metadata,
    "columns",
    "Check the names in `covariates`. A result has no metadata unless you give `data`."
  )
  kinds <- replace(
    technical_kind(names(metadata)),
    names(metadata) %in% source$batch_name,
    "sample"
  )
  is_sample <- kinds %in% "sample"
  metadata[is_sample] <- lapply(metadata[is_sample], function(values) {
    structure(as_codes(values), class = "samples")
  })
  metadata[if (is.null(covariates)) !is.na(kinds) else names(metadata) %in% covariates]
}

# For each cluster, the column that its split `follows` best, and its `auc`; or NA.
followed_columns <- function(columns, labels, nearest) {
  members <- split(seq_along(labels), factor(labels, seq_along(nearest)))
  members <- lapply(members, function(own) own[spaced_rows(length(own), marker_rows)])
  table <- data.frame(follows = rep(NA_character_, length(nearest)), auc = NA_real_)
  for (name in names(columns)) {
    auc_of <- split_scorer(columns[[name]])
    for (cluster in which(!is.na(nearest))) {
      auc <- auc_of(members[c(cluster, nearest[cluster])])
      if (isTRUE(auc >= least_auc) && !isTRUE(auc <= table$auc[cluster])) {
        table[cluster, ] <- list(name, auc)
      }
    }
  }
  table
}

# A function of two sets of rows: how well the `values` tell them apart.
split_scorer <- function(values) {
  totals <- if (inherits(values, "samples")) tabulate(values)
  is_amount <- is.numeric(values) && is.null(totals)
  values <- if (is_amount) as.double(values) else as_codes(unclass(values))
  function(rows) {
    sides <- lapply(rows, function(own) values[own][!is.na(values[own])])
    if (min(lengths(sides)) < 5) {
      NA
    } else if (is_amount) {
      0.5 + abs(area_under_curve(sides) - 0.5)
    } else {
      area_for_levels(sides, totals)
    }
  }
}

# The chance that a value of the first side exceeds one of the second, with ties counting half.
area_under_curve <- function(sides) {
  sizes <- as.double(lengths(sides))
  ranks <- rank(unlist(sides, use.names = FALSE))[seq_len(sizes[1])]
  (mean(ranks) - (sizes[1] + 1) / 2) / sizes[2]
}

# Each row is scored by how much commoner its level is on the first side. The row itself is left
# out, or a column with many levels would tell any two sides apart. `totals` are given for samples.
area_for_levels <- function(sides, totals) {
  counts <- lapply(sides, tabulate, max(unlist(sides), length(totals)))
  if (!is.null(totals) && sample_overlap(t(counts[[1]]), t(counts[[2]]), totals) >= least_overlap) {
    return(NA)
  }
  score <- function(own) {
    share <- function(side) (counts[[side]][sides[[own]]] - (side == own)) / length(sides[[side]])
    (share(1) - share(2)) / pmax(share(1) + share(2), .Machine$double.eps)
  }
  area_under_curve(lapply(1:2, score))
}
