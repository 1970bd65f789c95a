# The ways to give an event time. Each becomes text as on the command line, such as
# "left..right", with the columns that it names; or else two vectors of ends.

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

surv_ends <- function(surv, name) {
  type <- attr(surv, "type")
  values <- unclass(surv)
  time <- values[, 1]
  # The codes are survival's: 0 right-censored, 1 exact, 2 left-censored, 3 interval-censored.
  status <- switch(type,
    right = ,
    interval = values[, "status"],
    left = 2 - values[, "status"],
    counting = fail(sprintf("'%s' has entry times, so give it to cens_tau() alone", name)),
    fail(sprintf("'%s' is a Surv object of type '%s', which is not one event time", name, type))
  )
  # In an open interval survival leaves the second time at 1, so any NA means missing.
  time[rowSums(is.na(values)) > 0] <- NA
  list(
    ifelse(status == 2, NA, time),
    ifelse(status == 0 | is.na(time), NA, ifelse(status == 3, values[, 2], time))
  )
}

is_written <- function(value) is.character(value) && length(value) == 1

of_columns <- function(name, form, ...) {
  columns <- list(...)
  names <- lapply(columns, `[[`, "name")
  list(name = name, text = do.call(sprintf, c(form, names)), columns = columns)
}

surv_time <- function(surv, name, closed) {
  if (attr(surv, "type") == "right") {
    values <- unclass(surv)
    flag <- attr(surv, "flag")
    status <- as_cells(unname(values[, "status"]), setdiff(c(flag, "status", "event"), name)[1])
    # A bare column may be a censoring flag. An expression has said what marks an event.
    stated <- is.null(flag) && any(status$numbers == 1, na.rm = TRUE)
    form <- if (stated) "%s:%s=1" else "%s:%s"
    if (isTRUE(attr(surv, "competing"))) form <- "%s:%s=1:competing"
    return(of_columns(name, form, as_cells(unname(values[, 1]), name), status))
  }
  # An event at a time comes before a censoring at it, so only intervals can be closed.
  ends_time(surv_ends(surv, name), name, closed && attr(surv, "type") == "interval")
}

ends_time <- function(value, name, closed) {
  ends <- stats::setNames(lapply(value, as_numbers, name), c("left", "right"))
  if (!is.null(attr(value, "right_strict"))) {
    ends$ends <- as.raw((attr(value, "left_closed") | closed) + 2 * attr(value, "right_strict"))
  }
  c(ends, name = name, closed = closed)
}

as_time <- function(value, name, closed) {
  if (is_written(value)) {
    text <- c(as_utf8(value, name))
    return(list(name = text, text = text, columns = list()))
  }
  if (inherits(value, "Surv")) {
    return(surv_time(value, name, closed))
  }
  if (is.matrix(value)) value <- asplit(unname(value), 2) |> lapply(as.vector)
  if (!is.list(value) || inherits(value, "POSIXlt")) {
    if (is.factor(value) && !is.ordered(value)) as_numbers(value, name)
    return(of_columns(name, "%s", as_cells(value, name)))
  }
  interval_time(value, name, closed)
}

interval_time <- function(value, name, closed) {
  if (length(value) != 2) {
    fail(sprintf("'%s' must have two columns: the left ends and the right ends", name))
  }
  if (!is.null(attr(value, "right_strict"))) {
    return(ends_time(value, name, closed))
  }
  right <- as_cells(value[[2]], paste0(name, "[, 2]"))
  of_columns(name, "%s..%s", as_cells(value[[1]], name), right)
}

# Splits Surv(entry, exit, event) into the entry time and the right-censored exit time.
split_counting <- function(surv) {
  values <- unclass(surv)
  exit <- structure(values[, c("stop", "status")], type = "right", class = "Surv")
  list(entry = values[, "start"], exit = exit)
}

is_surv_call <- function(code) {
  is.call(code) && length(code) > 1 && deparse1(code[[1]]) %in% c("Surv", "survival::Surv")
}

# Names a column after the code that gave it, so Surv(months, died) is "months".
name_of <- function(code, default_name) {
  if (is_surv_call(code)) code <- code[[2]]
  if (is.language(code)) deparse1(code) else default_name
}

evaluate <- function(code, data, caller) {
  value <- eval(code, if (is.call(code)) for_computing(data, all.vars(code)) else data, caller)
  if (is_surv_call(code) && length(code) == 3 && is.name(code[[3]])) {
    attr(value, "flag") <- as.character(code[[3]])
  }
  value
}

# Evaluates the arguments `roles` of a call in the data, and names them as they were written.
times_in <- function(call, roles, data, caller) {
  written <- Filter(Negate(is.null), lapply(roles, function(role) call[[role]]))
  names <- Map(name_of, written, roles[seq_along(written)])
  stats::setNames(lapply(written, evaluate, data, caller), names)
}
