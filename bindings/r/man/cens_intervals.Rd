\name{cens_intervals}
\alias{cens_intervals}
\title{Times With Strict or Closed Ends}
\description{A time whose ends are not all (left, right], such as a value below a detection limit.}
\usage{
cens_intervals(left, right, left_closed = FALSE, right_strict = FALSE)
}
\arguments{
  \item{left, right}{The ends, with \code{NA} for an open one. Equal ends are an exact time.}
  \item{left_closed}{Whether the time may be its left end, as in \code{>=12}: one value, or one a
    subject.}
  \item{right_strict}{Whether it is below its right end, as in \code{<1}, and so before an exact 1.}
}
\value{A time for \code{\link{cens_tau}} and the other functions.}
\examples{
level <- c(1, 1, 1, 2, 2, 5, 7)
below <- c(TRUE, TRUE, FALSE, TRUE, FALSE, FALSE, FALSE)
time <- cens_intervals(ifelse(below, NA, level), level, right_strict = TRUE)
cens_gehan_test(time, by = c(1, 1, 2, 1, 2, 2, 2))
}
