"""The keyword arguments, which are the command line's flags, and the C structs that they fill."""

import ctypes
import operator
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypedDict, TypeVar

import numpy as np

from . import _abi
from ._abi import Enumeration, library, names_of
from ._columns import Column
from ._errors import InputError

Design = Literal["parallel", "serial", "truncated", "semicompeting"]
Censoring = Literal["auto", "independent", "common", "general"]
Struct = TypeVar("Struct", bound=ctypes.Structure)


class Subjects(TypedDict, total=False):
    weights: Column
    cluster: Column
    closed: bool


class Computing(TypedDict, total=False):
    backend: Literal["auto", "cpu", "cuda"]
    device: int
    threads: int
    simd: Literal["auto", "portable", "avx2", "avx512"]
    progress: Callable[[float], object]


class Smoothing(TypedDict, total=False):
    """A pair is for x and then y."""

    grid: int | tuple[int, int]
    grid_range: tuple[float, float] | tuple[float, float, float, float]
    penalty: float | tuple[float, float]
    scale: Literal["auto", "log", "linear"]
    basis: int


class Inference(TypedDict, total=False):
    se: Literal["auto", "none", "jackknife", "bootstrap", "delta", "sandwich", "profile"]
    replicates: int
    level: float
    seed: int


class Estimator(Inference, Smoothing, Computing, total=False):
    measure: Literal["tau", "rho"]
    censoring: Censoring
    imputations: int
    impute_from: Literal["npmle", "smooth"]


class NpmleOptions(Subjects, Computing, total=False):
    design: Design
    earliest: float


class LocalOptions(NpmleOptions, Smoothing, total=False):
    level: float


class TauOptions(NpmleOptions, Estimator, total=False):
    method: str
    gap: bool
    probabilities: Column
    adjust: Any
    reference: Mapping[str, Any]
    identity: bool


class AftOptions(Subjects, Inference, Computing, total=False):
    reference: Mapping[str, Any]
    identity: bool
    inverse_cluster_size: bool


class Scenario(TypedDict, total=False):
    design: Design
    copula: str
    tau: float
    margins: str
    y_factor: float
    censored: float
    follow_up: float
    drop_out: Censoring
    lost_early: float
    visit_gap: float
    first_visit: float
    visits: int
    effect: float


class StudyOptions(Scenario, Estimator, total=False):
    pass


def require_known(options: Mapping[str, Any], kind: Any) -> None:
    if unknown := set(options) - kind.__optional_keys__:
        known = ", ".join(sorted(kind.__optional_keys__))
        raise TypeError(f"there is no option '{min(unknown)}'; the options are {known}")


def choice(name: str, enumeration: Enumeration, value: Any) -> int:
    names = names_of(enumeration)
    if value not in names:
        raise InputError(f"{name} must be one of {', '.join(names)}, not {value!r}")
    return names.index(value)


def whole(name: str, value: Any, kind: Any = ctypes.c_int64) -> int:
    """ctypes itself would wrap around in silence."""
    if not hasattr(value, "__index__") or not 0 <= operator.index(value) == kind(value).value:
        raise InputError(f"{name} must be a whole number in range, and not negative: {value!r}")
    return operator.index(value)


def assign(struct: ctypes.Structure, field: str, name: str, value: Any) -> None:
    kind = {entry[0]: entry[1] for entry in struct._fields_}[field]
    enumeration = field.removeprefix("smooth_").upper()
    if enumeration in Enumeration.__members__:
        value = choice(name, Enumeration[enumeration], value)
    elif kind is not ctypes.c_double:
        value = whole(name, int(value) if isinstance(value, np.bool_) else value, kind)
    elif not hasattr(value, "__float__"):
        raise InputError(f"{name} must be a number, not {value!r}")
    setattr(struct, field, value)


def filled(struct: Struct, name: str, options: Mapping[str, Any], **renamed: str) -> Struct:
    """The defaults, then those options that are fields; `renamed` gives a field its option."""
    getattr(library, f"censtau_{name}_init")(ctypes.byref(struct), ctypes.sizeof(struct))
    for field, *_ in struct._fields_:
        option = renamed.get(field, field)
        if options.get(option) is not None:
            assign(struct, field, option, options[option])
    return struct


def to_options(options: Mapping[str, Any]) -> _abi.Options:
    on_scale = "identity" if options.get("identity") else "log"
    if options.get("adjust") is None and options.get("identity"):
        raise InputError("identity needs adjust")
    given = {**options, "adjust": None if options.get("adjust") is None else on_scale}
    result = filled(_abi.Options(), "options", given, smooth_scale="scale", smooth_basis="basis")
    per_axis = {
        "grid": ["grid_size"],
        "penalty": ["penalty"],
        "grid_range": ["grid_low", "grid_high"],
    }
    for name, fields in per_axis.items():
        if options.get(name) is None:
            continue
        values = np.atleast_1d(options[name]).tolist()
        if len(values) not in (len(fields), 2 * len(fields)):
            raise InputError(f"{name} takes {len(fields)} or {2 * len(fields)} numbers")
        for axis, own in ((result.smooth_x, values), (result.smooth_y, values[-len(fields) :])):
            for field, value in zip(fields, own, strict=False):
                assign(axis, field, name, value)
    return result


def to_scenario(options: Mapping[str, Any]) -> _abi.Scenario:
    return filled(_abi.Scenario(), "scenario", options, subjects="n", censoring="drop_out")
