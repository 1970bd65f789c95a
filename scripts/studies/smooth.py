"""The smooth fit at other visit schedules, under other laws, and in large cohorts."""

import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from io import StringIO
from itertools import product

import numpy as np
from calibration import FIGURES, VISITS, bias_and_coverage, figures
from lab import Cohort, Lab, Summary, Table
from regimes import Array, between
from scipy import stats

# Each subject's visit times, in units of the median event time. A missed visit is NaN.
Schedule = Callable[[np.random.Generator, int], Array]


def frequent(random: np.random.Generator, n: int) -> Array:
    return np.cumsum(random.uniform(0.5, 1.5, (n, 12)) / 3, axis=1)


def yearly(random: np.random.Generator, n: int) -> Array:
    return np.where(random.random((n, 6)) < 0.2, np.nan, np.arange(1, 7) / 2)


def once(random: np.random.Generator, n: int) -> Array:
    return random.uniform(0.1, 2.2, (n, 1))


def early(random: np.random.Generator, n: int) -> Array:
    return np.cumsum(random.uniform(0.5, 1.5, (n, 6)) / 8, axis=1)


@dataclass(frozen=True)
class Setting:
    visits: str
    schedule: Schedule
    copula: str
    tau: float
    n: int = 500
    share_coinciding: float = 0
    shape: float = 2


SETTINGS = [
    Setting("frequent", frequent, "gaussian", 0.5),
    Setting("frequent", frequent, "clayton", 0.5),
    Setting("frequent", frequent, "clayton", 0.5, n=100),
    Setting("frequent", frequent, "clayton", 0.85),
    Setting("frequent", frequent, "gumbel", 0.85, n=200),
    Setting("on a calendar, a fifth missed", yearly, "gumbel", 0.6),
    Setting("one each", once, "clayton", 0.4),
    Setting("frequent; a third of events coincide", frequent, "gaussian", 0.3, 500, 1 / 3),
    Setting("the same, with exponential margins", frequent, "gaussian", 0, 1500, 1 / 3, shape=1),
    Setting("six, before most events", early, "clayton", 0.5),
    Setting("six, before most events", early, "gumbel", 0.5),
]


def weibull_times(lab: Lab, setting: Setting, count: int) -> Array:
    """Pairs of times with a median of 1."""
    line = f"simulate --n {count} --copula {setting.copula} --tau {setting.tau} --seed 23"
    text = subprocess.check_output([str(lab.command), *line.split()], text=True)
    header = text[: text.index("\n")].split(",")
    columns = [header.index(name) for name in ("x_left", "y_left")]
    exponential = np.loadtxt(StringIO(text), delimiter=",", skiprows=1, usecols=columns)
    times = (exponential / np.log(2)) ** (1 / setting.shape)
    coincide = np.random.default_rng(23).random(count) < setting.share_coinciding
    times[coincide, 1] = times[coincide, 0]
    return np.asarray(times)


def study(lab: Lab, setting: Setting, runs: int) -> Summary:
    times = weibull_times(lab, setting, runs * setting.n)
    truth = stats.kendalltau(*times.T).statistic if setting.share_coinciding else setting.tau
    cohorts = iter(np.split(times, runs))

    def draw(random: np.random.Generator, n: int) -> Cohort:
        left, right = between(next(cohorts), setting.schedule(random, n))
        return {
            "x_left": left[:, 0],
            "x_right": right[:, 0],
            "y_left": left[:, 1],
            "y_right": right[:, 1],
        }

    results = lab.each_run(runs, draw, setting.n, "tau --x x --y y")
    tau, se, low, high = (
        np.array([result[key] for result in results], dtype=float)
        for key in ("estimate", "se", "ci_low", "ci_high")
    )
    codes = [warning["code"] for result in results for warning in result["warnings"]]
    return {
        "runs": len(results),
        "bias": tau.mean() - truth,
        "sd": tau.std(ddof=1),
        "mean_se": se.mean(),
        "largest_se": se.max(),
        "coverage": np.mean((low <= truth) & (truth <= high)),
        "warned": f"weakly_identified {codes.count('weakly_identified')}",
    }


def schedules(lab: Lab) -> Table:
    yield ["visits", "copula", "tau", "n", *FIGURES]
    for setting in SETTINGS:
        summary = study(lab, setting, 500)
        aim = 0.9 if setting.schedule is early else 0.92
        described = [setting.visits, setting.copula, f"{setting.tau:g}", str(setting.n)]
        yield [*described, *figures(summary, 1, summary["coverage"] >= aim)]


def other_laws(lab: Lab) -> Table:
    laws = [
        ("student", 0.5, "logstudent"),
        ("mixture", 0.63, "bimodal"),
        ("clayton-cdf", 0.5, "loglogistic"),
    ]
    designs = {
        "visits": VISITS,
        "visits, to half the median apart": "--visit-gap 0.5 --censored 0.2",
        "right-censored": "--censored 0.4",
        "gaps between visits": f"--design serial {VISITS}",
    }
    yield ["times", "n", *(f"{copula}, {margins}" for copula, _, margins in laws)]
    for (name, design), n in product(designs.items(), (100, 1000)):
        common = f"--n {n} {design} --methods smooth --seed 29"
        scenarios = [
            f"{common} --copula {copula} --tau {tau} --margins {margins}"
            for copula, tau, margins in laws
        ]
        yield [
            name,
            str(n),
            *(bias_and_coverage(lab.study(400, scenario)[0]) for scenario in scenarios),
        ]


def large(lab: Lab) -> Table:
    yield ["copula", "tau", "n", "runs", "bias", "SD", "mean SE"]
    laws = [("clayton", 0.5), ("frank", 0.5), ("gumbel", 0.85), ("clayton", -0.6)]
    for (copula, tau), (n, runs) in product(laws, ((20_000, 40), (200_000, 10))):
        scenario = f"--n {n} --margins lognormal {VISITS} --copula {copula} --tau {tau}"
        [summary] = lab.study(runs, scenario)
        shown = [f"{summary[key]:z.4f}" for key in ("bias", "sd", "mean_se")]
        yield [copula, f"{tau:g}", f"{n:,}", f"{summary['runs']:.0f}", *shown]


TABLES = {"schedules": schedules, "other-laws": other_laws, "large": large}
