"""The library's table of estimators, read without the package that is made from it."""

import ctypes
import os
import textwrap
from dataclasses import dataclass
from typing import Any

NOTICE = "Made by scripts/generate from the library's table of estimators. Do not edit it."
library = ctypes.CDLL(os.environ["CENSTAU_LIBRARY"])


def rows_of(function: Any, *arguments: bytes) -> list[dict[str, str]]:
    frame = ctypes.c_void_p()
    if function(*arguments, ctypes.byref(frame)) != 0:
        raise RuntimeError(f"{function.__name__} failed")
    shape = [ctypes.c_size_t() for _ in range(4)]
    library.censtau_frame_shape(frame, *map(ctypes.byref, shape))
    rows: list[dict[str, str]] = [{} for _ in range(shape[0].value)]
    name, numbers, texts = ctypes.c_char_p(), ctypes.c_void_p(), ctypes.POINTER(ctypes.c_char_p)()
    for column in range(shape[1].value):
        outputs = map(ctypes.byref, (name, numbers, texts))
        library.censtau_frame_column(frame, ctypes.c_size_t(column), *outputs)
        for k, row in enumerate(rows):
            row[(name.value or b"").decode()] = texts[k].decode()
    library.censtau_frame_free(frame)
    return rows


@dataclass(frozen=True)
class Parameter:
    name: str
    role: str
    type: str
    help: str
    group: str = ""
    placeholder: str = ""
    default: str = ""
    otherwise: str = ""
    choices: str = ""
    lengths: str = ""

    @property
    def explained(self) -> str:
        """The help, with the choices and a default that no signature can show."""
        choices = f" ({self.choices.replace(',', ', ')})" if self.choices else ""
        choices += f", as {self.placeholder}" if self.type in ("texts", "ranges") else ""
        return f"{self.help}{choices}." + (
            f" By default, {self.otherwise}." if self.otherwise else ""
        )


@dataclass(frozen=True)
class Field:
    name: str
    part: str
    type: str
    meaning: str


@dataclass(frozen=True)
class Estimator:
    name: str
    kind: str
    title: str
    summary: str
    source: str
    answer: str
    caption: str
    shown: str
    example: str
    pieces: str
    form: str
    second_example: str
    question: str
    common: str
    as_square: str
    methods: str
    design: str
    headline: str
    compares_groups: str
    has_plot: str
    draws_data: str
    has_report: str
    fields: list[Field]
    inputs: list[Parameter]
    reading: list[Parameter]
    options: list[Parameter]

    @property
    def word(self) -> str:
        return self.name.replace("-", "_")

    @property
    def leading(self) -> list[Parameter]:
        """The parameters that a call gives by position."""
        times = [parameter for parameter in self.inputs if parameter.type == "time"][:2]
        needed = [
            parameter
            for parameter in self.inputs
            if parameter.role == "required" or parameter in times
        ]
        return needed or self.options[:1]

    @property
    def gives_estimates(self) -> bool:
        return self.form == "results"

    def takes(self, kind: str) -> bool:
        return any(parameter.type == kind for parameter in self.inputs)


def read_estimators(pieces: bool = False) -> list[Estimator]:
    estimators = []
    for row in rows_of(library.censtau_estimators):
        parameters = [
            Parameter(**p) for p in rows_of(library.censtau_parameters, row["name"].encode())
        ]
        inputs, reading, options = (
            [parameter for parameter in parameters if parameter.role in roles]
            for roles in (("required", "optional"), ("reading",), ("option",))
        )
        fields = [Field(**f) for f in rows_of(library.censtau_fields, row["name"].encode())]
        estimators.append(
            Estimator(**row, fields=fields, inputs=inputs, reading=reading, options=options)
        )
    return [estimator for estimator in estimators if (estimator.form == "piece") == pieces]


def read_methods() -> list[dict[str, str]]:
    return rows_of(library.censtau_methods)


def read_warning_codes() -> list[dict[str, str]]:
    return rows_of(library.censtau_warning_codes)


def enumerated(enumeration: int) -> list[str]:
    """The names of a censtau_enumeration's values."""
    library.censtau_name.restype = ctypes.c_char_p
    names: list[str] = []
    while name := library.censtau_name(enumeration, len(names)):
        names.append(name.decode())
    return names


def wrapped(text: str, first: str = "", later: str | None = None) -> str:
    return textwrap.fill(
        text,
        100,
        initial_indent=first,
        subsequent_indent=first if later is None else later,
        break_on_hyphens=False,
    )
