test_that("numbers stored as text are an error that names the column and the cause", {
  refused <- function(values, cause) {
    expect_error(
      acdc_select(data.frame(x, dose = values)),
      paste0("`dose`.*", cause),
      class = "acdc_error_text"
    )
  }
  refused("1,5", "decimal comma")
  refused("1,234", "thousands")
  refused(" 3 ", "spaces")
  refused(c("n/a", x[-1, 1]), "n/a")
  refused(c(rep("n/a", 500), 1:100), "n/a")
  refused(factor(1:600), "factor")
  refused("5%", "symbols")
  refused(c(rep("<LOD", 590), 1:10), "limit of detection")
  refused(c(rep("haemolysed", 500), 1:100), "haemolysed")
  refused("1\u00a0737,35", "decimal comma")
  refused("\u22123", "minus")
  for (text in c("5 mg", "\u20ac5", "\x805", "37 \u00b0C", "2 \u00b5g/mL", "3 eggs")) {
    refused(text, "units")
  }
  for (form in c("%dmg", "%d.5kb", "USD %d.50")) {
    refused(sprintf(form, 1:600), "units")
  }
  refused(factor(rep(21:80, 10)), "factor")
  refused(factor(c(1:5, "n/a")), "n/a")
  refused("-1.5e-3", "as.numeric")
  expect_error(acdc_select(array(as.character(x), dim(x))), class = "acdc_error_text")
})

test_that("a file read with the wrong separator is told apart from decimal commas", {
  lines <- function(sep) data.frame(line = paste(1:30, "A[C>A]A", 2.5, sep = sep))
  expect_error(acdc_select(lines(";")), "sep = \";\"", class = "acdc_error_type")
  expect_error(acdc_select(lines(","), model = model_nmf()), "sep = \",\"")
  expect_error(acdc_select(data.frame(dose = paste0(1:30, ",5"))), "decimal comma")
})

test_that("Windows-1252 in names and labels is converted", {
  named <- data.frame(x, row.names = paste0("\xe9", 1:600))
  names(named) <- c("\xb5m", "\x80")
  labels <- stats::setNames(
    list(c("caf\xe9", "b", "c")[three$labels], rep(1, 600)),
    c("\xfc", "one")
  )
  fit <- acdc_select(named, model = model_partitions(labels), seed = 1)
  expect_identical(colnames(fit$parameters$means), c("\u00b5m", "\u20ac"))
  expect_identical(names(fit$classification)[1], "\u00e91")
  expect_true("caf\u00e9" %in% fit$parameters$levels)
  expect_identical(predict(fit, named[2:1]), predict(fit, named))
  skip_if_not_installed("knitr")
  expect_match(knitr::knit_print(summary(fit)), "caf\u00e9")
})
