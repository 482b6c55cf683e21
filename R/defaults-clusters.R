# The constants of clusterings, but for the tree's own, each with its reason.

# A cluster needs some five rows to show, so fewer rows than this can hide several.
least_telling_rows <- 20

# Fewest rows of a cluster that locate it.
least_part_rows <- 5

# Repeated rows --------------------------------------------------------------------------------

# Equal rows are copies if the expected number of such rows by chance is below this.
chance_of_ties <- 0.01

# If this share of the distinct rows have copies, the table itself was repeated or resampled.
copied_share <- 1 / 4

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
tree_cell_length <- list(whitened = TRUE, power = 0.7)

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

# The labelled rows that vote on a new one.
vote_rows <- 15
