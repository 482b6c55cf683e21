# Builds the result: an analysis with its choice, and the public fields of the chosen candidate.

# Raise this, and add to R/result-migrate.R, whenever a saved result would differ in form.
format_version <- 4L

package_release <- function() {
  unname(getNamespaceVersion("acdcselect"))
}

# Choosing again comes through here too, so any earlier splits and merges are dropped.
new_result <- function(analysis) {
  public <- c(
    list(k = chosen_k(analysis), rho = analysis$choice$rho),
    expose_candidate(analysis, analysis$choice$candidate),
    list(
      format_version = format_version,
      package_version = analysis$package_version %||% package_release()
    )
  )
  kept <- setdiff(names(analysis), c(names(public), "steered", "doubt", "cluster_names"))
  with_doubt(structure(c(public, analysis[kept]), class = "acdc"))
}
