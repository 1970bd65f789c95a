"""Cohorts with a known tau, and studies of many."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

import numpy as np

from . import _native
from ._errors import announce
from ._options import Scenario, StudyOptions, require_known, whole
from ._spread import in_ranges
from ._table import Table, stacked

if TYPE_CHECKING:
    from distributed import Client


def simulate(n: int = 200, *, seed: int = 1, run: int = 0, **scenario: Unpack[Scenario]) -> Table:
    """A cohort whose times are "x" and "y". The scenario is that of `censtau simulate`."""
    require_known(scenario, Scenario)
    return _native.simulate({**scenario, "n": n, "seed": seed}, whole("run", run))


def study(
    n: int | Sequence[int] = 200,
    *,
    runs: int = 500,
    methods: str | Sequence[str] = "auto",
    adjust: bool = False,
    run: int = 0,
    client: "Client | None" = None,
    **options: Unpack[StudyOptions],
) -> Table:
    """Bias, coverage and power for each size and method, as from `censtau study`.

    With a Dask `client`, its workers share the runs, and the numbers are the same.
    """
    require_known(options, StudyOptions)
    chosen = [methods] if isinstance(methods, str) else list(methods)
    span = range(whole("run", run), run + whole("runs", runs))
    rows = []
    for size in np.atleast_1d(n).tolist():
        own = {**options, "n": size, "adjust": adjust or None}
        each = stacked(in_ranges(client, _native.study_runs, chosen, own, span))
        for m in range(len(chosen)):
            summary = _native.study_summary(each, slice(m, None, len(chosen)), own)
            rows.append(Table({"n": np.array([size]), **summary}, summary.warnings))
    table = stacked(rows)
    announce(table.warnings)
    return table
