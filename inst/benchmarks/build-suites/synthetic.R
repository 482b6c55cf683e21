# Recipes for the synthetic suites, from Gagolewski's collection. The label 0 marks noise.

collected <- function(...) {
  recipes <- lapply(c(...), function(stem) {
    function(site) {
      read <- function(ending) site$read("gagolews/clustering-data-v1", paste0(stem, ending))
      labels <- read(".labels0.gz")$V1
      list(x = read(".data.gz"), truth = replace(labels, labels == 0, NA))
    }
  })
  stats::setNames(recipes, sub("/", "_", c(...)))
}

suites <- list(
  textbook = collected(
    file.path("fcps", c("engytime", "hepta", "twodiamonds")),
    "g2mg/g2mg_16_50",
    file.path("sipu", c("a1", "a3", "r15", "s1", "s3", "s4", "unbalance")),
    file.path("wut", c("mk3", "x1", "x2"))
  ),
  shapes = collected(
    "fcps/chainlink",
    "graves/ring_noisy",
    "other/chameleon_t7_10k",
    file.path("sipu", c("compound", "jain"))
  )
)
