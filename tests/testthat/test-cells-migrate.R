# Each fixture was saved by a release, with tools/dev/fixture-objects.R. Never write one again.
skip_if_not_installed("SeuratObject")
skip_if_not_installed("SingleCellExperiment")

# Seurat 5 asks for its own update of an object that version 4 saved.
read_objects <- function(version) {
  lapply(
    readRDS(testthat::test_path("fixtures", paste0("release-", version), "objects.rds")),
    function(case) {
      if (inherits(case$object, "Seurat")) {
        case$object <- suppressWarnings(suppressMessages(SeuratObject::UpdateSeuratObject(
          case$object
        )))
      }
      case
    }
  )
}

for (version in saved_releases) {
  cases <- read_objects(version)

  test_that(paste("objects of", version, "give its answers, also once moved to today's format"), {
    for (case in cases) {
      moved <- with_current_entries(case$object, cell_adapter(case$object))
      expect_false(is.null(find_entry(read_store(moved, cell_adapter(moved)))$reduction))
      for (object in list(case$object, moved)) {
        expect_equal(answers_of(acdc_result(object), case$newdata), case$answers, tolerance = 1e-6)
      }
    }
  })

  test_that(
    paste("a subset of an object of", version, "speaks of its cells, and can shed the rest"),
    {
      for (case in cases[c("seurat", "experiment", "unnamed")]) {
        some <- case$object[, 41:90]
        fit <- acdc_result(some)
        expect_identical(unname(fit$classification), as.integer(some$acdc_clusters))
        expect_identical(sum(acdc_explain(some)$size), 50L)
        stored <- expect_silent(RunACDC(some, result = fit))
        withdrawn <- acdc_result(case$object)$data$x[[17, 2]]
        # Before 0.4.0, a subset kept the values of every fitted cell.
        expect_identical(holds(some, withdrawn), numeric_version(version) < "0.4.0")
        expect_false(holds(stored, withdrawn))
      }
    }
  )

  test_that(paste("a new run leaves another result of", version, "in place"), {
    both <- run_quietly(cases$programs$object)
    expect_identical(acdc_result(both, "acdc")$scores, acdc_result(cases$programs$object)$scores)
    if (!is.null(cases$named)) {
      expect_silent(RunACDC(cases$named$object, cluster.name = "types", seed = 1))
    }
  })
}

test_that("samples that no column holds keep their names when a result is moved", {
  saved <- readRDS(test_path("fixtures", "release-0.3.0", "results.rds"))$cases$samples$fit
  levels(saved$data$batch) <- c("ann", "bob")
  saved$data$layout$row_names <- paste0("cell", 1:120)
  for (kind in object_kinds) {
    object <- donor_cells(kind)[, 1:120]
    object <- if (kind == "Seurat") {
      SeuratObject::RenameCells(object, new.names = paste0("cell", 1:120))
    } else {
      `colnames<-`(object, paste0("cell", 1:120))
    }
    adapter <- cell_adapter(object)
    moved <- with_current_entries(adapter$set_store(object, saved), adapter)
    expect_identical(acdc_result(moved)$data$samples, saved$data$batch)
  }
})
