# A call's data, as the list that the C code reads.

# Codes from 0, with the labels that occur: in a factor's own order, unless `sorted`.
as_codes <- function(values, name, sorted = FALSE) {
  if (anyNA(values)) fail_at(which(is.na(values))[1], name, "the value is missing")
  if (sorted && is.factor(values)) values <- as.character(values)
  levels <- sort(unique(values), method = "radix")
  structure(match(values, levels) - 1L, labels = as.character(levels))
}

# The columns of a formula's design matrix, and any cluster() term.
read_covariates <- function(formula, data) {
  terms <- stats::terms(formula, data = data)
  called <- vapply(as.list(attr(terms, "variables"))[-1], function(variable) {
    if (is.call(variable)) sub("^survival:+", "", deparse1(variable[[1]])) else ""
  }, "")
  refused <- intersect(called, c("strata", "offset", "frailty", "pspline", "ridge", "tt"))
  if (length(refused)) fail(sprintf("a formula cannot have %s()", refused[1]))
  frame <- stats::model.frame(terms, data, na.action = stats::na.pass)
  cluster <- which(called == "cluster")
  if (length(cluster) > 1) fail("a formula can have one cluster()")
  # Ranks know no intercept, so a factor always loses its first level.
  attr(terms, "intercept") <- 1L
  clustering <- if (length(cluster)) which(attr(terms, "factors")[cluster, ] > 0)
  if (length(clustering) > 1) fail("cluster() cannot be part of an interaction")
  ids <- if (length(cluster)) frame[[cluster]]
  frame[cluster] <- 0
  design <- stats::model.matrix(terms, droplevels(frame))
  kept <- which(!attr(design, "assign") %in% c(0, clustering))
  columns <- lapply(stats::setNames(kept, colnames(design)[kept]), function(k) unname(design[, k]))
  list(response = if (attr(terms, "response")) frame[[1]], columns = columns, cluster = ids)
}

# `call` and `caller` give the columns by, weights, cluster and probabilities, where it has them.
new_cohort <- function(times, data, closed, call, caller, covariates = NULL) {
  if (!isTRUE(closed) && !isFALSE(closed)) fail("closed must be TRUE or FALSE")
  column <- function(role) {
    values <- eval(call[[role]], data, caller)
    if (is.character(values) && length(values) == 1) column_of(data, values) else values
  }
  roles <- c("by", "weights", "cluster", "probabilities")
  cohort <- Filter(Negate(is.null), sapply(roles, column, simplify = FALSE))
  if (!is.null(covariates$cluster)) {
    if (!is.null(cohort$cluster)) fail("the clusters are given twice")
    cohort$cluster <- covariates$cluster
  }
  for (role in names(cohort)) {
    # The bootstrap takes clusters in order of their labels, as it does on the command line.
    cohort[[role]] <- switch(role,
      by = as_codes(cohort$by, role),
      cluster = as_codes(cohort$cluster, role, sorted = TRUE),
      as_numbers(cohort[[role]], role)
    )
  }
  times <- Map(function(time, name) as_time(time, name, data, closed), times, names(times))
  sizes <- c(
    unlist(lapply(unname(times), function(t) stats::setNames(lengths(t[1:2]), rep(t$name, 2)))),
    lengths(cohort), lengths(covariates$columns)
  )
  wrong <- which(sizes != sizes[1])[1]
  if (!is.na(wrong)) {
    fail(sprintf("'%s' has %d values for %d subjects", names(sizes)[wrong], sizes[wrong], sizes[1]))
  }
  c(cohort, list(subjects = sizes[[1]], times = times, covariates = covariates$columns))
}

# What to call a time, from the code that gave it. Surv(months, died) is "months".
name_of <- function(code, otherwise) {
  if (is.call(code) && length(code) > 1 && deparse1(code[[1]]) %in% c("Surv", "survival::Surv")) {
    code <- code[[2]]
  }
  if (is.language(code)) deparse1(code) else otherwise
}

# The arguments `roles` of a call, evaluated in the data and named as they were written.
times_in <- function(call, roles, data, caller) {
  written <- Filter(Negate(is.null), lapply(roles, function(role) call[[role]]))
  names <- Map(name_of, written, roles[seq_along(written)])
  stats::setNames(lapply(written, eval, data, caller), names)
}
