counts <- simulate_signatures(24, 2, seed = 1)$x[, mutation_types()]
rownames(counts) <- paste0("tumour", 1:24)
catalogue <- data.frame(type = mutation_types(), t(counts), row.names = NULL)
factorise <- function(x, ...) heard(acdc_select(x, 2, model_nmf(), seed = 1, ...))
plain <- factorise(counts)$result

expect_as_plain <- function(x) {
  outcome <- factorise(x)
  testthat::expect_identical(outcome$result$scores, plain$scores)
  testthat::expect_false(any(grepl("warning", names(outcome$said))))
  invisible(outcome$said)
}

through_file <- function(table, write, read) {
  path <- withr::local_tempfile()
  write(table, path)
  read(path)
}

test_that("the types may be in any column, or in two, beside row numbers and totals", {
  said <- expect_as_plain(through_file(catalogue, utils::write.csv, utils::read.csv))
  expect_match(said[["acdc_message_left_out"]], "`X`")
  expect_as_plain(catalogue[c(2:25, 1)])
  expect_as_plain(cbind(catalogue, X = NA))
  expect_as_plain(cbind(X = 1:96, catalogue)[c(1:9, NA, 10:96), ])
  expect_as_plain(cbind(catalogue, all = colSums(counts), id = 101:196))
  parts <- mutation_type_sets$substitutions
  expect_as_plain(data.frame(context = parts$label, t(counts), change = parts$group))
  expect_as_plain(cbind(id = 1:24, counts, Total = rowSums(counts)))
  said <- expect_as_plain(cbind(counts, age = c(40, 70, 55)))
  expect_match(said[["acdc_message_left_out"]], "`age`")
  expect_as_plain(cbind(donor = 7919 * (1:24)^2, counts))
  lines <- stats::setNames(catalogue, replace(names(catalogue), 2:3, c("SUM-149", "Total.RNA")))
  expect_identical(nrow(factorise(lines)$result$scores), 24L)
})

test_that("a row of totals is left out, and any other row is refused", {
  line <- function(type, values = rowSums(counts)) data.frame(type, t(values))
  total <- rbind(catalogue, line("Total"))
  expect_match(expect_as_plain(total)[["acdc_message_left_out"]], "1 row .*`Total`")
  expect_as_plain(rbind(line("all"), catalogue))
  expect_as_plain(cbind(total, Sum = rowSums(total[-1])))
  expect_identical(predict(plain, counts), suppressMessages(predict(plain, total)))
  expect_identical(colnames(suppressMessages(types_to_columns(total))), mutation_types())
  subtotal <- rbind(catalogue, line("early", rowSums(counts[, 1:16])))
  expect_error(factorise(subtotal), "\"early\"", class = "acdc_error_type")
})

test_that("a point between thousands is not taken for an estimated count", {
  advice <- function(x) conditionMessage(expect_error(factorise(x), class = "acdc_error_counts"))
  expect_match(advice(replace(counts, 5, 1.885)), "1.885 means 1885, a thousands")
  expect_no_match(advice(replace(counts, 5, 1.885)), "round")
  expect_match(advice(round(counts * 0.937, 3)), "round")
})

test_that("other tools' names are recognised", {
  sizes <- c("0-100kb", "100kb-1Mb", "1Mb-10Mb", ">40Mb")
  spellings <- list(
    c(outer(c("C_deletion_", "T_deletion_", "2bp_deletion_"), 1:6, paste0)),
    sub(">", "_", mutation_type_sets$doublets$type),
    sub("(.).(.).(.).(.)", "\\2\\3 \\1.\\4", mutation_types()),
    c(outer(c("0:homdel:", "1:LOH:", "3-4:het:", "9+:het:"), sizes, paste0)),
    c(paste0("BP10MB[", 0:5, "]"), "CN[>4 & <=8]", "SS[>8]"),
    c(outer(c("clustered_", "non-clustered_"), c("del_1-10Kb", "tds_>10Mb", "trans"), paste0))
  )
  for (types in spellings) {
    table <- `rownames<-`(t(counts)[seq_along(types), ], types)
    expect_identical(colnames(factorise(table)$result$components), types)
  }
})

test_that("strands may have a column of their own", {
  parts <- mutation_type_sets$substitutions
  stranded <- data.frame(
    strand = rep(c("T", "U"), each = 96),
    parts[c("group", "label")],
    t(counts),
    row.names = NULL
  )
  expect_identical(
    colnames(factorise(stranded)$result$components)[c(1, 97)],
    c("C>A:T:ACA", "C>A:U:ACA")
  )
})

test_that("where unsure, a warning says which way it was read", {
  unknown <- `dimnames<-`(t(counts), list(paste0("channel", 1:96), NULL))
  expect_match(factorise(unknown)$said[["acdc_warning_orientation"]], "96 samples in the rows")
  expect_length(factorise(t(unknown))$said, 0)
})

test_that("a catalogue without its model, or a long one, says what to do", {
  expect_error(acdc_select(catalogue), "model_nmf", class = "acdc_error_catalogue")
  expect_error(acdc_select(counts), "model_nmf", class = "acdc_error_raw_counts")
  long <- as.data.frame(as.table(counts), responseName = "count")
  expect_error(acdc_select(long), "xtabs", class = "acdc_error_shape")
  expect_error(factorise(long), "xtabs", class = "acdc_error_shape")
  expect_as_plain(stats::xtabs(count ~ Var1 + Var2, long))
  mutations <- data.frame(x, type = mutation_types()[1:6], tumour = rep(1:2, each = 300) > 1)
  expect_named(said_of(mutations), "acdc_message_left_out")
})

test_that("a bad value is placed in the user's table, not in the transposed one", {
  catalogue[5, "tumour3"] <- NA
  expect_error(factorise(catalogue), "row 5, column `tumour3`", class = "acdc_error_missing")
  expect_error(suppressMessages(predict(plain, catalogue[96:1, ])), "row 92, column `tumour3`")
  kept <- factorise(catalogue, na_rm = TRUE)
  expect_match(kept$said[["acdc_message_left_out"]], "24 columns.*`tumour3`")
  catalogue[5, "tumour3"] <- -1
  expect_error(factorise(catalogue), "row 5, column `tumour3`", class = "acdc_error_counts")
})

test_that("corrected counts, proportions and low counts each get their cause", {
  expect_error(factorise(counts * 0.97), "round\\(x\\)", class = "acdc_error_counts")
  expect_error(factorise(counts / rowSums(counts)), "acdc_match", class = "acdc_error_counts")
  panel <- withr::with_seed(1, t(apply(counts, 1, stats::rmultinom, n = 1, size = 20)))
  expect_match(factorise(panel)$said[["acdc_warning_low_counts"]], "20 counts")
})

test_that("the field's files work in any encoding, separator and order of columns", {
  files <- dir(shared_file("catalogues"), full.names = TRUE)
  expect_gte(length(files), 5)
  formats <- list(c(",", ".", "UTF-16LE"), c(";", ",", "CP1252"), c("\t", ".", "UTF-8"))
  read <- function(table) {
    numbers <- expect_no_warning_from(read_factor_input(table, model_nmf(), FALSE)$x)
    numbers[order(rownames(numbers)), ]
  }
  expect_no_warning_from <- function(code) {
    outcome <- heard(code)
    expect_false(any(grepl("warning", names(outcome$said))))
    outcome$result
  }
  for (file in files) {
    table <- (if (endsWith(file, ".csv")) utils::read.csv else utils::read.delim)(file)
    table <- table[seq_len(min(ncol(table), 30))]
    expected <- read(table)
    expect_false(anyNA(standard_types(colnames(expected))))
    for (form in formats) {
      again <- through_file(
        rev(table),
        function(x, path) {
          utils::write.table(
            x,
            path,
            sep = form[1],
            dec = form[2],
            col.names = NA,
            fileEncoding = form[3]
          )
        },
        function(path) utils::read.delim(path, sep = form[1], dec = form[2], fileEncoding = form[3])
      )
      expect_equal(read(again), expected)
    }
  }
})

test_that("the wider sets of indels and doublets are read as catalogues", {
  indels <- mutation_type_sets$indels$type
  microhomology <- sub("Del", "Ins", grep(":M:", indels, value = TRUE))
  quads <- do.call(paste0, rev(expand.grid(rep(list(c("A", "C", "G", "T")), 4))))
  pairs <- c("AC", "AT", "CC", "CG", "CT", "GC", "TA", "TC", "TG", "TT")
  sets <- list(
    c(indels, microhomology, "complex", "non_matching"),
    c(indels[1:24], "long_Del", "long_Ins", "MH", "complex"),
    utils::head(quads[substr(quads, 2, 3) %in% pairs], 136)
  )
  for (types in sets) {
    values <- withr::with_seed(1, noise(length(types), 12, stats::rpois, 20))
    table <- data.frame(type = types, values)
    fit <- choose_quietly(table, 1, model_nmf())
    expect_identical(colnames(fit$components), types)
    expect_equal(
      suppressMessages(predict(fit, table[rev(seq_along(types)), ])),
      fit$scores,
      tolerance = 1e-4
    )
    by_rows <- data.frame(`colnames<-`(t(values), types))
    expect_identical(ncol(choose_quietly(by_rows, 1, model_nmf())$components), length(types))
  }
  expect_error(factorise(list(nmf_matrix = counts, APOBEC_scores = 1)), "$nmf_matrix", fixed = TRUE)
})

test_that("the messages are plain", {
  read <- function(table) check_raw_counts(read_factor_input(table, model_nmf(), FALSE))
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(catalogue))
    signals(read(cbind(X = 1:96, catalogue)))
    signals(read(rbind(catalogue, data.frame(type = "age", t(counts[, 1])))))
    signals(read(as.data.frame(as.table(counts))))
    signals(read(replace(t(counts), 5, -1)))
    signals(read(replace(counts, 5, 1.885)))
    signals(read(counts / rowSums(counts)))
    signals(warn_low_counts(clean_input(diag(96))))
  })
})
