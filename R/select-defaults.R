# Every constant that decides K, with its reason. Those that define an estimator stay beside it, and
# those that users can set are arguments. A result keeps the rule that it was made with.

# The tree of clusters -------------------------------------------------------------------------

# `?acdc_tree` gives the formulas. inst/benchmarks/bench-constants.R shows what each part is worth.
tree_tuning <- list(
  # Above this score, two groups are two clusters; the default rho is the same in nats. Cuts of one
  # bump score about 1.4, and two normals four standard deviations apart about 2.5.
  apart = 1.97,
  # A gap alone cannot tell a flat bump from two, and a valley alone is too noisy.
  valley_power = 0.35,
  # A valley is taken this many standard errors shallower than it looks,
  valley_caution = 0.55,
  # and no deeper than this, past which its depth only reflects the number of rows.
  deepest_valley = 0.05,
  # A far tail has any gap from its bump, so with no valley a gap counts for this much at most.
  most_without_valley = 1.9,
  # A group of this many rows, times the root of the number of columns, has its score halved. A
  # handful can sit apart by chance, the more easily the more directions there are.
  doubt_rows = 1.75,
  # A covariance is trusted from about this many rows a column.
  rows_per_column = 2,
  # A merged group keeps its parts' least score, over 1 + this / sqrt(rows).
  inherited_caution = 3,
  # Few enough that a dozen rows can be an island.
  neighbours = 16,
  # Distances that differ by this factor are of different kinds: an outlier's from its neighbours',
  # or another row's from a replicate's.
  far = 3,
  # A ragged border blurs a gap, so steps of EM straighten it. More would drift to Gaussian shapes.
  polish_steps = 8,
  # Merging pauses for them at these shares of `apart`: once the plain merges are made, and again
  # just before those that decide K.
  first_polish = 0.8,
  second_polish = 0.95,
  # Rows of a lower intrinsic dimension lie along a curve or a surface.
  thin_dimension = 2.6,
  # There, a border parts two clusters if it has under this share of the density at their peaks,
  border_dip = 0.67,
  # once its density is raised by exp(this / sqrt(links)).
  border_caution = 4,
  # A row on a border is this share of its shortest link away from it.
  border_step = 0.6,
  # Enough to find the usual shape of a cluster.
  pilot_rows = 5000,
  # In undoing that shape, no direction is stretched more than about four times.
  ridge = 0.05,
  # Wider data is reduced to at most this many principal components.
  most_columns = 64,
  # A pile at a channel's limit is blurred by this share of its width, so that it is no cluster.
  pile_spread = 0.5,
  # A split with less than `full_share` of the rows counts for less, to this power. At 0, a rare
  # cluster counts as much as any. `least_share` is added to both, to limit the loss.
  share_power = 0,
  full_share = 0.15,
  least_share = 0.02
)

# Cell types hold gradients and batches that nobody counts as types, and the smaller a group, the
# likelier that it is one of those. Small groups are thus discounted already, and their valleys need
# no caution besides.
cell_tuning <- list(share_power = 0.25, valley_caution = 0)

# In one column a border is a single point, which falls on any gap that chance has left.
line_tuning <- list(doubt_rows = 5)

# Asked to split a cluster, users want its two main parts, not a tail.
split_tuning <- list(share_power = 0.3, full_share = 0.5)

# One tree depends on its seed, and small data can afford several. An odd number breaks ties.
tree_count <- function(x) {
  affordable <- 60000 %/% (nrow(x) * ceiling(ncol(x) / tree_tuning$most_columns))
  min(15, max(1, affordable - 1 + affordable %% 2))
}

# Equal rows are copies if chance would give fewer than this many such rows.
chance_of_ties <- 0.01

# If this share of the distinct rows have copies, the table itself was repeated or resampled.
copied_share <- 1 / 4

# A split lies inside a given cluster if each side has this share of its rows. Fewer are the
# ragged border that any two clusterings have.
inside_share <- 0.15

# Samples --------------------------------------------------------------------------------------

# A cluster's match in other samples must be this much nearer than the next, or two types that are
# each in one sample would be joined. The margin is stricter where clusters move one by one, since
# that cannot be undone.
match_margins <- c(by_sample = 0.9, by_cluster = 0.8)

# Samples are aligned only if they mix worse than in each of this many shuffles.
mixing_draws <- 999

# Clusters hardly share a sample if they meet less than this share of what chance gives. With two
# equal samples, each then has 85% of its rows in a different one.
least_overlap <- 0.5

# Two clusters are apart within samples if those show this share of their gap. Tails that a border
# has cut off show about 0.6.
within_share <- 0.75

# Fewer rows of a cluster in one sample say nothing of where it lies.
least_part_rows <- 5

# A shift must have this many times the squared length that chance gives,
shift_caution <- 2

# and some shift must be this many standard deviations long, or the tree is left as it is.
least_shift <- 0.5

# A row this many times the median distance from its cluster's centre has no say in a shift.
remote_distance <- 6

# Enough for the alternating fit of centres and shifts to settle.
shift_steps <- 50

# Cells ----------------------------------------------------------------------------------------

# With fewer columns a direction says too little, and rows keep their lengths.
least_directions <- 5

# The last component used is nearly all noise, and should keep a little weight.
noise_share <- 0.9

# Short of full whitening, so that the first components still lead.
whitening_power <- 0.75

# Each cell is divided by its length to this power. At 1, a type that holds most cells surrounds
# the centre and points every way, which hides a rare one, and one long cloud is pulled in two.
# Other discrepancies than the tree's compare directions.
length_power <- function(discrepancy) {
  if (is.null(discrepancy) || is_separation(discrepancy)) 0.45 else 1
}

# The usual choices in Seurat.
default_dim_count <- function(cells) {
  if (cells < 5000) 20 else 30
}

# More cells support finer groups.
graph_resolutions <- function(cells) {
  exp(seq(log(0.02), log(0.6 * sqrt(cells / 500)), length.out = 16))
}

# Factorisations -------------------------------------------------------------------------------

# A pattern's variance may be this multiple of what is allowed. That covers the scatter of the
# largest eigenvalue of noise, and a noise model that is only roughly right. Factor analysis fits
# each item's noise, which leaves less of both.
pattern_tolerance <- c(nonnegative = 1.05, signed = 1.02)

# A pattern that hides in this many rows is too weak to matter, and the features past this many
# hold few counts.
pattern_rows <- 5000L
pattern_features <- 2000

# A hasty fit is searched in about 4 million cells.
hasty_pattern_rows <- function(features) {
  4e6 %/% min(features, pattern_features)
}

# Items share wording and habits of answering, so their correlations hold more patterns than anyone
# would count. This is the variance, in items, up to which one is forgiven, given that of the
# `first` factor and the `second`. The second is the yardstick, since the first also holds whatever
# the factors have in common.
slight_for_items <- function(first, second) {
  # A longer scale has stronger wording effects, but they grow more slowly than its one factor.
  least_second <- item_tuning$second_per_root * sqrt(first)
  if (second > least_second) item_tuning$share_of_second * second else least_second
}

# Wording only colours items that the factors already explain. A pattern in other items is a scale
# of its own, however short. `rival` is the variance at which it equals the factors in its items.
slight_in_own_items <- function(slight, rival) {
  min(slight, max(item_tuning$share_of_rival * rival, item_tuning$least_scale))
}

# inst/benchmarks/bench-factors.R shows how little the counts depend on these.
item_tuning <- list(
  second_per_root = 0.25,
  share_of_second = 0.28,
  share_of_rival = 0.5,
  # What three items that load 0.4 add. Less is a pair of stray items, or chance.
  least_scale = 0.3
)

# Another K is a stable level if its last factor has this many times the variance of the next. A
# general factor is the first, which is always the strongest by far.
stable_drop <- c(general = 4, later = 2)

# Variances below this count as this, or any two specks would make a level.
least_facet_variance <- 0.1

# The range of K leaves room for this many facets of each factor.
most_facets <- 6

# Answers with five values or more behave as continuous ones do (Rhemtulla et al. 2012).
most_coarse_answers <- 4

# One material's spectrum varies with light, angle and calibration. That leaves many patterns, each
# to both sides, whereas a missing material leaves one, and moves its rows one way.
spectra_tuning <- list(
  # So a pattern is slight if its variance is under this, times the root mean squares of the data
  # and of the other patterns. Spectra that do not vary leave none.
  slight_share = 0.0035,
  # The symmetric part of its variance counts this much.
  symmetric_weight = 0.15,
  # This share of the data's mean square is the fit's own imprecision.
  least_share = 0.002^2
)

# A robust fit of counts. inst/benchmarks/bench-signatures.R shows what each part is worth.
robust_tuning <- list(
  # Using a component costs a row this times log(1 + counts / knee): what BIC charges for a
  # parameter, with the counts in units of their noise.
  sparsity = 0.5,
  # The knee is this many standard deviations of the row's total. Less cannot be told from none.
  knee = 0.5,
  # A row counts for less once it is this many times as noisy as the others.
  row_slack = 3
)

# Fitting in full can remove this much of a hasty fit's misfit, in nats.
near_miss <- 0.25

# The largest rows count as if they were no larger than the rest, so that no few decide a fit.
damped_rows <- function(rows) {
  max(1, rows %/% 50)
}

# A row is taken to have been multiplied if chance would give one like it in this share of tables.
chance_of_multiples <- 1e-4

# A negative binomial must visit every zero, and its extra variance hardly shows in small counts.
least_filled_share <- 0.5

# Columns are items, not bands, if the typical one has no partner that correlates this well.
band_correlation <- 0.9

# Test scores vary by less than this share of their mean, and amounts by more.
most_score_variation <- 0.5

# Answers take at most this many values.
most_answers <- 11

# No questionnaire is longer.
most_items <- 1000

# A component is trusted if it is this much like itself over subsamples: a factor by its cosine,
# and a cluster by Jaccard's index. Its error from the truth is larger, since subsamples share most
# of their rows.
trusted_from <- c(cosine = 0.95, overlap = 0.75)

# Ranges of K ----------------------------------------------------------------------------------

# Cuts of a tree cost little, and these leave room for a much smaller rho.
tree_range <- function(found) {
  max(20, 3 * found)
}

# Each K is a fit. A few past the tree's count show whether more would help.
mixture_range <- function(found) {
  max(10, ceiling(1.2 * found) + 2)
}

# A factorisation's default range grows by this step while more components could win. A step's cost
# rises with K, so they are short.
grown_step <- 3

# It ends this many past the choice, to show what more would bring,
spare_candidates <- 2

# and at this K in any case, since the time grows with its square.
most_grown <- 64

# The tree that sets a mixture's range sees this many rows.
range_rows <- 10000

# Rules ----------------------------------------------------------------------------------------

# The settings of the one rule in src/rust/src/select/rule.rs. All are in nats, except the share
# and the ceiling.
new_rule <- function(
  lambda, # The penalty for a component, or its most if one of the next two is set.
  lambda_floor = NULL, # The penalty is the best fit's mean misfit, but at least this.
  lambda_budget = NULL, # The penalty falls with K, while the chosen K still pays this in all.
  tolerance = NULL, # Choose at this rho. Without it, take the first stable interval.
  width_floor, # A stable interval is at least this wide,
  width_share = 0, # and this share of the rho at which the smallest K takes over,
  width_ceiling = NULL, # unless that is more than this many times the best fit's mean misfit.
  trust_largest = FALSE, # Whether the largest K is as large as any could be.
  flat_only = FALSE, # Whether a width counts only from where every component is forgiven.
  weighted = TRUE, # Whether components count by their weight.
  preset = "default", # With "paper", `lambda` is in the discrepancy's own unit, not in nats.
  poor_fit = Inf # A mean misfit that suggests more components than any candidate has.
) {
  as.list(environment())
}

# The discrepancy is near zero for any one bump, so the tolerance decides, and the penalty only
# breaks ties. It must stay far below the weight of the rarest cluster.
tree_rule <- function(tolerance) {
  new_rule(lambda = 1e-6, tolerance = tolerance, width_floor = tolerance / 2, trust_largest = TRUE)
}

# The broad level drops the splits that are close calls, and those that gain too little to pay for
# one more cluster. The price is higher for few rows, where a handful of them can sit apart.
broad_changes <- function(rho, lambda, rows) {
  list(rho = close_call_in_tree * rho, lambda = max(lambda, 0.005 + 8 / rows))
}

# The fine level stops just short of the cuts through one bump. Among cells those score less, since
# small groups are discounted.
fine_changes <- function(rho, is_cells) {
  list(rho = rho * if (is_cells) 0.5 else 0.75)
}

# Given clusterings seldom follow the tree, so a finer one usually holds a little less of it. The
# penalty keeps that from paying for clusters that cut a bump in two, and is higher for few rows,
# where the tree is less sure.
labeling_rule <- function(tolerance, rows) {
  utils::modifyList(tree_rule(tolerance), list(lambda = max(0.01, 0.3 / sqrt(rows))))
}

# A component must lower the mean misfit by 0.05 nats to pay for itself, and less from four up. Two
# equal clusters five standard deviations apart just clear the floor, and one half-normal cluster
# stays below it.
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

# A line must lower the mean misfit by `lambda`, which cutting up a skewed error or a slight bend
# does not. The discrepancy already discounts what few rows gain by chance.
likelihood_rule <- new_rule(lambda = 0.03, tolerance = 0.05, width_floor = 0.1, poor_fit = 0.4)

# For lines under a named discrepancy. Misfit shows in one response only, so it is smaller than
# between clusters.
regression_rule <- utils::modifyList(mixture_rule, list(lambda = 0.04, width_floor = 0.1))

# For given clusterings under any other discrepancy. Nothing here depends on the candidates, so one
# that loses cannot change the winner. The projected KL sees three axes, so it is smaller, and its
# penalty follows its noise.
labeling_kl_rule <- function(projected, rows) {
  if (projected) {
    lambda <- min(1.7 / sqrt(min(rows, graph_rows)), 0.03)
    new_rule(lambda, lambda_budget = 0.15, width_floor = 0.05, trust_largest = TRUE)
  } else {
    new_rule(0.05, lambda_budget = 0.15, width_floor = 0.2, trust_largest = TRUE)
  }
}

# As for the tree, the tolerance decides. The penalty stops a component from paying for itself by
# shaving a pattern that is barely there. In real data even the best fit leaves some misfit, and a
# component must then remove as much.
pattern_rule <- function(signed) {
  tolerance <- variance_nats(pattern_tolerance[[if (signed) "signed" else "nonnegative"]])
  new_rule(5 * tolerance, lambda_floor = tolerance, tolerance = tolerance, width_floor = tolerance)
}

# For the paper's discrepancy. A sum of histogram estimates has a known standard error, and nothing
# finer can be told apart. Nor is a component worth having if it removes less misfit than the best
# fit still shows.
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
# this many over the rows.
paper_lambda <- 0.01
paper_flow_penalty <- 10

# The paper gives no width, so each is set on its examples of that kind. That for flow cytometry
# best predicts each of samples 1 to 6 from the other five: see inst/benchmarks/bench-flow.R. A
# factorisation's misfit is a sum over the features, and so is larger.
paper_widths <- c(mixture = 0.2, flow = 0.3, factorisation = 0.75)

# Its authors weigh the components of a mixture, and not those of a factorisation.
paper_rule <- function(recipe, rows) {
  new_rule(
    lambda = if (recipe == "flow") paper_flow_penalty / rows else paper_lambda,
    width_floor = paper_widths[[recipe]],
    trust_largest = TRUE,
    flat_only = TRUE,
    weighted = recipe != "factorisation",
    preset = "paper"
  )
}

# A shared noise level is sought among this many factors. Spectra never leave uncorrelated
# residuals, so the search is shorter unless it was asked for.
most_noise_factors <- c(shared = 30, unasked = 12)

# Residuals are uncorrelated if their mean squared correlation is within this multiple of chance.
white_excess <- 1.2

# A choice is close if another K wins within this factor of its rho, or of a stable width.
close_call <- 1.5

# Cuts of one bump come that near to the tree's rho, so there a doubt starts at 5% of the gap.
close_call_in_tree <- 1.2

# Discrepancies and fits -----------------------------------------------------------------------

# From this many columns the projected KL leaves out this share of stragglers. In fewer, trimming
# would itself bend a normal cluster out of shape.
many_columns <- 8
projected_trim <- 0.2

# Lines are sought with t errors, since normal ones would spend a line on a few outliers.
regression_error_df <- 2

# The best mixture of lines is sought up to this K even if the candidates stop sooner.
reference_lines <- 5

# Two equal normal lines make one ridge unless they are this many standard deviations apart.
least_line_gap <- 2

# A component's least standard deviation in a column with a pile, as a share of the pile's width.
# Much lower and components split off the pile; much higher and real ones cannot fit.
pile_floor <- 0.8

# Starts need enough rows to show every component, and no more.
start_rows <- function(k) {
  max(2000, 150 * max(k))
}
factor_start_rows <- 2000

# The most rows in `model_graph()`, whose sweep is slow, and in a vote.
graph_rows <- 20000

# Noise around zero makes up to this share of non-negative data negative.
most_negative_share <- 0.1

# Unmixing prefers a start from pure rows unless its error is this much worse.
pure_start_margin <- 0.02
