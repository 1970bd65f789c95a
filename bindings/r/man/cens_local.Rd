\name{cens_local}
\alias{cens_local}
\alias{cens_npmle}
\alias{plot.censtau_local}
\alias{plot.censtau_npmle}
\title{Local Association, and the Nonparametric Distribution}
\description{\code{cens_local} gives the cross ratio, local tau and density of the smooth fit.
  \code{cens_npmle} gives the maximum-likelihood distribution of one time or of two.}
\usage{
cens_local(x, y, data = NULL, ..., at = NULL, by = NULL, weights = NULL,
           cluster = NULL, closed = FALSE)
cens_npmle(x, y, data = NULL, ..., weights = NULL, closed = FALSE)
}
\arguments{
  \item{x, y, data, by, weights, cluster, closed}{As for \code{\link{cens_tau}}. The NPMLE of one
    time has no \code{y}.}
  \item{at}{Points, as a list, matrix or data frame of their x and y. By default, a grid.}
  \item{...}{\code{design}, \code{earliest} and where to compute; for \code{cens_local}, also
    \code{level} and the smooth fit's options.}
}
\value{A data frame with a \code{plot} method, and the attributes \code{details} and
  \code{warnings}. Local measures are \code{NA} where too few subjects are nearby.}
\examples{
cohort <- cens_simulate(300, tau = 0.4, visit_gap = 0.3, seed = 1)
plot(cens_local("x", "y", cohort, at = list(1, seq(0.5, 1.5, 0.25))))
plot(cens_npmle("x", data = cohort))
}
