"""The concordance index with its error, as Python's call, beside R's survival."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from measure import Measured, Row, in_r, package, timed, with_scaling


def scored_cohort(n: int, scores: int) -> dict[str, Any]:
    """The times are ranks, since the peer would tie those that differ by 1e-8."""
    rng = np.random.default_rng(1)
    risks = rng.normal(size=(scores, n))
    time, end = rng.exponential(np.exp(-risks[0])), rng.exponential(2.5, n)
    ranks = np.argsort(np.argsort(np.minimum(time, end))) + 1.0
    return {"y": ranks, "y_event": 1.0 * (time <= end)} | {f"z{k}": z for k, z in enumerate(risks)}


def index_of(
    n: int, scores: int, weighting: str, backend: str, part: int, threads: int
) -> Measured:
    data = scored_cohort(n // part, scores)
    options = {"data": data, "weighting": weighting, "backend": backend, "threads": threads}
    seconds, fit = timed(partial(package().cindex, "y:y_event", "z*", **options))
    return Measured(seconds, 0, float(fit[0].statistic + fit[0].standard_error))


def concordance_index(backend: str) -> Iterator[Row]:
    peer = "R survival::concordance"
    for n, weighting in ((100_000, "harrell"), (1_000_000, "harrell"), (1_000_000, "uno")):
        ours = with_scaling(partial(index_of, n, 1, weighting, backend))
        seconds, answer = in_r(f"{weighting}_index", scored_cohort(n, 1))
        job = f"{weighting.capitalize()}'s C with its error, n = {n:,}"
        yield Row(job, ours, peer, seconds, ours.answer - answer, 1e-9)
    ours = with_scaling(partial(index_of, 10_000, 1000, "harrell", backend))
    columns = dict(list(scored_cohort(10_000, 1000).items())[:202])
    seconds, answer = in_r("harrell_index", columns)
    job = "Harrell's C with its error, 1,000 scores of 10,000"
    yield Row(job, ours, f"{peer}, 200 timed", 5 * seconds, ours.answer - answer, 1e-9)
