"""Ways of observing event times that strain an estimator: rare events, unequal visits, and so on.

A regime turns latent times, a column for each, into intervals. It may look at each subject's arm.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Ends = tuple[Array, Array]
Observe = Callable[[np.random.Generator, Array, Array], Ends]


def censored_at(times: Array, ends: Array) -> Ends:
    return np.minimum(times, ends), np.where(times <= ends, times, np.inf)


def between(times: Array, visits: Array) -> Ends:
    """Each subject has a row of visits, at which all its times are seen."""
    time, visit = times[:, :, None], visits[:, None, :]
    left = np.where(visit < time, visit, 0).max(axis=2)
    return left, np.where(visit >= time, visit, np.inf).min(axis=2)


def exact(random: np.random.Generator, times: Array, arm: Array) -> Ends:
    return times, times


def heavy_ties(random: np.random.Generator, times: Array, arm: Array) -> Ends:
    return np.ceil(times), np.ceil(times)


def followed_for(mean: float, by_arm: float = 0, shared: bool = True) -> Observe:
    """The second arm is followed for longer, by the factor 1 + `by_arm`."""

    def observe(random: np.random.Generator, times: Array, arm: Array) -> Ends:
        ends = random.uniform(0.5, 1.5, (len(times), 1 if shared else times.shape[1]))
        return censored_at(times, mean * ends * (1 + by_arm * arm[:, None]))

    return observe


def whole_units(random: np.random.Generator, times: Array, arm: Array) -> Ends:
    left, right = followed_for(1.5)(random, times, arm)
    return np.ceil(5 * left) / 5, np.ceil(5 * right) / 5


def cured_share(random: np.random.Generator, times: Array, arm: Array) -> Ends:
    """The latest 45% of events never happen."""
    return followed_for(3)(random, np.where(times > -np.log(0.45), np.inf, times), arm)


def limits(lowest: float, by_arm: float = 0) -> Observe:
    def observe(random: np.random.Generator, times: Array, arm: Array) -> Ends:
        limit = lowest * random.choice([1, 1.3], (len(times), 1)) * (1 + by_arm * arm[:, None])
        return np.where(times < limit, -np.inf, times), np.maximum(times, limit)

    return observe


def visits(count: int, gap: float, by_arm: float = 0) -> Observe:
    def observe(random: np.random.Generator, times: Array, arm: Array) -> Ends:
        waits = gap * random.uniform(0.5, 1.5, (len(times), count)) * (1 + by_arm * arm[:, None])
        return between(times, np.cumsum(waits, axis=1))

    return observe


@dataclass(frozen=True)
class Regime:
    n: int
    observe: Observe
    # If this is given, the second arm has just so many subjects; otherwise it has half.
    in_arm: int | None = None
    # This is the correlation of successive subjects' normal scores.
    autocorrelation: float = 0
    # The times keep their Kendall's tau, so its interval can be judged where they are associated.
    keeps_tau: bool = True


REGIMES = {
    **{f"n = {n}": Regime(n, exact) for n in (3, 10, 30)},
    "n = 15, censored": Regime(15, followed_for(1.5)),
    "heavy ties": Regime(100, heavy_ties, keeps_tau=False),
    "whole units": Regime(300, whole_units, keeps_tau=False),
    "shared censoring": Regime(200, followed_for(1.5)),
    "unequal censoring": Regime(200, followed_for(1.5, shared=False)),
    "censoring by arm": Regime(200, followed_for(0.5, by_arm=4)),
    "a cured share": Regime(200, cured_share),
    "10% events": Regime(300, followed_for(0.1)),
    "1% events": Regime(2000, followed_for(0.01)),
    "3 events": Regime(200, followed_for(0.015)),
    "10% detected": Regime(100, limits(2)),
    "limits by arm": Regime(200, limits(0.3, by_arm=3)),
    "shared visits": Regime(200, visits(6, 0.4)),
    "visits by arm": Regime(400, visits(3, 0.3, by_arm=1)),
    "one visit": Regime(200, visits(1, 0.8)),
    "one visit, later in an arm": Regime(300, visits(1, 0.7, by_arm=0.3)),
    **{f"an arm of {size}": Regime(200, followed_for(1.5), in_arm=size) for size in (1, 3, 5, 10)},
    "an arm of 30, with 10% events": Regime(300, followed_for(0.1), in_arm=30),
    "serial correlation": Regime(120, exact, autocorrelation=0.6),
}
