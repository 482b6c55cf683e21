# The readers behind download-data.R. Each turns one public file into what the vignettes use, or
# stops with what is wrong with it.

python <- new.env()
sys.source(system.file("benchmarks", "python.R", package = "acdcselect"), python)

# `problem` is a template, which is filled where the call is made.
require_that <- function(holds, problem) {
  if (!isTRUE(holds)) stop(cli::pluralize(problem, .envir = parent.frame()), ".", call. = FALSE)
}

is_amount <- function(x) is.numeric(x) && all(is.finite(x) & x >= 0)

all_bytes <- function(file) readBin(file, "raw", file.size(file))

saved_table <- function(file, name) {
  saved <- new.env()
  suppressWarnings(load(file, saved))
  require_that(length(dim(saved[[name]])) == 2, "it has no table `{name}`")
  saved[[name]]
}

# Cytometry ----------------------------------------------------------------------------------------

gvhd_bytes <- function(file) {
  rows <- utils::read.csv(file, header = FALSE, skip = 1, fill = FALSE)
  require_that(all(vapply(rows, is.numeric, TRUE)) && !anyNA(rows), "it is not a table of numbers")
  all_bytes(file)
}

# The panel without its CD45 barcodes.
markers <- c(
  "CD16",
  "CD26",
  "CD8a",
  "CD33",
  "CD161",
  "CCR10",
  "CCR7",
  "CCR9",
  "CD3",
  "ICOS",
  "CD45RA",
  "CD27",
  "CXCR3",
  "NKG2A",
  "CD14",
  "CD127",
  "CD57",
  "HLADR",
  "CD62L",
  "CD19",
  "IgG",
  "CD4",
  "IgD",
  "IgA",
  "CD86",
  "CCR6",
  "CD20",
  "CD56",
  "TCRgd",
  "CD123",
  "CD11c",
  "CD25",
  "CXCR5",
  "CD38",
  "a4b7",
  "PD1",
  "CLA"
)

cytof <- function(file, events) {
  table <- as.data.frame(saved_table(file, "example_reference"))
  lacking <- setdiff(c(markers, "celltype"), names(table))
  require_that(length(lacking) == 0, "it lacks the column{?s} {lacking}")
  require_that(nrow(table) >= events, "it has fewer than {events} events")
  rows <- sort(withr::with_seed(1, sample.int(nrow(table), events)))
  x <- as.matrix(table[rows, markers], rownames.force = FALSE)
  require_that(is_amount(x) && max(x) < 20, "its markers are not on the arcsinh scale")
  list(x = x, truth = as.character(table$celltype[rows]))
}

# Mutations ----------------------------------------------------------------------------------------

mutation_types <- local({
  bases <- c("A", "C", "G", "T")
  changes <- c("C>A", "C>G", "C>T", "T>A", "T>C", "T>G")
  paste0(rep(bases, each = 4), "[", rep(changes, each = 16), "]", bases)
})

read_tsv <- function(file) utils::read.delim(file, check.names = FALSE)

by_mutation_type <- function(types, values) {
  require_that(
    length(types) == 96 && setequal(types, mutation_types),
    "its rows are not the 96 mutation types"
  )
  require_that(is_amount(as.matrix(values)), "some values are not numbers of 0 or more")
  cbind(type = mutation_types, values[match(mutation_types, types), , drop = FALSE])
}

mutation_table <- function(file, columns) {
  table <- read_tsv(file)
  require_that(ncol(table) == columns + 1, "it does not have {columns} columns of values")
  by_mutation_type(table[[1]], table[-1])
}

catalogue_bytes <- function(file) {
  mutation_table(file, columns = 86)
  all_bytes(file)
}

# The simulation numbers its rows, which are in the usual order.
simulated_counts <- function(file) {
  table <- read_tsv(file)
  require_that(identical(table[[1]], 0:95) && ncol(table) == 601, "it is not 96 rows by 600")
  by_mutation_type(mutation_types, stats::setNames(table[-1], paste0("s", 1:600)))
}

cosmic_v2 <- function(file, numbers) {
  table <- read_tsv(file)
  wanted <- paste("Signature", numbers)
  lacking <- setdiff(c("Somatic Mutation Type", wanted), names(table))
  require_that(length(lacking) == 0, "it lacks {lacking}")
  types <- table[["Somatic Mutation Type"]]
  by_mutation_type(types, stats::setNames(table[wanted], paste0("Signature_", numbers)))
}

# Images -------------------------------------------------------------------------------------------

# One array of a MATLAB file. SciPy hands it over as doubles: its rank, its sizes and its values.
matlab_array <- function(file, name) {
  program <- c(
    "import sys, numpy, scipy.io",
    "file, name, output = sys.argv[1:]",
    "x = scipy.io.loadmat(file).get(name)",
    "if x is None: sys.exit(f'it has no array named {name}.')",
    "numpy.concatenate([[x.ndim], x.shape, x.ravel('F')], dtype=float).tofile(output)"
  )
  output <- withr::local_tempfile()
  python$run_python("-", file, name, output, input = program)
  numbers <- readBin(output, "double", file.size(output) / 8)
  header <- seq_len(1 + numbers[1])
  array(numbers[-header], numbers[header[-1]])
}

# An image is stored as a cube, or as a matrix of bands by pixels.
read_image <- function(file, name, height, width, bands, most = 1) {
  values <- matlab_array(file, name)
  has_size <- function(...) identical(dim(values), as.integer(c(...)))
  is_cube <- has_size(height, width, bands)
  require_that(
    is_cube || has_size(bands, height * width),
    "`{name}` is not {height} by {width} pixels of {bands} bands"
  )
  require_that(is_amount(values) && max(values) <= most, "`{name}` is not between 0 and {most}")
  list(x = if (is_cube) matrix(values, ncol = bands) else t(values), height = height, width = width)
}

samson <- function(file) read_image(file, "V", 95L, 95L, 156L)

# The sensor's whole numbers, which have at most 16 bits.
urban <- function(file) read_image(file, "Y", 307L, 307L, 162L, most = 65535)

# The file has the sensor's whole numbers, divided by the largest of them.
urban_crop <- function(file) {
  image <- read_image(file, "data", 80L, 100L, 175L)
  levels <- image$x * 592
  require_that(max(abs(levels - round(levels))) < 0.01, "its values are not multiples of 1/592")
  image$x <- array(as.integer(round(levels)), dim(levels))
  image
}

# Tabula Muris -------------------------------------------------------------------------------------

as_sparse <- function(x) {
  at <- which(x != 0, arr.ind = TRUE, useNames = FALSE)
  Matrix::sparseMatrix(at[, 1], at[, 2], x = x[at], dims = dim(x), dimnames = dimnames(x))
}

with_genes <- function(x, genes) {
  require_that(all(genes %in% rownames(x)), "it lacks some genes that the other files have")
  if (is.null(genes)) x else x[genes, , drop = FALSE]
}

# Every cell has a gene with one read, so its smallest value undoes any scaling for depth.
recover_counts <- function(scaled) {
  require_that(is_amount(scaled) && all(colSums(scaled) > 0), "it does not hold expression levels")
  counts <- apply(scaled, 2, function(cell) {
    rough <- round(cell / min(cell[cell > 0]))
    # In single precision one value is too coarse a unit for counts in the millions.
    small <- rough < 1000
    cell * sum(rough[small]) / sum(cell[small])
  })
  require_that(
    all(abs(counts - round(counts)) < 0.01 + 1e-6 * counts),
    "its values are not scaled counts"
  )
  as_sparse(round(counts))
}

# The types of the labelled cells, named by cell.
cell_types <- function(file) {
  table <- utils::read.csv(file, na.strings = c("", "NA"))
  require_that(
    all(c("cell", "cell_ontology_class") %in% names(table)),
    "it lacks the column cell or cell_ontology_class"
  )
  types <- stats::setNames(table$cell_ontology_class, table$cell)
  require_that(!all(is.na(types)), "it labels no cell")
  types[!is.na(types)]
}

# These files drop the cells' own names, so the cells are numbered within their tissue.
loom <- function(file, tissue, genes = NULL) {
  require_that(hdf5r::is.h5file(file), "it is not a loom file")
  store <- hdf5r::H5File$new(file, mode = "r")
  on.exit(store$close())
  read <- function(name) {
    require_that(store$path_valid(name), "it has no {name}")
    entry <- store[[name]]
    on.exit(entry$close())
    entry$read(drop = FALSE)
  }
  types <- as.vector(read("col_attrs/CellType"))
  names <- list(as.vector(read("row_attrs/GeneName")), paste0(tissue, ".", seq_along(types)))
  # R sees an HDF5 matrix transposed.
  scaled <- t(read("matrix"))
  require_that(identical(dim(scaled), lengths(names)), "its matrix is not genes by cells")
  dimnames(scaled) <- names
  list(counts = recover_counts(with_genes(scaled, genes)), cell_type = types)
}

# The labelled cells that are not among the `known` counts. Without names to go by, a cell is
# recognised by which genes it expresses.
other_kidney_cells <- function(file, types, known) {
  table <- with_genes(as.matrix(saved_table(file, "tabulamuris")), rownames(known))
  labelled <- colnames(table) %in% names(types)
  require_that(any(labelled), "none of its cells has a label")
  counts <- recover_counts(table[, labelled, drop = FALSE])
  expressed <- function(x) apply(unname(as.matrix(x)) > 0, 2, rlang::hash)
  require_that(all(expressed(known) %in% expressed(counts)), "it lacks some of the kidney's cells")
  counts <- counts[, !expressed(counts) %in% expressed(known), drop = FALSE]
  list(counts = counts, cell_type = types[colnames(counts)])
}

join_cells <- function(parts) {
  list(
    counts = do.call(cbind, unname(lapply(parts, `[[`, "counts"))),
    cell_type = factor(unlist(lapply(parts, `[[`, "cell_type"), use.names = FALSE))
  )
}

# The archive has a table of genes by cells for each tissue.
facs_archive <- function(file, types) {
  tables <- grep("^FACS/[^/]+-counts[.]csv$", utils::unzip(file, list = TRUE)$Name, value = TRUE)
  require_that(length(tables) > 0, "it has no FACS/<tissue>-counts.csv")
  parts <- list()
  genes <- NULL
  for (name in sort(tables, method = "radix")) {
    counts <- with_genes(facs_table(file, name, names(types)), genes)
    genes <- rownames(counts)
    parts[[name]] <- list(counts = counts, cell_type = types[colnames(counts)])
    types <- types[!names(types) %in% colnames(counts)]
  }
  atlas <- join_cells(parts)
  require_that(ncol(atlas$counts) > 0, "none of its cells has a label")
  atlas
}

# A dense table takes a gigabyte, so it is read in blocks of genes.
facs_table <- function(archive, name, cells, block = 1000) {
  lines <- file(utils::unzip(archive, name, exdir = withr::local_tempdir()), "r")
  withr::defer(close(lines))
  fields <- function(what, rows) {
    scan(
      lines,
      what,
      nlines = rows,
      sep = ",",
      quiet = TRUE,
      strip.white = TRUE,
      multi.line = FALSE
    )
  }
  header <- fields("", 1)[-1]
  layout <- c(list(gene = ""), rep(list(0), length(header)))
  blocks <- list()
  while (length((columns <- fields(layout, block))$gene) > 0) {
    counts <- do.call(cbind, columns[-1])
    require_that(is_amount(counts), "{name} is not a full table of counts")
    dimnames(counts) <- list(columns$gene, header)
    # Spike-ins and the aligner's tallies are not genes.
    kept <- counts[!grepl("^(ERCC-|_)", columns$gene), header %in% cells, drop = FALSE]
    blocks[[length(blocks) + 1]] <- as_sparse(kept)
  }
  require_that(length(blocks) > 0, "{name} has no genes")
  do.call(rbind, blocks)
}

# Kang's blood cells -------------------------------------------------------------------------------

interferon <- function(file) {
  saved <- new.env()
  suppressWarnings(load(file, saved))
  counts <- saved$ifnb_2800$expr
  sample <- saved$ifnb_2800$meta$sample
  require_that(is.matrix(counts) && is_amount(counts), "it has no table of counts")
  require_that(length(sample) == ncol(counts), "it does not give each cell's sample")
  list(counts = Matrix::Matrix(counts, sparse = TRUE), sample = as.character(sample))
}
