# Opens a plot over the ranges of x and y, with `defaults` unless `...` has its own.
open_plot <- function(x, y, defaults, ...) {
  given <- list(...)
  frame <- list(range(x, finite = TRUE), range(y, finite = TRUE), type = "n")
  do.call(graphics::plot, c(frame, given, defaults[setdiff(names(defaults), names(given))]))
}

# One line for each value of `by`, with dashed ones at `low` and `high`.
draw_lines <- function(x, y, by, type, low = NULL, high = NULL, corner = "bottomright") {
  rows <- split(seq_along(x), if (is.null(by)) "" else factor(by, unique(by)))
  for (k in seq_along(rows)) {
    own <- rows[[k]]
    graphics::lines(x[own], y[own], type = type, col = k)
    if (!is.null(low)) graphics::matlines(x[own], cbind(low, high)[own, ], lty = 2, col = k)
  }
  if (!is.null(by)) {
    graphics::legend(corner, names(rows), col = seq_along(rows), lty = 1, bty = "n")
  }
}

require_one_group <- function(table, what) {
  if (length(unique(table[["group"]])) > 1) {
    fail(paste(what, "can be drawn for one group only; take that group's rows"))
  }
}

# A censored value is a line over all that it may be. A dashed fit is only a bound.
plot_trend <- function(fit, ...) {
  x <- fit$observed$x
  y <- fit$observed$y
  group <- fit$observed$group
  logged <- fit$details[[1]]$scale == "log"
  if (logged) y[y <= 0] <- -Inf
  defaults <- list(xlab = fit$details[[1]]$against, ylab = fit$y[1], log = if (logged) "y" else "")
  open_plot(x, y, defaults, ...)
  edge <- graphics::par("usr")
  inside <- function(values, ends) pmin(pmax(values, ends[1]), ends[2])
  exact <- x[, 1] == x[, 2] & y[, 1] == y[, 2]
  x <- inside(x, edge[1:2])
  y <- inside(y, if (logged) 10^edge[3:4] else edge[3:4])
  graphics::segments(x[, 1], y[, 1], x[, 2], y[, 2], col = grDevices::adjustcolor(group, 0.3))
  graphics::points(x[exact, 1], y[exact, 1], pch = 16, col = group[exact])
  for (k in seq_along(unique(fit$group))) {
    bounds <- unlist(fit$details[[3 * k]][c("intercept_high", "intercept_low")])
    levels <- c(fit$estimate[3 * k], bounds)
    line <- levels[is.finite(levels)][1] + fit$estimate[3 * k - 1] * edge[1:2]
    graphics::lines(edge[1:2], if (logged) exp(line) else line, col = k, lty = 1 + is.na(levels[1]))
  }
  if (!anyNA(fit$group)) {
    graphics::legend("topleft", unique(fit$group), col = seq_len(k), lty = 1, bty = "n")
  }
  invisible(fit)
}

plot.censtau <- function(x, ...) {
  if (!is.null(x[["observed"]])) {
    return(plot_trend(x, ...))
  }
  fit <- x
  # One axis holds one kind of quantity: a trend's slopes, or a copula's taus.
  shown <- if (x$method[1] == "theil-sen") x$x == "slope" else x$measure == x$measure[1]
  each <- c("group", "x", "y", "measure", "estimate", "ci_low", "ci_high", "warnings", "details")
  x[each] <- lapply(unclass(x)[each], `[`, shown)
  labels <- labels_of(x)
  rows <- rev(seq_along(labels))
  width <- min(max(graphics::strwidth(labels, "inches")) + 0.4, graphics::par("din")[1] / 2)
  before <- graphics::par(mai = replace(graphics::par("mai"), 2, width))
  on.exit(graphics::par(before))
  title <- sprintf("%s (%s), %g%% interval", x$measure[1], x$method[1], 100 * x$level[1])
  defaults <- list(xlab = title, ylab = "", yaxt = "n")
  open_plot(c(0, x$estimate, x$ci_low, x$ci_high), c(rows - 0.5, rows + 0.5), defaults, ...)
  graphics::abline(v = 0, col = "grey")
  graphics::axis(2, rows, labels, las = 1)
  colour <- match(x$group, unique(x$group))
  graphics::segments(x$ci_low, rows, x$ci_high, col = colour)
  fill <- ifelse(lengths(x$warnings) > 0, "white", colour)
  graphics::points(x$estimate, rows, pch = 21, col = colour, bg = fill)
  invisible(fit)
}

plot.censtau_surface <- function(x, ...) {
  moving <- c("x", "y")[c(length(unique(x$x)), length(unique(x$y))) > 1]
  if (length(moving) < 2) {
    along <- c(moving, "y")[1]
    ends <- c(0, x$local_tau_low, x$local_tau_high)
    open_plot(x[[along]], ends, list(xlab = along, ylab = "local tau"), ...)
    draw_lines(x[[along]], x$local_tau, x[["group"]], "o", x$local_tau_low, x$local_tau_high)
  } else {
    require_one_group(x, "a grid")
    open_plot(x$x, x$y, list(xlab = "x", ylab = "y", main = "local tau"), ...)
    shade <- function(tau) grDevices::hcl.colors(41, "Blue-Red")[round(20 * tau) + 21]
    graphics::points(x$x, x$y, pch = 15, cex = 2, col = shade(x$local_tau))
    key <- seq(1, -1, by = -0.5)
    graphics::legend("topleft", format(key), fill = shade(key), bty = "n")
  }
  invisible(x)
}

plot.censtau_path <- function(x, ...) {
  labels <- list(xlab = "the window's upper end", ylab = "estimate within the window")
  open_plot(x$x_high, c(0, x$estimate, x$ci_low, x$ci_high, x[["model"]]), labels, ...)
  graphics::abline(h = 0, col = "grey")
  draw_lines(x$x_high, x$estimate, x[["group"]], "o", x$ci_low, x$ci_high)
  if ("model" %in% names(x)) graphics::points(x$x_high, x$model, pch = 4)
  invisible(x)
}

# At the middle one of the times of x.
plot.censtau_survival <- function(x, ...) {
  times <- sort(unique(x$x))
  own <- x[x$x == times[(length(times) + 1) %/% 2], ]
  sides <- c("after", "by")
  both <- function(end) unlist(own[paste0("y_after_x_", sides, end)], use.names = FALSE)
  by <- trimws(paste(own[["group"]], "x", rep(sides, each = nrow(own)), own$x))
  open_plot(own$y, 0:1, list(xlab = "y", ylab = "share without the event"), ...)
  draw_lines(rep(own$y, 2), both(""), by, "o", both("_low"), both("_high"), "bottomleft")
  invisible(x)
}

plot.censtau_distribution <- function(x, ...) {
  if ("y_left" %in% names(x)) {
    require_one_group(x, "a joint distribution")
    open_plot(c(x$x_left, x$x_right), c(x$y_left, x$y_right), list(xlab = "x", ylab = "y"), ...)
    edge <- graphics::par("usr")
    left <- pmax(x$x_left, edge[1])
    right <- pmin(x$x_right, edge[2])
    bottom <- pmax(x$y_left, edge[3])
    top <- pmin(x$y_right, edge[4])
    graphics::rect(left, bottom, right, top, border = "grey")
    size <- 3 * sqrt(x$mass / max(x$mass))
    graphics::points((left + right) / 2, (bottom + top) / 2, pch = 16, cex = size)
  } else {
    times <- if ("time" %in% names(x)) x$time else x$x_right
    open_plot(times, 0:1, list(xlab = "time", ylab = "share with the event"), ...)
    margin <- if (any(c("group", "margin") %in% names(x))) {
      trimws(paste(x[["group"]], x[["margin"]]))
    }
    shares <- if (is.null(margin)) cumsum(x$mass) else stats::ave(x$mass, margin, FUN = cumsum)
    draw_lines(times, shares, margin, "s")
  }
  invisible(x)
}

plot.censtau_study <- function(x, ...) {
  open_plot(x$n, 0:1, list(xlab = "subjects", ylab = "share of runs that reject"), ...)
  draw_lines(x$n, x$rejection, x$method, "o")
  invisible(x)
}

plot.censtau_penalties <- function(x, ...) {
  require_one_group(x, "a path")
  own <- x[order(x$lambda), ]
  terms <- as.matrix(own[startsWith(names(own), "b_")])
  scale <- if (min(x$lambda) > 0) "x" else ""
  defaults <- list(xlab = "lambda", ylab = "standardised coefficient", log = scale)
  open_plot(own$lambda, c(0, terms), defaults, ...)
  if (ncol(terms)) graphics::matlines(own$lambda, terms, lty = 1, col = seq_len(ncol(terms)))
  graphics::abline(v = own$lambda[own[["chosen"]] == 1], lty = 2, col = "grey")
  if (ncol(terms) %in% 1:8) {
    names <- substring(colnames(terms), 3)
    graphics::legend("bottomright", names, col = seq_along(names), lty = 1, bty = "n")
  }
  invisible(x)
}
