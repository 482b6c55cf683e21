test_that("the tree's own clusters part where its cuts part them", {
  tree <- acdc_select(iris[1:4], k = 1:8, seed = 1)$data$tree
  cuts <- lapply(cut_tree(tree, 8), `[`, tree$leaves)
  parting <- parting_heights(graft_clusters(tree, cuts[[8]], 8))
  rows <- match(1:8, cuts[[8]])
  for (pair in utils::combn(8, 2, simplify = FALSE)) {
    first_apart <- Position(function(cut) cut[rows[pair[1]]] != cut[rows[pair[2]]], cuts)
    expect_identical(parting[pair[1], pair[2]], split_heights(tree)[first_apart - 1])
  }
})

test_that("a cluster follows most of its rows", {
  merges <- list(kept = c(1L, 1L), absorbed = 2:3, height = c(0.5, 2))
  tree <- list(merges = merges, leaves = c(1L, 1L, 3L, 2L, 3L, 3L, 3L, 1L))
  parting <- parting_heights(graft_clusters(tree, c(1L, 1L, 1L, 2L, 3L, 4L, 4L, 4L), 4))
  expect_identical(parting[lower.tri(parting)], c(0.5, 2, 2, 2, 2, 0))
})
