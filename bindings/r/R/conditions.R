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

# `found` holds messages, named by their codes.
announce <- function(found, severity = attr(found, "severity")) {
  for (i in seq_along(found)) {
    code <- names(found)[i]
    text <- sprintf("%s [%s]", found[[i]], code)
    classes <- paste0("censtau_", c(code, "warning"))
    warning(warningCondition(text, code = code, severity = severity[i], class = classes))
  }
}

# Each cause once, saying which results it touches unless that is all.
labelled_warnings <- function(fit) {
  if (!any(lengths(fit$warnings))) {
    return(character())
  }
  found <- shown(list(results = each_result(fit)), "warnings")$columns
  where <- ifelse(nzchar(found$where), paste0(found$where, ": "), "")
  structure(paste0(where, found$message), names = found$code, severity = found$severity)
}
