"""A column in the form that the library reads, whatever it holds."""

import ctypes
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._columns import Array, as_array, declared_levels, is_ordered
from ._errors import bad_row

LARGEST_EXACT = 2**53
DAY = timedelta(1)


@dataclass(frozen=True)
class Cells:
    """A column of numbers, texts or levels. An empty one only names a column in a header."""

    name: str
    numbers: Array = field(default_factory=lambda: np.empty(0))
    texts: list[bytes | None] | None = None
    levels: list[str] | None = None
    days: bool = False
    ordered: bool = False

    def plain(self) -> _abi.Cells:
        """Returns the C struct, which keeps alive the texts that it points to."""
        cells = _abi.Cells(ctypes.sizeof(_abi.Cells), self.name.encode(), len(self.numbers))
        cells.numbers, cells.days = self.numbers.ctypes.data, self.days
        if self.texts is not None:
            cells.texts = (ctypes.c_char_p * len(self.texts))(*self.texts)
        if self.levels is not None:
            cells.labels, cells.label_count = _abi.texts(self.levels), len(self.levels)
            cells.ordered = self.ordered
        return cells

    def only_numbers(self) -> Array:
        for row, text in enumerate(self.texts or ()):
            if text is not None:
                raise bad_row(row, self.name, f"'{text.decode()}' is not a number")
        if self.levels or self.days:
            raise bad_row(0, self.name, "a level or a date is not a number")
        return self.numbers


def is_missing(value: Any) -> bool:
    is_null = value is None or value is np.ma.masked
    return is_null or type(value).__name__ in ("NAType", "NaTType") or bool(value != value)


def label_of(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def in_days(array: NDArray[Any]) -> Array:
    """Converts durations to days, and dates to days since 1970."""
    if array.dtype.kind == "M":
        array = array.astype("M8[us]") - np.datetime64("1970-01-01")
    return np.asarray(array.astype("m8[us]") / np.timedelta64(1, "D"), np.float64)


def entry_of(value: Any, as_label: bool) -> float | str:
    if isinstance(value, str):
        return value
    if is_missing(value):
        return np.nan
    if isinstance(value, np.timedelta64 | np.datetime64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    if isinstance(value, timedelta):
        return value / DAY
    if isinstance(value, datetime):
        whole_day = value.time() == time()
        return value.strftime("%Y-%m-%d" if whole_day else "%Y-%m-%d %H:%M:%S")
    if isinstance(value, date | bytes) or not hasattr(value, "__float__"):
        return label_of(value)
    inexact = isinstance(value, bool | np.bool_) or abs(value) >= LARGEST_EXACT
    return label_of(value) if as_label and inexact else float(value)


def cells_of(name: str, values: Any, as_labels: bool = False) -> Cells:
    """Converts any column.

    With `as_labels`, booleans and long integer ids stay as text, since a float would change their
    spelling.
    """
    array = as_array(name, values)
    if levels := declared_levels(values):
        places = {level: place for place, level in enumerate(levels)}
        codes = np.array([places.get(value, np.nan) for value in array.astype(object)], np.float64)
        labels = [label_of(entry_of(level, True)) for level in levels]
        return Cells(name, codes, levels=labels, ordered=is_ordered(values))
    kind = array.dtype.kind
    if kind in "mM":
        return Cells(name, in_days(array), days=kind == "M")
    if kind in "biuf":
        numbers = np.ascontiguousarray(array, np.float64)
        if not as_labels or kind == "f" or (kind != "b" and np.all(abs(numbers) < LARGEST_EXACT)):
            return Cells(name, numbers)
    entries = [entry_of(value, as_labels) for value in array.tolist()]
    texts = [e.encode(errors="backslashreplace") if isinstance(e, str) else None for e in entries]
    numbers = np.array([np.nan if isinstance(e, str) else e for e in entries], np.float64)
    return Cells(name, numbers, texts if any(text is not None for text in texts) else None)
