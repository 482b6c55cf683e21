# The constants for rows from several samples, each with its reason.

align_tuning <- list(
  # Largest ratio of a cluster's distance from its match in other samples to that from the
  # runner-up. Without it, two types that are each in one sample would be joined. It is stricter
  # for shifts of single populations, which can erase a type.
  sample_margin = 0.9,
  population_margin = 0.8,
  # Two clusters count as being in different samples if their overlap is below this share of chance.
  # With two equal samples, each cluster then has 85% of its rows in a different one.
  least_overlap = 0.5,
  # Two clusters are distinct if this share of their distance remains within samples. Tails that a
  # border has cut off keep about 0.6.
  within_share = 0.75,
  least_part_rows = least_part_rows,
  # Rows beyond this many times their cluster's median distance from its centre are left out.
  outlier_distance = 6,
  # A shift or a gain is shrunk to nothing unless its square is this many times that of chance.
  shrinkage = 2,
  # No column is stretched or squeezed by more than this. Beyond it, a stain has failed.
  most_gain = 3,
  # A log gain is at most this many times what the populations' widths show. Borders and a floor of
  # noise hide part of it there.
  beyond_widths = 2,
  # Samples are aligned only if one's rows move by this many standard deviations, in root mean
  # square.
  least_shift = 0.5,
  # Centring each sample must beat the fitted shifts by this, in mean log distance, or it is chance.
  centring_margin = 0.05,
  # Shifts are blended over this many standard deviations. Narrower, a seam would show at a border.
  # Wider, clusters that are plainly apart would take each other's shifts.
  blend_width = 2.5,
  # Steps that fit shifts within populations. Without them, a state that some samples have more of
  # parts a population on some seeds. More would even out real differences.
  local_steps = 2,
  # Rows with no shift that are added at each anchor, so that chance does not move it. That would
  # tighten each leaf, and open gaps between them.
  prior_rows = 30
)

# The passes, each on a new tree. What a sample's populations have in common goes first, since a
# wrong match hardly affects it. Each kind is done twice, since one match brings others into view.
align_passes <- c("first", "by_sample", "by_population", "by_population")

# The alignment is learnt from this many rows, shared equally by the samples, but from no fewer than
# `least_drawn_rows` of each. Its trees are grown on `sketch_rows` of those.
aligning_rows <- 50000
least_drawn_rows <- 500
sketch_rows <- 10000

# Samples are aligned only if they mix worse than in each of this many permutations.
mixing_permutations <- 999

# A sample is of one type if this share of its rows is in one cluster.
pure_share <- 0.8

# A sample with fewer rows gives a poor estimate of its shift.
least_sample_rows <- 10

# A cluster's own shift in a sample is reported from this many standard deviations. From about
# there, it would have been a cluster of its own.
reported_shift <- 3.5
