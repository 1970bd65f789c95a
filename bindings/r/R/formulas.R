# Covariates from a formula, as R's own regressions take them.

max_levels <- 100

called_in <- function(terms) {
  vapply(as.list(attr(terms, "variables"))[-1], function(variable) {
    if (is.call(variable)) sub("^\\w+:+", "", deparse1(variable[[1]])) else ""
  }, "")
}

refuse_unsupported <- function(terms) {
  called <- called_in(terms)
  refused <- grep("^(strata|offset|frailty(\\..*)?|pspline|ridge|tt)$", called, value = TRUE)
  if (length(refused)) fail(sprintf("a formula cannot have %s()", refused[1]))
  if (sum(called == "cluster") > 1) fail("a formula can have one cluster()")
  clustered <- if (any(called == "cluster")) attr(terms, "factors")[called == "cluster", ] > 0
  if (any(attr(terms, "order")[clustered] > 1)) fail("cluster() cannot be part of an interaction")
}

# Returns a column's distinct values as the library reads them, with NA for missing-value codes.
as_read <- function(distinct, name, missing) {
  cohort <- list(
    subjects = length(distinct), settings = missing,
    times = list(as_time(double(length(distinct)), "time", FALSE)),
    roles = list(list(type = "required", cells = as_cells(distinct, name, TRUE)))
  )
  if (!is.numeric(distinct)) cohort$roles[[1]]$type <- "groups"
  rows <- .Call(call_rows, cohort, 0L)$columns
  read <- if (is.numeric(distinct)) distinct[rows$row + 1] else rows$group
  read[match(seq_along(distinct), rows$row + 1)]
}

is_categorical <- function(values) is.factor(values) || is.character(values) && is.null(dim(values))

# Makes a factor, merging labels that differ only in spacing or Unicode form. Contrasts are kept.
as_levels <- function(values, name, missing) {
  distinct <- if (is.factor(values)) paste(levels(values)) else unique(c(unclass(values)))
  labels <- as_read(distinct, name, missing)
  levels <- unique(labels[!is.na(labels)])
  codes <- if (is.factor(values)) as.integer(values) else match(c(unclass(values)), distinct)
  # Text is in the locale's order, as in any formula.
  if (!is.factor(values)) levels <- sort(levels)
  structure(factor(labels[codes], levels, ordered = is.ordered(values)),
    contrasts = attr(values, "contrasts")
  )
}

# read.csv takes numbers for text if some are codes such as #N/A.
as_numbers_if_coded <- function(values, name, missing) {
  distinct <- unique(values[!is.na(values)])
  numbers <- suppressWarnings(as.numeric(distinct))
  if (!anyNA(numbers) || all(is.na(numbers))) {
    return(values)
  }
  coded <- is.na(as_read(distinct, name, missing))
  if (anyNA(numbers[!coded])) values else replace(numbers, coded, NA)[match(values, distinct)]
}

without_codes <- function(values, name, missing) {
  if (is.character(values) && is.null(dim(values))) {
    return(as_numbers_if_coded(values, name, missing))
  }
  if (length(missing) && is.numeric(values) && is.null(dim(values))) {
    distinct <- unique(values)
    values[values %in% distinct[is.na(as_read(distinct, name, missing))]] <- NA
  }
  values
}

# Returns the model frame of the formula's right side, with no rows dropped.
formula_frame <- function(formula, data, missing) {
  if (length(formula) == 3 && is.character(formula[[2]])) formula[[2]] <- NULL
  terms <- stats::delete.response(stats::terms(formula, data = data))
  refuse_unsupported(terms)
  variables <- as.list(attr(terms, "variables"))[-1]
  computed <- unlist(lapply(variables[called_in(terms) != "cluster"], all.vars))
  data <- for_computing(data, computed)
  for (name in if (is.list(data)) intersect(computed, names(data))) {
    data[[name]] <- without_codes(data[[name]], name, missing)
  }
  frame <- stats::model.frame(terms, data, na.action = stats::na.pass)
  frame[] <- lapply(frame, as_factor_if_labelled)
  frame
}

# As in a file, a column with a label for every value holds categories. Two values give the same fit
# as numbers, and keep the column's name.
as_factor_if_labelled <- function(values) {
  labels <- if (inherits(values, "haven_labelled")) sort(attr(values, "labels"))
  seen <- if (length(labels)) stats::na.omit(unique(c(unclass(values))))
  if (length(seen) < 3 || !all(seen %in% labels)) {
    return(values)
  }
  factor(c(unclass(values)), labels, names(labels))
}

# Tells the library that a row must have every variable, and which one names the clusters.
frame_roles <- function(frame) {
  clusters <- called_in(attr(frame, "terms")) == "cluster"
  lapply(which(vapply(frame, function(variable) is.null(dim(variable)), NA)), function(k) {
    cells <- as_cells(frame[[k]], names(frame)[k], clusters[k])
    list(type = if (clusters[k]) "clusters" else "required", cells = cells)
  })
}

used_levels <- function(values, name, used) {
  kept <- factor(values, levels(values)[levels(values) %in% values[used]])
  if (nlevels(kept) < 2) fail(sprintf("the covariate '%s' is constant", name))
  if (nlevels(kept) > max_levels) {
    fail(sprintf(
      "the covariate '%s' has %d levels, and the limit is %d", name, nlevels(kept), max_levels
    ))
  }
  contrasts <- attr(values, "contrasts")
  if (is.matrix(contrasts) && nrow(contrasts) != nlevels(kept)) {
    fail(sprintf("the contrasts of '%s' are for levels that no row in use has", name))
  }
  structure(kept, contrasts = contrasts)
}

# Returns the columns of the design matrix. A level that occurs only in omitted rows is dropped.
design_columns <- function(frame, cohort, contrasts) {
  terms <- attr(frame, "terms")
  cluster <- which(called_in(terms) == "cluster")
  frame[cluster] <- 0
  factors <- names(frame)[vapply(frame, is_categorical, NA)]
  used <- if (length(factors)) with_partner_rows(complete_rows(cohort), cohort)
  for (name in factors) {
    missing <- cohort$settings[names(cohort$settings) == "missing"]
    frame[[name]] <- used_levels(as_levels(frame[[name]], name, missing), name, used)
  }
  # Ranks cannot identify an intercept, so a factor has a reference level even with `- 1`.
  attr(terms, "intercept") <- 1L
  clustering <- if (length(cluster)) which(attr(terms, "factors")[cluster, ] > 0)
  design <- stats::model.matrix(terms, frame, contrasts.arg = contrasts)
  kept <- which(!attr(design, "assign") %in% c(0, clustering))
  names <- c(as_utf8(as.character(colnames(design)[kept]), "names"))
  lapply(stats::setNames(kept, names), function(k) unname(design[, k]))
}
