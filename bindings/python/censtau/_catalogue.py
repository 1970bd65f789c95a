"""The library's table of estimators, and options in the form that it takes them."""

import ctypes
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ._abi import Setting, library
from ._errors import InputError
from ._table import Details, Table, table_from

Entry = dict[str, str]
Options = Mapping[str, Any]
PLAIN = (str, int, float)


def entries(table: Table) -> list[Entry]:
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in rows]


@cache
def estimators() -> dict[str, Entry]:
    return {entry["name"]: entry for entry in entries(table_from(library.censtau_estimators))}


@cache
def parameters(estimator: str) -> dict[str, Entry]:
    rows = entries(table_from(library.censtau_parameters, estimator.encode()))
    return {entry["name"]: entry for entry in rows}


@cache
def option_names(estimator: str) -> list[str]:
    return [name for name, entry in parameters(estimator).items() if entry["role"] == "option"]


@cache
def data_parameters(estimator: str) -> list[tuple[str, str, str]]:
    """The name, type and role of each parameter that gives data, except for lists of times."""
    return [
        (name, entry["type"], entry["role"])
        for name, entry in parameters(estimator).items()
        if entry["role"] != "option" and entry["type"] not in ("times", "against")
    ]


@cache
def term_methods() -> dict[str, Entry]:
    """The methods whose results are terms of a model, each with its estimator."""
    return {m: entry for entry in estimators().values() for m in entry["methods"].split(",") if m}


@cache
def counted_columns(estimator: str) -> list[str]:
    fields = entries(table_from(library.censtau_fields, estimator.encode()))
    return [field["name"] for field in fields if field["type"] == "count"]


def as_text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    exact = isinstance(value, str) or hasattr(value, "__index__") or not hasattr(value, "__float__")
    return str(value) if exact or np.ndim(value) else repr(float(value))


def as_numbers(name: str, kind: str, value: Any) -> Any:
    try:
        if kind == "points" and len(value):
            x, y = np.broadcast_arrays(*value)
            value = np.column_stack([x.ravel(), y.ravel()])
        return np.array(value, np.float64).ravel()
    except (TypeError, ValueError) as error:
        form = "the points' x and y" if kind == "points" else "numbers"
        raise InputError(f"{name} takes {form}: {error}") from None


@lru_cache(maxsize=256, typed=True)
def text_setting(name: str, value: str | float) -> Setting:
    """Most of a call's options are its defaults, which are thus converted only once."""
    return Setting(name.encode(), as_text(value).encode())


class Settings:
    """An array of censtau_setting, with the memory that it points to.

    An option whose value is None is left out, and so takes its default.
    """

    def __init__(self, estimator: str, options: Options) -> None:
        self.held: list[Any] = []
        declared = parameters(estimator)
        settings = [
            self.make(name, declared[name]["type"], value)
            for name, value in options.items()
            if value is not None and name != "progress"
        ]
        self.array: ctypes.Array[Setting] = (Setting * len(settings))(*settings)

    def make(self, name: str, kind: str, value: Any) -> Setting:
        if kind == "choices" and not isinstance(value, str):
            value = ",".join(map(str, value))
        if isinstance(value, str) or kind not in ("counts", "numbers", "points", "ranges"):
            return text_setting(name, value if isinstance(value, PLAIN) else as_text(value))
        self.held.append(numbers := as_numbers(name, kind, value))
        return Setting(name.encode(), None, numbers.ctypes.data, len(numbers))


def settle(estimator: str, options: Options) -> Details:
    """Checks the options, and gives each one's value or default as text."""
    settings = Settings(estimator, options)
    array = settings.array
    return table_from(library.censtau_settle, estimator.encode(), array, len(array)).details
