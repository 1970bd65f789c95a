"""Gehan's rank methods."""

from typing import Any, Unpack

from . import _native
from ._cohort import Covariates, read_cohort
from ._columns import Column
from ._errors import announce
from ._options import AftOptions, Subjects, require_known
from ._results import Results, labelled_warnings
from ._table import Table
from ._times import Time, named_time


def aft(
    y: Time,
    covariates: Covariates,
    *,
    data: Any = None,
    by: Column = None,
    **options: Unpack[AftOptions],
) -> Results:
    """The accelerated failure time model log y = x'b + error, by Gehan's loss: a Result a term.

    A covariate that is text or categorical, or has a `reference` level, becomes indicators.
    """
    require_known(options, AftOptions)
    times = [named_time(y, "y")]
    cohort = read_cohort(times, data, options, by, covariates, options.get("reference"))
    results = Results(tuple(_native.aft(cohort, options)))
    announce(labelled_warnings(results))
    return results


def gehan_test(y: Time, by: Column, *, data: Any = None, **options: Unpack[Subjects]) -> Table:
    """Whether a time has one distribution in all groups. The details hold statistic and p_value."""
    require_known(options, Subjects)
    table = _native.gehan_test(read_cohort([named_time(y, "y")], data, options, by))
    announce(table.warnings)
    return table
