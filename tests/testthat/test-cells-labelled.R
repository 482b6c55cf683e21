for (kind in object_kinds) {
  test_that(paste("a labelled", kind, "can be subset, renamed, explained and counted"), {
    query <- object_of(kind, query_counts, donor = rep(c("a", "b"), each = 100))
    found <- label_quietly(query, reference_of(kind))[, 200:41]
    found <- with_identities(found, sub("new 1", "epsilon", found$acdc_label))
    expect_setequal(as.character(acdc_explain(found)$cluster), c(type_names, "epsilon"))
    shares <- acdc_abundance(found, "donor")
    expect_identical(shares$count[shares$cluster == "epsilon"], c(12L, 20L))
  })

  test_that(paste("labelling a", kind, "twice copies nothing, and an edited label is kept"), {
    reference <- reference_of(kind)
    found <- label_quietly(object_of(kind, query_counts), reference)
    columns <- function(object) names(cell_adapter(object)$metadata(object))
    expect_identical(columns(label_quietly(found, reference)), columns(found))
    found$acdc_label <- "mine"
    expect_identical(unique(label_quietly(found, reference)$acdc_label_before), "mine")
  })

  test_that(paste("a", kind, "keeps its own result, and a later fit leaves its labels alone"), {
    reference <- reference_of(kind)
    query <- run_quietly(with_pca(object_of(kind, query_counts), query_counts))
    query <- RunACDC(query, result = update(acdc_result(query), split = 1), verbose = FALSE)
    found <- heard(RunACDC(query, reference = reference))
    expect_match(found$said[["acdc_message_kept"]], "acdc_clusters_before")
    found <- found$result
    expect_identical(found$acdc_clusters_before, query$acdc_clusters)
    expect_identical(acdc_result(found)$classification, acdc_result(query)$classification)
    expect_false("acdc_fine" %in% names(cell_adapter(found)$metadata(found)))
    expect_identical(nrow(acdc_explain(with_identities(found, query$acdc_clusters))), 6L)

    reasons <- acdc_explain(found)
    expect_identical(levels(reasons$cluster), c(type_names, "new 1"))
    later <- run_quietly(found, batch = rep(1:2, each = 100), cluster.name = "own")
    later <- acdc_explain(with_identities(later, later$acdc_label))
    expect_identical(later[c("nearest", "strength")], reasons[c("nearest", "strength")])
  })

  test_that(paste("a stray in a", kind, "is counted, but is no cluster to explain"), {
    found <- label_quietly(object_of(kind, query_counts, donor = rep(1:2, 100)), reference_of(kind))
    found <- with_identities(found, replace(as.character(found$acdc_label), 1, "unassigned"))
    expect_setequal(levels(acdc_explain(found)$cluster), c(type_names, "new 1"))
    expect_identical(sum(acdc_abundance(found, "donor")$count), 200L)
  })
}
