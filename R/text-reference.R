# The words for a fit to a reference.

# Each signature's `strength`: the rho from which the rule drops it. The last to go has none.
signature_strengths <- function(result) {
  weakest <- unlist(lapply(result$fits, `[[`, "weakest"))
  data.frame(
    signature = as.character(names(weakest)),
    strength = rev(cummax(rev(unname(c(weakest)))))
  )
}

reference_evidence <- function(result) {
  names <- component_names(result)
  strengths <- signature_strengths(result)
  is_kept <- strengths$signature %in% names
  weakest <- utils::tail(strengths[is_kept, ], 1)
  rival <- utils::head(strengths[!is_kept, ], 1)
  cosines <- signif(stats::quantile(result$cosine, c(0.5, 0), na.rm = TRUE), 3)
  sentences <- say(c(
    "{quantity(length(names))}{?It is/They are} {some(names, 30)}.",
    if (nrow(weakest) > 0) {
      "The weakest, {weakest$signature}, gains {signif(weakest$strength, 2)} nats a mutation."
    },
    if (nrow(rival) > 0) {
      "The strongest left out, {rival$signature}, would gain {signif(rival$strength, 2)}."
    },
    if (sum(!is.na(result$cosine)) == 1) {
      "The fit has a cosine of {cosines[[1]]}."
    } else {
      "The fits have a median cosine of {cosines[[1]]}, and the worst has {cosines[[2]]}."
    }
  ))
  c(sentences, describe_unexplained(result))
}

reference_settings <- function(result) {
  is_at_rho <- was_chosen(result) && !result$rule$stable_only
  c(Rule = if (is_at_rho) say("{rho_origin(result)} rho = {short_number(result$rho)}") else NULL)
}

reference_model_text <- function(result) {
  text <- say(c(
    "Each sample's counts were modelled as a non-negative mix of some of the
     {nrow(result$data$reference)} reference signatures, with an estimated variance that was
     quadratic in the mean",
    "A sample was given a signature if that raised its marginal likelihood by more than a penalty,
     which was lower for signatures that other samples had",
    "Signatures were then dropped from the whole cohort one by one, weakest first, which gave a
     candidate set of each size"
  ))
  list(text = text, departs = "the signatures were given, and not estimated")
}

reference_choice_text <- function(result) {
  text <- loss_choice_text(result)
  if (!is.null(text$rule)) {
    text$rule <- c(text$rule, say("The signatures were {component_names(result)}"))
  }
  text
}
