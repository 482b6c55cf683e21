test_that("the doublets are every change of two bases, on one strand", {
  pairs <- c(outer(c("A", "C", "G", "T"), c("A", "C", "G", "T"), paste0))
  all <- expand.grid(from = pairs, to = pairs, stringsAsFactors = FALSE)
  differs <- function(i) substr(all$from, i, i) != substr(all$to, i, i)
  changes <- paste0(all$from, ">", all$to)[differs(1) & differs(2)]
  expect_setequal(standard_types(changes), mutation_type_sets$doublets$type)
  expect_length(mutation_type_sets$doublets$type, 78)
})

fit_types <- function(types) {
  counts <- withr::with_seed(
    1,
    matrix(stats::rpois(20 * length(types), seq_along(types)), ncol = 20)
  )
  suppressMessages(acdc_select(data.frame(types, counts), 1, model_nmf(), seed = 1))
}

test_that("doublets and indels are drawn in their layouts, whatever their order", {
  for (layout in mutation_type_sets) {
    plot <- autoplot(fit_types(rev(layout$type)), "signatures")
    expect_true(all(levels(layout$group) %in% drawn_text(plot)))
    bars <- ggplot2::layer_data(plot)
    expect_lt(stats::cor(bars$x, bars$y), -0.95)
    expect_identical(bars$fill[order(bars$x)], layout$colour)
  }
  mixed <- c(mutation_types()[1:9], mutation_type_sets$indels$type[1:9])
  expect_error(autoplot(fit_types(mixed), "signatures"), "83 indels", class = "acdc_error_kind")
})
