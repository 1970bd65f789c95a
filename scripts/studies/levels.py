"""Every estimator and method, in every regime: python3 scripts/studies/levels.py [ANALYSIS ...]

For each cell it prints the bias, and the shares of runs that miss the truth or reject independence
with no warning. It fails if a cell misses an aim by more than two Monte Carlo errors.
"""

import argparse
import math
import os
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from regimes import REGIMES, Array, Regime
from scipy import signal, special

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("CENSTAU_LIBRARY", str(ROOT / "build/lib/libcenstau.so.0"))
sys.path += [str(ROOT / "bindings/python"), str(ROOT / "scripts/generate")]

import censtau  # noqa: E402
from declared import read_estimators, read_methods  # noqa: E402

# These say nothing against a p-value or an interval, so they excuse no miss.
NO_EXCUSE = {"not_kendalls_tau", "test_and_interval_differ", "flat_minimum", "times_are_ordered"}
LEFT_OUT = {
    "matrix": "each cell is tau's",
    "corr": "each cell is tau's, as tests/cli/test_wide.py checks",
    "curve": "each point is tau within a window, which scripts/studies covers",
    "local": "it has no test",
    "joint": "it has no test",
    "npmle": "it has no test or interval",
    "copula-predict": "it has no test",
    "copula-check": "it has no test",
    "aft-path": "it has no test or interval",
    "simulate": "it estimates nothing",
    "study": "it estimates nothing",
    "tau illness-death": "its two times are never independent, so it has no null hypothesis",
    "tau truncated": "the regimes do not yet draw entry times",
    "tau semicompeting": "the regimes do not yet censor one time by the other",
}


class Outcome(NamedTuple):
    estimate: float
    ci_low: float
    ci_high: float
    p_value: float
    # Whether a warning casts doubt on the interval, and whether one does on the p-value.
    warned: bool
    test_warned: bool


def outcome_of(result: Any) -> Outcome:
    figures = np.array([result.statistic, result.ci_low, result.ci_high, result.pvalue], float)
    estimate, low, high, p_value = figures.tolist()
    return Outcome(estimate, low, high, p_value, *doubts(result))


def doubts(result: Any) -> tuple[bool, bool]:
    codes = {warning.code for warning in result.warnings} - NO_EXCUSE
    return bool(codes), bool(codes - {"few_joint_events"})


def association(design: str, method: str, x: Any, y: Any, arm: Array) -> Outcome:
    options: dict[str, Any] = {"design": design, "method": method, "threads": 1}
    # Fewer replicates than the default make the grid quick, and the rate below 0.001 rough.
    if method == "imputed":
        options |= {"imputations": 10, "replicates": 50}
    elif method in ("ipcw", "dabrowska") or method.startswith("km"):
        options |= {"replicates": 200}
    return outcome_of(censtau.tau(x, y, **options))


def copula(x: Any, y: Any, arm: Array) -> Outcome:
    return outcome_of(censtau.copula(x, y, threads=1)[0])


def regression(loss: Any, x: Any, y: Any, arm: Array) -> Outcome:
    return outcome_of(censtau.aft(y, {"arm": arm}, loss=loss, threads=1)[0])


def group_test(x: Any, y: Any, arm: Array) -> Outcome:
    table: Any = censtau.gehan_test(y, arm)
    p_value = table.details["p_value"]
    return Outcome(math.nan, math.nan, math.nan, p_value or math.nan, *doubts(table))


def trend(x: Any, y: Any, arm: Array) -> Outcome:
    return outcome_of(censtau.trend(np.arange(len(arm)), y, threads=1)[0])


@dataclass(frozen=True)
class Analysis:
    run: Callable[[Any, Any, Array], Outcome]
    # In a serial design the second time is the sum of the two latent times.
    serial: bool = False
    estimates_tau: bool = False


def analyses() -> dict[str, Analysis]:
    """A row for each declaration. A new estimator raises KeyError until it is given one."""
    others = {
        "copula": {"copula": Analysis(copula, estimates_tau=True)},
        "trend": {"trend": Analysis(trend)},
        "gehan-test": {"gehan-test": Analysis(group_test)},
        "aft": {f"aft {own}": Analysis(partial(regression, own)) for own in ("gehan", "logrank")},
    }
    found = {}
    for row in read_methods():
        design, method = row["design"], row["name"]
        if f"tau {design}" not in LEFT_OUT:
            run = partial(association, design, method)
            is_tau = row["estimand"].startswith("Kendall's tau")
            found[f"tau {design} {method}"] = Analysis(run, design == "serial", is_tau)
    for estimator in read_estimators():
        if estimator.name not in ("tau", *LEFT_OUT):
            found |= others[estimator.name]
    return found


def cohort(
    random: np.random.Generator, regime: Regime, tau: float, serial: bool
) -> tuple[Any, Any, Array]:
    """Unit exponential times under a Gaussian copula. The arm has no effect on them."""
    rho, lag = math.sin(math.pi / 2 * tau), regime.autocorrelation
    noise = random.multivariate_normal([0, 0], [[1, rho], [rho, 1]], regime.n)
    scores = signal.lfilter([math.sqrt(1 - lag**2)], [1, -lag], noise, axis=0)
    times = -special.log_ndtr(scores)
    arm = random.permutation(np.arange(regime.n) < (regime.in_arm or regime.n // 2)).astype(float)
    left, right = regime.observe(random, np.cumsum(times, axis=1) if serial else times, arm)
    x, y = (censtau.Intervals(left[:, k], right[:, k]) for k in (0, 1))
    return x, y, arm


@dataclass(frozen=True)
class Cell:
    analysis: str
    regime: str
    tau: float
    runs: int
    refusal: str = ""
    bias: float = math.nan
    # These three are the shares of runs that do so with no warning.
    misses: float = math.nan
    rejects: float = math.nan
    rejects_strongly: float = math.nan
    warned: float = math.nan

    def is_sound(self) -> bool:
        aims = [(self.misses, 0.08)]
        if self.tau == 0:
            aims += [(self.rejects, 0.07), (self.rejects_strongly, 0.003)]
        return not any(
            seen > aim + 2 * math.sqrt(aim * (1 - aim) / self.runs) for seen, aim in aims
        )

    def __str__(self) -> str:
        figures = [self.bias, self.misses, self.rejects, self.rejects_strongly, self.warned]
        shown = [self.refusal] if self.refusal else [f"{figure:z.3f}" for figure in figures]
        verdict = "" if self.is_sound() else "FAILS"
        return " | ".join([self.analysis, self.regime, f"{self.tau:g}", *shown, verdict])


def run_cell(name: str, regime: str, tau: float, runs: int) -> Cell:
    analysis = analyses()[name]
    random = np.random.default_rng(zlib.crc32(f"{regime} {tau}".encode()))
    outcomes, refusal = [], ""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", censtau.CenstauWarning)
        for _ in range(runs):
            try:
                outcomes.append(
                    analysis.run(*cohort(random, REGIMES[regime], tau, analysis.serial))
                )
            except censtau.CenstauError as error:
                refusal = f"refused: {error}"
    if 2 * len(outcomes) < runs:
        return Cell(name, regime, tau, runs, refusal)
    estimate, low, high, p_value, warned, test_warned = np.array(outcomes, dtype=float).T
    defined = estimate[np.isfinite(estimate)]

    return Cell(
        *(name, regime, tau, len(outcomes)),
        bias=float(defined.mean()) - tau if len(defined) else math.nan,
        misses=float(np.mean(((low > tau) | (high < tau)) & (warned == 0))),
        rejects=float(np.mean((p_value < 0.05) & (test_warned == 0))),
        rejects_strongly=float(np.mean((p_value < 0.001) & (test_warned == 0))),
        warned=float(warned.mean()),
    )


def cells(wanted: list[str], taus: list[float]) -> Iterator[tuple[str, str, float]]:
    """Only tau itself has a known truth away from independence."""
    for name, analysis in analyses().items():
        if wanted and not any(word in name for word in wanted):
            continue
        for title, regime in REGIMES.items():
            # Subjects who depend on each other are a trend's to allow for, and clusters' elsewhere.
            if regime.autocorrelation and name != "trend":
                continue
            # Curing by the total time would make a gap truly depend on the first time.
            if analysis.serial and title == "a cured share":
                continue
            # The size of an arm matters only to those that compare the arms.
            if regime.in_arm and not name.startswith(("aft", "gehan-test")):
                continue
            for tau in taus:
                if tau == 0 or (analysis.estimates_tau and regime.keeps_tau):
                    yield name, title, tau


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("analyses", nargs="*", metavar="ANALYSIS", help="part of its name [all]")
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--tau", type=float, nargs="+", default=[0, -0.4, 0.4])
    arguments = parser.parse_args()
    print("analysis | regime | tau | bias | misses | p < 0.05 | p < 0.001 | warned")
    columns = zip(*cells(arguments.analyses, arguments.tau), strict=True)
    failures = 0
    with ProcessPoolExecutor() as pool:
        for cell in pool.map(partial(run_cell, runs=arguments.runs), *columns):
            print(cell, flush=True)
            failures += not cell.is_sound()
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
