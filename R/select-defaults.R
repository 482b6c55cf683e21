# Every constant that decides K, with its reason. Rust is given these, and holds only those that
# define an estimator, steer an optimiser, or bound the cost or the rounding error of a step. Those
# that users can set are arguments. A result keeps the rule that it was made with.

# The tree of clusters -------------------------------------------------------------------------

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
  valley_caution = 0.55,
  # The density is counted within the distance between the medians over this. A narrower window is
  # too noisy, and a wider one fills the valley.
  valley_windows = 6,
  # Lower bound of the valley. Below it, the estimate only reflects the number of rows.
  deepest_valley = 0.05,
  # Upper bound of the gap if there is no valley, since a tail can lie at any distance from a mode.
  most_without_valley = 1.9,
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
  # before those that decide K.
  first_polish = 0.8,
  second_polish = 0.95,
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
# small group is more likely to be one. That discount makes a correction of the valley needless.
cell_tuning <- list(share_power = 0.25, valley_caution = 0)

# Changes for one column. A border is then a single point, and can fall in any chance gap.
one_column_tuning <- list(doubt_rows = 5)

# Changes for `update(split = )`. Users want the cluster's two main parts, not a tail.
split_tuning <- list(share_power = 0.3, full_share = 0.5)

# How many trees to grow. One tree depends on its seed, and small data can afford several. An odd
# number breaks ties.
tree_count <- function(x) {
  affordable <- 60000 %/% (nrow(x) * ceiling(ncol(x) / tree_tuning$most_columns))
  min(15, max(1, affordable - 1 + affordable %% 2))
}

# A split lies inside a given cluster if each side has this share of the cluster's rows. Any two
# clusterings disagree on fewer rows than that, along their borders.
inside_share <- 0.15

# Repeated rows --------------------------------------------------------------------------------

# Equal rows are copies if the expected number of such rows by chance is below this.
chance_of_ties <- 0.01

# If this share of the distinct rows have copies, the table itself was repeated or resampled.
copied_share <- 1 / 4

# Samples --------------------------------------------------------------------------------------

# Largest ratio of a cluster's distance from its match in other samples to that from the runner-up.
# Without it, two types that are each in one sample would be joined. It is stricter for shifts of
# single clusters, which no later step can undo.
match_margins <- c(by_sample = 0.9, by_cluster = 0.8)

# Samples are aligned only if they mix worse than in each of this many permutations.
mixing_permutations <- 999

# Two clusters count as being in different samples if their overlap is below this share of chance.
# With two equal samples, each cluster then has 85% of its rows in a different one.
least_overlap <- 0.5

# Two clusters are distinct if this share of their distance remains within samples. Tails that a
# border has cut off keep about 0.6.
within_share <- 0.75

# A sample is of one type if this share of its rows is in one cluster.
pure_share <- 0.8

# Fewest rows of a cluster in one sample that locate it there.
least_part_rows <- 5

# A shift is shrunk to zero unless its squared length is this many times that expected by chance.
shift_shrinkage <- 2

# The tree is regrown only if some shift is this many standard deviations long.
least_shift <- 0.5

# Rows beyond this many times their cluster's median distance from its centre are left out of the
# shifts, since they would drag a mean.
outlier_distance <- 6

# Enough for the alternating fit of centres and shifts to converge.
shift_steps <- 50

# Cells ----------------------------------------------------------------------------------------

# Fewest columns for normalising cells. In fewer, a row's direction holds too little information.
least_directions <- 5

# The noise variance, as a share of the last principal component's. That component is nearly all
# noise, but should keep a little weight.
noise_share <- 0.9

# In a reduction with no order, an axis with less than this share of the first's variance is unused,
# as many of an autoencoder's are, and tells nothing of the noise.
least_axis_share <- 1e-3

# Exponent of the columns' weights. Short of full whitening, so the first components still lead.
whitening_power <- 0.75

# Each cell is divided by its length to this power. At 1, a dominant type near the centre spreads
# over the whole sphere and hides a rare one, and an elongated cluster becomes bimodal. Other
# discrepancies than the tree's compare directions, and so need 1.
length_power <- function(discrepancy) {
  if (is.null(discrepancy) || is_separation(discrepancy)) 0.45 else 1
}

# Principal components to use: the usual choices in Seurat.
default_dim_count <- function(cells) {
  if (cells < 5000) 20 else 30
}

# Louvain resolutions to sweep. More cells support finer groups.
graph_resolutions <- function(cells) {
  exp(seq(log(0.02), log(0.6 * sqrt(cells / 500)), length.out = 16))
}

# Factorisations -------------------------------------------------------------------------------

# Tolerated ratio of a residual pattern's variance to its limit. It covers the sampling error of the
# largest eigenvalue of noise, and an approximate noise model. Factor analysis fits each item's
# noise, which leaves less of both.
pattern_tolerance <- c(nonnegative = 1.05, signed = 1.02)

# Most rows and features searched for a pattern. One that does not show in this many rows is too
# weak to matter, and further features hold few counts.
pattern_rows <- 5000L
pattern_features <- 2000

# Most rows searched after a rough fit: about 4 million matrix entries, to save time.
rough_pattern_rows <- function(features) {
  4e6 %/% min(features, pattern_features)
}

# The variance, in items, up to which a residual pattern is forgiven as slight. Shared wording and
# response styles leave more patterns than anyone would count as factors. The limit follows the
# `second` factor's variance, since the `first` also holds whatever the factors have in common.
slight_for_items <- function(first, second) {
  # A longer scale has stronger wording effects, but they grow more slowly than its one factor.
  least_second <- item_tuning$second_per_root * sqrt(first)
  if (second > least_second) item_tuning$share_of_second * second else least_second
}

# The same limit, lowered for a pattern in items that the factors hardly explain: that is a short
# scale, not wording. `rival` is the variance at which it equals the factors in its own items.
slight_in_own_items <- function(slight, rival) {
  min(slight, max(item_tuning$share_of_rival * rival, item_tuning$least_scale))
}

# The constants of those two limits. inst/benchmarks/bench-factors.R shows how little the counts
# depend on them.
item_tuning <- list(
  second_per_root = 0.25,
  share_of_second = 0.28,
  share_of_rival = 0.5,
  # What three items that load 0.4 add. Less is a pair of stray items, or chance.
  least_scale = 0.3
)

# Another K is a stable level if its last factor has this many times the variance of the next. The
# bar is higher for one general factor, since the first is always the strongest by far.
stable_drop <- c(general = 4, later = 2)

# Lower bound of the variances in that ratio, or two negligible patterns could make a level.
least_facet_variance <- 0.1

# The default range of K leaves room for this many facets of each factor.
most_facets <- 6

# Most values of an item that is treated as ordinal. With five or more, answers behave as continuous
# ones do (Rhemtulla et al. 2012).
most_coarse_answers <- 4

# The search for a pattern in the residuals of counts.
count_pattern_tuning <- list(
  # Added to each fitted mean, so that one event where none was expected stays finite.
  mean_offset = 0.2,
  # Residuals are clipped at this many standard deviations, so that two outliers are no pattern.
  clip = 4,
  # A rare component hides among all rows, so the worst-fitted are also searched alone: one row in
  # each of these, as long as that leaves `least_searched` rows.
  one_in = c(1, 4, 16),
  least_searched = 5
)

# One material's spectrum varies with light, angle and calibration. That leaves many symmetric
# residual patterns, whereas a missing material leaves one skewed pattern.
spectra_tuning <- list(
  # A pattern is slight if its variance is under this, times the root mean squares of the data and
  # of the other patterns. Spectra that do not vary leave no other patterns.
  slight_share = 0.0035,
  # Weight of the symmetric part of a pattern's variance.
  symmetric_weight = 0.15,
  # Share of the data's mean square that is always forgiven, as the fit's own imprecision.
  least_share = 0.002^2
)

# The robust fit of counts. inst/benchmarks/bench-signatures.R shows what each part is worth.
robust_tuning <- list(
  # A row's penalty for using a component is this times log(1 + counts / knee): what BIC charges for
  # a parameter, with the counts in units of their noise.
  sparsity = 0.5,
  # The knee, in standard deviations of the row's total. Smaller scores cannot be told from zero.
  knee = 0.5,
  # A row is downweighted once it is this many times as noisy as the others.
  row_slack = 3
)

# The misfit, in nats, that finishing a rough fit can remove.
rough_fit_margin <- 0.25

# How many of the largest rows are weighted as the next largest is, so that no few decide a fit.
damped_rows <- function(rows) {
  max(1, rows %/% 50)
}

# A row is taken to have been multiplied if under this share of tables would have its common divisor
# by chance.
chance_of_multiples <- 1e-4

# Least share of non-zero counts for a negative binomial fit. That must visit every zero, and its
# extra variance hardly shows in small counts.
least_filled_share <- 0.5

# Columns are items, not spectral bands, if the median column's highest correlation is below this.
band_correlation <- 0.9

# Test scores have a coefficient of variation below this, and amounts one above it.
most_score_variation <- 0.5

# Most distinct values of questionnaire answers, as on a scale from 0 to 10.
most_answers <- 11

# Most columns that are taken for items. No questionnaire is longer.
most_items <- 1000

# Largest share of negative values that noise around zero gives non-negative data.
most_negative_share <- 0.1

# Unmixing prefers the start from pure rows, unless its error is worse by this margin.
pure_start_margin <- 0.02

# Most factors tried in estimating a shared noise level. Real spectra never leave uncorrelated
# residuals, so the search is shorter unless it was asked for.
most_noise_factors <- c(shared = 30, unasked = 12)

# Residuals are uncorrelated if their mean squared correlation is within this multiple of chance.
white_excess <- 1.2

# Similarity over subsamples from which a component is trusted: the cosine for a factor, Jaccard's
# index for a cluster. Its error from the truth is larger, since subsamples share most rows.
trusted_from <- c(cosine = 0.95, overlap = 0.75)

# Ranges of K ----------------------------------------------------------------------------------

# The largest cut of a tree that has `found` clusters. Cuts cost little, and these leave room for a
# much smaller rho.
tree_range <- function(found) {
  max(20, 3 * found)
}

# The largest K of a mixture. Each K is a fit, and a few past the tree's count show if more help.
mixture_range <- function(found) {
  max(10, ceiling(1.2 * found) + 2)
}

# Rows of the tree that gives that count.
range_rows <- 10000

# A factorisation's default range grows by this step while more components could win. A step's cost
# rises with K, so steps are short.
grown_step <- 3

# It ends this many past the chosen K, to show what more would bring.
spare_candidates <- 2

# It ends at this K in any case, since the time grows with the square of K.
most_grown <- 64

# Rules ----------------------------------------------------------------------------------------

# The settings of the one rule in src/rust/src/select/rule.rs. All are in nats, except the share
# and the ceiling.
new_rule <- function(
  lambda, # The penalty for a component, or its upper bound if one of the next two is set.
  lambda_floor = NULL, # The penalty is the best fit's mean misfit, but at least this.
  lambda_budget = NULL, # The penalty falls with K, while lambda times the chosen K is this or more.
  tolerance = NULL, # Choose at this rho. Without it, take the first stable interval.
  width_floor, # A stable interval is at least this wide,
  width_share = 0, # and this share of the rho at which the smallest K takes over,
  width_ceiling = NULL, # unless that is more than this many times the best fit's mean misfit.
  trust_largest = FALSE, # Whether the largest K's whole interval counts.
  flat_only = FALSE, # Whether a width counts only from where every misfit is below rho.
  weighted = TRUE, # Whether components count by their weight.
  preset = "default", # With "paper", `lambda` is in the discrepancy's own unit, not in nats.
  poor_fit = Inf # A mean misfit that suggests more components than any candidate has.
) {
  as.list(environment())
}

# The discrepancy is near zero for any unimodal cluster, so the tolerance decides, and the penalty
# only breaks ties. It must stay far below the weight of the rarest cluster.
tree_rule <- function(tolerance) {
  new_rule(lambda = 1e-6, tolerance = tolerance, width_floor = tolerance / 2, trust_largest = TRUE)
}

# The broad level drops the splits that are close calls, and those that gain less than the penalty.
# The penalty is higher for few rows, where a handful of them can lie apart by chance.
broad_changes <- function(rho, lambda, rows) {
  list(rho = close_call_in_tree * rho, lambda = max(lambda, 0.005 + 8 / rows))
}

# The fine level's rho is just above the splits of a unimodal cluster. Among cells those score less,
# since small groups are discounted.
fine_changes <- function(rho, is_cells) {
  list(rho = rho * if (is_cells) 0.5 else 0.75)
}

# Given clusterings seldom follow the tree, so a finer one usually has a little less misfit. The
# penalty stops that gain from favouring clusterings that halve a unimodal cluster. It is higher for
# few rows, where the tree is less certain.
labeling_rule <- function(tolerance, rows) {
  utils::modifyList(tree_rule(tolerance), list(lambda = max(0.01, 0.3 / sqrt(rows))))
}

# For given clusterings under any other discrepancy. Nothing here depends on the candidates, so one
# that loses cannot change the winner. The projected KL sees three axes, so it is smaller, and its
# penalty follows its sampling error.
labeling_kl_rule <- function(projected, rows) {
  if (projected) {
    lambda <- min(1.7 / sqrt(min(rows, graph_rows)), 0.03)
    new_rule(lambda, lambda_budget = 0.15, width_floor = 0.05, trust_largest = TRUE)
  } else {
    new_rule(0.05, lambda_budget = 0.15, width_floor = 0.2, trust_largest = TRUE)
  }
}

# A component must lower the mean misfit by 0.05 nats, and by less from K = 4 up. Two equal clusters
# five standard deviations apart just reach the least width, and one half-normal cluster does not.
mixture_rule <- new_rule(
  lambda = 0.05,
  lambda_budget = 0.15,
  width_floor = 0.2,
  width_share = 0.2,
  width_ceiling = 2,
  poor_fit = 0.4
)

# With no variance to fit, overdispersion is a large misfit that more components do remove.
poisson_rule <- utils::modifyList(mixture_rule, list(width_ceiling = 6))

# A line must lower the mean misfit by `lambda`, which splitting a skewed error or a slight curve
# does not. The discrepancy already corrects for overfitting of few rows.
likelihood_rule <- new_rule(lambda = 0.03, tolerance = 0.05, width_floor = 0.1, poor_fit = 0.4)

# For lines under a named discrepancy. Misfit shows in one response only, so it is smaller than
# between clusters.
regression_rule <- utils::modifyList(mixture_rule, list(lambda = 0.04, width_floor = 0.1))

# As for the tree, the tolerance decides. The penalty stops a component from winning by reducing a
# pattern that is barely there. In real data even the best fit leaves some misfit, and a component
# must then remove as much.
pattern_rule <- function(signed) {
  tolerance <- variance_nats(pattern_tolerance[[if (signed) "signed" else "nonnegative"]])
  new_rule(5 * tolerance, lambda_floor = tolerance, tolerance = tolerance, width_floor = tolerance)
}

# For the paper's discrepancy, a sum of histogram estimates with the standard `error`. Nothing finer
# can be resolved. A component must also remove as much misfit as the best fit still has.
factorisation_rule <- function(error) {
  width <- max(2 * error, 0.05)
  new_rule(
    lambda = 3 * error,
    lambda_floor = 0.2 * error,
    width_floor = width,
    width_share = 0.2,
    width_ceiling = 3,
    poor_fit = 5 * max(width, 0.2)
  )
}

# The paper's own penalty only separates the lines of a plot. For flow cytometry its authors use
# this number divided by the rows.
paper_lambda <- 0.01
paper_flow_penalty <- 10

# The paper gives no width, so each is set on its examples of that kind. That for flow cytometry
# best predicts each of samples 1 to 6 from the other five: see inst/benchmarks/bench-flow.R. A
# factorisation's misfit is a sum over the features, and so is larger.
paper_widths <- c(mixture = 0.2, flow = 0.3, factorisation = 0.75)

# The paper weighs the components of a mixture, and not those of a factorisation.
paper_rule <- function(model, rows) {
  recipe <- if (is_flow_recipe(model)) "flow" else engine_of(model)$kind
  new_rule(
    lambda = if (recipe == "flow") paper_flow_penalty / rows else paper_lambda,
    width_floor = paper_widths[[if (recipe == "custom") "mixture" else recipe]],
    trust_largest = TRUE,
    flat_only = TRUE,
    weighted = recipe != "factorisation",
    preset = "paper"
  )
}

# A choice is a close call if another K wins within this factor of its rho, or of a stable width.
close_call <- 1.5

# Splits of a unimodal cluster come that near to the tree's rho, so its factor is smaller. This one
# is 5% of the gap.
close_call_in_tree <- 1.2

# Discrepancies and fits -----------------------------------------------------------------------

# From this many columns, the projected KL trims this share of the farthest rows. In fewer columns,
# trimming would itself make a normal cluster non-normal.
many_columns <- 8
projected_trim <- 0.2

# Degrees of freedom of a regression's t errors. Normal errors would spend a line on a few outliers.
regression_error_df <- 2

# The reference mixture of lines is sought up to this K, even if the candidates stop sooner.
reference_lines <- 5

# Two equal lines with normal errors are unimodal unless this many standard deviations apart.
least_line_gap <- 2

# A component's least standard deviation in a column with a pile of ties, as a share of the pile's
# width. Much lower, and the pile becomes a component; much higher, and real ones cannot fit.
pile_floor <- 0.8

# Rows on which starts are found: enough to show every component.
mixture_start_rows <- function(k) {
  max(2000, 150 * max(k))
}
factor_start_rows <- 2000

# Most rows in `model_graph()`, whose sweep is slow, and in a vote of neighbours.
graph_rows <- 20000
