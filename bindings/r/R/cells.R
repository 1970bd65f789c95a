# A column in the form that the library reads, whatever it holds.

# read.csv() does not record its text's encoding, so valid UTF-8 is taken as such in any locale.
as_utf8 <- function(text, name) {
  if (!length(text)) {
    return(text)
  }
  unmarked <- Encoding(text) %in% c("unknown", "bytes")
  valid <- validUTF8(text)
  Encoding(text)[unmarked & valid] <- "UTF-8"
  foreign <- which(!valid & Encoding(text) != "latin1")
  if (length(foreign)) {
    native <- iconv(text[foreign], "", "UTF-8")
    text[foreign] <- ifelse(is.na(native), iconv(text[foreign], "CP1252", "UTF-8", "byte"), native)
    if (anyNA(native)) {
      attr(text, "doubt") <- sprintf(
        "'%s' is not UTF-8, and is taken as Windows-1252, which gives '%s'; %s",
        name, text[foreign[1]], "if that is garbled, give read.csv() the fileEncoding"
      )
    }
  }
  enc2utf8(text)
}

# Puts NA for the values that haven keeps although the SPSS file declares them missing.
without_declared <- function(values) {
  if (!inherits(values, "haven_labelled_spss")) {
    return(values)
  }
  plain <- unclass(values)
  range <- attr(values, "na_range")
  declared <- plain %in% attr(values, "na_values")
  if (!is.null(range)) declared <- declared | (plain >= range[1] & plain <= range[2])
  plain[which(declared)] <- NA
  structure(plain, class = class(values))
}

# bit64 stores its integers in the bits of doubles, so they must be converted before C reads them.
from_integer64 <- function(values, as_labels = FALSE) {
  if (!inherits(values, "integer64")) {
    return(values)
  }
  if (!requireNamespace("bit64", quietly = TRUE)) fail("integer64 needs the package bit64")
  text <- bit64::as.character.integer64(values)
  if (as_labels) text else as.double(text)
}

# Converts these columns of the data to plain vectors, so that expressions compute correctly.
for_computing <- function(data, columns) {
  for (name in if (is.list(data)) intersect(columns, names(data))) {
    if (inherits(data[[name]], c("integer64", "haven_labelled_spss"))) {
      data[[name]] <- from_integer64(without_declared(data[[name]]))
    }
  }
  data
}

as_numbers <- function(values, name) {
  if (inherits(values, "difftime")) values <- as.double(values, units = "days")
  values <- from_integer64(without_declared(values))
  if (inherits(values, "haven_labelled")) values <- c(unclass(values))
  if (!is.numeric(values) && !is.logical(values) || !is.null(dim(values))) {
    fail(sprintf(
      "'%s' must be a vector of numbers, not of class %s%s", name, class(values)[1],
      if (is.factor(values)) "; if its levels are grades, make it ordered()" else ""
    ))
  }
  as.double(values)
}

# Converts to days since 1970, on the clock of the times' own zone.
as_days <- function(values) {
  if (inherits(values, "Date")) {
    return(as.double(values))
  }
  parts <- as.POSIXlt(values)
  as.double(as.Date(parts)) + (parts$hour + (parts$min + parts$sec / 60) / 60) / 24
}

# With `as_labels`, logicals and long ids stay as text, since a double would change their spelling.
as_cells <- function(values, name, as_labels = FALSE) {
  values <- from_integer64(without_declared(values), as_labels)
  if (as_labels && is.logical(values)) values <- as.character(values)
  labelled <- if (inherits(values, "haven_labelled")) attr(values, "labels")
  cells <- if (is.factor(values)) {
    labels <- as_utf8(paste(levels(values)), name)
    list(numbers = as.double(values) - 1, labels = labels, ordered = is.ordered(values))
  } else if (is.character(values) && is.null(dim(values))) {
    c(list(texts = as_utf8(c(unclass(values)), name)), if (length(labelled)) {
      list(
        labels = as_utf8(names(labelled), name), labelled_texts = as_utf8(unname(labelled), name)
      )
    })
  } else if (inherits(values, c("Date", "POSIXt"))) {
    list(numbers = as_days(values), days = TRUE)
  } else if (length(labelled)) {
    labels <- as_utf8(names(labelled), name)
    list(numbers = as_numbers(values, name), labels = labels, labelled = as.double(labelled))
  } else {
    list(numbers = as_numbers(values, name))
  }
  c(cells, list(
    name = c(as_utf8(name, name)), count = length(values),
    doubt = c(attr(cells$texts, "doubt"), attr(cells$labels, "doubt"))
  ))
}

column_of <- function(data, name) {
  header <- header_of(data)
  sought <- c(as_utf8(name, name))
  if (!sought %in% header && length(header) && nzchar(sought)) {
    sought <- .Call(call_table_columns, header, c(column = sought))$columns$name[1]
  }
  place <- match(sought, header)
  if (is.na(place)) fail(sprintf("there is no column '%s' in `data`", name))
  data[[names(data)[place]]]
}

header_of <- function(data) c(as_utf8(as.character(names(data)), "names"))
