# Recipes for the real tables, and for the mixtures of regression lines.

labelled <- steps$labelled

cran <- function(package, file, ...) function(site) labelled(site$cran(package, file), ...)

installed <- function(package, name, ...) {
  function(site) labelled(site$installed(package, name), ...)
}

csv <- function(repository, path, ...) function(site) labelled(site$read(repository, path), ...)

microarray <- function(name) {
  function(site) {
    data <- site$read("ramhiser/datamicroarray", paste0("data/", name, ".RData"))[[name]]
    list(x = data$x, truth = data$y)
  }
}

tables <- list(
  banknote = installed("mclust", "banknote", "Status"),
  bankruptcy = cran("MixGHD", "bankruptcy.rda", "Y"),
  body = cran("gclus", "body.RData", "Gender", 1:21),
  crabs = function(site) {
    crabs <- site$installed("MASS", "crabs")
    list(x = crabs[4:8], truth = paste(crabs$sp, crabs$sex))
  },
  dermatology = steps$deric("real-world/dermatology"),
  digits = function(site) labelled(site$sklearn("digits"), "target"),
  dry_beans = cran("beans", "beans.rda", "class"),
  flea_beetles = cran("tourr", "flea_raw.rda", "species"),
  frog_calls = csv("Carolynlr/AnuranSpeciesClassification", "Frogs_MFCCs.csv", "Species"),
  glass = steps$gagolewski("uci/glass"),
  glass_vessels = function(site) {
    read <- function(file) site$cran("chemometrics", file)
    list(x = read("glass.rda"), truth = read("glass.grp.rda"))
  },
  hawks = cran("Stat2Data", "Hawks.rda", "Species", 10:14),
  iris = installed("datasets", "iris", "Species"),
  khan_srbct = microarray("khan"),
  meat_spectra = function(site) {
    within(labelled(site$cran("MBCbook", "NIR.rda"), "cls"), x <- signif(x, 6))
  },
  microtus = function(site) {
    voles <- site$cran("Flury", "microtus.rda")
    list(x = voles[-1], truth = steps$unlabel(voles$Group, "unknown"))
  },
  pendigits = csv("kgolofit/MOW-14Z", "pendigits.csv", "class", 2:17),
  penguins = csv("cran/palmerpenguins", "inst/extdata/penguins.csv", "species", 3:6),
  possums = cran("DAAG", "possum.rda", "Pop", 6:14),
  salmon = cran("rrcov", "salmon.rda", "Origin", 2:3),
  su_tissues = microarray("su"),
  thyroid = installed("mclust", "thyroid", "Diagnosis"),
  usps_358 = function(site) {
    images <- site$cran("MBCbook", "usps358.rda")
    list(x = signif(stats::prcomp(images[-1], rank. = 30)$x, 5), truth = images$cls)
  },
  vehicle = installed("mlbench", "Vehicle", "Class"),
  wine = steps$gagolewski("uci/wine"),
  yeast = steps$gagolewski("uci/yeast"),
  zoo = steps$deric("real-world/zoo")
)

# `reader` names one of a site's.
two_lines <- function(formula, reader, ...) {
  # A formula is saved with its environment.
  environment(formula) <- globalenv()
  function(site) list(data = site[[reader]](...)[all.vars(formula)], formula = formula, truth = 2)
}

regression <- list(
  aphids = two_lines(plntsInf ~ aphRel, "cran", "mixreg", "aphids.rda"),
  ethanol = two_lines(Equivalence ~ NO, "cran", "mixtools", "NOdata.RData"),
  tone = two_lines(tuned ~ stretchratio, "cran", "mixtools", "tonedata.RData"),
  whiteside = two_lines(Gas ~ Temp, "installed", "MASS", "whiteside")
)

suites <- list(tables = tables, regression = regression)
