# The options that `...` may hold. They are the command line's flags, and the library checks them.

computing <- c("backend", "device", "threads", "simd")
smoothing <- c("grid", "grid_range", "penalty", "scale", "basis")
inference <- c("se", "replicates", "level", "seed")
estimator <- c(
  inference, smoothing, computing, "measure", "censoring", "imputations", "impute_from"
)
scenario <- c(
  "design", "copula", "tau", "margins", "y_factor", "censored", "follow_up", "drop_out",
  "lost_early", "visit_gap", "first_visit", "visits", "effect"
)

# The value for one axis, of an option that takes `each` numbers for both or for x and then y.
for_axis <- function(options, name, axis, each = 1) {
  values <- options[[name]]
  if (!length(values) %in% c(0, each, 2 * each)) {
    fail(sprintf("%s takes %d or %d numbers", name, each, 2 * each))
  }
  values[seq_len(each) + (axis - 1) * (length(values) - each)]
}

new_options <- function(given, allowed) {
  named <- if (is.null(names(given))) rep("", length(given)) else names(given)
  unknown <- setdiff(named, allowed)
  if (length(unknown)) {
    fail(sprintf("there is no option '%s'; the options are %s", unknown[1], toString(allowed)))
  }
  if ("seed" %in% allowed && is.null(given[["seed"]])) {
    given$seed <- sample.int(.Machine$integer.max, 1)
  }
  axes <- lapply(c(smooth_x = 1, smooth_y = 2), function(axis) {
    range <- for_axis(given, "grid_range", axis, 2)
    list(
      grid = for_axis(given, "grid", axis), penalty = for_axis(given, "penalty", axis),
      grid_low = range[1], grid_high = range[2]
    )
  })
  c(given, axes)
}
