associate <- function(times, data, closed, adjust, call, caller, given) {
  allowed <- c("design", "method", "gap", "earliest", "identity", estimator)
  options <- new_options(given, allowed)
  covariates <- NULL
  if (!is.null(adjust)) {
    if (!inherits(adjust, "formula") || length(adjust) != 2) {
      fail("adjust must be a formula such as ~ age + sex")
    }
    covariates <- read_covariates(adjust, data)
    options$adjust <- if (isTRUE(options[["identity"]])) "identity" else "log"
  } else if (isTRUE(options[["identity"]])) {
    fail("identity needs adjust")
  }
  cohort <- new_cohort(times, data, closed, call, caller, covariates)
  new_fit(.Call(call_matrix, cohort, options), call, options$seed)
}

cens_tau <- function(x, y, data = NULL, ..., by = NULL, weights = NULL, cluster = NULL,
                     adjust = NULL, probabilities = NULL, closed = FALSE) {
  call <- match.call()
  times <- times_in(call, c("x", "y"), data, parent.frame())
  given <- list(...)
  if (length(times) < 2) {
    if (!identical(attr(times[[1]], "type"), "counting")) {
      fail("y is needed, unless x is Surv(entry, exit, event)")
    }
    times <- split_counting(times[[1]])
    if (is.null(given[["design"]])) given$design <- "truncated"
  }
  associate(times, data, closed, adjust, call, parent.frame(), given)
}

cens_matrix <- function(times, data = NULL, ..., by = NULL, weights = NULL, cluster = NULL,
                        adjust = NULL, closed = FALSE) {
  call <- match.call()
  times <- eval(call$times, data, parent.frame())
  if (!is.list(times) && !is.character(times) || length(times) < 2) {
    fail("times must be a list, or a character vector, of two or more times")
  }
  times <- as.list(times)
  own <- if (is.null(names(times))) rep("", length(times)) else names(times)
  names(times) <- ifelse(own == "", paste0("t", seq_along(times)), own)
  associate(times, data, closed, adjust, call, parent.frame(), list(...))
}

cens_local <- function(x, y, data = NULL, ..., at = NULL, by = NULL, weights = NULL,
                       cluster = NULL, closed = FALSE) {
  call <- match.call()
  options <- new_options(list(...), c("design", "earliest", "level", smoothing, computing))
  times <- times_in(call, c("x", "y"), data, parent.frame())
  if (length(times) < 2) fail("both x and y are needed")
  cohort <- new_cohort(times, data, closed, call, parent.frame())
  points <- if (is.null(at)) data.frame(x = double(), y = double()) else as.data.frame(at)
  if (ncol(points) != 2) fail("at must have two columns: the points' x and y")
  points <- lapply(points, as_numbers, "at")
  new_frame(.Call(call_local, cohort, options, points[[1]], points[[2]]), "censtau_local")
}

cens_npmle <- function(x, y, data = NULL, ..., weights = NULL, closed = FALSE) {
  call <- match.call()
  options <- new_options(list(...), c("design", "earliest", computing))
  times <- times_in(call, c("x", "y"), data, parent.frame())
  if (length(times) < 2 && !all(options[["design"]] == "parallel")) fail("this design needs y")
  cohort <- new_cohort(times, data, closed, call, parent.frame())
  new_frame(.Call(call_npmle, cohort, options), "censtau_npmle")
}

cens_compare <- function(fit) {
  if (!inherits(fit, "censtau")) fail("fit must come from cens_tau, cens_matrix or cens_aft")
  new_frame(.Call(call_compare, each_result(fit)))
}
