# Recognises mutation types in the spellings of different tools.

# The standard name for each of `names`, or NA. `spellings` holds replacements, named by pattern.
respell <- function(names, spellings) {
  types <- rep(NA_character_, length(names))
  for (pattern in names(spellings)) {
    matched <- grepl(pattern, names, perl = TRUE)
    types[matched] <- sub(pattern, spellings[[pattern]], names[matched], perl = TRUE)
  }
  types
}

# Spellings whose separators matter: CA A.A as SomaticSignatures writes it, and ACA>A.
worded_spellings <- c(
  "^(.)(.) (.) (.)$" = "\\3[\\1>\\2]\\4",
  "^(.)(.)(.) (.)$" = "\\1[\\2>\\4]\\3",
  "^(.)(.)(.) \\2 (.)$" = "\\1[\\2>\\4]\\3"
)

# A[C>A]A, the A.C.A.A that R makes of it, ACA>AAA, and C>A:ACA.
substitution_spellings <- c(
  "^(.)(.)(.)(.)$" = "\\1[\\2>\\3]\\4",
  "^(.)(.)(.)\\1(.)\\3$" = "\\1[\\2>\\4]\\3",
  "^(.)(.)(.)\\1(.)$" = "\\3[\\1>\\2]\\4"
)

# 1:Del:C:0, the X1.Del.C.0 that R makes of it, and DEL_C_1_0 or DEL_repeats_5+_0.
indel_spellings <- c(
  "^X?(\\d)DEL([CTRM])(\\d)$" = "\\1:Del:\\2:\\3",
  "^X?(\\d)INS([CTR])(\\d)$" = "\\1:Ins:\\2:\\3",
  "^DEL([CTRM])(?:EPEATS|H)?(\\d)(\\d)$" = "\\2:Del:\\1:\\3",
  "^INS([CTR])(?:EPEATS)?(\\d)(\\d)$" = "\\2:Ins:\\1:\\3",
  "^([CT])INSERTION(\\d)$" = "1:Ins:\\1:\\2",
  "^X?(\\d)BPINSERTION(\\d)$" = "\\1:Ins:R:\\2",
  "^X?(\\d)BPDELETIONWITHMICROHOMOLOGY(\\d)$" = "\\1:Del:M:\\2"
)

# MutationalPatterns' C_deletion_1 and 2bp_deletion_1 count the deleted copy among the repeats.
counted_deletions <- function(letters) {
  spellings <- c("^([CT])DELETION[1-6]$" = "1:Del:\\1:", "^X?(\\d)BPDELETION[1-6]$" = "\\1:Del:R:")
  kinds <- respell(letters, spellings)
  repeats <- chartr("123456", "012345", substring(letters, nchar(letters)))
  ifelse(is.na(kinds), NA, paste0(kinds, repeats))
}

# Only its separator tells the doublet AC>GA from the substitution ACGA. Tools differ in which
# strand they name.
standard_doublets <- function(words) {
  pair <- "^([ACGT])([ACGT]) ([ACGT])([ACGT])$"
  as_given <- respell(words, stats::setNames("\\1\\2>\\3\\4", pair))
  other_strand <- chartr("ACGT", "TGCA", respell(words, stats::setNames("\\2\\1>\\4\\3", pair)))
  ifelse(as_given %in% mutation_type_sets$doublets$type, as_given, other_strand)
}

# The standard spelling of each name, or NA.
standard_types <- function(names) {
  words <- trimws(toupper(gsub("[^A-Za-z0-9]+", " ", as.character(names), useBytes = TRUE)))
  letters <- gsub(" ", "", words, fixed = TRUE)
  known <- unlist(lapply(mutation_type_sets, `[[`, "type"))
  types <- respell(letters, c(substitution_spellings, indel_spellings))
  # ICAMS writes A[C>T]G as ACGT. Only the whole set shows which order four bare letters are in.
  new_base_last <- respell(words, c("^(\\w)(\\w)(\\w)(\\w)$" = "\\1[\\2>\\4]\\3"))
  if (sum(new_base_last %in% known) <= sum(types[!is.na(new_base_last)] %in% known)) {
    new_base_last <- NA
  }
  # These readings are more specific, and each overrides those before it.
  specific <- list(
    new_base_last,
    respell(words, worded_spellings),
    standard_doublets(words),
    counted_deletions(letters)
  )
  for (reading in specific) {
    types[!is.na(reading)] <- reading[!is.na(reading)]
  }
  replace(types, !types %in% known | are_doublet_contexts(names), NA)
}

# Types outside the standard sets: wider contexts and strands, such as T:AA[C>A]AA; copy number, as
# SigProfiler, sigminer and Macintyre et al. name it; and rearrangements.
other_types <- paste(
  "^\\D*(?-i:[ACGT]>[ACGT])\\D*$",
  "^([TUBNQ][:.])?X?[0-9][:.](Del|Ins)[:.]",
  "^X?[0-9][-+.0-9]*[:._](homdel|LOH|het)[:._]",
  "^(BP10MB|BPArm|CN|CNCP|OsCN|SS|NC50|BoChr)[[.].*[0-9]",
  "^(segsize|bp10MB|osCN|changepoint|copynumber|bpchrarm)[0-9]",
  "^(non.?)?clustered.(del|tds|inv|trans)",
  sep = "|"
)

# What SigProfiler adds to its indels. These are types only among others.
further_indels <- "^([TUBNQ][:.])?(complex|non.matching|long.(Del|Ins)|MH)$"

is_mutation_type <- function(names) {
  has <- function(pattern) grepl(pattern, names, TRUE, perl = TRUE, useBytes = TRUE)
  typed <- !is.na(standard_types(names)) | has(other_types) | are_doublet_contexts(names)
  typed | (any(typed) & has(further_indels))
}

# ICAMS names a doublet with its two neighbours, such as AACA. Only their number tells these 136
# from substitutions.
are_doublet_contexts <- function(names) {
  bare <- grepl("^[ACGT]{4}$", names, useBytes = TRUE)
  bare & length(unique(names[bare])) == 136
}

# Whether more than this `share` of the first names are mutation types.
are_mutation_types <- function(names, share = 0.9) {
  names <- if (is_text(names)) as.character(utils::head(names, 2000))
  names <- names[!is_blank(names)]
  length(names) > 1 && mean(is_mutation_type(names)) > share
}
