# Runs the model that CONTRIBUTING.md shows, as if it were a file of the package.
library(acdcselect)
lines <- readLines("CONTRIBUTING.md")
start <- match("```r", lines)
code <- lines[(start + 1):(start + match("```", lines[-seq_len(start)]) - 1)]
# The package's own search for an engine ends in the workspace, so the functions go there.
file <- new.env(parent = asNamespace("acdcselect"))
eval(parse(text = code), file)
invisible(list2env(as.list(file), globalenv()))

three <- simulate_skew_normal(600, k = 3, seed = 1)
fit <- acdc_select(three$x, model = file$model_ward(), seed = 1)
print(summary(fit))
pdf(NULL)
for (type in c("loss", "clusters", "profile", "tree")) {
  plot(fit, type)
}
cells <- RunACDC(SeuratObject::pbmc_small, k = 1:3, model = file$model_ward(), seed = 1)
stopifnot(
  metric_ari(three$labels, fit$classification) > 0.9,
  grepl("Ward", summary(fit)$methods),
  update(fit, split = 1)$k == 4,
  identical(predict(fit, three$x), fit$classification),
  acdc_compare(fit, c("bic", "gap"), references = 2, seed = 1)$k[1] == 3,
  all(acdc_stability(fit, times = 2, seed = 1)$choices == 3),
  nlevels(cells$acdc_clusters) == acdc_result(cells)$k
)
