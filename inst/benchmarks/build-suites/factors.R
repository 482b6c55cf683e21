# Recipes for questionnaires, spectra and images. The truth is the number of factors.

# The complete rows of a table in a CRAN package.
cran <- function(truth, package, file, columns = TRUE) {
  function(site) list(x = stats::na.omit(site$cran(package, file)[, columns]), truth = truth)
}

# These surveys mark a missing answer with 0 or -1.
survey <- function(truth, folder, columns, sep) {
  function(site) {
    x <- site$read("haghish/openpsychometrics", file.path(folder, "data.csv"), sep = sep)[columns]
    list(x = x[which(rowSums(x < 1) == 0), ], truth = truth)
  }
}

image <- function(truth, name, repository, path) {
  reader <- downloads$readers[[name]] # nolint: object_usage_linter. From build-suites.R.
  function(site) list(x = site$read(repository, path, reader = reader)$x, truth = truth)
}

panas_items <- scan(
  text = "active afraid alert ashamed attentive determined distressed enthusiastic excited guilty
    hostile inspired interested irritable jittery nervous proud scared strong upset",
  what = "",
  quiet = TRUE
)

factors <- list(
  ability = cran(4, "psychTools", "ability.rda"),
  attachment = survey(2, "ECR-data-1March2018", 1:36, ","),
  bfi = cran(5, "psychTools", "bfi.rda", 1:25),
  dirty_dozen = survey(3, "HSNS+DD", 11:22, "\t"),
  dorrit = function(site) {
    list(x = matrix(site$cran("rrcov3way", "dorrit.rda"), ncol = 18), truth = 4)
  },
  dospert = cran(6, "EFAtools", "DOSPERT_raw.RData"),
  grips = cran(1, "EFAtools", "GRiPS_raw.RData"),
  holzinger9 = cran(3, "lavaan", "HolzingerSwineford1939.rda", 7:15),
  humor_styles = survey(4, "HSQ", 1:32, ","),
  panas = function(site) {
    moods <- site$cran("psychTools", "msqR.rda")
    list(x = stats::na.omit(moods[moods$time == 1, panas_items]), truth = 2)
  },
  samson = image(3, "samson", "gaetanosettembre/data_unmixing", "Datasets/Samson/Samson.mat"),
  self_esteem = survey(1, "RSE", 1:10, "\t"),
  urban_crop = image(5, "urban_crop", "sxt1996/HYDICE", "HYDICE-urban.mat"),
  wmt2 = cran(1, "EGAnet", "wmt2.RData", 7:24)
)

suites <- list(factors = factors)
