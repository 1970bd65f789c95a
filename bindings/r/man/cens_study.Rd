\name{cens_study}
\alias{cens_study}
\alias{cens_simulate}
\alias{plot.censtau_study}
\title{Simulated Cohorts, and Studies of Many}
\description{A cohort with a known tau; and the bias, coverage and power of methods over many.}
\usage{
cens_simulate(n = 200, ..., run = 0)
cens_study(n = 200, ..., runs = 500, methods = "auto", adjust = FALSE, run = 0)
}
\arguments{
  \item{n}{Subjects; for a study, one size or several.}
  \item{...}{The scenario: \code{design}, \code{copula}, \code{tau}, \code{margins},
    \code{y_factor}, \code{censored}, \code{follow_up}, \code{drop_out}, \code{lost_early},
    \code{visit_gap}, \code{first_visit}, \code{visits}, \code{effect} and \code{seed}. A study also takes the options
    of \code{\link{cens_tau}} for errors, censoring, imputing, smoothing and computing.}
  \item{run}{The number of the (first) cohort.}
  \item{runs}{How many cohorts.}
  \item{methods}{Methods of \code{cens_tau}, or \code{"gehan"}.}
  \item{adjust}{Whether to adjust for the covariates of \code{effect}.}
}
\value{A data frame. A cohort's times are \code{"x"} and \code{"y"}. A study has a row for each size
  and method, with Monte Carlo errors in the columns that end in \code{_mc}; \code{plot} draws its
  power.}
\examples{
plot(cens_study(c(30, 60, 120), tau = 0.2, runs = 100, threads = 1))
}
