# Hands an answer back to the library, which shows it as its estimator declares.

shown <- function(answer, part) {
  answer$settings$syntax <- "r"
  .Call(call_show, answer, part)
}

handed_back <- function(answer) {
  if (inherits(answer, "censtau")) {
    return(list(results = each_result(answer), columns = observed_columns(answer)))
  }
  list(
    estimator = attr(answer, "estimator"), details = attr(answer, "details"),
    columns = lapply(answer, function(x) if (is.numeric(x)) as.double(x) else paste(x)),
    warning_parts = message_parts(attr(answer, "warnings"))
  )
}

# For warnings that are only messages, named by their codes.
message_parts <- function(messages) {
  lapply(seq_along(messages), function(w) list(code = names(messages)[w], message = messages[[w]]))
}

# A fit keeps its observed values as two matrices of ends, with the number of each row's group.
observed_in <- function(estimator, cohort, groups) {
  ends <- shown(list(estimator = estimator, cohort = cohort), "observed")$columns
  if (length(ends)) {
    list(
      x = cbind(ends$x_left, ends$x_right), y = cbind(ends$y_left, ends$y_right),
      group = match(c(ends$group, NA)[seq_along(ends$x_left)], groups)
    )
  }
}

observed_columns <- function(fit) {
  ends <- fit[["observed"]]
  if (!is.null(ends)) {
    c(
      list(x_left = ends$x[, 1], x_right = ends$x[, 2]),
      list(y_left = ends$y[, 1], y_right = ends$y[, 2]),
      if (!anyNA(fit$group)) list(group = unique(fit$group)[ends$group])
    )
  }
}

# Under do.call() a call holds the function and the subjects' data, which no report may quote.
call_text <- function(call, estimator) {
  is_short <- function(value) is.language(value) || (is.atomic(value) && length(value) <= 3)
  arguments <- lapply(as.list(call)[-1], function(value) if (is_short(value)) value else quote(...))
  called <- as.name(paste0("cens_", chartr("-", "_", estimator)))
  paste(deparse(as.call(c(called, arguments)), 90), collapse = "\n")
}

write_report <- function(file, answer, estimator, cohort, settings, call) {
  if (!is.character(file) || length(file) != 1) fail("report must be the name of one file")
  given <- c(handed_back(answer), list(cohort = cohort))
  given$estimator <- estimator
  given$settings <- c(settings, call = call_text(call, estimator))
  writeLines(shown(given, "report")$details$text, file, sep = "", useBytes = TRUE)
}
