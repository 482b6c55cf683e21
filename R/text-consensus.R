# What the reruns of an NMF say, in words.

describe_recurrence <- function(result) {
  doubt <- result[["doubt"]]
  if (is.null(doubt)) {
    return(NULL)
  }
  of_k <- chosen_fit(result)$consensus$of_k
  range <- k_range(result$k, doubt$choices)
  weak <- as.character(which(doubt$support < consensus_tuning$weak))
  least <- if (min(doubt$support) == 1) "all" else say("at least {percent(min(doubt$support))} of")
  say(c(
    if (isTRUE(of_k > result$k)) "A single fit needs {of_k}, but only those that recur are kept.",
    if (isTRUE(diff(range) > 0)) "Reruns give K = {describe_k_range(range)}.",
    if (length(weak) == 0) {
      "Each component is found in {least} {doubt$reruns} reruns."
    } else {
      "{quantity(length(weak))}Component{?s} {some(weak)} {quantity(length(weak))}{?is/are} found in
       under half of {doubt$reruns} reruns, so do not rely on {quantity(length(weak))}{?it/them}."
    }
  ))
}

# The same for the methods paragraph.
describe_consensus <- function(result) {
  doubt <- result[["doubt"]]
  of_k <- chosen_fit(result)$consensus$of_k
  is_capped <- rerun_share * fitted_row_count(result) > factor_start_rows
  most <- if (is_capped) say(" (at most {factor_start_rows})")
  say(c(
    if (!is.null(doubt)) {
      "We repeated the fits on {doubt$reruns} random subsamples of {percent(rerun_share)} of the
       observations{most}, and averaged the misfit of each K over all runs"
    },
    if (!is.null(of_k)) {
      "A single fit needed {of_k} component{?s}. We grouped those of all runs by cosine similarity,
       kept the means of the {result$k} group{?s} that the subsamples most often matched at a cosine
       of {trusted_from[['cosine']]}, and refitted the observations from those"
    },
    if (!is.null(doubt$choices)) {
      "Random halves of the runs gave K = {describe_k_range(k_range(result$k, doubt$choices))} in at
       least {percent(range_coverage)} of draws"
    }
  ))
}
