# Components as mixtures of known signatures: known blends, withheld signatures, and PCAWG.
source("common.R")

select_signatures <- function(counts, k = NULL) {
  quietly(acdc_select(counts, k, model_nmf(), seed = 1))
}

by_signature <- function(table) t(as.matrix(data.frame(table, row.names = 1)))
cosmic <- read_cosmic()
cosmic_v2 <- `rownames<-`(by_signature(read_signatures("cosmic_v2")), paste0("SBS", 1:30))

# One component, the catalogue that it is given, and the signatures that it may rightly be named by.
new_case <- function(kind, fit, component, reference, truth = NULL) {
  fit$components <- fit$components[component, , drop = FALSE]
  # The peer needs the types in the fit's order.
  reference <- utils::getFromNamespace("read_reference", "acdcselect")(reference, fit$data$layout)
  list(kind = kind, fit = fit, reference = reference, truth = truth)
}

# Five processes of one to three COSMIC signatures each, in large and small cohorts by turns.
blend_cases <- function(seed) {
  set.seed(seed)
  parts <- split(sample(rownames(cosmic), 9), rep(1:5, c(1, 1, 2, 2, 3)))
  acting <- t(sapply(parts, function(names) {
    proportions(stats::runif(length(names), 1, 3)) %*% cosmic[names, , drop = FALSE]
  }))
  colnames(acting) <- colnames(cosmic)
  size <- if (seed %% 2 == 0) c(100, 3000) else c(30, 300)
  tumours <- simulate_signatures(size[1], acting, mutations = size[2], seed = seed)
  fit <- select_signatures(tumours$x, 5)
  Map(
    function(component, truth) {
      new_case(paste("Blend of", length(truth)), fit, component, cosmic, truth)
    },
    1:5,
    parts[acdc_match(fit, acting)$reference]
  )
}

# Each recovered signature, with and without itself in the catalogue: the cohort's own signatures
# and the rest of their version of COSMIC. The indel cohort has only its own.
suite_cases <- function(set) {
  fit <- select_signatures(set$x)
  truth <- `rownames<-`(set$truth, sub("Signature_", "SBS", rownames(set$truth)))
  rest <- if (startsWith(rownames(set$truth)[1], "Signature_")) cosmic_v2 else cosmic
  # COSMIC has since split SBS22 and SBS40.
  same <- rownames(rest) %in%
    rownames(truth) |
    sub("[a-d]$", "", rownames(rest)) %in% rownames(truth)
  reference <- rbind(truth, if (ncol(truth) == 96) rest[!same, colnames(truth)])
  found <- acdc_match(fit, truth)
  do.call(
    c,
    lapply(which(found$cosine >= 0.9), function(component) {
      others <- reference[rownames(reference) != found$reference[component], ]
      list(
        new_case("Known", fit, component, reference, rownames(truth)),
        new_case("Withheld", fit, component, others)
      )
    })
  )
}

# SigProfilerAssignment's decomposition, with the defaults of its `decompose_fit()`.
peer_script <- "
import os, sys
import pandas as pd
from SigProfilerAssignment.single_sample import add_remove_signatures
for path in sys.argv[1:]:
    table = pd.read_csv(path, index_col=0).T
    y, known = table.iloc[:, 0].to_numpy(), table.iloc[:, 1:]
    always = [i for i, name in enumerate(known) if name in ('SBS1', 'SBS5')]
    _, amounts, _, cosine, _, _, of_four = add_remove_signatures(
        known.to_numpy(), 5000 * y / y.sum(), background_sigs=always, permanent_sigs=always,
        allsigids=known.columns, connected_sigs=len(y) == 96, directory=os.devnull)
    parts = pd.DataFrame({'reference': known.columns, 'share': amounts / amounts.sum(),
        'cosine': cosine, 'new': int(min(cosine, of_four) <= 0.8)})
    parts[parts.share > 0].to_csv(path, index=False)
"

# nolint start: object_usage_linter. Python is run through python.R.
by_peer <- function(cases) {
  if (!has_module("SigProfilerAssignment")) {
    message("Set ACDC_PYTHON to compare with SigProfilerAssignment.")
    return(NULL)
  }
  paths <- file.path(withr::local_tempdir(), seq_along(cases))
  tables <- lapply(cases, function(case) rbind(y = case$fit$components[1, ], case$reference))
  Map(utils::write.csv, tables, paths)
  run_python("-", paths, input = peer_script)
  lapply(paths, utils::read.csv)
}
# nolint end

by_mix <- function(cases) {
  lapply(cases, function(case) acdc_match(case$fit, case$reference, mix = TRUE))
}

judge <- function(parts, case) {
  new <- parts$new[1] == 1
  right <- parts$reference %in% case$truth
  blend <- startsWith(case$kind, "Blend")
  data.frame(
    new = new,
    parts = if (new) NA else nrow(parts),
    cosine = if (new) NA else parts$cosine[1],
    wrong_share = if (new || is.null(case$truth)) NA else sum(parts$share[!right]),
    all_found = if (blend) !new && sum(right) == length(case$truth) else NA,
    exact = if (blend) !new && setequal(parts$reference, case$truth) else NA
  )
}

pcawg <- select_signatures(utils::read.csv(data_file("catalogues", "WGS_PCAWG.96.csv")))
cases <- c(
  do.call(c, lapply(101:140, blend_cases)),
  do.call(c, unname(side_by_side(read_suite("signatures"), suite_cases))),
  lapply(seq_len(pcawg$k), new_case, kind = "PCAWG", fit = pcawg, reference = cosmic)
)
peer <- by_peer(cases)
answers <- list(
  "Default" = by_mix(cases),
  "One part" = without("mix_tuning", list(most_parts = 1), by_mix(cases)),
  "Five parts" = without("mix_tuning", list(most_parts = 5), by_mix(cases)),
  "No price on parts" = without("mix_tuning", list(part_worth = 1), by_mix(cases)),
  "No cosine is enough" = without("mix_tuning", list(enough = 1), by_mix(cases)),
  "SigProfilerAssignment" = peer,
  "SigProfilerAssignment, new under 0.95" = lapply(peer, transform, new = new | cosine < 0.95)
)
kinds <- vapply(cases, `[[`, "", "kind")
for (kind in sort(unique(kinds))) {
  means <- sapply(Filter(length, answers), function(answer) {
    colMeans(do.call(rbind, Map(judge, answer[kinds == kind], cases[kinds == kind])), na.rm = TRUE)
  })
  report(sprintf("%s: %d components", kind, sum(kinds == kind)), t(stats::na.omit(means)))
}

parts <- timed(acdc_match(pcawg, cosmic, mix = TRUE))
cat(sprintf(
  "\nPCAWG: %d of %d match one to one at 0.9. Mixtures take %.1f s.\n",
  sum(acdc_match(pcawg, cosmic)$cosine >= 0.9, na.rm = TRUE),
  pcawg$k,
  parts$seconds
))
mixtures <- do.call(
  rbind,
  lapply(split(parts$value, ~component), function(one) {
    data.frame(
      mixture = paste(sprintf("%s %.0f%%", one$reference, 100 * one$share), collapse = " + "),
      parts = nrow(one),
      cosine = one$cosine[1],
      new = one$new[1],
      mutations = sum(pcawg$scores[, one$component[1]]) / sum(pcawg$scores)
    )
  })
)
report("PCAWG's components", mixtures)
report("By number of parts", with(mixtures, table(ifelse(new, "new", parts))))
cat("Share of mutations in new components:", with(mixtures, sum(mutations[new])), "\n")
