# The releases that have a folder in fixtures/.
saved_releases <- c("0.1.0", "0.2.0", "0.3.0", "0.4.0")

# What a saved result answers. tools/dev/fixture.R records this with the release that saved it.
answers_of <- function(fit, newdata) {
  rechosen <- function(...) {
    again <- suppressMessages(suppressWarnings(update(fit, ...)))
    c(again[c("k", "rho", "intervals")], list(labels = again$classification))
  }
  augmented <- augment(fit)
  list(
    same = rechosen(),
    at_rho = rechosen(rho = 0.3),
    cheap = rechosen(lambda = 0.001),
    wide = rechosen(min_width = 0.5),
    nearest = rechosen(rho = 0.01, min_width = 0.1),
    unweighted = rechosen(weighted = FALSE, trust_largest = TRUE),
    fixed = rechosen(k = max(fit$candidates$k)),
    tidy = with_answers_only(tidy(fit)),
    glance = with_answers_only(glance(fit)),
    # Releases up to 0.3.0 dropped the samples.
    augmented = utils::head(augmented[names(augmented) != "batch"]),
    predicted = predict(fit, newdata)
  )
}

# A result with no reruns has nothing in the columns that they fill.
with_answers_only <- function(table) {
  table[!(names(table) %in% c("support", "k_low", "k_high") & colSums(!is.na(table)) == 0)]
}

# The data sets of the saved batch folder.
saved_batch_sets <- function() {
  list(geyser = as.matrix(faithful), flowers = as.matrix(iris[1:4]))
}
