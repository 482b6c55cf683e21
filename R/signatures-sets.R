# The standard sets of mutation types, in the order and colours of the field's plots. Each has a
# row for each `type`, with its `group`, that group's `colour`, and its `label` on the axis.

new_type_set <- function(type, group, colours, label) {
  group <- factor(group, unique(group))
  data.frame(type, group, colour = colours[group], label)
}

substitution_set <- function() {
  bases <- c("A", "C", "G", "T")
  changes <- c("C>A", "C>G", "C>T", "T>A", "T>C", "T>G")
  parts <- expand.grid(after = bases, before = bases, change = changes, stringsAsFactors = FALSE)
  new_type_set(
    paste0(parts$before, "[", parts$change, "]", parts$after),
    parts$change,
    c("#03BCEE", "#010101", "#E32926", "#CAC9C9", "#A1CE63", "#EBC6C4"),
    paste0(parts$before, substr(parts$change, 1, 1), parts$after)
  )
}

# A pair that is its own reverse complement has six distinct changes, not nine.
doublet_set <- function() {
  changes <- c(
    AC = "CA CG CT GA GG GT TA TG TT",
    AT = "CA CC CG GA GC TA",
    CC = "AA AG AT GA GG GT TA TG TT",
    CG = "AT GC GT TA TC TT",
    CT = "AA AC AG GA GC GG TA TC TG",
    GC = "AA AG AT CA CG TA",
    TA = "AT CG CT GC GG GT",
    TC = "AA AG AT CA CG CT GA GG GT",
    TG = "AA AC AT CA CC CT GA GC GT",
    TT = "AA AC AG CA CC CG GA GC GG"
  )
  changes <- strsplit(changes, " ")
  from <- rep(names(changes), lengths(changes))
  to <- unlist(changes, use.names = FALSE)
  light <- c("#03BDEF", "#A2CF63", "#FF9999", "#FFB266", "#CC99FF")
  dark <- c("#0366CC", "#016601", "#E42926", "#FF8001", "#4C0199")
  new_type_set(paste0(from, ">", to), paste0(from, ">NN"), c(rbind(light, dark)), to)
}

# A label is the length of the repeat, counting a deleted copy, or of the microhomology.
indel_set <- function() {
  groups <- data.frame(
    size = c(1, 1, 1, 1, 2:5, 2:5, 2:5),
    change = rep(c("Del", "Ins", "Del", "Ins", "Del"), c(2, 2, 4, 4, 4)),
    context = c("C", "T", "C", "T", rep(c("R", "M"), c(8, 4))),
    types = c(rep(6, 12), 1, 2, 3, 5)
  )
  parts <- groups[rep(seq_len(nrow(groups)), groups$types), ]
  number <- sequence(groups$types) - (parts$context != "M")
  or_more <- function(value) ifelse(value == 5, "+", "")
  where <- c(C = " C", T = " T", R = " bp", M = " bp, MH")[parts$context]
  colours <- c(
    "#FDBE6F #FF8002 #B0DD8B #36A12E #FDCAB5 #FC8A6A #F14432 #BC191A",
    "#D0E1F2 #94C4DF #4A98C9 #1764AB #E2E2EF #B6B6D8 #8683BD #62409B"
  )
  new_type_set(
    paste(parts$size, parts$change, parts$context, number, sep = ":"),
    paste0(parts$change, " ", parts$size, or_more(parts$size), where),
    unlist(strsplit(colours, " ")),
    paste0(number + (parts$change == "Del" & parts$context != "M"), or_more(number))
  )
}

mutation_type_sets <- list(
  substitutions = substitution_set(),
  doublets = doublet_set(),
  indels = indel_set()
)

# The 96 single-base substitutions.
mutation_types <- function() {
  mutation_type_sets$substitutions$type
}
