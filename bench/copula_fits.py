"""The copula models' default call, beside the two-stage fit of R's mets."""

from collections.abc import Iterator

import numpy as np
from measure import Measured, Row, in_r, package, timed


def right_censored_copula(backend: str) -> Iterator[Row]:
    censtau = package()
    cohort = censtau.simulate(100_000, censored=0.3)
    seconds, results = timed(
        lambda: censtau.copula("x", "y", data=cohort, family="clayton", backend=backend, threads=1)
    )
    columns = {}
    for time in "xy":
        columns[time] = np.asarray(cohort[f"{time}_left"], float)
        columns[f"{time}_event"] = np.isfinite(cohort[f"{time}_right"]).astype(float)
    peer_seconds, tau = in_r("two_stage_clayton", columns)
    # The peer's margins are nonparametric, so the two agree only to within a standard error.
    yield Row(
        "Clayton fit with spline margins, right-censored, n = 100,000",
        Measured(seconds, 0, None),
        "R mets",
        peer_seconds,
        results[0].statistic - tau,
        results[0].standard_error,
    )
