cens_simulate <- function(n = 200, ..., run = 0) {
  options <- c(new_options(list(...), c(scenario, "seed")), list(n = n))
  cohort <- list2DF(.Call(call_simulate, options, run)$columns)
  # Surv() takes NA for an open end.
  cohort[] <- lapply(cohort, function(column) replace(column, is.infinite(column), NA))
  cohort
}

cens_study <- function(n = 200, ..., runs = 500, methods = "auto", adjust = FALSE, run = 0) {
  options <- new_options(list(...), c(scenario, estimator))
  if (isTRUE(adjust)) options$adjust <- "log"
  methods <- as.character(methods)
  rows <- lapply(n, function(size) {
    each <- .Call(call_study_runs, c(options, n = size), run, runs, methods)
    lapply(split(list2DF(each$columns), seq_along(methods)), function(own) {
      cbind(n = size, new_frame(.Call(call_study_summary, own, each$details$truth, options)))
    })
  })
  table <- do.call(rbind, c(unlist(rows, recursive = FALSE), make.row.names = FALSE))
  structure(table, class = c("censtau_study", "data.frame"), seed = options$seed)
}

cens_devices <- function() {
  do.call(rbind, lapply(.Call(call_devices), list2DF))
}
