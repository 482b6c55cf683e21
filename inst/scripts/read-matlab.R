# Reads the real, dense, numeric arrays of a little-endian MATLAB file of level 5, as a named list.
# The images need no more than that, which saves a dependency.
read_matlab <- function(file) {
  bytes <- readBin(file, "raw", file.size(file))
  if (!identical(bytes[125:128], c(as.raw(0:1), charToRaw("IM")))) {
    stop("it is not a little-endian MATLAB file of level 5.", call. = FALSE)
  }
  arrays <- list()
  for (element in split_elements(bytes, skip = 128)) {
    if (element$type == compressed) {
      element <- split_elements(memDecompress(element$bytes, "gzip"))[[1]]
    }
    parts <- split_elements(element$bytes)
    flags <- as.integer(parts[[1]]$bytes)
    # Classes 6 to 15 are the numeric ones, and the flag 8 marks a complex array.
    if (flags[1] %in% 6:15 && bitwAnd(flags[2], 8) == 0) {
      values <- decode(parts[[4]])
      dim(values) <- decode(parts[[2]])
      arrays[[rawToChar(parts[[3]]$bytes)]] <- values
    }
  }
  arrays
}

compressed <- 15

# An element is a type, a size and its bytes, padded to a multiple of 8 unless it is compressed.
split_elements <- function(bytes, skip = 0) {
  number <- function(at) sum(as.integer(bytes[skip + at]) * 256^(seq_along(at) - 1))
  elements <- list()
  while (skip < length(bytes)) {
    # Up to 4 bytes can be packed into the tag itself.
    packed <- number(3:4) > 0
    type <- number(1:2)
    size <- number(if (packed) 3:4 else 5:8)
    start <- skip + if (packed) 4 else 8
    if (start + size > length(bytes)) {
      stop("it ends early.", call. = FALSE)
    }
    content <- bytes[seq.int(start + 1, length.out = size)]
    elements[[length(elements) + 1]] <- list(type = type, bytes = content)
    skip <- if (type == compressed) start + size else skip + 8 * ceiling((start - skip + size) / 8)
  }
  elements
}

# MATLAB stores numbers in the smallest type that holds them, whatever the array's class.
decode <- function(element) {
  read <- function(what, size, signed = TRUE) {
    as.double(readBin(element$bytes, what, length(element$bytes) / size, size, signed, "little"))
  }
  # R's integers are too narrow for these, so they are put together from 16-bit words.
  wide <- function(count, signed) {
    words <- matrix(read("integer", 2, signed = FALSE), count)
    if (signed) {
      words[count, ] <- words[count, ] - 65536 * (words[count, ] >= 32768)
    }
    colSums(words * 65536^(seq_len(count) - 1))
  }
  switch(
    as.character(element$type),
    "1" = read("integer", 1),
    "2" = read("integer", 1, signed = FALSE),
    "3" = read("integer", 2),
    "4" = read("integer", 2, signed = FALSE),
    "5" = read("integer", 4),
    "6" = wide(2, signed = FALSE),
    "7" = read("double", 4),
    "9" = read("double", 8),
    "12" = wide(4, signed = TRUE),
    "13" = wide(4, signed = FALSE),
    stop("it stores numbers in type ", element$type, ".", call. = FALSE)
  )
}
