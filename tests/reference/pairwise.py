"""Trends, partial tau, truncation and rank regression, pair by pair."""

import bisect
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse


class Time(NamedTuple):
    left: np.ndarray
    right: np.ndarray
    strict: bool = False  # Whether a censored time is below its right end, and never at it.

    def take(self, rows):
        return Time(self.left[rows], self.right[rows], self.strict)

    def less(self, values):
        return Time(self.left - values, self.right - values, self.strict)


def exact(values):
    return Time(values, values)


def order(time):
    """1 where the row's subject is surely before the column's, and -1 where after."""
    point = time.left == time.right
    touching = ~point[None, :] | (time.strict & ~point[:, None])
    right, left = time.right[:, None], time.left[None, :]
    before = (right < left) | ((right == left) & touching)
    return before.astype(float) - before.T


def pair_weights(n, weights=None, strata=None):
    """Each pair once."""
    products = np.ones((n, n)) if weights is None else np.outer(weights, weights)
    return np.triu(products if strata is None else products * np.equal.outer(strata, strata), 1)


def score(x, y, pairs):
    return (order(x) * order(y) * pairs).sum()


def oakes(x, y, pairs):
    return score(x, y, pairs) / pairs.sum()


def partial_tau(x, y, z, pairs):
    xy, xz, yz = oakes(x, y, pairs), oakes(x, z, pairs), oakes(y, z, pairs)
    return (xy - xz * yz) / np.sqrt((1 - xz**2) * (1 - yz**2))


def jackknife(statistic, pairs, units):
    """The standard error of a function of the pairs' weights."""
    left_out = [statistic(pairs * np.outer(units != u, units != u)) for u in np.unique(units)]
    return np.sqrt((len(left_out) - 1) * np.var(left_out))


def first_slope_with_score_at_most(level, x, y, pairs):
    with np.errstate(all="ignore"):
        falls = np.subtract.outer(y.left, y.right) / np.subtract.outer(x, x)
    falls = np.unique(falls[np.isfinite(falls)].round(11))
    between = np.r_[falls[0] - 1, (falls[1:] + falls[:-1]) / 2, falls[-1] + 1]
    found = bisect.bisect_left(
        between, True, key=lambda slope: bool(score(exact(x), y.less(slope * x), pairs) <= level)
    )
    return np.r_[-np.inf, falls, np.inf][found]


def both_in_both_windows(values, lower, upper):
    inside = (lower[:, None] <= values) & (values <= upper[:, None])
    return np.triu(inside & inside.T, 1)


def both_ends_statistic(values, lower, upper):
    """Martin and Betensky's."""
    n, comparable = len(values), both_in_both_windows(values, lower, upper)
    scores = [
        order(exact(values)) * order(exact(end)) * (comparable + comparable.T)
        for end in (lower, upper)
    ]
    spread = [[(a.sum(1) * b.sum(1) - (a * b).sum(1)).sum() for a in scores] for b in scores]
    means = np.array([own.sum() for own in scores]) / (n * (n - 1))
    return n / 4 * means @ np.linalg.pinv(spread) @ means * n * (n - 1) * (n - 2)


def entry_weighted_tau(entry, leaving, event, weights, events_only):
    """Austin and Betensky's, with an event before a censoring at the same time."""
    losses = np.unique(leaving[~event & (entry < leaving)])
    hazards = np.array(
        [
            weights[~event & (entry < s) & (leaving == s)].sum()
            / weights[(entry < s) & ((leaving > s) | (~event & (leaving == s)))].sum()
            for s in losses
        ]
    )
    at_entry = np.exp(-(losses <= entry[:, None]).dot(hazards))
    at_exit = np.exp(-(losses < leaving[:, None]).dot(hazards))
    at_entry = np.maximum(at_entry, at_exit)  # An event at entry cannot be missed.
    later = order(Time(leaving, np.where(event, leaving, np.inf)))
    usable = (later != 0) | (np.equal.outer(leaving, leaving) & np.outer(event, event))
    usable &= np.maximum.outer(entry, entry) <= np.minimum.outer(leaving, leaving)
    chance = np.outer(at_exit, at_exit) if events_only else np.maximum.outer(at_exit, at_exit) ** 2
    pairs = usable * pair_weights(len(entry), weights * at_entry * (event | ~np.bool(events_only)))
    return (order(exact(entry)) * later * pairs / chance).sum() / (pairs / chance).sum()


def logrank_statistic(residuals, event, covariates):
    total, variance = 0, 0
    for i in np.flatnonzero(event):
        at_risk = covariates[residuals >= residuals[i]]
        total += covariates[i] - at_risk.mean(0)
        variance += np.atleast_2d(np.cov(at_risk.T, ddof=0)) if len(at_risk) > 1 else 0
    return total @ np.linalg.solve(variance, total)


def standardised(covariates):
    return (covariates - covariates.mean(0)) / covariates.std(0, ddof=1)


def gehan_loss(residuals, weights):
    disorder = np.maximum(0, np.subtract.outer(residuals.left, residuals.right))
    return weights @ disorder @ weights / weights.sum() ** 2


def lasso_by_linear_program(time, covariates, weights, penalty):
    """The least objective, and coefficients that reach it."""
    above, below = np.nonzero(np.outer(np.isfinite(time.left), np.isfinite(time.right)))
    apart = sparse.csr_array(covariates[above] - covariates[below])
    terms = covariates.shape[1]
    shares = weights[above] * weights[below] / weights.sum() ** 2
    # The dual: each pair counts for up to its share, and no term pulls by more than the penalty.
    found = optimize.linprog(
        time.right[below] - time.left[above],
        sparse.vstack([apart.T, -apart.T]),
        np.full(2 * terms, penalty),
        bounds=np.column_stack([0 * shares, shares]),
    )
    return -found.fun, found.ineqlin.marginals[terms:] - found.ineqlin.marginals[:terms]
