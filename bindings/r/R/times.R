# The ways to give an event time. Each becomes its two ends, or a time and an event indicator.

as_numbers <- function(values, name) {
  if (!is.numeric(values) && !is.logical(values) || !is.null(dim(values))) {
    fail(sprintf("'%s' must be a vector of numbers, not of class %s", name, class(values)[1]))
  }
  as.double(values)
}

cens_intervals <- function(left, right, left_closed = FALSE, right_strict = FALSE) {
  flags <- function(values, name) {
    if (!length(values) %in% c(1, length(left))) {
      fail(sprintf("'%s' has %d values for %d subjects", name, length(values), length(left)))
    }
    wrong <- which(!values %in% c(0, 1))
    if (length(wrong)) fail_at(wrong[1], name, "the flag must be TRUE or FALSE")
    rep_len(values == 1, length(left))
  }
  structure(list(left = left, right = right),
    left_closed = flags(left_closed, "left_closed"),
    right_strict = flags(right_strict, "right_strict")
  )
}

column_of <- function(data, name) {
  if (!name %in% names(data)) {
    fail(sprintf("there is no column '%s' in `data`", name))
  }
  data[[name]]
}

# As on the command line: a column, "left..right", "time:event" or a stem.
parse_time <- function(text, data) {
  if (text %in% names(data)) {
    return(data[[text]])
  }
  columns <- function(names) lapply(names, function(name) column_of(data, name))
  if (grepl("..", text, fixed = TRUE)) {
    return(columns(strsplit(text, "..", fixed = TRUE)[[1]]))
  }
  if (grepl(":", text, fixed = TRUE)) {
    return(structure(columns(strsplit(text, ":", fixed = TRUE)[[1]]), events = TRUE))
  }
  ends <- paste0(text, c("_left", "_right"))
  if (ends[1] %in% names(data)) columns(ends) else column_of(data, text)
}

surv_ends <- function(surv, name) {
  type <- attr(surv, "type")
  values <- unclass(surv)
  time <- values[, 1]
  # As in the type "interval": 0 right-censored, 1 exact, 2 left-censored, 3 between two times.
  status <- switch(type,
    right = ,
    interval = values[, "status"],
    left = 2 - values[, "status"],
    counting = fail(sprintf("'%s' has entry times, so give it to cens_tau() alone", name)),
    fail(sprintf("'%s' is a Surv object of type '%s', which is not one event time", name, type))
  )
  list(
    ifelse(status == 2, NA, time),
    ifelse(status == 0, NA, ifelse(status == 3, values[, 2], time))
  )
}

as_time <- function(value, name, data, closed) {
  if (is.character(value) && length(value) == 1) {
    name <- value
    value <- parse_time(value, data)
  }
  if (inherits(value, "Surv")) {
    # An event at a time comes before a censoring at it, so only intervals can be closed.
    closed <- closed && attr(value, "type") == "interval"
    value <- surv_ends(value, name)
  } else if (is.matrix(value)) {
    value <- asplit(unname(value), 2) |> lapply(as.vector)
  } else if (!is.list(value)) {
    value <- list(value, value)
  }
  if (length(value) != 2) {
    fail(sprintf("'%s' must have two columns: the left ends and the right ends", name))
  }
  columns <- lapply(value, as_numbers, name)
  names(columns) <- c("left", if (is.null(attr(value, "events"))) "right" else "event")
  if (!is.null(attr(value, "right_strict"))) {
    columns$ends <- as.raw((attr(value, "left_closed") | closed) + 2 * attr(value, "right_strict"))
  }
  c(columns, name = name, closed = closed)
}

# The entry time and the survival time of Surv(entry, exit, event).
split_counting <- function(surv) {
  values <- unclass(surv)
  exit <- ifelse(is.na(values[, "status"]), NA, values[, "stop"])
  list(entry = values[, "start"], exit = list(exit, ifelse(values[, "status"] == 1, exit, NA)))
}
