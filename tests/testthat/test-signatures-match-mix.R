known <- `rownames<-`(simulate_signatures(1, 12, seed = 2)$components, LETTERS[1:12])
acting <- rbind(0.6 * known["A", ] + 0.4 * known["B", ], known["C", ], known["L", ])
fit <- acdc_select(simulate_signatures(100, acting, seed = 1)$x, 3, model_nmf(), seed = 1)

# The match of components that are given exactly.
mixed <- function(components, reference = known) {
  match_mixtures(matrix(components, ncol = ncol(reference)), reference)
}

axes <- `rownames<-`(diag(40), paste0("e", 1:40))
on_axes <- function(...) c(..., numeric(40 - length(c(...))))

test_that("a blend is split, a single signature stays single, and a withheld one is new", {
  parts <- acdc_match(fit, known[1:11, ], mix = TRUE)
  expect_named(
    parts,
    c("component", "reference", "share", "cosine", "cosine_error", "cosine_alone", "new")
  )
  explained <- parts[!parts$new, ]
  expect_setequal(tapply(explained$reference, explained$component, toString), c("A, B", "C"))
  expect_near(explained$share[order(explained$reference)], c(0.6, 0.4, 1), 0.02)
  expect_identical(unique(parts$component[parts$new]), which.max(fit$components %*% known["L", ]))
  expect_false(any(acdc_match(fit, known, mix = TRUE)$new))

  cosine <- function(a, b) sum(a * b) / sqrt(sum(a^2) * sum(b^2))
  for (one in split(parts, parts$component)) {
    component <- fit$components[one$component[1], ]
    used <- known[one$reference, , drop = FALSE]
    expect_equal(sum(one$share), 1)
    expect_equal(unique(one$cosine), cosine(component, one$share %*% used))
    expect_equal(one$cosine_error, 1 - one$cosine)
    expect_equal(one$cosine_alone, unname(apply(used, 1, cosine, component)))
  }
})

test_that("exact mixtures give their shares, and a reference can serve twice", {
  parts <- mixed(rbind(c(0.3, 0.45, 0.25) %*% known[c("D", "G", "A"), ], 7 * known["G", ]))
  expect_identical(parts$component, c(1L, 1L, 1L, 2L))
  expect_identical(parts$reference, c("G", "D", "A", "G"))
  expect_equal(parts$share, c(0.45, 0.3, 0.25, 1))
  expect_near(parts$cosine, 1, 1e-12)
})

test_that("parts earn their place, and new is decided, as the help page says", {
  # On axes, a mixture's squared cosine is the sum of its parts' squares. The rest is unexplained.
  of_squares <- function(...) mixed(on_axes(sqrt(c(1 - sum(...), ...))), axes[-1, ])
  size <- function(...) nrow(of_squares(...))
  expect_identical(size(0.92^2, 0.961^2 - 0.92^2), 2L)
  expect_identical(size(0.92^2, 0.959^2 - 0.92^2), 1L)
  expect_identical(size(0.989^2, 0.02), 2L)
  expect_identical(size(0.991^2, 0.017), 1L)
  # The second part does not halve the error, but the second and third more than quarter it.
  expect_identical(size(0.34, 0.32, 0.3), 3L)
  # A part that does not halve the error is kept if the component would be new without it.
  expect_identical(of_squares(0.5, 0.94^2 - 0.5, 0.951^2 - 0.94^2)$new, rep(FALSE, 3))
  expect_identical(of_squares(0.5, 0.94^2 - 0.5, 0.949^2 - 0.94^2)$new, rep(TRUE, 2))
  expect_false(of_squares(0.901^2)$new)
  expect_true(of_squares(0.899^2)$new)
  expect_identical(of_squares(0.5, 0.951^2 - 0.5)$new, c(FALSE, FALSE))
  expect_identical(of_squares(0.5, 0.949^2 - 0.5)$new, c(TRUE, TRUE))
})

test_that("a flat spectrum is not pieced together from many references", {
  expect_true(all(mixed(rep(1, 40), axes)$new))
  expect_true(all(mixed(on_axes(1, 1, 1, 1), axes)$new))
})

test_that("the pair is found when the nearest reference is not in it", {
  reference <- rbind(decoy = on_axes(1, 1, 0.4, 0.4), axes[1:2, ])
  parts <- mixed(on_axes(0.55, 0.45), reference)
  expect_identical(parts$reference, c("e1", "e2"))
  expect_equal(parts$share, c(0.55, 0.45))
})

test_that("the mixture is the best of all sets of its size, by a bounded optimiser", {
  withr::local_seed(1)
  sizes <- replicate(15, {
    reference <- `rownames<-`(noise(7, 20, stats::rexp)^2, letters[1:7])
    y <- drop(stats::rexp(7)^2 %*% reference) + stats::runif(20)
    parts <- mixed(y, reference)
    cosines <- utils::combn(7, nrow(parts), function(set) {
      left <- function(weights) sum((y - weights %*% reference[set, , drop = FALSE])^2) / sum(y^2)
      sqrt(1 - stats::nlminb(rep(1, length(set)), left, lower = 0)$objective)
    })
    expect_near(parts$cosine, max(cosines), 1e-6)
    nrow(parts)
  })
  expect_setequal(sizes, 1:3)
})

test_that("no part is subtracted", {
  # The component is exactly the first reference less half the second.
  parts <- mixed(on_axes(2, 1), rbind(both = on_axes(2, 2), second = on_axes(0, 2)))
  expect_identical(parts$reference, "both")
  expect_equal(parts$cosine, 3 / sqrt(10))
})

test_that("order, scale, empty references and duplicates change nothing", {
  expected <- acdc_match(fit, known, mix = TRUE)
  same <- function(reference) expect_equal(acdc_match(fit, reference, mix = TRUE), expected)
  same(data.frame(type = colnames(known), t(known[12:1, ]))[96:1, ])
  same(known * 10^seq(-55, 55, 10))
  same(rbind(none = 0, known))
  same(rbind(known, known, 3 * known))
})

test_that("one reference is enough, and a component may overlap none", {
  parts <- acdc_match(fit, known["C", , drop = FALSE], mix = TRUE)
  expect_identical(parts$reference, rep("C", 3))
  expect_identical(parts$share, rep(1, 3))
  expect_identical(sum(parts$new), 2L)
  expect_equal(acdc_match(fit, known["C", ], mix = TRUE)[-2], parts[-2])
  apart <- mixed(rbind(axes[1, ], 0), axes[2:4, ])
  expect_identical(apart$reference, rep(NA_character_, 2))
  expect_identical(apart$cosine, c(0, 0))
  expect_identical(apart$new, c(TRUE, TRUE))
})

test_that("indel and doublet catalogues are mixed by name", {
  withr::local_seed(1)
  for (layout in mutation_type_sets[c("indels", "doublets")]) {
    reference <- noise(5, length(layout$type), stats::rgamma, 0.3)
    dimnames(reference) <- list(letters[1:5], layout$type)
    reference <- reference / rowSums(reference)
    counts <- simulate_signatures(60, rbind(colMeans(reference[1:2, ]), reference[3, ]), seed = 1)$x
    file <- data.frame(Type = layout$type, t(reference))[rev(seq_along(layout$type)), ]
    parts <- acdc_match(acdc_select(counts, 2, model_nmf(), seed = 1), file, mix = TRUE)
    expect_near(parts$share[order(parts$reference)], c(0.5, 0.5, 1), 0.03)
    expect_setequal(parts$reference, letters[1:3])
  }
})

test_that("spectra are mixed, and signed factors are refused", {
  withr::local_seed(1)
  spectra <- t(sapply(c(a = 10, b = 25, c = 40), function(peak) stats::dnorm(1:50, peak, 3)))
  materials <- rbind(c(0.7, 0.3, 0), c(0, 0, 1)) %*% spectra
  pixels <- noise(300, 2, stats::rgamma, 0.5) %*% materials + abs(noise(300, 50, sd = 0.001))
  unmixed <- acdc_select(pixels, 2, model_factor(nonnegative = TRUE), seed = 1)
  parts <- acdc_match(unmixed, spectra, mix = TRUE)
  expect_near(parts$share[order(parts$reference)], c(0.7, 0.3, 1), 0.03)
  signed <- acdc_select(pixels, 2, model_factor(nonnegative = FALSE), seed = 1)
  expect_error(acdc_match(signed, spectra, mix = TRUE), "signed", class = "acdc_error_kind")
})

test_that("bad arguments are refused", {
  refused <- function(text, ...) {
    expect_error(acdc_match(fit, ...), text, class = "acdc_error_argument")
  }
  for (mix in list(NA, NULL, 1, "yes", c(TRUE, TRUE))) {
    refused("`mix` must be TRUE or FALSE", known, mix = mix)
  }
  refused("`reference_scores`", fit$components, fit$scores, mix = TRUE)
  refused("negative values", replace(known, 1, -0.1), mix = TRUE)
  refused("zero in every", 0 * known, mix = TRUE)
})

test_that("COSMIC's own signatures stay single under noise, and known blends are split", {
  path <- shared_data("data_file", "catalogues", "COSMIC_v3.4_SBS_GRCh37.txt")
  cosmic <- t(as.matrix(utils::read.delim(path, row.names = 1)))
  withr::local_seed(1)
  noisy <- t(apply(cosmic, 1, function(signature) stats::rmultinom(1, 2000, signature)))
  parts <- mixed(noisy, cosmic)
  expect_identical(parts$reference, rownames(cosmic))
  expect_false(any(parts$new))
  for (pair in list(c("SBS2", "SBS13"), c("SBS5", "SBS1"), c("SBS7a", "SBS7b"))) {
    parts <- mixed(stats::rmultinom(1, 5000, c(0.6, 0.4) %*% cosmic[pair, ]), cosmic)
    expect_identical(parts$reference, pair)
    expect_near(parts$share, c(0.6, 0.4), 0.05)
  }
  expect_true(all(mixed(cosmic["SBS13", ], cosmic[rownames(cosmic) != "SBS13", ])$new))
})
