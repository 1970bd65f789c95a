"""Turns lists and NumPy, pandas and Polars columns into plain arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, bad_row

Array = NDArray[np.float64]
Column = Any
"""A list, a NumPy array or a pandas or Polars series; or a column's name, where there is `data`."""


@dataclass(frozen=True)
class Factor:
    codes: NDArray[np.int32]
    labels: list[str]
    reference: int = 0


def column_names(data: Any) -> list[str]:
    if data is None:
        return []
    if isinstance(data, np.ndarray):
        return list(data.dtype.names or ())
    return list(data.columns if hasattr(data, "columns") else data)


def find(column: Column, data: Any, otherwise: str) -> tuple[str, Any]:
    """The column's name, and its values."""
    if not isinstance(column, str):
        name = getattr(column, "name", None)
        return name if isinstance(name, str) and name else otherwise, column
    if data is None:
        raise InputError(f"'{column}' names a column, so `data` is needed")
    if column not in column_names(data):
        known = ", ".join(map(str, column_names(data)))
        raise InputError(f"there is no column '{column}'; the data has {known}")
    return column, data[column]


def as_array(name: str, values: Any) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist()
    # NumPy would turn a list's numbers into text, were any of its entries text.
    array = np.asarray(values, object if isinstance(values, list | tuple) else None)
    if array.ndim != 1:
        raise InputError(f"'{name}' must be one column, and has the shape {array.shape}")
    return array


def is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ in ("NAType", "NaTType") or bool(value != value)


def numbers(name: str, values: Any) -> Array:
    """With NaN for what is missing."""
    array = as_array(name, values)
    if array.dtype.kind in "biuf":
        return np.ascontiguousarray(array, np.float64)
    if array.dtype.kind in "mM":
        raise InputError(f"'{name}' holds dates or durations; give them as numbers in one unit")
    result = np.full(len(array), np.nan)
    for row, value in enumerate(array.tolist()):
        if is_missing(value):
            continue
        if not hasattr(value, "__float__"):
            raise bad_row(row, name, f"{value!r} is not a number")
        result[row] = value
    return result


def own_levels(values: Any) -> list[Any]:
    """The order of a pandas categorical or a Polars enum."""
    categories = getattr(getattr(values, "dtype", None), "categories", None)
    return categories.to_list() if hasattr(categories, "to_list") and categories is not None else []


def is_categorical(name: str, values: Any) -> bool:
    array = as_array(name, values)
    if array.dtype.kind != "O":
        return array.dtype.kind in "UST" or bool(own_levels(values))
    return bool(own_levels(values)) or 2 * sum(isinstance(v, str) for v in array) > len(array)


def label_of(value: Any) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def factor(name: str, values: Any, sort: bool = False) -> Factor:
    """With the levels that occur: in the column's own order, unless it has none or `sort`."""
    array = as_array(name, values)
    missing = [is_missing(value) for value in array] if array.dtype.kind == "O" else array != array
    if np.any(missing):
        raise bad_row(int(np.argmax(missing)), name, "the value is missing")
    try:
        found, codes = np.unique(array, return_inverse=True)
    except TypeError:
        raise InputError(f"'{name}' mixes text and numbers") from None
    levels = found.tolist()
    if not sort and (own := own_levels(values)):
        order = np.argsort([own.index(level) for level in levels])
        levels, codes = [levels[place] for place in order], np.argsort(order)[codes]
    return Factor(codes.astype(np.int32), [label_of(level) for level in levels])
