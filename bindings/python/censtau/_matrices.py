"""The times of a matrix, from a list, a mapping, a table or an array."""

import re
from collections.abc import Mapping
from typing import Any

from ._catalogue import Options
from ._columns import as_matrix, column_names, is_table
from ._errors import CenstauWarning, InputError
from ._reading import several
from ._times import Time, named_time


def times_of_table(table: Any, arguments: Options) -> list[str | Any]:
    """Its columns, but for those that other arguments name; the two ends of a stem are one time."""
    named = [arguments.get(role) for role in ("by", "weights", "cluster", "counts", "origin", "id")]
    named += (
        several(arguments.get("adjust")) if isinstance(arguments.get("adjust"), str | list) else []
    )
    where = arguments.get("where") or []
    named += (
        list(where)
        if isinstance(where, Mapping)
        else [re.split("!?=", own)[0] for own in several(where)]
    )
    taken = {name for name in named if isinstance(name, str)}
    names = dict.fromkeys(name for name in column_names(table) if name not in taken)
    stems = {
        stem
        for name in names
        if (stem := str(name).removesuffix("_left")) not in names
        and f"{stem}_right" in names
        and stem != str(name)
    }
    ends = {f"{stem}_{side}": stem for stem in stems for side in ("left", "right")}
    return list(dict.fromkeys(ends.get(name, name) for name in names))


def rows_as_times(array: Any, axis: int | None, doubts: list[CenstauWarning]) -> list[Any]:
    if axis not in (None, 0, 1):
        raise InputError("axis must be 0, for a time in each column, or 1, for one in each row")
    rows, columns = array.shape
    if axis is None and rows > columns:
        message = (
            f"the array is taken as {rows} times of {columns} subjects, a time in each row; "
            "for a time in each column give axis=0, and otherwise axis=1"
        )
        doubts.append(CenstauWarning("times_in_rows", message))
    return list(array.T if axis == 0 else array)


def many_times(
    times: Any, arguments: Options, doubts: list[CenstauWarning]
) -> list[tuple[str, Time]]:
    if isinstance(times, str):
        raise InputError("times must be a list, a mapping or a table of two or more times")
    if is_table(times) and not isinstance(times, Mapping):
        table, own = times, arguments["data"] is None
        names = times_of_table(table, arguments) if own else column_names(table)
        times = {
            str(name): name if own and isinstance(name, str) else table[name] for name in names
        }
    elif getattr(times, "ndim", 0) == 2 or arguments["axis"] is not None:
        if (array := as_matrix(times)).ndim != 2:
            raise InputError("axis is for an array of two dimensions")
        times = rows_as_times(array, arguments["axis"], doubts)
    if len(times := times if isinstance(times, Mapping) else list(times)) < 2:
        raise InputError("a matrix needs at least 2 times")
    if isinstance(times, Mapping):
        return [(str(name), time) for name, time in times.items()]
    return [named_time(time, f"t{k + 1}") for k, time in enumerate(times)]
