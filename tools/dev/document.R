# Regenerates NAMESPACE and man/ from the sources in the working directory.
# Its argument is the library that holds a current build of the package.

built <- commandArgs(trailingOnly = TRUE)[1]
# roxygen's default loader would compile the crate again.
roxygen2::roxygenise(load_code = function(path) loadNamespace("acdcselect", lib.loc = built))
