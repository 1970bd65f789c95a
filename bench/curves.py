"""Kaplan-Meier curves, and the NPMLE of gap times."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from measure import Measured, Row, in_r, package, timed
from release import PAIR, beside


def kaplan_meier(backend: str) -> Iterator[Row]:
    censtau = package()
    n, rng = 200_000, np.random.default_rng(1)
    time, censoring = rng.exponential(1, n), rng.exponential(2, n)
    followed, event = np.minimum(time, censoring), time < censoring
    entry = np.maximum(0, rng.uniform(-0.1, 1, n))
    for job, peer, start in ("Kaplan-Meier", "survfit", 0), ("the same", "survfit_entry", entry):
        y = censtau.Events(start + followed, event)
        if peer == "survfit":
            fit = partial(censtau.npmle, y)
        else:
            fit = partial(censtau.npmle, entry, y, design="truncated")
        ours, curve = timed(partial(fit, backend=backend, threads=1))
        seconds, survival = in_r(peer, {"x": entry, "y": start + followed, "y_event": 1.0 * event})
        difference = curve["mass"][curve["x_right"] > 1].sum() - survival
        name = job + (f", n = {n:,}" if peer == "survfit" else " with delayed entry")
        yield Row(name, Measured(ours, 0, None), "R survival::survfit", seconds, difference, 1e-9)


def gaps(backend: str) -> Iterator[Row]:
    n, rng = 1000, np.random.default_rng(1)
    first = rng.exponential(1, n)
    ends = []
    for time, width in (first, 1), (first + rng.exponential(1, n), 0.1):
        ends += [np.maximum(0, time - rng.uniform(0, width, n)), time + rng.uniform(0, width, n)]
    lines = ["x_left,x_right,y_left,y_right", *(",".join(map(str, r)) for r in np.transpose(ends))]
    yield beside(
        "NPMLE of gaps, n = 1,000, no equal ends",
        "\n".join(lines).encode(),
        ["npmle", *PAIR, "--design", "serial"],
        backend,
        1e-4 * n,
        lambda answer: [answer["details"]["log_likelihood"]],
    )


def curves_and_gaps(backend: str) -> Iterator[Row]:
    yield from kaplan_meier(backend)
    yield from gaps(backend)
