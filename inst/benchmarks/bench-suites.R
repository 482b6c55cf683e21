# Scores our untuned answer on each labelled set, into ours.csv.
source("common.R")
source("suites.R")
invisible(loadNamespace("SingleCellExperiment"))

score_suites(file = "ours.csv", function(suite, set) {
  fits <- lapply(1:3, function(seed) select_in_suite(suite, set, seed = seed))
  # This shows what the rule adds to the tree.
  by_silhouette <- acdc_compare(fits[[1]], "silhouette", max_points = 3000, seed = 1)$k[2]
  fits <- c(fits, list(update(fits[[1]], k = by_silhouette)))
  names(fits) <- c(paste("acdcselect seed", 1:3), "Our tree cut by silhouette")
  lapply(fits, `[[`, "classification")
})
