# Counts the cell populations in a real flow cytometry sample that ships with mclust.
library(acdcselect)

utils::data("GvHD", package = "mclust")
fit <- acdc_select(GvHD.pos, seed = 1)
print(fit)

ggplot2::ggsave("acdc-demo.png", autoplot(fit), width = 7, height = 4.5, dpi = 120, bg = "white")
cat("\nThe plot of its splits is in acdc-demo.png.\n")
