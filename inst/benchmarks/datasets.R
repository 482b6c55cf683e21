# The data sets of the benchmarks, which the tests share. Real data is read from ACDC_DATA.

data_file <- function(...) {
  folder <- Sys.getenv("ACDC_DATA")
  if (folder == "") {
    stop("Set ACDC_DATA to the folder that holds the data.", call. = FALSE)
  }
  file.path(folder, ...)
}

read_gvhd <- function(i) {
  cells <- utils::read.csv(data_file("gvhd", paste0("sample", i, ".csv")))
  labels <- scan(data_file("gvhd", paste0("labels", i, ".csv")), quiet = TRUE)
  labels[labels == 0] <- NA
  list(x = as.matrix(cells[paste0("FL", 1:4, ".H")]), labels = labels, k = nlevels(factor(labels)))
}

paper_scenarios <- function(n, seed) {
  draw <- function(share, shape) {
    acdcselect::simulate_skew_normal(
      n,
      weights = c(share, 1 - share),
      location = c(-3, 3),
      scale = 1,
      shape = shape,
      seed = seed
    )
  }
  list(
    different = draw(0.5, c(-10, -1)),
    same = draw(0.5, c(-10, -10)),
    large_small = draw(0.95, c(-10, -1)),
    small_large = draw(0.95, c(-1, -10)),
    large_large = draw(0.95, c(-10, -10))
  )
}

# One data set for each row of `design`, whose columns are arguments of the simulator.
simulate_design <- function(design, first_seed) {
  design$replicate <- NULL
  design$seed <- first_seed + seq_len(nrow(design))
  lapply(split(design, design$seed), do.call, what = acdcselect::simulate_skew_normal)
}

# The seeds are not those on which the defaults were chosen.
low_dimensional <- function() {
  simulate_design(
    expand.grid(replicate = 1:15, n = 1000, k = 3:4, dimension = 2:3, spread = 0.25),
    5000
  )
}

high_dimensional <- function() {
  simulate_design(
    expand.grid(replicate = 1:20, n = 5000, k = 8:9, dimension = 20, spread = 0.5),
    6000
  )
}

single_clusters <- function() {
  simulate_design(
    expand.grid(
      n = c(200, 1000, 10000),
      k = 1,
      dimension = c(1, 2, 3, 5, 10, 20),
      shape = c(0, 4, 10)
    ),
    7000
  )
}
