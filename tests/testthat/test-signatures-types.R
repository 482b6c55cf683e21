test_that("each spelling names its type, and a doublet is no substitution", {
  spellings <- c(
    "AC>GA" = "AC>GA",
    "AC.GA" = "AC>GA",
    "CG>AA" = "CG>TT",
    "A.C.G.A" = "A[C>G]A",
    "X1.Del.C.0" = "1:Del:C:0",
    "INS_T_1_5+" = "1:Ins:T:5",
    "DEL_repeats_5+_0" = "5:Del:R:0",
    "DEL_MH_4_3" = "4:Del:M:3",
    "AC_CA" = "AC>CA",
    "CT A.G" = "A[C>T]G",
    "ACG>T" = "A[C>T]G",
    "ACG C>T" = "A[C>T]G",
    "C_deletion_1" = "1:Del:C:0",
    "T_insertion_5+" = "1:Ins:T:5",
    "5+bp_deletion_6+" = "5:Del:R:5",
    "X2bp_insertion_0" = "2:Ins:R:0",
    "3bp_deletion_with_microhomology_2" = "3:Del:M:2",
    "2:Del:M:4" = NA
  )
  expect_identical(standard_types(names(spellings)), unname(spellings))
})

test_that("four bare letters are read in the order that fits the whole set", {
  types <- mutation_types()
  for (order in c("\\1\\2\\3\\4", "\\1\\2\\4\\3")) {
    expect_identical(standard_types(sub("(.).(.).(.).(.)", order, types)), types)
  }
})

test_that("the field's own files have these types, and COSMIC v3 is matched as it is", {
  read <- function(name) utils::read.delim(shared_data("data_file", "catalogues", name))
  expect_identical(read("Samples_ID.txt")[[1]], mutation_type_sets$indels$type)
  doublets <- standard_types(read("breast_example.DBS78.all")[[1]])
  expect_setequal(doublets, mutation_type_sets$doublets$type)
  cosmic <- read("COSMIC_v3.4_SBS_GRCh37.txt")
  known <- c("SBS1", "SBS4", "SBS13")
  counts <- suppressMessages(simulate_signatures(60, cosmic[c("Type", known)], seed = 1))$x
  fit <- acdc_select(counts[, mutation_types()], 3, model_nmf(), seed = 1)
  expect_setequal(acdc_match(fit, cosmic)$reference, known)
})
