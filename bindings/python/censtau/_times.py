"""The ways to give an event time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._columns import Column, column_names, find, numbers
from ._errors import InputError, bad_row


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
    """Right-censored times: `event` is 1 where the event was seen at `time`, and 0 where later."""

    time: Column
    event: Column


Time = Intervals | Events | Column
"""Intervals, Events, a column of exact times or of pandas intervals; or, as on the command line,
"left..right", "time:event", or a stem that stands for "stem_left..stem_right"."""


@dataclass(frozen=True)
class PlainTime:
    name: str
    kind: str  # The end of the name of the C function that takes it.
    columns: tuple[NDArray[Any], ...]
    closed: bool = False


def parse(text: str, data: Any) -> Time:
    names = column_names(data)
    if text in names:
        return text
    if ".." in text:
        left, _, right = text.partition("..")
        return Intervals(left, right)
    if ":" in text:
        return Events(*text.rsplit(":", 1))
    return Intervals(f"{text}_left", f"{text}_right") if f"{text}_left" in names else text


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
        given = parse(given, data)
    if not isinstance(given, Intervals | Events):
        values = find(given, data, name)[1]
        if not hasattr(getattr(values, "dtype", None), "closed"):
            return PlainTime(name, "exact", (numbers(name, values),))
        given = from_pandas(values)
    if isinstance(given, Events):
        parts = (given.time, given.event)
        return PlainTime(name, "events", tuple(numbers(*find(p, data, name)) for p in parts))
    ends = tuple(numbers(*find(end, data, name)) for end in (given.left, given.right))
    closed = closed or given.closed
    left_closed = flags(given.left_closed, data, "left_closed", len(ends[0]))
    right_strict = flags(given.right_strict, data, "right_strict", len(ends[0]))
    if not (left_closed.any() or right_strict.any()):
        return PlainTime(name, "intervals", ends, closed)
    kinds = ((left_closed | closed) + 2 * right_strict).astype(np.uint8)
    return PlainTime(name, "ends", (*ends, kinds), closed)
