# What a set of each suite holds. A set that fails its check is not written.

require_that <- downloads$readers$require_that

numbers <- function(x) {
  x <- as.matrix(x)
  require_that(is.numeric(x) && length(x) > 0 && all(is.finite(x)), "Its values are not numbers")
  x
}

plain <- function(x) {
  x <- numbers(x)
  array(as.double(x), dim(x), list(NULL, colnames(x)))
}

with_labels <- function(set) {
  x <- plain(set$x)
  labels <- lapply(set[c("truth", intersect("batch", names(set)))], as.character)
  require_that(all(lengths(labels) == nrow(x)), "It does not have one label for each row")
  c(list(x = x), labels, set[intersect("kind", names(set))])
}

checked <- function(set, suite) {
  switch(
    suite,
    signatures = list(x = numbers(set$x), truth = prop.table(numbers(set$truth), 1)),
    factors = list(x = plain(set$x), truth = set$truth),
    regression = replace(set, "data", list(as.data.frame(plain(set$data)))),
    with_labels(set)
  )
}
