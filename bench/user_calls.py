"""Tau-b as Python's users call it, on one thread: of a million subjects, and of thirty."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from measure import Measured, Row, in_r, package, timed
from scipy import stats


def exact_pair(n: int) -> dict[str, Any]:
    log_x, noise = np.random.default_rng(1).normal(size=(2, n))
    return {"x": np.exp(log_x), "y": np.exp(log_x + noise)}


def one_of_many(call: Callable[[], Any]) -> Measured:
    calls = 500
    seconds, answers = timed(lambda: [call().statistic for _ in range(calls)])
    return Measured(seconds / calls, 0, answers[0])


def tau_from_python(backend: str) -> Iterator[Row]:
    tau = partial(package().tau, threads=1, backend=backend)
    many = exact_pair(1_000_000)
    peer_seconds, expected = in_r("cor_fk", many)
    for se, job in (("none", "without"), ("auto", "with")):
        seconds, fit = timed(partial(tau, **many, se=se))
        job = f"tau-b from Python {job} its interval, n = 1,000,000"
        ours = Measured(seconds, 0, fit.statistic)
        yield Row(job, ours, "R pcaPP", peer_seconds, ours.answer - expected, 1e-12)

    few = exact_pair(30)
    ours, peer = one_of_many(partial(tau, **few)), one_of_many(partial(stats.kendalltau, **few))
    job = "tau-b from Python with its interval, n = 30"
    yield Row(job, ours, "SciPy", peer.seconds, ours.answer - peer.answer, 1e-12)
