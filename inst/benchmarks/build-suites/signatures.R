# Recipes for simulated cohorts: `x` is samples by mutation types, and `truth` signatures by them.

mutation_types <- downloads$readers$mutation_types
cosmic_v2 <- steps$cosmic_v2
bps_commit <- pins$bps_cohorts_commit

# The values of a table that has the `types` as its rows, in their order.
by_type <- function(table, types = mutation_types) {
  values <- t(table[vapply(table, is.numeric, TRUE)])
  colnames(values) <- types
  values
}

# The repository gives no true signatures. These are the ones of COSMIC v2 that a model found the
# well-specified counts to need.
bps_cohorts <- list(
  liver = list(file = "326-liver-hcc", true = c(1, 3:6, 8, 9, 12, 14, 16, 18, 19, 21:26, 28:30)),
  lung = list(file = "38-lung-adenoca", true = c(1:5, 8, 9, 13, 16:18, 20, 28)),
  skin = list(file = "107-skin-melanoma", true = c(1:4, 7:9, 11, 12, 17, 18, 20, 21, 28))
)
bps_noise <- c(
  wellspecified = "",
  perturbed = "-perturbed-0.0025",
  overdispersed = "-overdispersed-2.0"
)

bps <- function(tissue, noise) {
  cohort <- bps_cohorts[[tissue]]
  path <- paste0("data/synthetic-", cohort$file, "-all-seed-1", bps_noise[[noise]], ".tsv")
  function(site) {
    counts <- site$read("TARPS-group/BayesPowerNMF", path, row.names = 1, commit = bps_commit)
    names(counts) <- make.names(names(counts))
    list(x = by_type(counts), truth = by_type(cosmic_v2(site, cohort$true)))
  }
}

liu <- function(kind) {
  function(site) {
    read <- function(name) {
      path <- paste0(kind, "/input/Moderate/ground.truth.syn.", name)
      site$read("Rozen-Lab/Liu_et_al_Sup_Files", path)
    }
    counts <- read("catalog.tsv")
    # This file sorts substitutions by their names, and the signatures' file does not.
    types <- if (kind == "SBS") mutation_types else counts$MutationType
    counts <- counts[match(types, counts$MutationType), ]
    list(x = by_type(counts, types), truth = by_type(read("sigs.csv"), types))
  }
}

# SynSigGen writes expected counts, so these get Poisson noise.
synsig <- function(...) {
  function(site) {
    read <- function(name) {
      path <- file.path(..., paste0("ground.truth.syn.", name, ".csv"))
      by_type(site$read("steverozen/SynSigGen", path))
    }
    x <- read("catalog")
    x[] <- withr::with_seed(1, stats::rpois(length(x), x))
    list(x = x, truth = read("sigs"))
  }
}

designs <- expand.grid(
  tissue = names(bps_cohorts),
  noise = names(bps_noise),
  stringsAsFactors = FALSE
)
long_tests <- "data-raw/long.test.regression.data"

signatures <- c(
  stats::setNames(
    Map(bps, designs$tissue, designs$noise),
    paste("bps", designs$tissue, designs$noise, sep = "_")
  ),
  liu_indel_moderate = liu("indel"),
  liu_sbs_moderate = liu("SBS"),
  synsig_2_7a_7b_abst = synsig(long_tests, "syn.2.7a.7b.abst/sp.sp"),
  synsig_2_7a_7b_bladder_and_melanoma = synsig(
    long_tests,
    "syn.2.7a.7b.bladder.and.melanoma/sp.sp"
  ),
  synsig_sbs1_5_rsq06 = synsig("tests/testthat/rdata/SBS1.5/S.1.Rsq.0.6")
)

suites <- list(signatures = signatures)
