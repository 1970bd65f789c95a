"""Trends and penalised regression, as Python's calls."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from measure import SHARED, Measured, Row, in_r, package, public_cohort, timed

PENALTIES = [0.1, 0.03, 0.01]


def monitored(sites: int, n: int) -> dict[str, Any]:
    rng = np.random.default_rng(1)
    year = rng.uniform(0, 20, sites * n)
    value, limit = np.exp(rng.normal(-0.03 * year)), np.exp(-(year // 5) / 4)
    ends = {"y_left": np.where(value < limit, -np.inf, value), "y_right": np.maximum(value, limit)}
    return {"year": year, "site": np.arange(sites * n) // n, **ends}


def trend(backend: str) -> Iterator[Row]:
    fit = partial(package().trend, backend=backend, threads=1)
    if public_cohort("tce.csv"):
        data = np.genfromtxt(SHARED / "tce.csv", delimiter=",", names=True)
        seconds, _ = timed(partial(fit, "pop_density", "tce", data=data))
        yield Row("trend with its interval, tce, n = 247", Measured(seconds, 0, None))
    (tenth, _), (seconds, terms) = (
        timed(partial(fit, "year", "y", data=monitored(1, n))) for n in (100_000, 1_000_000)
    )
    job = f"the same, n = 1,000,000, in {terms[1].details['sweeps']:.0f} sweeps"
    yield Row(job, Measured(seconds, 0, None, growth=seconds / tenth))
    seconds, _ = timed(partial(fit, "year", "y", by="site", data=monitored(10_000, 40)))
    yield Row("the same at 10,000 sites of 40", Measured(seconds, 0, None))


def lasso(backend: str) -> Iterator[Row]:
    censtau = package()
    fit = partial(censtau.aft_path, backend=backend, threads=1)
    if public_cohort("pbc.csv"):
        _, time, event, *others = np.loadtxt(SHARED / "pbc.csv", delimiter=",", skiprows=1).T
        terms = {f"z{k}": column for k, column in enumerate(others)}
        ours, path = timed(partial(fit, censtau.Events(time, event), terms, lasso=PENALTIES))
        seconds, total = in_r("pairwise_lasso", {"y": time, "y_event": event, **terms})
        job, peer = "lasso at 3 penalties, pbc", "R quantreg over all pairs, a stand-in for penAFT"
        yield Row(job, Measured(ours, 0, None), peer, seconds, sum(path["objective"]) - total, 1e-7)
    rng = np.random.default_rng(1)
    genes = rng.normal(size=(5000, 300))
    time = np.exp(genes[:10].sum(0) / 2 + rng.normal(size=300))
    end = rng.exponential(4, 300)
    terms = {f"g{k}": column for k, column in enumerate(genes)}
    seconds, _ = timed(partial(fit, censtau.Events(np.minimum(time, end), time <= end), terms))
    yield Row("cross-validated lasso path, n = 300, p = 5,000", Measured(seconds, 0, None))
