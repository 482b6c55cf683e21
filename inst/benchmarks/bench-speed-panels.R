# The default beside FlowSOM and PhenoGraph, on the cytometry panels.
source("common.R")

tables <- lapply(read_suite("panels"), `[[`, "x")
peer_seconds <- function(peer) unlist(lapply(python_peer(peer, tables), `[[`, "seconds"))
times <- cbind(
  ours = vapply(tables, function(x) seconds(function() acdc_select(x, seed = 1)), numeric(1)),
  flowsom = peer_seconds("flowsom"),
  phenograph = peer_seconds("phenograph")
)
report("Seconds", rbind(times, all = colSums(times)), 2)
