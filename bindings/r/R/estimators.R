# Made by scripts/generate from the library's table of estimators. Do not edit it.

cens_tau <- function(
    x,
    y,
    data = NULL,
    ...,
    by = NULL,
    weights = NULL,
    cluster = NULL,
    adjust = NULL,
    probabilities = NULL,
    closed = FALSE,
    design = "parallel",
    method = "auto",
    earliest = NULL,
    gap = FALSE,
    identity = FALSE,
    measure = "tau",
    se = "auto",
    replicates = NULL,
    level = 0.95,
    seed = NULL,
    censoring = "auto",
    grid = NULL,
    grid_range = NULL,
    penalty = NULL,
    scale = "auto",
    basis = NULL,
    imputations = 100,
    impute_from = "npmle",
    backend = "auto",
    device = 0,
    threads = NULL,
    simd = "auto") {
  call <- match.call()
  run_estimator("tau", call, environment(), parent.frame())
}

cens_matrix <- function(
    times,
    data = NULL,
    ...,
    by = NULL,
    weights = NULL,
    cluster = NULL,
    adjust = NULL,
    probabilities = NULL,
    closed = FALSE,
    design = "parallel",
    method = "auto",
    earliest = NULL,
    gap = FALSE,
    identity = FALSE,
    measure = "tau",
    se = "auto",
    replicates = NULL,
    level = 0.95,
    seed = NULL,
    censoring = "auto",
    grid = NULL,
    grid_range = NULL,
    penalty = NULL,
    scale = "auto",
    basis = NULL,
    imputations = 100,
    impute_from = "npmle",
    backend = "auto",
    device = 0,
    threads = NULL,
    simd = "auto") {
  call <- match.call()
  run_estimator("matrix", call, environment(), parent.frame())
}

cens_local <- function(
    x,
    y,
    data = NULL,
    ...,
    by = NULL,
    weights = NULL,
    cluster = NULL,
    closed = FALSE,
    at = NULL,
    at_x = NULL,
    at_y = NULL,
    design = "parallel",
    gap = FALSE,
    earliest = NULL,
    level = 0.95,
    grid = NULL,
    grid_range = NULL,
    penalty = NULL,
    scale = "auto",
    basis = NULL,
    backend = "auto",
    device = 0,
    threads = NULL,
    simd = "auto") {
  call <- match.call()
  run_estimator("local", call, environment(), parent.frame())
}

cens_npmle <- function(
    x,
    y,
    data = NULL,
    ...,
    weights = NULL,
    cluster = NULL,
    closed = FALSE,
    design = "parallel",
    earliest = NULL,
    backend = "auto",
    device = 0,
    threads = NULL,
    simd = "auto") {
  call <- match.call()
  run_estimator("npmle", call, environment(), parent.frame())
}

cens_aft <- function(
    formula,
    data = NULL,
    ...,
    by = NULL,
    weights = NULL,
    cluster = NULL,
    closed = FALSE,
    identity = FALSE,
    inverse_cluster_size = FALSE,
    se = "auto",
    replicates = NULL,
    level = 0.95,
    seed = NULL,
    backend = "auto",
    device = 0,
    threads = NULL,
    simd = "auto") {
  call <- match.call()
  run_estimator("aft", call, environment(), parent.frame())
}

cens_gehan_test <- function(
    y,
    by,
    data = NULL,
    weights = NULL,
    cluster = NULL,
    closed = FALSE) {
  call <- match.call()
  run_estimator("gehan-test", call, environment(), parent.frame())
}

cens_simulate <- function(
    n = 200,
    ...,
    design = "parallel",
    copula = "clayton",
    tau = 0.5,
    margins = "exponential",
    y_factor = 1,
    censored = 0,
    follow_up = NULL,
    drop_out = "common",
    lost_early = 0,
    visit_gap = NULL,
    first_visit = NULL,
    visits = NULL,
    effect = NULL,
    run = 0,
    seed = NULL) {
  call <- match.call()
  run_estimator("simulate", call, environment(), parent.frame())
}

cens_study <- function(
    n = 200,
    ...,
    runs = 500,
    methods = "auto",
    adjust = FALSE,
    design = "parallel",
    copula = "clayton",
    tau = 0.5,
    margins = "exponential",
    y_factor = 1,
    censored = 0,
    follow_up = NULL,
    drop_out = "common",
    lost_early = 0,
    visit_gap = NULL,
    first_visit = NULL,
    visits = NULL,
    effect = NULL,
    run = 0,
    seed = NULL,
    measure = "tau",
    se = "auto",
    replicates = NULL,
    level = 0.95,
    censoring = "auto",
    grid = NULL,
    grid_range = NULL,
    penalty = NULL,
    scale = "auto",
    basis = NULL,
    imputations = 100,
    impute_from = "npmle",
    backend = "auto",
    device = 0,
    threads = NULL,
    simd = "auto") {
  call <- match.call()
  run_estimator("study", call, environment(), parent.frame())
}
