"""The test of independence by martingale residuals, from its definition."""

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

Array = NDArray[np.float64]


def residuals_and_variances(time: Array, event: Array) -> tuple[Array, Array]:
    residuals, variances, survival = np.zeros(len(time)), np.zeros(len(time)), 1.0
    for t in np.unique(time[event == 1]):
        at_risk, fails = time >= t, (time == t) & (event == 1)
        hazard = fails.sum() / at_risk.sum()
        residuals += survival * (fails - at_risk * hazard)
        variances += survival**2 * at_risk * hazard * (1 - hazard)
        survival *= 1 - hazard
    return residuals, residuals**2 if event.all() else variances


def p_value(x: Array, x_event: Array, y: Array, y_event: Array) -> float:
    (mx, vx), (my, vy) = residuals_and_variances(x, x_event), residuals_and_variances(y, y_event)
    score, variance = mx @ my, vx @ vy * len(x) / (len(x) - 1)
    skew = (mx**3).sum() / vx.sum() * (my**3).sum() / vy.sum()
    if abs(skew) < 1e-9:
        return float(stats.chi2.sf(score**2 / variance, 1))
    mean = variance / skew**2
    count = max(0.0, mean + score / skew)
    if count < mean:
        count = min(mean, count + 0.5)
    return float(stats.chi2.sf(2 * special.kl_div(count, mean), 1))
