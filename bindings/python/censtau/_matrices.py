"""The times of a matrix, from a list, a mapping, a table or an array."""

import re
from collections.abc import Mapping
from typing import Any

from ._catalogue import Options
from ._columns import as_matrix, column_names, is_table
from ._errors import CenstauWarning, InputError
from ._reading import Reader, several
from ._times import Time, is_survival_array, named_time


def taken_columns(arguments: Options) -> list[str]:
    """Lists the columns that other arguments name, which are therefore not times."""
    single = ("weights", "cluster", "counts", "origin", "id", "entry", "training")
    named = [arguments.get(role) for role in single]
    for role in ("by", "strata", "adjust", "against"):
        named += several(arguments[role]) if is_written(arguments.get(role)) else []
    where = arguments.get("where") or []
    named += (
        list(where)
        if isinstance(where, Mapping)
        else [re.split("!?=", condition)[0] for condition in several(where)]
    )
    return [name for name in named if isinstance(name, str)]


def is_written(argument: Any) -> bool:
    listed = isinstance(argument, list | tuple) and all(
        isinstance(element, str) for element in argument
    )
    return listed or isinstance(argument, str)


def times_of_table(table: Any, taken: set[str]) -> list[str | Any]:
    """Lists the columns that are not taken. STEM_left and STEM_right are one time, STEM."""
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


def rows_as_times(array: Any, axis: int | None, data_warnings: list[CenstauWarning]) -> list[Any]:
    if axis not in (None, 0, 1):
        raise InputError("axis must be 0, for a time in each column, or 1, for one in each row")
    rows, columns = array.shape
    if axis is None and rows > columns:
        message = (
            f"the array is taken as {rows} times of {columns} subjects, a time in each row; "
            "for a time in each column give axis=0, and otherwise axis=1"
        )
        data_warnings.append(CenstauWarning("times_in_rows", message))
    return list(array.T if axis == 0 else array)


def listed_times(
    times: Any, arguments: Options, data_warnings: list[CenstauWarning], prefix: str
) -> list[tuple[str, Time]]:
    """Pairs each time with its name. One without a name gets `prefix` and its number."""
    if is_table(times) and not isinstance(times, Mapping):
        table, serves_as_data = times, arguments["data"] is None and times is arguments["times"]
        names = (
            times_of_table(table, set(taken_columns(arguments)))
            if serves_as_data
            else column_names(table)
        )
        times = {
            str(name): name if serves_as_data and isinstance(name, str) else table[name]
            for name in names
        }
    elif getattr(times, "ndim", 0) == 2 or (arguments["axis"] is not None and prefix == "t"):
        if (array := as_matrix(times)).ndim != 2:
            raise InputError("axis is for an array of two dimensions")
        times = rows_as_times(array, arguments["axis"], data_warnings)
    if isinstance(times, Mapping):
        return [(str(name), time) for name, time in times.items()]
    return [named_time(time, f"{prefix}{k + 1}") for k, time in enumerate(times)]


def many_times(reader: Reader, arguments: Options) -> tuple[list[tuple[str, Time]], int]:
    """Returns the times of the rows and then of the columns, and how many `against` gave."""
    times, against, taken = arguments["times"], arguments["against"], taken_columns(arguments)
    if isinstance(times, str) and against is None and "*" not in times:
        raise InputError("times must be a list, a mapping or a table of two or more times")
    columns: list[tuple[str, Time]] = []
    if against is not None:
        is_several = isinstance(against, list | tuple | Mapping) or (
            is_table(against) and not is_survival_array(against)
        )
        against = against if is_several or getattr(against, "ndim", 0) == 2 else [against]
        columns = listed_times(against, arguments, reader.data_warnings, "a")
        columns = reader.expanded(columns, "against", taken_columns({**arguments, "against": None}))
        if not columns:
            raise InputError("against matches no time column")
        taken += [name for name, time in columns if isinstance(time, str)]
    row_times = listed_times(
        [times] if isinstance(times, str) else times, arguments, reader.data_warnings, "t"
    )
    rows = reader.expanded(row_times, "times", taken)
    if not rows or len(rows + columns) < 2:
        raise InputError("a matrix needs at least 2 times")
    return rows + columns, len(columns)
