"""A Clayton copula with shared Weibull margins for interval-censored eyes, fitted by SciPy."""

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

Array = NDArray[np.float64]


def clayton_weibull(left: Array, right: Array, covariates: Array) -> tuple[float, Array]:
    """The log-likelihood, and the observed information's errors. Each array has a row an eye."""
    scaled = (covariates - covariates.mean((0, 1))) / covariates.std((0, 1))
    with np.errstate(divide="ignore"):
        logs = np.log(np.maximum([left, right], 0))

    def loss(p: Array) -> float:
        theta = np.exp(p[2])
        with np.errstate(over="ignore"):
            powers = np.exp(theta * np.exp(np.exp(p[1]) * (logs - p[0]) + scaled @ p[3:]))
        corners = (powers[:, None, 0] + powers[None, :, 1] - 1) ** (-1 / theta)
        chance = corners[0, 0] - corners[0, 1] - corners[1, 0] + corners[1, 1]
        return -float(np.log(np.maximum(chance, 1e-300)).sum())

    start = np.zeros(3 + covariates.shape[2])
    start[0] = np.median(logs[np.isfinite(logs)])
    found = optimize.minimize(loss, start, method="BFGS")
    information = optimize.approx_fprime(
        found.x, lambda p: optimize.approx_fprime(p, loss, 1e-5), 1e-5
    )
    return -found.fun, np.sqrt(np.linalg.inv(information).diagonal())
