# Draws ours.csv beside peers.csv, and prints their means. It needs no data.
library(ggplot2)

scores <- rbind(utils::read.csv("ours.csv"), utils::read.csv("peers.csv"))
seeds <- scores[startsWith(scores$method, "acdcselect"), ]
print(knitr::kable(stats::aggregate(cbind(ari, f1) ~ method + suite, seeds, mean), digits = 3))

scores$method <- sub(" seed \\d$", "", scores$method)
scores <- stats::aggregate(cbind(ari, f1) ~ method + set + suite, scores, mean)
print(knitr::kable(stats::aggregate(cbind(ari, f1) ~ method + suite, scores, mean), digits = 3))

ours <- scores[scores$method == "acdcselect", ]
paired <- merge(scores[scores$method != "acdcselect", ], ours, by = c("suite", "set"))
lead <- paired$ari.x - paired$ari.y
paired[c("peer_ahead", "we_ahead")] <- cbind(lead > 0.02, lead < -0.02)
print(knitr::kable(stats::aggregate(cbind(we_ahead, peer_ahead) ~ method.x + suite, paired, sum)))

titles <- c(
  cells = "single-cell\nstudies",
  panels = "cytometry\npanels",
  flow = "flow\nsamples",
  tables = "real\ntables",
  textbook = "textbook\nsets",
  shapes = "sets of\nrings, arcs"
)
scores <- scores[!startsWith(scores$method, "Our tree"), ]
long <- data.frame(
  suite = factor(scores$suite, names(titles), paste(table(ours$suite)[names(titles)], titles)),
  method = factor(scores$method, rev(union("acdcselect", scores$method))),
  metric = rep(c("Adjusted Rand index", "F1"), each = nrow(scores)),
  score = c(scores$ari, scores$f1)
)
means <- stats::aggregate(score ~ suite + method + metric, long, mean)
figure <- ggplot(long, aes(score, method, colour = method == "acdcselect")) +
  geom_point(shape = "|", size = 2.5, alpha = 0.45) +
  geom_point(data = means, size = 3.2) +
  geom_text(aes(1.13, label = sprintf("%.2f", score)), means, size = 3.4) +
  facet_grid(suite ~ metric, scales = "free_y", space = "free_y", switch = "y") +
  scale_colour_manual(values = c("grey30", "#D55E00"), guide = "none") +
  scale_x_continuous(breaks = 0:2 / 2, expand = expansion(c(0.03, 0.09))) +
  labs(
    x = NULL,
    y = NULL,
    caption = "Each tick is a data set, and each dot their mean. 1 is best."
  ) +
  theme_bw(base_size = 12) +
  theme(
    panel.grid.minor = element_blank(),
    panel.grid.major.y = element_blank(),
    strip.placement = "outside",
    strip.background = element_blank(),
    strip.text = element_text(size = 11),
    strip.text.y.left = element_text(angle = 0, hjust = 0)
  )
ggsave("figures/suites.png", figure, width = 9, height = 6.2, dpi = 95, bg = "white")
