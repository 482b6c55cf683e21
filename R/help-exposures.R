#' Exposures to known signatures
#'
#' @description
#' Read this to get the table of tumours by COSMIC signatures. `model_nmf(reference = )` asks how
#' many of a catalogue's signatures the cohort needs, which they are, and how much of each every
#' tumour has. It takes one tumour or thousands, and does not depend on the seed.
#'
#' ```r
#' known <- simulate_signatures(1, signatures = 12, seed = 1)$components
#' rownames(known) <- LETTERS[1:12]
#' tumours <- simulate_signatures(30, known[c("B", "E", "K"), ], seed = 2)$x
#' fit <- acdc_select(tumours, model = model_nmf(reference = known))
#' head(fit$scores) # Mutations, with exact zeros
#' head(fit$cosine) # How well each tumour is fitted
#' autoplot(fit)
#' ```
#'
#' Give COSMIC's file as [read.delim()] reads it, for the genome build of your counts.
#' Substitutions, doublets and indels all work, and their types are matched by name. Tumours in the
#' rows of a data frame are named by its row names, or else by its first column of text ids.
#'
#' @section What you get:
#' * `$scores`: tumours by named signatures, in the reference's order. A row sums to its tumour's
#'   count. `$cosine` compares each tumour with its [`fitted()`][fitted.acdc] counts.
#' * `autoplot(fit)` stacks the exposures, and `autoplot(fit, "strengths")` shows why each signature
#'   was kept. [acdc_report()] has both.
#' * [acdc_stability()] gives an interval for each exposure, and each signature's `support`.
#'   Its `summary()` has their `methods`, to add to the result's. Name your catalogue there too.
#' * [`predict()`][predict.acdc] fits further tumours with the chosen signatures alone, and warns of
#'   those that they do not explain.
#' * `update(fit, rho = 0.03)` keeps fewer signatures, and a smaller `rho` more.
#'
#' @section A process that the reference lacks:
#' An `acdc_warning_reference` names the tumours whose cosine is under 0.9, beyond what Poisson
#' noise explains. From 0.95 it also names those whose error is five times the cohort's median, and
#' beyond its overdispersion. Then fit `model_nmf()` with no reference. Silence is no proof: an
#' absent signature that resembles others, as flat ones do, is replaced by them.
#'
#' @section What to doubt:
#' Flat signatures, such as SBS3, SBS5 and SBS40a, stand in for each other where real tumours depart
#' from the catalogue. About half of PCAWG's kidney cancers get SBS3, which is not known there. In
#' breast cancers, small changes of the data move tumours between SBS3 and SBS39. A part of under
#' about 2%, or a weak one beside a look-alike, such as SBS7b beside SBS7a, is often given to its
#' neighbour. One tumour's signature is offered to all, so fit unlike cancers apart. Leave out of
#' `reference` what cannot be in your tissue, and look at the intervals before you call a signature
#' in one tumour.
#'
#' @section The method:
#' 1. **Each tumour** takes the set of signatures with the greatest marginal likelihood, less their
#'    prices. Counts are overdispersed as in [model_nmf()], and a share has a normal prior with an
#'    SD of 0.2. Sets are searched by adding, dropping and exchanging one signature.
#' 2. **A signature's price** is minus the log odds that a tumour has it, as the other tumours show
#'    under a Beta(0.1, 1) prior. It also costs 0.04 nats a mutation, times the root of its share,
#'    so that misfit does not pay for a second look-alike. Prices and noise are learnt in ten
#'    rounds.
#' 3. **The cohort** then loses its signatures one by one, weakest first, which gives a candidate
#'    for each K. A signature's *strength* is what the fit loses without it, in nats for each
#'    mutation of the tumours that show it best, less the price of picking those tumours. So a
#'    strong signature in one tumour is kept, and a slight misfit in all of them recruits nothing.
#' 4. **K** is chosen by the usual [rule][acdc_rule]. A signature's misfit is the strength of the
#'    strongest dropped one whose mutations it took over. The default `rho` forgives 0.01.
#'
#' Mutations are counted here as the Poisson counts that would hold as much evidence.
#'
#' @seealso [model_nmf()], also for genomes with exomes; `vignette("factors")` for real tumours.
#' @name acdc_exposures
NULL
