# The constants for new rows, each with its reason. Distances are in a cluster's standard
# deviations (SD). A `spacing` is how far fitted rows are from their nearest neighbours.

novelty_tuning <- list(
  # Fitted rows that a new one is compared with. Few, so that a rare type has enough of its own.
  fitted_neighbours = 5,
  # New rows whose offsets are averaged. More would remove more noise, and hide a small group.
  group_rows = 20,
  # A group is outside from this many spacings. Among known types, about 1 row in 300 gets there.
  group_gap = 0.55,
  # The same for near copies of a row, which share its noise of about one spacing.
  copies_gap = 1.5,
  # A row by itself is at least this many spacings from its neighbours, however rare that is.
  lone_gap = 1.3,
  # The least spacing. In few columns rows lie so close that any drift would pass for a gap.
  least_spacing = 2,
  # The share of calls in which chance may flag a row by itself.
  false_alarms = 0.02
)

# New rows are compared with this many fitted ones, and with some more of each of the tree's leaves,
# so that no rare type is missing.
compared_rows <- 10000
compared_leaf_rows <- 30

# New rows are judged this many at a time, so that time grows in line with them. Far more than the
# `fitted` ones would show every chance hole among those.
judged_rows <- function(fitted) {
  min(max(20 * fitted, 10000), 100000)
}

# An alignment is learnt from at most so many new rows for each fitted one. With more, the pooled
# tree would follow the new rows alone.
new_rows_ratio <- 3

# Every population of a new sample has some shift of its own. A gap is forgiven up to this many
# times the lower quartile of those, which new types hardly raise.
forgiven_shifts <- 2.5

# A population's shift is undone if it is this many times the median of the others'. Its `own`
# shift, beyond its sample's, varies more: in blood, that of monocytes can be five times the
# others'.
outlying_shift <- c(whole = 5, own = 10)

# Two populations lie as their matches do if their shifts differ by under this share of their
# distance. Two that are put on one cluster differ by all of it. A pair that is all the evidence
# must agree better.
pair_misfit <- c(among_more = 0.9, alone = 0.5)

# With nothing else to show it, a new sample may be shifted this many times as far as a fitted one.
usual_shift <- 1.5

# The columns' mean squared correlation, in units of what chance gives, below which they are taken
# to be a PCA of these very rows.
own_pca_correlation <- 0.1

# New rows are on another scale if their SD is under this share of their cluster's, in every column.
shrunken_spread <- 0.1

# Genes that are taken as variable if the reference names none, as in Seurat. The query adds its own
# most variable, which hold the markers of a new type.
variable_gene_count <- 2000
query_gene_count <- 500

# The share of the reference's variable genes that a query must have.
least_gene_share <- 0.5

# Components of the joint PCA beyond those that the reference used, for samples and new types.
extra_dims <- 5
