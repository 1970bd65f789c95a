"""Hands an answer back to the library, which shows it as its estimator declares."""

import ctypes
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from ctypes import byref
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._abi import library
from ._errors import CenstauWarning, check


def as_settings(named: Iterable[tuple[str, float | str]]) -> tuple[Any, int]:
    pairs = list(named)
    numbers = (ctypes.c_double * len(pairs))()
    settings: Any = (_abi.Setting * len(pairs))()
    settings.numbers = numbers
    for k, (name, value) in enumerate(pairs):
        settings[k].name = name.encode()
        if isinstance(value, str):
            settings[k].text = value.encode()
        else:
            numbers[k] = value
            settings[k].numbers = ctypes.addressof(numbers) + k * ctypes.sizeof(ctypes.c_double)
            settings[k].count = 1
    return settings, len(pairs)


class Presenter:
    """Wraps a censtau_answer, which renders results as text, figures and reports."""

    def __init__(self) -> None:
        self.handle = ctypes.c_void_p()

    def add_result(self, result: _abi.Result) -> None:
        check(library.censtau_answer_add_result(self.handle, byref(result)))

    def add_columns(self, columns: Mapping[str, NDArray[Any]]) -> None:
        for name, values in columns.items():
            is_text = values.dtype.kind in "UO"
            numbers = np.ascontiguousarray([] if is_text else values, np.float64)
            texts = _abi.texts(values.tolist()) if is_text else None
            arguments = (name.encode(), numbers.ctypes.data, texts, len(values))
            check(library.censtau_answer_add_column(self.handle, *arguments))

    def add_findings(
        self, warnings: Iterable[CenstauWarning], details: Mapping[str, float | str]
    ) -> None:
        check(library.censtau_answer_add_details(self.handle, *as_settings(details.items())))
        for warning in warnings:
            has_template = "finding" in dict(warning.parts)
            parts = (
                warning.parts
                if has_template
                else (("code", warning.code), ("message", warning.message))
            )
            check(library.censtau_answer_add_warning(self.handle, *as_settings(parts)))

    def show(self, part: str) -> ctypes.c_void_p:
        """Returns a censtau_frame, which the caller must free."""
        frame = ctypes.c_void_p()
        check(library.censtau_answer_show(self.handle, part.encode(), None, byref(frame)))
        return frame


@contextmanager
def presenting(
    estimator: str | None = None,
    data: ctypes.c_void_p | None = None,
    settings: Sequence[_abi.Setting] = (),
) -> Iterator[Presenter]:
    all_settings = (_abi.Setting * (len(settings) + 1))(
        *settings, _abi.Setting(b"syntax", b"python")
    )
    name = estimator.encode() if estimator else None
    presenter = Presenter()
    check(
        library.censtau_answer_create(
            name, data, all_settings, len(all_settings), byref(presenter.handle)
        )
    )
    try:
        yield presenter
    finally:
        library.censtau_answer_free(presenter.handle)
