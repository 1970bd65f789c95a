\name{cens_aft}
\alias{cens_aft}
\alias{cens_gehan_test}
\title{Gehan Rank Regression and Test}
\description{The accelerated failure time model, log T = x'b + error, under any censoring; and the
  test that a time has one distribution in several groups.}
\usage{
cens_aft(formula, data = NULL, ..., by = NULL, weights = NULL, cluster = NULL,
         closed = FALSE)
cens_gehan_test(y, by, data = NULL, weights = NULL, cluster = NULL, closed = FALSE)
}
\arguments{
  \item{formula}{On the left a \code{Surv} object, exact times or \code{cbind(left, right)}. It may
    have a \code{cluster()} term. A missing covariate is an error.}
  \item{y, data, by, weights, cluster, closed}{As for \code{\link{cens_tau}}.}
  \item{...}{\code{se} (\code{"sandwich"}, \code{"bootstrap"} or \code{"none"}), \code{replicates},
    \code{level}, \code{seed}, \code{identity} to model the time itself,
    \code{inverse_cluster_size} to weigh clusters equally, and where to compute.}
}
\value{A \code{\link[=censtau-object]{censtau}} object; for the test, a data frame of the groups
  whose attribute \code{details} holds \code{statistic} and \code{p_value}.}
\examples{
cohort <- cens_simulate(300, censored = 0.3, effect = 0.5, seed = 1)
cens_aft(cbind(y_left, y_right) ~ treated + score, cohort)
cens_gehan_test("y", treated, cohort)
}
