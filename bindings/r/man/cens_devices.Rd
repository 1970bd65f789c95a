\name{cens_devices}
\alias{cens_devices}
\title{What This Machine Can Compute On}
\description{The CPU, then each CUDA device, or one unusable row that says why there is none.}
\usage{cens_devices()}
\value{A data frame.}
\examples{cens_devices()}
