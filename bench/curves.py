"""Kaplan-Meier curves, the NPMLE of gap times, and imputation from it, all on one thread."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from measure import Measured, Row, in_r, one_command, package, public_cohort, timed
from release import PAIR, SECOND, released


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


def now_and_released(table: bytes, line: list[str], backend: str) -> tuple[Measured, Measured]:
    line = [*line, "--design", "serial", "--threads", "1"]
    ours = one_command(table, *line, "--backend", backend)
    return ours, one_command(table, *line, program=released(SECOND))


def gaps(backend: str) -> Iterator[Row]:
    n, rng = 1000, np.random.default_rng(1)
    first = rng.exponential(1, n)
    ends = []
    for time, width in (first, 1), (first + rng.exponential(1, n), 0.1):
        ends += [np.maximum(0, time - rng.uniform(0, width, n)), time + rng.uniform(0, width, n)]
    lines = ["x_left,x_right,y_left,y_right", *(",".join(map(str, r)) for r in np.transpose(ends))]
    ours, theirs = now_and_released("\n".join(lines).encode(), ["npmle", *PAIR], backend)
    now, before = (run.answer["details"]["log_likelihood"] for run in (ours, theirs))
    job = "NPMLE of gaps, n = 1,000, no equal ends"
    yield Row(job, ours, f"release {SECOND}", theirs.seconds, now - before, 1e-4 * n)

    if caries := public_cohort("tandmobiel_caries.csv"):
        line = ["tau", "--x", "erupt16", "--y", "caries16", "--earliest", "6"]
        ours, theirs = now_and_released(caries, [*line, "--method", "imputed"], backend)
        now, before = (run.answer["results"][0]["estimate"] for run in (ours, theirs))
        error = ours.answer["results"][0]["details"]["monte_carlo_error"]
        job = "100 imputations x 200 replicates, 500 children, one thread"
        yield Row(job, ours, f"release {SECOND}", theirs.seconds, now - before, error)


def curves_and_gaps(backend: str) -> Iterator[Row]:
    yield from kaplan_meier(backend)
    yield from gaps(backend)
