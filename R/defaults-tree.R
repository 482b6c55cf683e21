# The constants of the tree of clusters, each with its reason.

# `?acdc_tree` gives the formulas. inst/benchmarks/bench-constants.R shows what each part is worth.
# Two groups are scored by their standardised distance (the gap), and by the density between them
# relative to its lower bound under unimodality (the valley).
tree_tuning <- list(
  # Score above which two groups are separate clusters; the default rho is the same in nats. Halves
  # of one unimodal cluster score about 1.4, and two normals 4 standard deviations apart about 2.5.
  apart = 1.97,
  # Exponent of the valley in the score. The gap alone cannot tell one flat cluster from two, and
  # the valley alone is too noisy.
  valley_power = 0.35,
  # Standard errors added to the log of the valley, so that a chance dip does not count.
  valley_caution = 0.8,
  # The density is counted within the distance between the medians over this. A narrower window is
  # too noisy, and a wider one fills the valley.
  valley_windows = 6,
  # Lower bound of the valley. Below it, the estimate only reflects the number of rows.
  deepest_valley = 0.05,
  # Upper bound of the gap if there is no valley, since a tail can lie at any distance from a mode.
  most_without_valley = 1.9,
  # The same bound holds for a group this many times smaller than the other, if a heavy tail would
  # explain it. The longer a tail, the more chance clumps it has, so the evidence against that must
  # be `tail_caution` nats for each unit by which the log of the sizes' ratio is greater.
  tail_ratio = 25,
  tail_caution = 4,
  # Group size, per square root of the number of columns, at which the score is halved. A few rows
  # can lie apart by chance, and more easily in more dimensions.
  doubt_rows = 1.75,
  # Rows per column from which a covariance is trusted. With fewer, it is shrunk.
  rows_per_column = 2,
  # A merged group's score is at least its parts' lowest, divided by 1 + this / sqrt(rows).
  inherited_caution = 3,
  # Neighbours of each row in the graph. Few enough that a dozen rows can form a community.
  neighbours = 16,
  # Ratio of distances that marks an outlier (against its neighbours' distances) or a replicate
  # (against the distance to the next row).
  far = 3,
  # The quantile of its neighbours' distances that a row is compared with. It is below the median,
  # so that a few outliers together do not hide each other.
  outlier_quantile = 0.3,
  # Replicates are set aside only if more than this share of the rows have some. A few rows are
  # close by chance in any data.
  replicated_share = 2 / 3,
  # Louvain's resolution is this times log10(4 * rows), so that pieces stay small in large data.
  resolution_slope = 0.5,
  # EM steps that straighten the borders between groups, since a ragged border lowers the gap. More
  # steps would force Gaussian shapes.
  polish_steps = 8,
  # Shares of `apart` at which merging pauses for those steps: after the obvious merges, and just
  # before those that decide K. Without the first, the fine level cuts a large normal cluster into
  # pieces. Without the second, a population on the shoulder of a large one is lost.
  first_polish = 0.8,
  second_polish = 0.95,
  # A cluster is divided into normals that overlap only if neighbouring ones are this many standard
  # deviations apart. Nearer, a tenth of the rows would be mislabelled, and a skew fits as well.
  least_gap = 2.6,
  # The smaller of such a pair has at least this share of it, or it could be a shoulder.
  least_part = 0.2,
  # Nats by which the normals must beat a single bump, and more for each column, since the line
  # between them is chosen to suit them.
  least_evidence = 1.5,
  evidence_per_column = 0.25,
  # Misfit of the normals on that line that is forgiven, in nats. Chance gives about 16.
  allowed_misfit = 20,
  # Intrinsic dimension below which the rows are taken to lie on a curve or a surface.
  thin_dimension = 2.6,
  # Densities there are averaged at this power, which leans to the peak but is steadier than it.
  peak_power = 4,
  # On such data, two groups are separate if their border has under this share of their density.
  border_dip = 0.67,
  # The border's density is first multiplied by exp(this / sqrt(links)), for its sampling error.
  border_caution = 4,
  # A row's distance from a border, as a share of its shortest link across it.
  border_step = 0.6,
  # Share of a column that is clipped at each end before it is scaled, so outliers set no scale.
  clipped_share = 0.01,
  # Rows of the pilot clustering. Enough to estimate the pooled within-cluster covariance.
  pilot_rows = 5000,
  # Ridge on that covariance, so that whitening stretches no direction more than about four times.
  ridge = 0.05,
  # Wider data is reduced to at most this many principal components.
  most_columns = 64,
  # Jitter of a pile of ties at a channel's limit, as a share of its width, so it is no cluster.
  pile_spread = 0.5,
  # A split with under `full_share` of the rows is discounted by its relative size, to this power.
  # At 0, a rare cluster counts in full. `least_share` is added to both shares, to bound the loss.
  share_power = 0,
  full_share = 0.15,
  least_share = 0.02
)

# Changes for cells. Cell types hold gradients and batch effects that nobody counts as types, and a
# small group is more likely to be one. Dividing by length has already shortened the tails, so the
# limit in a tail would only lose rare types.
cell_tuning <- list(share_power = 0.25, tail_caution = 0)

# Changes for one column. A border is then a single point, and can fall in any chance gap.
one_column_tuning <- list(doubt_rows = 5)

# Changes for `update(split = )`. Users want the cluster's two main parts, not a tail.
split_tuning <- list(share_power = 0.3, full_share = 0.5)

# How many `trees` of all rows to grow, how many `reruns` on a `share` of them, and in how many
# `frames`. One tree depends on its seed, and small data can afford many. An odd number breaks ties.
# Small data also depends most on its frame, so there each rerun starts `from_scratch`.
tree_plan <- function(x, with_reruns, most_trees = 31) {
  n <- nrow(x)
  # A frame costs more for wide rows, but the trees in it do not.
  frame_cost <- n * ceiling(ncol(x) / tree_tuning$most_columns)
  trees <- min(max(15000 %/% n, 1), most_trees)
  trees <- trees - 1 + trees %% 2
  can_draw <- with_reruns && rerun_share * n >= least_telling_rows
  list(
    trees = trees,
    reruns = if (!can_draw) {
      0
    } else if (n > 250000) {
      4
    } else {
      min(max(30000 %/% n, 6), 20)
    },
    share = rerun_share,
    frames = min(max(6000 %/% frame_cost, 1), trees),
    from_scratch = frame_cost <= 1000
  )
}

# The share of the rows in a rerun. With more, reruns would agree only because they share their
# rows. With fewer, they would miss clusters that all the rows show plainly.
rerun_share <- 0.8

# A split lies inside a given cluster if each side has this share of the cluster's rows. Any two
# clusterings disagree on fewer rows than that, along their borders.
inside_share <- 0.15

# The most confidence of the rows in a piece that is too small to judge: as likely apart as not.
stray_confidence <- 0.5

# Where two clusters overlap, about as many rows are mislabelled as lie this near to the border, in
# units of their variance over their gap. Skew towards the border widens that, by its ratio to this
# power, which is set on gamma, log-normal and half-normal clusters.
border_band <- 1.1
border_skew_power <- 1.5

# A border is bent if a straight one would move this share of the smaller cluster.
bent_share <- 0.1

# Odds are flattened at most to this power, so that rows far from any border stay sure.
least_odds_power <- 0.1
