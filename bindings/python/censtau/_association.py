"""Kendall's tau and its relatives."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._cohort import read_cohort
from ._columns import Column
from ._errors import InputError, announce
from ._options import Computing, LocalOptions, NpmleOptions, TauOptions, require_known
from ._results import Result, Results, labelled_warnings
from ._spread import associations
from ._table import Table
from ._times import Time, named_time

if TYPE_CHECKING:
    from distributed import Client


def estimate(
    times: Sequence[tuple[str, Time]],
    data: Any,
    by: Column,
    client: "Client | None",
    options: TauOptions,
) -> Results:
    require_known(options, TauOptions)
    adjust, probabilities = options.get("adjust"), options.get("probabilities")
    cohort = read_cohort(times, data, options, by, adjust, options.get("reference"), probabilities)
    # The cohort now holds the columns, and workers need them only once.
    columns = ("weights", "cluster", "probabilities")
    rest = {name: value for name, value in options.items() if name not in columns}
    rest["adjust"] = None if adjust is None else True
    return Results(tuple(associations(cohort, rest, client)))


@overload
def tau(
    x: Time,
    y: Time,
    *,
    data: Any = None,
    by: None = None,
    client: "Client | None" = None,
    **options: Unpack[TauOptions],
) -> Result: ...
@overload
def tau(
    x: Time,
    y: Time,
    *,
    data: Any = None,
    by: str | ArrayLike,
    client: "Client | None" = None,
    **options: Unpack[TauOptions],
) -> Results: ...
def tau(
    x: Time,
    y: Time,
    *,
    data: Any = None,
    by: Column = None,
    client: "Client | None" = None,
    **options: Unpack[TauOptions],
) -> Result | Results:
    """The association of two event times: one Result, or with `by` one for each group.

    The options are those of `censtau tau`, with the same defaults. With a Dask `client`, its
    workers share the bootstrap or the groups, and the numbers are the same.
    """
    results = estimate([named_time(x, "x"), named_time(y, "y")], data, by, client, options)
    announce(labelled_warnings(results))
    return results[0] if by is None else results


def matrix(
    times: Sequence[Time] | Mapping[str, Time],
    *,
    data: Any = None,
    by: Column = None,
    client: "Client | None" = None,
    **options: Unpack[TauOptions],
) -> Results:
    """Every pair of the times, within each group, by one method. A mapping names its times."""
    if isinstance(times, Mapping):
        named = [(str(name), time) for name, time in times.items()]
    elif isinstance(times, str):
        raise InputError("times must be a list or a mapping of two or more times")
    else:
        named = [named_time(time, f"t{k + 1}") for k, time in enumerate(times)]
    if len(named) < 2:
        raise InputError("a matrix needs at least 2 times")
    results = estimate(named, data, by, client, options)
    announce(labelled_warnings(results))
    return results


def local(
    x: Time,
    y: Time,
    *,
    at: tuple[ArrayLike, ArrayLike] | None = None,
    data: Any = None,
    by: Column = None,
    **options: Unpack[LocalOptions],
) -> Table:
    """The cross ratio, local tau and fitted density, on a grid over the data or `at` some points.

    The points' x and y are broadcast together, so (8, [9, 10, 11]) is a line.
    """
    require_known(options, LocalOptions)
    points = np.broadcast_arrays(*(at or ([], [])))
    at_x, at_y = (np.array(side, np.float64).ravel() for side in points)
    table = _native.local(
        read_cohort([named_time(x, "x"), named_time(y, "y")], data, options, by),
        options,
        at_x,
        at_y,
    )
    announce(table.warnings)
    return table


def npmle(x: Time, y: Time = None, *, data: Any = None, **options: Unpack[NpmleOptions]) -> Table:
    """The nonparametric estimate of one time's distribution, or of two times'."""
    require_known(options, NpmleOptions)
    if y is None and options.get("design", "parallel") != "parallel":
        raise InputError("this design needs y")
    times = [named_time(x, "x")] if y is None else [named_time(x, "x"), named_time(y, "y")]
    table = _native.npmle(read_cohort(times, data, options), options)
    announce(table.warnings)
    return table


def concordance(
    x: Time, y: Time, *, data: Any = None, **options: Unpack[Computing]
) -> NDArray[np.int8]:
    """For each two subjects: 1 if concordant, -1 if discordant, 0 if tied and 2 if unordered."""
    require_known(options, Computing)
    return _native.concordance(
        read_cohort([named_time(x, "x"), named_time(y, "y")], data, {}), options
    )
