library(testthat)
library(acdcselect)

test_check("acdcselect")
