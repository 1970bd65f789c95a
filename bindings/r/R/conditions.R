# The library's errors and warnings, as R's conditions.

# `cause` is the interrupt, or the error such as a time limit's, that cancelled a call.
fail <- function(message, row = NA_real_, cause = NULL) {
  if (inherits(cause, "error")) stop(cause)
  if (!is.null(cause)) {
    signalCondition(structure(list(message = message), class = c("interrupt", "condition")))
    invokeRestart("abort")
  }
  stop(errorCondition(message, row = row, class = "censtau_error"))
}

fail_at <- function(row, name, cause) {
  fail(sprintf("row %d, column '%s': %s", row, name, cause), row)
}

# Issues a warning for each of `messages`, which are named by their codes.
announce <- function(messages, severity = attr(messages, "severity")) {
  for (i in seq_along(messages)) {
    code <- names(messages)[i]
    text <- sprintf("%s [%s]", messages[[i]], code)
    classes <- paste0("censtau_", c(code, "warning"))
    warning(warningCondition(text, code = code, severity = severity[i], class = classes))
  }
}

# Gives one message for each cause, naming the results that it affects unless it affects all.
labelled_warnings <- function(fit) {
  if (!any(lengths(fit$warnings))) {
    return(character())
  }
  causes <- shown(list(results = each_result(fit)), "warnings")$columns
  where <- ifelse(nzchar(causes$where), paste0(causes$where, ": "), "")
  structure(paste0(where, causes$message), names = causes$code, severity = causes$severity)
}
