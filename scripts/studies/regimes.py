"""Ways of observing event times that strain an estimator: rare events, unequal visits, and so on.

A regime turns latent times, a column for each, into intervals. It may look at each subject's arm.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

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


def followed_for(mean: float, by_arm: float = 0, shared: bool = True) -> Observe:
    """The second arm is followed for longer, by the factor 1 + `by_arm`."""

    def observe(random: np.random.Generator, times: Array, arm: Array) -> Ends:
        ends = random.uniform(0.5, 1.5, (len(times), 1 if shared else times.shape[1]))
        return censored_at(times, mean * ends * (1 + by_arm * arm[:, None]))

    return observe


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


def dated_at_scans(random: np.random.Generator, times: Array, arm: Array) -> Ends:
    """The first time is dated at the scan that found it, unless the second comes before that."""
    scan = 0.35 * np.ceil(times[:, 0] / 0.35) + random.normal(0, 0.02, len(times))
    dated = np.column_stack([np.minimum(scan, times[:, 1]), times[:, 1]])
    return followed_for(3)(random, dated, arm)


@dataclass(frozen=True)
class Regime:
    n: int
    observe: Observe
    # The follow-up covers this window.
    window: tuple[float, float] = (-inf, 1)
    # If this is given, the second arm has just so many subjects; otherwise it has half.
    in_arm: int | None = None
    # This is the correlation of successive subjects' normal scores.
    autocorrelation: float = 0
    # If this is given, times are recorded in completed units of this length.
    unit: float = 0
    # This share of subjects never has an event.
    cured: float = 0
    # A covariate's effect on both times is "linear", "curved" or a "step", or hazards "cross".
    effect: str = ""


def rare(n: int, share: float, in_arm: int | None = None) -> Regime:
    return Regime(n, followed_for(share), (-inf, share), in_arm)


REGIMES = {
    **{f"n = {n}": Regime(n, exact) for n in (2, 5, 10, 30)},
    "n = 15, censored": Regime(15, followed_for(1.5)),
    "heavy ties": Regime(100, exact, (-inf, 2), unit=1),
    "whole units": Regime(300, followed_for(1.5), unit=0.2),
    "shared censoring": Regime(200, followed_for(1.5)),
    "long follow-up": Regime(200, followed_for(4)),
    "unequal censoring": Regime(200, followed_for(1.5, shared=False)),
    "censoring by arm": Regime(200, followed_for(0.5, by_arm=4)),
    "a cured share": Regime(200, followed_for(3), (-inf, 1.5), cured=0.45),
    "10% events": rare(300, 0.1),
    "1% events": rare(2000, 0.01),
    "1 event": rare(100, 0.01),
    "3 events": rare(200, 0.015),
    "10 events": rare(200, 0.05),
    "10% detected": Regime(100, limits(2), (2.6, inf)),
    "70% detected": Regime(200, limits(0.3), (0.4, inf)),
    "limits by arm": Regime(200, limits(0.3, by_arm=3), (1.2, inf)),
    "shared visits": Regime(200, visits(6, 0.4)),
    "visits by arm": Regime(400, visits(3, 0.3, by_arm=1)),
    "two visits": Regime(400, visits(2, 0.5)),
    "one visit": Regime(200, visits(1, 0.8), (0.5, 1.1)),
    "one visit, later in an arm": Regime(300, visits(1, 0.7, by_arm=0.3), (0.5, 1.1)),
    "dated at scans": Regime(300, dated_at_scans),
    **{f"an arm of {size}": Regime(200, followed_for(1.5), in_arm=size) for size in (1, 3, 5, 10)},
    "an arm of 30, with 10% events": rare(300, 0.1, in_arm=30),
    "serial correlation 0.3": Regime(120, exact, autocorrelation=0.3),
    "serial correlation 0.6": Regime(120, exact, autocorrelation=0.6),
    "serial correlation, five years": Regime(60, exact, autocorrelation=0.6),
    "serial correlation, 70% detected": Regime(120, limits(0.3), autocorrelation=0.6),
    "a linear effect": Regime(300, followed_for(4), effect="linear"),
    "a curved effect": Regime(300, followed_for(4), effect="curved"),
    "a threshold": Regime(300, followed_for(4), effect="step"),
    "crossing hazards": Regime(300, followed_for(3), effect="cross"),
}
