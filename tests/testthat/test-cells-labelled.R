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

  test_that(paste("a", kind, "keeps its own result under another name, and not under that one"), {
    reference <- reference_of(kind)
    query <- with_pca(object_of(kind, query_counts), query_counts)
    own <- label_quietly(run_quietly(query, cluster.name = "own"), reference)
    expect_identical(acdc_result(own)$k, 5L)
    expect_true("new 1" %in% acdc_explain(own)$cluster)
    expect_identical(levels(acdc_explain(with_identities(own, own$own))$cluster), levels(own$own))

    replaced <- label_quietly(run_quietly(query), reference)
    expect_error(acdc_result(replaced), "labels from a reference", class = "acdc_error_absent")
    expect_null(cell_adapter(replaced)$get_state(replaced, "acdc.cells"))
    expect_false("acdc_fine" %in% names(cell_adapter(replaced)$metadata(replaced)))
    expect_identical(acdc_result(run_quietly(replaced))$k, 5L)
  })
}
