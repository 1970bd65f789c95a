\name{cens_tau}
\alias{cens_tau}
\alias{cens_matrix}
\title{Kendall's Tau of Censored Event Times}
\description{The association of two event times, or of every pair of several.}
\usage{
cens_tau(x, y, data = NULL, ..., by = NULL, weights = NULL, cluster = NULL,
         adjust = NULL, probabilities = NULL, closed = FALSE)
cens_matrix(times, data = NULL, ..., by = NULL, weights = NULL, cluster = NULL,
            adjust = NULL, closed = FALSE)
}
\arguments{
  \item{x, y}{Times, looked up in \code{data} first. A time is a \code{Surv} object of type right,
    left, interval or interval2; a vector of exact times; two columns of left and right ends, with
    \code{NA} for an open end; \code{\link{cens_intervals}}, for detection limits; or a string: a column's name, \code{"left..right"},
    \code{"time:event"}, or a stem that stands for \code{"stem_left..stem_right"}. For truncation,
    \code{x} may be \code{Surv(entry, exit, event)}, without \code{y}.}
  \item{times}{A list of times, or a character vector.}
  \item{data}{A data frame.}
  \item{...}{Options, described below.}
  \item{by}{Groups to analyse apart. This and the next two are looked up in \code{data}.}
  \item{weights}{Sampling weights.}
  \item{cluster}{Subjects that share a value are dependent.}
  \item{adjust}{A one-sided formula: the association is then that beyond these covariates.}
  \item{probabilities}{For the method \code{"km"}, each subject's probability of the second event.}
  \item{closed}{Whether intervals are [left, right], as for discrete time, and not (left, right].}
}
\section{Options}{
  \describe{
    \item{\code{design}}{\code{"parallel"} (the default) for two times on their own clocks;
      \code{"serial"} for a first time and the gap to a second, both counted from entry unless
      \code{gap = TRUE}; \code{"truncated"}; or \code{"semicompeting"}, where y censors x.}
    \item{\code{method}}{By default the first that suits the data of \code{"kendall"}, \code{"ipcw"}
      and \code{"smooth"}, or \code{"conditional"} under truncation. The others are
      \code{"imputed"}, \code{"oakes"}, \code{"midpoint"}, \code{"km"}, \code{"km-logistic"},
      \code{"km-tree"} and \code{"km-forest"}.}
    \item{\code{measure}}{\code{"tau"}, or \code{"rho"} for Spearman's.}
    \item{\code{se}, \code{replicates}, \code{level}}{\code{"jackknife"}, \code{"bootstrap"},
      \code{"delta"}, \code{"profile"} or \code{"none"}; the bootstrap's size; and the confidence level.}
    \item{\code{seed}}{Drawn from R's generator unless given, so \code{set.seed} governs it. The
      command line's default is 1.}
    \item{\code{censoring}}{For \code{"ipcw"}: \code{"common"}, \code{"independent"} or
      \code{"general"}. By default it is common where the data allows, and otherwise general.}
    \item{\code{earliest}}{No left-censored event is before this time.}
    \item{\code{imputations}, \code{impute_from}}{For \code{"imputed"}: how many, and
      \code{"npmle"} or \code{"smooth"}.}
    \item{\code{identity}}{With \code{adjust}, regress the times and not their logarithms.}
    \item{\code{grid}, \code{grid_range}, \code{penalty}, \code{scale}, \code{basis}}{Fix parts of
      the smooth fit. The first three are for both times, or for x and then y.}
    \item{\code{backend}, \code{device}, \code{threads}, \code{simd}}{Where to compute.}
  }
}
\value{A \code{\link[=censtau-object]{censtau}} object. Each reason to doubt it is a warning of class
  \code{censtau_warning}, with a stable \code{code}. Errors in the data have the class
  \code{censtau_error}, and a \code{row}.}
\examples{
cohort <- cens_simulate(300, tau = 0.4, visit_gap = 0.3, seed = 1)
cens_tau("x", "y", cohort)
cens_matrix(c("mpg", "wt", "hp"), mtcars, by = am)
}
