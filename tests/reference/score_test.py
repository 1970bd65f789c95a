"""The test of independence by rank residuals, from its definition."""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Array = NDArray[np.float64]


def martingale_residuals(time: Array, event: Array, weights: Array) -> tuple[Array, Array]:
    residuals, variances, survival = np.zeros(len(time)), np.zeros(len(time)), 1.0
    for t in np.unique(time[event]):
        at_risk, fails = time >= t, (time == t) & event
        hazard = weights @ fails / (weights @ at_risk)
        residuals += survival * (fails - at_risk * hazard)
        variances += survival**2 * at_risk * hazard * (1 - hazard)
        survival *= 1 - hazard
    return residuals, residuals**2 if event.all() else variances


def turnbull(left: Array, right: Array, weights: Array) -> tuple[Array, Array]:
    """F at each subject's two ends, by the self-consistency algorithm. No time is exact."""
    points = np.unique(right)
    allows = (left[:, None] < points) & (points <= right[:, None])
    masses = np.full(len(points), 1 / len(points))
    for _ in range(20_000):
        masses *= (weights / (allows @ masses)) @ allows / weights.sum()
    return (points <= left[:, None]) @ masses, (points <= right[:, None]) @ masses


def is_at_visits(left: Array, right: Array) -> bool:
    return bool(np.any((left < right) & np.isfinite(right)))


def residuals_and_variances(left: Array, right: Array, weights: Array) -> tuple[Array, Array]:
    if not is_at_visits(left, right):
        return martingale_residuals(left, left == right, weights)
    residuals = 1 - sum(turnbull(left, right, weights))
    return residuals, residuals**2


def terms_and_cumulants(x: Array, y: Array, weights: Array) -> tuple[Array, float, float]:
    """For one stratum. Each time has a row of left ends and a row of right ends."""
    (mx, vx), (my, vy) = (residuals_and_variances(*time, weights) for time in (x, y))
    n, terms = len(weights), weights * mx * my
    variance = weights**2 @ (vx * vy)
    skew = weights @ mx**3 / (weights @ vx) * (weights @ my**3) / (weights @ vy)
    skew *= weights**3 @ (vx * vy) / variance
    if np.ptp(weights) > 0:
        variance = max(variance, terms @ terms)
    if is_at_visits(*x) or is_at_visits(*y):
        variance = max(variance, n * np.average(vx, 0, weights) * np.average(vy, 0, weights))
    return terms, variance * n / (n - 1), skew * variance * n / (n - 1)


def p_value(
    x: Array,
    y: Array,
    weights: Array | None = None,
    strata: Array | None = None,
    cluster: NDArray[np.int64] | None = None,
) -> float:
    n = x.shape[1]
    weights = np.ones(n) if weights is None else weights * weights.sum() / (weights @ weights)
    strata = np.zeros(n) if strata is None else strata
    terms, variance, third = np.zeros(n), 0.0, 0.0
    for stratum in np.unique(strata):
        own = strata == stratum
        terms[own], *cumulants = terms_and_cumulants(x[:, own], y[:, own], weights[own])
        variance, third = variance + cumulants[0], third + cumulants[1]
    degrees = np.inf
    if cluster is not None:
        effect = max(1, (np.bincount(cluster, terms) ** 2).sum() / (terms @ terms))
        variance, third, degrees = variance * effect, third * effect**2, len(set(cluster)) - 1
    skew = third / variance
    deviance = terms.sum() ** 2 / variance
    if abs(skew) > 1e-7:
        # The mean can be huge, and the deviance is a small difference.
        mean = Decimal(variance / skew**2)
        count = max(Decimal(0), mean + Decimal(terms.sum() / skew))
        if count < mean:
            count = min(mean, count + Decimal("0.5"))
        deviance = float(2 * (count * (count / mean).ln() - count + mean))
    return float(2 * stats.t.sf(np.sqrt(deviance), degrees))
