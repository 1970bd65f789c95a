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
announce <- function(found) {
  for (i in seq_along(found)) {
    code <- names(found)[i]
    text <- sprintf("%s [%s]", found[[i]], code)
    classes <- paste0("censtau_", c(code, "warning"))
    warning(warningCondition(text, code = code, class = classes))
  }
}

# Each distinct warning once, saying which results have it unless all do.
labelled_warnings <- function(fit) {
  messages <- unlist(fit$warnings)
  owners <- rep(labels_of(fit), lengths(fit$warnings))
  distinct <- messages[!duplicated(messages)]
  places <- split(owners, factor(messages, distinct))
  vapply(stats::setNames(seq_along(distinct), names(distinct)), function(k) {
    everywhere <- length(places[[k]]) == length(fit$estimate)
    paste0(if (!everywhere) paste0(paste(places[[k]], collapse = "; "), ": "), distinct[[k]])
  }, "")
}
