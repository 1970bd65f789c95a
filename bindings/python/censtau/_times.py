"""The ways to give an event time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._columns import Array, Column, column_names, find, numbers
from ._errors import InputError


@dataclass(frozen=True)
class Intervals:
    """Times in (left, right], or in [left, right] if `closed`.

    Equal ends are an exact time. A missing or infinite end is open, and with both open the time is
    missing.
    """

    left: Column
    right: Column
    closed: bool = False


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
    columns: tuple[Array, ...]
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


def from_pandas(name: str, values: Any) -> Intervals:
    array = getattr(values, "array", values)
    if array.closed not in ("right", "both"):
        raise InputError(f"'{name}' must have intervals closed on the right or on both sides")
    return Intervals(np.asarray(array.left), np.asarray(array.right), array.closed == "both")


def named_time(given: Time, otherwise: str) -> tuple[str, Time]:
    return (given, given) if isinstance(given, str) else find(given, None, otherwise)


def read_time(given: Time, data: Any, name: str, closed: bool) -> PlainTime:
    if isinstance(given, str):
        given = parse(given, data)
    if not isinstance(given, Intervals | Events):
        values = find(given, data, name)[1]
        if not hasattr(getattr(values, "dtype", None), "closed"):
            return PlainTime(name, "exact", (numbers(name, values),))
        given = from_pandas(name, values)
    if isinstance(given, Events):
        parts = (given.time, given.event)
        return PlainTime(name, "events", tuple(numbers(*find(p, data, name)) for p in parts))
    ends = tuple(numbers(*find(end, data, name)) for end in (given.left, given.right))
    return PlainTime(name, "intervals", ends, closed or given.closed)
