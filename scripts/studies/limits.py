"""Trends under falling detection limits, truncation and log-rank regression, against a known truth.

A cell is the test's type I error, then the coverage of an effect. Bold marks a missed aim.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from lab import Cohort, Lab, Table
from numpy.random import Generator
from numpy.typing import NDArray

RUNS = 2000
SIZES = (30, 200)
ERRORS: dict[str, Callable[[Generator, int], NDArray[Any]]] = {
    "normal": lambda random, n: random.normal(size=n),
    "heavy": lambda random, n: 0.7 * random.standard_t(2, n),
    "skewed": lambda random, n: random.exponential(size=n) - np.log(2),
}


def monitored(
    random: Generator,
    n: int,
    effect: float,
    errors: str = "normal",
    seasons: int = 1,
    shared: float = 0,
) -> Cohort:
    """Log values change by `effect` in all. The limit falls twice, and hides 70%, 45% and 20%."""
    season, year = np.arange(n) % seasons, np.arange(n) // seasons
    time = year / (year[-1] + 1)
    error = ERRORS[errors](random, n) + shared * random.normal(size=n)[year]
    value = np.exp(effect * (time - 0.5) + np.sin(2 * np.pi * season / seasons) + error)
    limit = np.exp([0.5, -0.1, -0.8])[(3 * time).astype(int)]
    below = value < limit
    reported, halved = (np.where(below, share * limit, value) for share in (1, 0.5))
    return {"time": time, "season": season, "y": reported, "below": below, "halved": halved}


def surveyed(random: Generator, n: int, effect: float) -> Cohort:
    """Two fluxes with upper and lower limits. y goes with z, and x with both or neither."""
    z, y_error, other = random.normal(size=(3, n))
    y = z + y_error
    x = effect * (z + y_error / 2) + other
    floor, ceiling = random.normal(-0.7, 0.5, n), random.normal(1.2, 0.5, n)
    flags = {"below": x < floor, "above": y > ceiling}
    return {"x": np.maximum(x, floor), "y": np.minimum(y, ceiling), "z": z, **flags}


def truncated(random: Generator, n: int, effect: float, kind: str) -> Cohort:
    many = 20 * n
    lower, z = random.uniform(0, 1.5, many), random.normal(size=many)
    y = random.weibull(1.5, many) * np.exp(effect * (z if kind == "covariate" else lower - 0.75))
    upper = lower + random.uniform(0.3, 1.5, many)
    lost = 0.05 + random.exponential(2, many)
    seen = {
        "double": (lower <= y) & (y <= upper),
        "covariate": y <= upper,
        "followed": lower < np.minimum(y, lost),
        "visited": lower < y,
    }[kind]
    cohort = {"lower": lower, "upper": upper, "z": z, "y": y}
    if kind == "followed":
        cohort |= {"y": np.minimum(y, lost), "event": y <= lost}
    if kind == "visited":
        gap = random.uniform(0.15, 0.45, many)
        before = lower + gap * np.floor((y - lower) / gap)
        cohort |= {"before": before, "after": before + gap}
    return {name: values[seen][:n] for name, values in cohort.items()}


def followed(random: Generator, n: int, effect: float, errors: str) -> Cohort:
    dose, arm = random.normal(size=n), np.arange(n) % 2
    y = np.exp(effect * dose + 0.5 * arm - ERRORS[errors](random, n))
    lost = random.exponential(3 + 2 * arm)
    return {"dose": dose, "arm": arm, "y": np.minimum(y, lost), "event": y <= lost}


@dataclass(frozen=True)
class Setting:
    draw: Callable[..., Cohort]
    line: str
    effect: float
    term: str = ""
    """The term whose truth is the effect. Without one, the truth is the mean of large cohorts."""

    def results(self, lab: Lab, runs: int, n: int, effect: float) -> list[dict[str, Any]]:
        found = lab.each_run(runs, partial(self.draw, effect=effect), n, self.line)
        return [result for result in found if result.get("term", "") == self.term]

    def type_one_error(self, lab: Lab, n: int) -> float:
        p_values = [result["p_value"] for result in self.results(lab, RUNS, n, 0)]
        return float(np.mean([p is not None and p < 0.05 for p in p_values]))

    def coverage(self, lab: Lab, n: int) -> float:
        """Of the runs that give an interval."""
        truth = self.effect
        if not self.term:
            large = self.results(Lab(lab.command, 100, None), 30, 3000, self.effect)
            truth = float(np.mean([result["estimate"] for result in large]))
        ends = [
            (result["ci_low"], result["ci_high"])
            for result in self.results(lab, RUNS, n, self.effect)
        ]
        return float(np.mean([low <= truth <= high for low, high in ends if low is not None]))

    def cell(self, lab: Lab, n: int) -> str:
        error, covered = 100 * self.type_one_error(lab, n), 100 * self.coverage(lab, n)
        text = f"{error:.1f}, {covered:.1f}"
        return text if error <= 6.5 and 92 <= covered <= 97 else f"**{text}**"


TREND = "trend --x time --y y:below:below"
ENTRY = "tau --design truncated --x lower"
LOGRANK = "aft --y y:event --covariates dose,arm --loss logrank"
TRENDS = {
    **{
        f"`trend`, {errors} errors": Setting(partial(monitored, errors=errors), TREND, -1, "slope")
        for errors in ERRORS
    },
    "`trend`, a rise": Setting(monitored, TREND, 1.5, "slope"),
    "5 seasons as strata": Setting(
        partial(monitored, seasons=5), f"{TREND} --strata season", -1, "slope"
    ),
    "3 seasons, and years that differ as clusters": Setting(
        partial(monitored, seasons=3, shared=0.7),
        f"{TREND} --strata season --cluster time",
        -1,
        "slope",
    ),
    "`--partial`": Setting(surveyed, "tau --x x:below:below --y y:above:above --partial z", 0.6),
}
TRUNCATIONS = {
    "double truncation": Setting(
        partial(truncated, kind="double"), f"{ENTRY} --y y --upper upper", 0.6
    ),
    "right truncation, against a covariate": Setting(
        partial(truncated, kind="covariate"),
        "tau --design truncated --x z --y y --upper upper --x-is-covariate",
        0.3,
    ),
    **{
        f"delayed entry, `{method}`": Setting(
            partial(truncated, kind="followed"), f"{ENTRY} --y y:event --method {method}", 0.6
        )
        for method in ("ipcw", "ipcw-events")
    },
    "delayed entry, between visits": Setting(
        partial(truncated, kind="visited"), f"{ENTRY} --y before..after", 0.6
    ),
    **{
        f"`--loss logrank`, {errors} errors": Setting(
            partial(followed, errors=errors), LOGRANK, 0.5, "dose"
        )
        for errors in ("normal", "skewed")
    },
}
SUBSTITUTION = Setting(monitored, "trend --x time --y halved", 0, "slope")


def table_of(settings: dict[str, Setting], lab: Lab) -> Table:
    yield ["", *(f"n = {n}" for n in SIZES)]
    for name, setting in settings.items():
        yield [name, *(setting.cell(lab, n) for n in SIZES)]


def trends(lab: Lab) -> Table:
    yield from table_of(TRENDS, lab)
    errors = [100 * SUBSTITUTION.type_one_error(lab, n) for n in SIZES]
    cells = (f"{error:.1f}" if error <= 6.5 else f"**{error:.1f}**" for error in errors)
    yield ["half the limit for each non-detect", *cells]


TABLES: dict[str, Callable[[Lab], Table]] = {
    "trend": trends,
    "truncation": partial(table_of, TRUNCATIONS),
}
