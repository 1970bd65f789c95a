cens_aft <- function(formula, data = NULL, ..., by = NULL, weights = NULL, cluster = NULL,
                     closed = FALSE) {
  call <- match.call()
  if (!inherits(formula, "formula") || length(formula) != 3) {
    fail("formula must have a time on its left, as in Surv(time, event) ~ age + arm")
  }
  options <- new_options(list(...), c("identity", "inverse_cluster_size", inference, computing))
  covariates <- read_covariates(formula, data)
  times <- stats::setNames(list(covariates$response), name_of(formula[[2]], "y"))
  cohort <- new_cohort(times, data, closed, call, parent.frame(), covariates)
  new_fit(.Call(call_aft, cohort, options), call, options$seed)
}

cens_gehan_test <- function(y, by, data = NULL, weights = NULL, cluster = NULL, closed = FALSE) {
  call <- match.call()
  if (missing(y) || missing(by)) fail("both y and by are needed")
  times <- times_in(call, "y", data, parent.frame())
  cohort <- new_cohort(times, data, closed, call, parent.frame())
  new_frame(.Call(call_gehan_test, cohort), "censtau_gehan_test")
}

print.censtau_gehan_test <- function(x, ...) {
  NextMethod()
  test <- attr(x, "details")
  cat(sprintf(
    "\nA score above 0 means later times.\nGehan's test: chi-squared %.2f on %g df, p %s\n",
    test$statistic, test$degrees_of_freedom, format.pval(test$p_value, 2)
  ))
  invisible(x)
}
