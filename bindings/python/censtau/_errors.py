"""The library's statuses as exceptions, and its warnings as Python's."""

import warnings
from collections.abc import Iterable

from ._abi import library

Parts = tuple[tuple[str, float | str], ...]
"""A warning before it is rendered: its code, severity, templates and arguments."""


class CenstauError(Exception):
    """A call failed. `row` counts from 0, and is None unless the message names a row."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


class InputError(CenstauError, ValueError):
    """The data or an option is wrong, or the two do not suit each other."""


class OutOfMemoryError(CenstauError, MemoryError):
    """The message gives the size that the request would need."""


class CenstauWarning(UserWarning):
    """A reason to doubt a result. `code` is stable, and `message` is for people."""

    # Warnings that were pickled without parts take this default.
    parts: Parts = ()

    def __init__(self, code: str, message: str, parts: Parts = ()) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        self.parts = parts

    @property
    def severity(self) -> str:
        """One of note, caution and undefined."""
        return str(dict(self.parts).get("severity", "caution"))

    @property
    def arguments(self) -> tuple[float | str, ...]:
        """The figures and names in the message."""
        return tuple(value for name, value in self.parts if name == "argument")

    def __str__(self) -> str:
        return f"{self.message} [{self.code}]"


def check(status: int) -> None:
    """Raises the exception for a failed status.

    It must run on the thread that made the call, since the library keeps a message for each thread.
    """
    if status == 0:
        return
    exception_types = {1: InputError, 2: InputError, 3: InputError, 5: OutOfMemoryError}
    row = library.censtau_error_row()
    message = library.censtau_error_message().decode(errors="replace")
    raise exception_types.get(status, CenstauError)(message, row if row >= 0 else None)


def bad_row(row: int, column: str, cause: str) -> InputError:
    return InputError(f"row {row + 1}, column '{column}': {cause}", row)


def announce(to_issue: Iterable[CenstauWarning], depth: int = 1) -> None:
    """Issues warnings at the user's line. `depth` counts this package's functions in between."""
    for warning in to_issue:
        warnings.warn(warning, stacklevel=2 + depth)
