"""Finds columns in tables, and turns those of NumPy, pandas, Polars and Arrow into arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._abi import Setting, library, texts
from ._errors import InputError
from ._gpu_arrays import on_host
from ._table import Array as Array
from ._table import table_from

Column = Any
"""A list or an array of NumPy, pandas, Polars or Arrow; or the name of a column of `data`."""


def is_table(data: Any) -> bool:
    structured = isinstance(data, np.ndarray) and data.dtype.names is not None
    return structured or hasattr(type(data), "collect") or hasattr(data, "columns")


def column_names(data: Any) -> list[str]:
    if data is None:
        return []
    if hasattr(type(data), "collect"):
        raise InputError("the data is a lazy table; give the result of its collect()")
    if isinstance(data, np.ndarray):
        return list(data.dtype.names or ())
    # An Arrow table's `columns` are the columns themselves.
    if hasattr(type(data), "column_names"):
        return list(data.column_names)
    return list(data.columns if hasattr(data, "columns") else data)


def matching_name(column: str, names: list[str]) -> str:
    """Returns the name as the table spells it, or unchanged if no column matches."""
    header = texts([name for name in names if isinstance(name, str)])
    setting = (Setting * 1)(Setting(b"column", column.encode()))
    matches = table_from(library.censtau_table_columns, header, len(header), setting, 1)
    return str(matches["name"][0]) if column else column


def find(column: Column, data: Any, default_name: str) -> tuple[str, Any]:
    """Returns the column's name and its values, looking it up in `data` if it is a name."""
    if not isinstance(column, str):
        name = getattr(column, "name", None)
        return name if isinstance(name, str) and name else default_name, column
    if data is None:
        raise InputError(f"'{column}' names a column, so `data` is needed")
    names = column_names(data)
    if (table_name := column if column in names else matching_name(column, names)) not in names:
        raise InputError(
            f"there is no column '{column}'; the data has {', '.join(map(str, names))}"
        )
    return column, data[table_name]


def as_array(name: str, values: Any) -> NDArray[Any]:
    if type(values) is np.ndarray and values.ndim == 1:
        return values
    values = on_host(name, values)
    # NumPy would give floats for integers with a missing value, and so merge long ids.
    if getattr(values, "null_count", 0) and hasattr(values, "to_pylist"):
        values = values.to_pylist()
    elif "Int" in str(getattr(values, "dtype", "")) and hasattr(values, "to_list"):
        values = values.to_list() if np.asarray(values).dtype.kind == "f" else values
    if isinstance(values, np.ma.MaskedArray):
        if values.dtype.kind in "fmM":
            missing: Any = np.array("nan" if values.dtype.kind == "f" else "NaT", values.dtype)
            values = values.filled(missing)
        else:
            values = values.tolist()
    # NumPy would turn a list's numbers into text, were any of its entries text.
    array = np.asarray(values, object if isinstance(values, list | tuple) else None)
    if array.ndim != 1:
        raise InputError(f"'{name}' must be one column, and has the shape {array.shape}")
    return array


def as_matrix(values: Any) -> NDArray[Any]:
    """Converts to an array, keeping any mask, and keeping numbers as such beside text."""
    return np.asanyarray(values, object if isinstance(values, list | tuple) else None)


def declared_levels(values: Any) -> list[Any]:
    """Lists the levels of a pandas categorical, a Polars enum or an ordered Arrow dictionary."""
    if getattr(getattr(values, "type", None), "ordered", False):
        chunks = getattr(values, "chunks", [values])
        return list(dict.fromkeys(v for chunk in chunks for v in chunk.dictionary.to_pylist()))
    categories = getattr(getattr(values, "dtype", None), "categories", None)
    return categories.to_list() if hasattr(categories, "to_list") and categories is not None else []


def is_ordered(values: Any) -> bool:
    """Whether the levels of `declared_levels` run from least to greatest."""
    kind = getattr(values, "type", getattr(values, "dtype", None))
    return bool(getattr(kind, "ordered", False)) or type(kind).__name__ == "Enum"
