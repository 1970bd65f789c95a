# The methods for broom, under its names.

# nolint start: object_name_linter.
tidy.censtau <- function(x, conf.int = FALSE, conf.level = x$level[1], exponentiate = FALSE, ...) {
  table <- data.frame(
    group = x$group, term = if (is_regression(x)) x$x else paste(x$x, "x", x$y),
    estimate = x$estimate, std.error = x$se,
    statistic = x$estimate / x$se, p.value = x$p_value
  )
  if (conf.int) table[c("conf.low", "conf.high")] <- unname(confint(x, level = conf.level))
  if (exponentiate) {
    if (!has_coefficients(x)) fail("only a regression's coefficients can be exponentiated")
    scaled <- intersect(c("estimate", "conf.low", "conf.high"), names(table))
    is_log <- x$measure == "coefficient"
    table[is_log, scaled] <- exp(table[is_log, scaled])
  }
  # mice::pool() keeps rows apart by `term` and `component`, and knows no `group`.
  if (anyNA(x$group)) table$group <- NULL else table$component <- table$group
  if (!has_coefficients(x)) table$statistic <- NULL
  as_tibble(table)
}

glance.censtau <- function(x, ...) {
  as_tibble(data.frame(
    method = x$method[1], se.method = x$se_method[1], nobs = nobs(x),
    n.omitted = sum(x$n_omitted[!duplicated(x$group)]),
    warnings = paste(unique(unlist(lapply(x$warnings, names))), collapse = ";")
  ))
}
# nolint end

has_coefficients <- function(fit) is_regression(fit) && !identical(fit$scale[1], "probability")

as_tibble <- function(table) structure(table, class = c("tbl_df", "tbl", "data.frame"))
