# Counts the cell populations in a real flow cytometry sample that ships with mclust, and draws them
# beside the evidence. An argument names the picture; the README's is drawn in this way.
library(acdcselect)
picture <- c(commandArgs(trailingOnly = TRUE), "acdc-demo.png")[1]

utils::data("GvHD", package = "mclust")
fit <- acdc_select(GvHD.control, seed = 1)
print(fit)

grDevices::png(picture, width = 10, height = 4.3, units = "in", res = 110)
print(
  autoplot(fit, "clusters", columns = c("CD8b", "CD3")),
  vp = grid::viewport(x = 0, width = 0.46, just = "left")
)
print(autoplot(fit), vp = grid::viewport(x = 1, width = 0.52, just = "right"))
invisible(grDevices::dev.off())
cat("\nThe clusters, and the evidence for them, are drawn in ", picture, ".\n", sep = "")
