"""Checks on the answers for right-censored times, from their definitions."""

from collections.abc import Callable

import numpy as np
from peers import Array, Columns


def uncensored(time: Array, event: Array) -> Callable[[Array], Array]:
    """P(C >= t), by the reverse Kaplan-Meier estimate."""
    order = np.lexsort((-event, time))
    factors = 1 - (1 - event[order]) / np.arange(len(time), 0, -1)
    curve = np.concatenate([[1], np.cumprod(factors)])
    ordered = time[order]
    return lambda t: curve[np.searchsorted(ordered, t)]


def order(time: Array, event: Array) -> Array:
    """Entry (i, j) is 1 if i is before j and -1 if it is after."""
    before = (time[:, None] < time) & (event[:, None] == 1)
    return np.asarray(before.astype(np.int8) - before.T)


def sampled(c: Columns, design: str) -> float:
    """From ten million random pairs: a check on the answer where no peer can take every pair."""
    i, j = np.random.default_rng(1).integers(len(c["x"]), size=(2, 10**7))
    x, y, y_event = c["x"], c["y"], c["y_event"]
    x_event = c.get("x_event", np.ones_like(x))
    if design == "km":
        jump = y_event / uncensored(y, y_event)(y)
        gap = y - x
        return float(np.mean(jump[i] * jump[j] * np.sign((x[i] - x[j]) * (gap[i] - gap[j]))))
    score = np.ones(len(i))
    for time, event in ((x, x_event), (y, y_event)):
        score *= (time[i] < time[j]) * event[i] - (time[j] < time[i]) * event[j]
    m1, m2 = np.minimum(x[i], x[j]), np.minimum(y[i], y[j])
    if design == "truncated":
        weight = 1.0 * (np.maximum(x[i], x[j]) <= m2)
    elif design == "semicompeting":
        weight = uncensored(y, y_event)(m2) ** -2
    else:
        weight = uncensored(np.maximum(x, y), x_event * y_event)(np.maximum(m1, m2)) ** -2
    return float(score @ weight / (np.abs(score) @ weight))


def bootstrap_se(estimator: Callable[[Columns], float], c: Columns, replicates: int) -> float:
    rng = np.random.default_rng(1)
    draws = (rng.integers(len(c["x"]), size=len(c["x"])) for _ in range(replicates))
    return float(np.std([estimator({k: v[d] for k, v in c.items()}) for d in draws], ddof=1))
