for (kind in object_kinds) {
  test_that(paste("the keys of a", kind, "are those of the cells and the reduction asked for"), {
    cells <- donor_cells(kind)
    adapter <- cell_adapter(cells)
    fit <- choose_quietly(cells)
    keys <- cell_keys(cells, adapter, 180:1, list(reduction = fit$reduction))
    expect_named(keys, c(cell_key_fields, "totals_from"))
    first <- adapter$embedding(cells, fit$reduction)[180:1, 1]
    expect_identical(Re(keys$coordinates), unname(first))
    expect_length(fit$cell_totals, 180)
    expect_identical(keys$cell_totals, rev(fit$cell_totals))
  })
}
