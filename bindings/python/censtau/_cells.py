"""Columns that may hold text, which the library reads as the command would."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._abi import library
from ._columns import Array, as_array, numbers
from ._errors import InputError, bad_row, check


class Cells:
    """A censtau_cells, with the memory that it points to."""

    def __init__(self, name: str, values: Any) -> None:
        array = as_array(name, values)
        entries = array.tolist() if array.dtype.kind in "OUT" else []
        texts = [entry.encode() if isinstance(entry, str) else None for entry in entries]
        self.has_text = any(text is not None for text in texts)
        self.name = name
        self.plain = _abi.Cells(ctypes.sizeof(_abi.Cells), name.encode(), len(array))
        if self.has_text:
            array = np.array([None if isinstance(e, str) else e for e in entries], object)
            self.plain.texts = (ctypes.c_char_p * len(texts))(*texts)
        self.numbers = numbers(name, array)
        self.plain.numbers = self.numbers.ctypes.data

    def times(self) -> tuple[Array, Array, NDArray[np.uint8], bool]:
        """The left ends, the right ends, their kinds, and whether time is discrete."""
        count, discrete = len(self.numbers), ctypes.c_int32()
        left, right, ends = np.empty(count), np.empty(count), np.empty(count, np.uint8)
        into = (left.ctypes.data, right.ctypes.data, ends.ctypes.data, ctypes.byref(discrete))
        check(library.censtau_read_times(ctypes.byref(self.plain), *into))
        return left, right, ends, bool(discrete.value)

    def exact(self) -> Array:
        if not self.has_text:
            return self.numbers
        left, right, *_ = self.times()
        if (censored := np.flatnonzero(left < right)).size:
            raise bad_row(int(censored[0]), self.name, "a censored value is not a number")
        return left

    def right_ends(self, time_name: str, time: Array, event_value: str | None) -> Array:
        """Of the times that these cells are the event codes of."""
        if len(time) != len(self.numbers):
            raise InputError(
                f"'{self.name}' has {len(self.numbers)} values for {len(time)} subjects"
            )
        right = np.empty(len(time))
        value = None if event_value is None else event_value.encode()
        codes = (ctypes.byref(self.plain), value, right.ctypes.data)
        check(library.censtau_read_events(time_name.encode(), time.ctypes.data, *codes))
        return right
