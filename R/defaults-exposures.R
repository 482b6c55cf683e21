# The constants of a fit to a reference, each with its reason.

# inst/benchmarks/bench-exposures.R shows how little the fit depends on these.
exposure_tuning <- list(
  # The beta law of the share of samples that have a signature. Before any sample is seen, about one
  # in ten of a catalogue is expected, and most are expected in none.
  present = 0.1,
  absent = 1,
  # The prior SD of the share of a signature that is present.
  share_spread = 0.2,
  # A sample is downweighted once it is this many times as noisy as the others.
  row_slack = 1.5,
  # A signature costs this many nats for each mutation, times the root of its share. To split half
  # of a sample between two look-alikes then costs a little more than the tolerance.
  toll = 0.04,
  # The prices have settled by then, and any groups' rates nearly.
  rounds = 10
)

# A sample is unexplained if its cosine, corrected for Poisson noise, is this far below 1. `large`
# is the field's usual bar of 0.9. A `notable` error counts if it is also so many `times_typical`.
# Real samples reach four times their median. The `chance` is that of any false alarm in a cohort.
unexplained_tuning <- list(large = 0.1, notable = 0.05, times_typical = 5, chance = 0.01)
