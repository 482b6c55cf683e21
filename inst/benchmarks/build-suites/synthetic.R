# Recipes for the synthetic suites, from two collections.

gagolewski <- function(...) {
  recipe <- steps$gagolewski # nolint: object_usage_linter. From build-suites.R.
  stats::setNames(lapply(c(...), recipe), sub("/", "_", c(...)))
}

artificial <- c("2d-10c", "diamond9", "spherical_5_2", "st900")
deric <- lapply(file.path("artificial", artificial), steps$deric)
names(deric) <- paste0("deric_", artificial)

textbook <- gagolewski(
  file.path("fcps", c("engytime", "hepta", "twodiamonds")),
  "g2mg/g2mg_16_50",
  file.path("sipu", c("a1", "a3", "r15", "s1", "s3", "s4", "unbalance")),
  file.path("wut", c("mk3", "x1", "x2"))
)

shapes <- gagolewski(
  "fcps/chainlink",
  "graves/ring_noisy",
  "other/chameleon_t7_10k",
  file.path("sipu", c("compound", "jain"))
)

short_shapes <- gagolewski(
  "graves/zigzag_noisy",
  "other/chameleon_t8_8k",
  "wut/circles",
  "wut/trajectories"
)

suites <- list(
  textbook = c(textbook, steps$rounded(deric, 6)),
  shapes = c(shapes, steps$rounded(short_shapes, 6))
)
