test_that("numbers stored as text are an error that names the column and shows a value", {
  refused <- function(values, example = values[1]) {
    error <- expect_error(acdc_select(data.frame(x, dose = values)), class = "acdc_error_text")
    said <- conditionMessage(error)
    expect_match(said, "`dose`.*as.numeric")
    expect_match(said, quoted(as.character(example)), fixed = TRUE)
    expect_identical(grepl("decimal comma.*thousands", said), grepl(",", example, useBytes = TRUE))
  }
  alone <- c("1,5", "1,234", " 3 ", "5%", "1\u00a0737,35", "\u22123", "-1.5e-3", "(0.3)", "0.3-")
  with_units <- c("5 mg", "\u20ac5", "\x805", "37 \u00b0C", "2 \u00b5g/mL", "3 eggs", "2 \xb5g")
  for (text in c(alone, with_units)) {
    refused(text)
  }
  for (form in list("%dmg", "%d.5kb", "USD %d.50", c("%dg", "%dkg"), c("%d days", "%d weeks"))) {
    refused(sprintf(form, 1:600))
  }
  refused(sprintf("EUR%d,50", 1:600))
  refused(c("n/a", x[-1, 1]))
  refused(c(rep("n/a", 500), 1:100))
  refused(c(rep("<LOD", 590), 1:10))
  refused(c(rep(c("n.d.", "<LOD", "#DIV/0!"), 199), 1, 1, 2))
  refused(c(rep("haemolysed", 500), 1:100))
  refused(factor(1:600))
  refused(factor(c("<0.1", 0.2, 0.3)))
  refused(c("\xa35", "\xa36"))
  refused(factor(rep(21:80, 10)))
  refused(factor(c(1:5, "n/a")), "n/a")
  expect_error(acdc_select(array(as.character(x), dim(x))), class = "acdc_error_text")
})

test_that("ids and dates that begin with a number are labels", {
  days <- as.Date("2020-01-01") + 1:600
  labels <- c(
    lapply(list("%d-1", "%d_a", "%d-A", c("%dT", "%dN"), "ENSG%d.1", "Sample %d"), sprintf, 1:600),
    lapply(c("%d %b %Y", "%d%b%Y", "%d-%b", "%d/2020"), format, x = days)
  )
  for (column in labels) {
    expect_message(
      as_numbers(data.frame(x, tag = column)),
      "`tag`",
      class = "acdc_message_left_out"
    )
  }
})

test_that("a file read with the wrong separator is told apart from decimal commas", {
  lines <- function(sep) data.frame(line = paste(1:30, "A[C>A]A", 2.5, sep = sep))
  expect_error(acdc_select(lines(";")), "sep = \";\"", class = "acdc_error_type")
  expect_error(acdc_select(lines(","), model = model_nmf()), "sep = \",\"")
  expect_error(acdc_select(data.frame(dose = paste0(1:30, ",5"))), "decimal comma")
  split <- utils::read.csv(text = c("id;dose", paste0("s", 1:30, ";", 1:30, ",", c(5, 25))))
  expect_error(acdc_select(split), "sep = \";\"", class = "acdc_error_type")
})

test_that("names and labels keep their accents, and bytes that are no characters are escaped", {
  spelt <- list(
    latin1 = c("\u00b5m", "\u00e91", "caf\u00e9"),
    unknown = c("<b5>m", "<e9>1", "caf<e9>"),
    "UTF-8" = c("<b5>m", "<e9>1", "caf<e9>")
  )
  for (encoding in names(spelt)) {
    declared <- function(text) `Encoding<-`(text, encoding)
    expected <- spelt[[encoding]]
    named <- data.frame(x, row.names = declared(paste0("\xe9", 1:600)))
    names(named) <- declared(c("\xb5m", "\xfc"))
    labels <- list(declared(c("caf\xe9", "b", "c"))[three$labels], rep(1, 600))
    names(labels) <- declared(c("\xfc", "one"))
    fit <- acdc_select(named, model = model_partitions(labels), seed = 1)
    expect_identical(metric_ari(unname(fit$classification), three$labels), 1)
    expect_identical(colnames(fit$parameters$means)[1], expected[1])
    expect_identical(names(fit$classification)[1], expected[2])
    expect_true(expected[3] %in% fit$parameters$levels)
    expect_identical(predict(fit, named[2:1]), predict(fit, named))
    skip_if_not_installed("knitr")
    expect_match(knitr::knit_print(summary(fit)), gsub("[<>]", ".*", expected[3]))
  }
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(data.frame(x, dose = "5 mg")))
    signals(acdc_select(data.frame(x, dose = "1,5")))
    signals(acdc_select(data.frame(line = paste0("s", 1:9, "\t", 1:9))))
  })
})

test_that("labels and ids that end in decimals are labels", {
  for (labels in list(paste("day", c(0.5, 1.5)), sprintf("ENSG%011d.%d", 1:600, 1:12))) {
    expect_match(said_of(data.frame(x, labels))[["acdc_message_left_out"]], "`labels`")
  }
})
