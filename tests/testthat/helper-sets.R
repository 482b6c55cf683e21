# Two data sets for `acdc_batch()`, and the results that it should give for them.
batch_sets <- list(first = x, second = as.matrix(faithful))
batch_alone <- lapply(batch_sets, acdc_select, k = 1:4, seed = 1)
run_batch <- function(data, ..., k = 1:4, seed = 1) acdc_batch(data, ..., k = k, seed = seed)
results_of <- function(batch) c(unclass(batch))

# Written as a user would at the prompt, so that it carries none of the tests with it.
at_prompt <- function(f) `environment<-`(f, globalenv())
