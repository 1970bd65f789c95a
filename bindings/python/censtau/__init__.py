"""Kendall's tau and its relatives for censored event times, and Gehan rank regression."""

from ._abi import library as _library
from ._association import concordance, local, matrix, npmle, tau
from ._devices import Device, devices
from ._errors import CenstauError, CenstauWarning, InputError, OutOfMemoryError
from ._regression import aft, gehan_test
from ._results import CensoringCounts, ConfidenceInterval, PairCounts, Result, Results
from ._simulation import simulate, study
from ._table import Table
from ._times import Events, Intervals

__version__: str = _library.censtau_version().decode()
__all__ = [
    "CensoringCounts",
    "CenstauError",
    "CenstauWarning",
    "ConfidenceInterval",
    "Device",
    "Events",
    "InputError",
    "Intervals",
    "OutOfMemoryError",
    "PairCounts",
    "Result",
    "Results",
    "Table",
    "aft",
    "concordance",
    "devices",
    "gehan_test",
    "local",
    "matrix",
    "npmle",
    "simulate",
    "study",
    "tau",
]
