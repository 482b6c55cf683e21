typed_cells <- function(types, each, gap) {
  withr::local_seed(1)
  labels <- rep(seq_len(types), each)
  values <- matrix(stats::rnorm(types * 40, sd = gap), types)[labels, ] +
    stats::rnorm(length(labels) * 40)
  list(x = stats::prcomp(values, rank. = 20)$x, labels = labels)
}

test_that("the default range suits an atlas, and a single type", {
  for (types in c(1L, 35L)) {
    cells <- typed_cells(types, max(80, 500 / types), 1.4)
    fit <- expect_silent(acdc_select(cells$x, model = model_graph(), seed = 1))
    expect_identical(fit$k, types)
    expect_identical(predict(fit, cells$x), fit$classification)
  }
})

test_that("cells outside the graph are labelled too", {
  cells <- typed_cells(3, 7000, 1)
  fit <- acdc_select(cells$x, model = model_graph(resolutions = 0.1), seed = 1)
  expect_gt(metric_ari(cells$labels, fit$classification), 0.99)
  expect_output(print(fit), "starts from 20,000 rows")
})

test_that("a K that no resolution gives is reached by merging", {
  cells <- typed_cells(6, 60, 3)
  expect_warning(
    fit <- acdc_select(cells$x, k = 2:3, model = model_graph(), seed = 1),
    class = "acdc_warning_range"
  )
  expect_identical(fit$candidates$k, 2:3)
  expect_identical(
    max(acdc_select(cells$x, k = 8, model = model_graph(), seed = 1)$classification),
    8L
  )
  expect_error(acdc_select(cells$x, k = 150, model = model_graph()), class = "acdc_error_argument")
})

test_that("sorted blood cells are counted", {
  blood <- shared_data("read_single_cell", "zhengmix8eq_pca")
  fit <- acdc_select(blood$pca[, 1:20], model = model_graph(), seed = 1)
  expect_near(fit$k, 8, 1)
  expect_gt(metric_ari(blood$cell_type, fit$classification), 0.65)
})

test_that("thousands of copies of one cell do not swamp the graph", {
  cells <- typed_cells(3, 200, 3)
  fit <- choose_quietly(cells$x[c(1:600, rep(1, 15000)), ], model = model_graph(resolutions = 0.5))
  expect_finite_fit(fit)
  expect_length(unique(fit$classification[-(1:600)]), 1)
})

test_that("one elongated cloud is one cluster, at any number of cells", {
  withr::local_seed(1)
  for (cells in c(500, 6000)) {
    for (long in list(c(4, 3, 2), c(8, 1, 1))) {
      cloud <- noise(cells, 20) %*% diag(c(long, rep(1, 17)))
      expect_identical(acdc_select(cloud, model = model_graph(), seed = 1)$k, 1L)
    }
  }
})

test_that("values of k that the graph cannot reach are named", {
  cells <- typed_cells(3, 20, 3)
  expect_message(
    choose_quietly(cells$x, k = c(4, 59), model = model_graph()),
    "K = 59",
    class = "acdc_message_left_out"
  )
})

test_that("the communities' modularity is as high as igraph's", {
  skip_if_not_installed("igraph")
  skip_if_not_installed("FNN")
  withr::local_seed(1)
  points <- around(square_grid(3, 3.5), 150)$x
  lists <- cbind(seq_len(nrow(points)), FNN::get.knn(points, 14)$nn.index)
  shared <- as.matrix(Matrix::tcrossprod(Matrix::sparseMatrix(c(row(lists)), c(lists), x = 1)))
  overlap <- shared / (30 - shared)
  overlap[overlap < 1 / 15] <- 0
  graph <- igraph::graph_from_adjacency_matrix(overlap, "undirected", TRUE, diag = FALSE)
  for (resolution in c(0.3, 1, 2)) {
    modularity <- function(labels) {
      igraph::modularity(graph, labels, igraph::E(graph)$weight, resolution = resolution)
    }
    ours <- find_communities(points, model_graph(15), resolution, new_run(1))[[1]]
    theirs <- igraph::membership(igraph::cluster_louvain(graph, resolution = resolution))
    expect_gt(modularity(ours), modularity(theirs) - 0.003)
  }
})
