# The constants of factorisations, each with its reason.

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

# The reruns' penalty has a softer knee. The sharp one pins down a flat component best, but it traps
# scores at zero, and so leaves each seed in an optimum of its own.
rerun_penalty <- list(sparsity = 1, knee = 4)

# How many reruns a robust fit of the counts `x` has, if its candidates reach `k`. Small tables vary
# most and cost least, so they get many, and so do many components. A large sparse table has none:
# they would take several times as long as its fit.
nmf_rerun_count <- function(x, k) {
  is_large <- length(x@x) >= 3e5 && length(x@x) < least_filled_share * prod(dim(x))
  # A wide row costs as much as several tumours do.
  tumours <- max(nrow(x), length(x@x) / 96)
  if (is_large || nrow(x) < 10) 0 else max(6, min(9e4 %/% tumours^1.5, 40), min(k - 10, 30))
}

# How the reruns' components are grouped.
consensus_tuning <- list(
  # The members of a group are on average at most this far apart, as one minus their cosine. It is
  # generous, so that a group's mean does not hang on its few farthest members.
  widest = 0.2,
  # The least distance of two components that are not each other's best match: just past that.
  unmatched = 0.24,
  # A group with members in a smaller share of the reruns is one run's noise.
  least_held = 0.25,
  # A component with this support is always kept, and one with less than `weak` never.
  sure = 0.75,
  weak = 0.5,
  # If those that recur hold less than this share of the counts, they cannot stand for the data.
  least_weight = 0.35,
  # How many draws of the reruns give the range of K.
  draws = 40
)

# The most that a platform makes nine in ten of its rates differ. Exomes and genomes differ about
# fourfold, by their trinucleotides.
most_rate_spread <- 10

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

# Unmixing is refused past this share, even if it was asked for.
most_unmixed_negative_share <- 0.25

# Bands are taken to have one unit unless their sizes differ by more than this factor.
most_band_ratio <- 100

# Unmixing prefers the start from pure rows, unless its error is worse by this margin.
pure_start_margin <- 0.02

# Most factors tried in estimating a shared noise level. Real spectra never leave uncorrelated
# residuals, so the search is shorter unless it was asked for.
most_noise_factors <- c(shared = 30, unasked = 12)

# Residuals are uncorrelated if their mean squared correlation is within this multiple of chance.
white_excess <- 1.2

# Similarity over subsamples from which a component is trusted: the cosine for a factor, Jaccard's
# index for a cluster, and the share of repeats that keep a known signature. Its error from the
# truth is larger, since subsamples share most rows.
trusted_from <- c(cosine = 0.95, overlap = 0.75, presence = 0.75)
