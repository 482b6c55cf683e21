# The constants of clusterings, but for the tree's own, each with its reason.

# A cluster needs some five rows to show, so fewer rows than this can hide several.
least_telling_rows <- 20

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

# Each sample is simply centred if that leaves the worst this many times nearer to the others than
# the fitted shifts do.
centring_margin <- 3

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

# For the tree, each cell is divided by its Mahalanobis length to this power. That length is mostly
# the cell's noise, and little of its place along a gradient, which would else be thinned at the
# centre. At 1, a dominant type near the centre spreads over the whole sphere and hides a rare one.
# Noise differs between samples, and no shift undoes a change of scale, so with samples the length
# is that of the weighted columns.
tree_cell_length <- function(has_samples) {
  if (has_samples) list(whitened = FALSE, power = 0.45) else list(whitened = TRUE, power = 0.7)
}

# A reduction has an order if the rank correlation of its variances with their places is below this.
ordered_trend <- -0.7

# Its noise is measured at this dimension or later, since the last of a few may still hold signal.
first_noise_dimension <- 20

# Principal components to use: the usual choices in Seurat.
default_dim_count <- function(cells) {
  if (cells < 5000) 20 else 30
}

# `acdc_stability()` also tries these multiples of that number: 10, 15 and 30 in place of 20.
dim_factors <- c(0.5, 0.75, 1.5)

# Louvain resolutions to sweep. More cells support finer groups.
graph_resolutions <- function(cells) {
  exp(seq(log(0.02), log(0.6 * sqrt(cells / 500)), length.out = 16))
}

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
