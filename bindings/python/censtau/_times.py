"""The ways to give an event time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._abi import library, texts
from ._cells import Cells
from ._columns import Column, column_names, find, label_of, numbers
from ._errors import CenstauWarning, InputError, bad_row
from ._table import table_from


@dataclass(frozen=True)
class Intervals:
    """Times in (left, right], or in [left, right] if `closed`.

    Equal ends are an exact time. A missing or infinite end is open, and with both open the time is
    missing. The last two fields are for all subjects, or columns: `left_closed` where the time may
    be its left end, as in ">=12", and `right_strict` where it is below its right end, as in "<1".
    """

    left: Column
    right: Column
    closed: bool = False
    left_closed: bool | Column = False
    right_strict: bool | Column = False


@dataclass(frozen=True)
class Events:
    """Right-censored times: `event` is 1 or "yes" where the event was seen at `time`, and 0 or "no"
    where it comes later. With a `value`, that marks an event and any other code a censoring."""

    time: Column
    event: Column
    value: float | str | None = None


Time = Intervals | Events | Column
"""Intervals, Events, or a column of exact times, pandas intervals or values such as "<0.25"; or, as
on the command line, "left..right", "time:event", "time:event=2", or a stem."""


@dataclass(frozen=True)
class PlainTime:
    name: str
    kind: str  # The end of the name of the C function that takes it.
    columns: tuple[NDArray[Any], ...]
    closed: bool = False
    doubts: tuple[CenstauWarning, ...] = ()


def read_written(text: str, data: Any, name: str, closed: bool) -> PlainTime:
    names = texts([own for own in column_names(data) if isinstance(own, str)])
    found = table_from(library.censtau_time_columns, text.encode(), names, len(names))
    parts = found.details
    if parts["form"] == "column":
        given = find(parts["first"], data, name)[1]
    elif parts["form"] == "event":
        given = Events(parts["first"], parts["second"], parts.get("event_value"))
    else:
        given = Intervals(parts["first"], parts["second"])
    return replace(read_time(given, data, name, closed), doubts=found.warnings)


def from_pandas(values: Any) -> Intervals:
    array = getattr(values, "array", values)
    return Intervals(
        np.asarray(array.left),
        np.asarray(array.right),
        closed=array.closed == "both",
        left_closed=array.closed == "left",
        right_strict=array.open_right,
    )


def flags(given: bool | Column, data: Any, otherwise: str, subjects: int) -> NDArray[np.bool_]:
    if isinstance(given, bool | np.bool_):
        return np.full(subjects, given)
    name, values = find(given, data, otherwise)
    codes = numbers(name, values)
    if len(codes) != subjects:
        raise InputError(f"'{name}' has {len(codes)} values for {subjects} subjects")
    if (wrong := np.flatnonzero((codes != 0) & (codes != 1))).size:
        raise bad_row(int(wrong[0]), name, "the flag must be true or false")
    return codes.astype(np.bool_)


def named_time(given: Time, otherwise: str) -> tuple[str, Time]:
    return (given, given) if isinstance(given, str) else find(given, None, otherwise)


def read_time(given: Time, data: Any, name: str, closed: bool) -> PlainTime:
    if isinstance(given, str):
        return read_written(given, data, name, closed)
    if not isinstance(given, Intervals | Events):
        if not hasattr(getattr(given, "dtype", None), "closed"):
            cells = Cells(name, given)
            if not cells.has_text:
                return PlainTime(name, "exact", (cells.numbers,))
            left, right, own_ends, discrete = cells.times()
            return PlainTime(name, "ends", (left, right, own_ends), discrete)
        given = from_pandas(given)
    if isinstance(given, Events):
        time = Cells(*find(given.time, data, name))
        value = None if given.value is None else label_of(given.value)
        left = time.exact()
        right = Cells(*find(given.event, data, name)).right_ends(time.name, left, value)
        return PlainTime(name, "intervals", (left, right))
    ends = tuple(Cells(*find(end, data, name)).exact() for end in (given.left, given.right))
    closed = closed or given.closed
    left_closed = flags(given.left_closed, data, "left_closed", len(ends[0]))
    right_strict = flags(given.right_strict, data, "right_strict", len(ends[0]))
    if not (left_closed.any() or right_strict.any()):
        return PlainTime(name, "intervals", ends, closed)
    kinds = ((left_closed | closed) + 2 * right_strict).astype(np.uint8)
    return PlainTime(name, "ends", (*ends, kinds), closed)
