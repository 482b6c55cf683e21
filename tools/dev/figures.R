# Draws the figure of ?acdc_rule.
library(acdcselect)

x <- simulate_skew_normal(
  900,
  weights = c(4, 3, 2),
  location = rbind(c(0, 0), c(3.7, -0.5), c(1.5, 4.2)),
  scale = 1,
  shape = 4,
  seed = 1
)$x
fit <- acdc_select(x, seed = 1)
stopifnot(fit$k == 3)
colours <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7")
misfits <- split(fit$discrepancies$discrepancy, fit$discrepancies$k)[1:4]
verdicts <- c("Too few", "Too few", "Chosen", "More than needed")

png("man/figures/rule.png", width = 800, height = 400, res = 100)
par(mfcol = c(2, 4), mar = c(0.5, 1, 3, 1), oma = c(0, 3.6, 0, 0), cex = 0.85)
for (k in 1:4) {
  plot(x, col = colours[update(fit, k = k)$classification], pch = 16, cex = 0.4, axes = FALSE)
  title(paste0("K = ", k, "\n", verdicts[k]), font.main = if (k == fit$k) 2 else 1, cex.main = 1.1)
  barplot(
    misfits[[k]],
    col = colours,
    border = NA,
    xlim = c(0, 5),
    ylim = c(0, max(unlist(misfits))),
    axes = k == 1,
    las = 1
  )
  segments(0, 0, 1.2 * k + 0.2, col = "grey50", xpd = TRUE)
  abline(h = fit$rho, lty = 2)
  if (k == 1) {
    mtext("Each cluster's misfit", side = 2, line = 3.3, cex = 0.85)
  }
  if (k == 4) text(2.5, fit$rho, "Tolerance, rho", pos = 3)
}
invisible(dev.off())
