# The ways to give an event time. Each becomes its two ends.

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

# Text or numbers, as the library reads a column's cells.
as_cells <- function(values, name) if (is.character(values)) values else as_numbers(values, name)

exact_times <- function(values, name) {
  if (!is.character(values)) {
    return(as_numbers(values, name))
  }
  read <- .Call(call_read_times, name, values)
  censored <- which(read$left < read$right)
  if (length(censored)) fail_at(censored[1], name, "a censored value is not a number")
  read$left
}

event_ends <- function(parts, data) {
  time <- exact_times(column_of(data, parts$first), parts$first)
  codes <- column_of(data, parts$second)
  codes <- as_cells(if (is.factor(codes)) as.character(codes) else codes, parts$second)
  if (length(codes) != length(time)) {
    fail(sprintf("'%s' has %d values for %d subjects", parts$second, length(codes), length(time)))
  }
  list(time, .Call(call_read_events, parts$first, time, parts$second, codes, parts$event_value))
}

# A TIME, as on the command line.
written_time <- function(text, data, closed) {
  found <- .Call(call_time_columns, text, as.character(names(data)))
  parts <- found$details
  value <- switch(parts$form,
    column = column_of(data, parts$first),
    interval = list(column_of(data, parts$first), column_of(data, parts$second)),
    event = event_ends(parts, data)
  )
  c(column_time(value, text, closed && parts$form != "event"), list(doubts = found$warnings))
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
  written <- is.character(value) && length(value) == 1
  if (written) written_time(value, data, closed) else column_time(value, name, closed)
}

column_time <- function(value, name, closed) {
  if (is.character(value) && is.null(dim(value))) {
    return(c(.Call(call_read_times, name, value), name = name))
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
  columns <- stats::setNames(lapply(value, exact_times, name), c("left", "right"))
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
