local_folder_of <- function(release, frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  archive <- testthat::test_path("fixtures", paste0("release-", release), "batch.tar")
  utils::untar(archive, exdir = folder, tar = "internal")
  folder
}

for (release in c("0.1.0", earlier_releases)) {
  test_that(paste("files of", release, "are converted once, and the originals stay"), {
    folder <- local_folder_of(release)
    resume <- function() heard(acdc_batch(saved_batch_sets(), folder = folder, seed = 1))
    files <- function() dir(folder, full.names = TRUE)
    originals <- tools::md5sum(files())
    first <- resume()
    expect_identical(tidy(first$result)$status, c("reused", "reused"))
    expect_identical(tools::md5sum(names(originals)), originals)
    copies <- setdiff(files(), names(originals))
    formats <- lapply(copies, function(path) readRDS(path)$format_version)
    expect_identical(formats, list(format_version, format_version))

    writeLines("cut short", copies[1])
    expect_identical(resume(), first)
    unlink(names(originals))
    expect_identical(resume(), first)
    expect_identical(files(), copies)
  })
}

test_that("a message names the release of a reused result, and what 0.1.0 did not fit", {
  folder <- local_folder_of("0.1.0")
  sets <- c(saved_batch_sets(), list(new = x))
  expect_snapshot(cran = TRUE, signals(acdc_batch(sets, folder = folder, seed = 1)))
})
