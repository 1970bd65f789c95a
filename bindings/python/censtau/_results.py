"""Estimates with intervals."""

import ctypes
from collections.abc import Sequence
from ctypes import byref
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from . import _abi
from ._abi import Enumeration, library, name_of, names_of
from ._columns import Array
from ._errors import CenstauWarning, announce, check
from ._table import Details, Table, copy_doubles, read_details, read_warnings, table_from

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


class ConfidenceInterval(NamedTuple):
    low: float
    high: float


class CensoringCounts(NamedTuple):
    exact: int
    left: int
    interval: int
    right: int


class PairCounts(NamedTuple):
    concordant: int
    discordant: int
    tied: int
    unordered: int


@dataclass(frozen=True, eq=False)
class Result:
    """One estimate. What is undefined is NaN, and one of `warnings` says why.

    For a regression, `x` is the term and `y` the time.
    """

    statistic: float
    standard_error: float
    pvalue: float
    n: int
    method: str
    group: str | None
    x: str
    y: str
    estimand: str = field(repr=False)
    design: str = field(repr=False)
    measure: str = field(repr=False)
    se_method: str = field(repr=False)
    backend: str = field(repr=False)
    level: float = field(repr=False)
    ci_low: float = field(repr=False)
    ci_high: float = field(repr=False)
    degrees_of_freedom: float = field(repr=False)
    n_omitted: int = field(repr=False)
    censoring_x: CensoringCounts = field(repr=False)
    censoring_y: CensoringCounts = field(repr=False)
    pairs: PairCounts | None = field(repr=False)
    clusters_span_groups: bool = field(repr=False)
    bootstrap_distribution: Array = field(repr=False)
    covariance: Array = field(repr=False)
    details: Details = field(repr=False)
    warnings: tuple[CenstauWarning, ...] = field(repr=False)
    # With a default, which results pickled before it existed take.
    profile: tuple[float, ...] = field(default=(), repr=False)

    def __str__(self) -> str:
        return f"{self!r}{self.window_note}"

    @property
    def window_note(self) -> str:
        """A line on the estimate in a window that the data supports, if the details have one."""
        if "window_estimate" not in self.details:
            return ""
        value, low, high = (
            self.details.get(f"window_{name}") for name in ("estimate", "ci_low", "ci_high")
        )
        interval = "" if low is None else f" ({low:.3f} to {high:.3f})"
        return f"\n{self.label} within {self.details['window']}: {value:.3f}{interval}"

    @property
    def is_coefficient(self) -> bool:
        return self.measure == "coefficient"

    @property
    def is_term(self) -> bool:
        """Whether `x` names a term of a model, and not a time."""
        return self.is_coefficient or self.method in ("copula", "theil-sen")

    @property
    def family_note(self) -> str:
        """Lines on the copulas that were tried, the best first."""
        names = str(self.details["ranking"]).split(",") if "ranking" in self.details else []
        return "".join(
            f"\n{self.label} under {name}: {self.details[f'tau_{name}']:.3f}, "
            f"AIC {self.details[f'aic_{name}']:.1f}"
            for name in names
        )

    @property
    def label(self) -> str:
        what = self.x if self.is_term else f"{self.x} x {self.y}"
        if "lambda" in self.details and "cv_loss" not in self.details:
            what += f" at {self.details['lambda']:g}"
        return what if self.group is None else f"{self.group}: {what}"

    def confidence_interval(self, confidence_level: float | None = None) -> ConfidenceInterval:
        """By default, at the level of the call."""
        level = self.level if confidence_level is None else confidence_level
        low, high = ctypes.c_double(), ctypes.c_double()
        check(library.censtau_interval(byref(to_plain(self)), level, byref(low), byref(high)))
        return ConfidenceInterval(low.value, high.value)

    def to_frame(self) -> "pandas.DataFrame":
        return Results((self,)).to_frame()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The estimate and its interval, over the bootstrap's histogram if there is one."""
        from ._plots import plot_one

        return plot_one(self, ax)


@dataclass(frozen=True, eq=False, repr=False)
class Results(Sequence[Result]):
    """For each group, an estimate for each pair of times or each term."""

    items: tuple[Result, ...]
    observed: Table | None = None
    """For a trend's plot: the ends of x and y, of some thousands of rows at most."""

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Result]: ...
    def __getitem__(self, index: int | slice) -> Result | Sequence[Result]:
        return self.items[index]

    def __len__(self) -> int:
        return len(self.items)

    def __repr__(self) -> str:
        return repr(self.to_table()) + "".join(own.window_note + own.family_note for own in self)

    @property
    def statistic(self) -> Array:
        return np.array([result.statistic for result in self])

    @property
    def standard_error(self) -> Array:
        return np.array([result.standard_error for result in self])

    @property
    def pvalue(self) -> Array:
        return np.array([result.pvalue for result in self])

    @property
    def covariance(self) -> Array:
        """Of a regression's coefficients; with groups, one's square below another's."""
        width = max(len(result.covariance) for result in self)
        unknown = np.full(width, np.nan)
        return np.array([r.covariance if len(r.covariance) else unknown for r in self])

    def confidence_interval(self, confidence_level: float | None = None) -> tuple[Array, Array]:
        """The low ends, and the high ends."""
        ends = np.array([result.confidence_interval(confidence_level) for result in self])
        return ends[:, 0], ends[:, 1]

    def compare_groups(self) -> Table:
        """Wald's test that the groups are equal, for each pair or term, with Holm's adjustment."""
        plain = [to_plain(result) for result in self]
        array = (_abi.Result * len(plain))(*plain)
        table = table_from(library.censtau_compare_groups, array, len(array))
        announce(table.warnings)
        return table

    def to_table(self) -> Table:
        """With the command line's names."""
        names = {"group": "group"} if self[0].group is not None else {}
        names |= {"term": "x"} if self[0].is_term else {"x": "x", "y": "y"}
        names |= {"method": "method", "n": "n", "estimate": "statistic", "se": "standard_error"}
        names |= {"ci_low": "ci_low", "ci_high": "ci_high", "p_value": "pvalue"}
        columns = {name: np.array([getattr(r, own) for r in self]) for name, own in names.items()}
        for name in ("q_value", "lambda"):
            if any(name in result.details for result in self):
                columns[name] = np.array([result.details.get(name, np.nan) for result in self])
        codes = [";".join(warning.code for warning in result.warnings) for result in self]
        return Table({**columns, "warnings": np.array(codes)})

    def to_frame(self) -> "pandas.DataFrame":
        return self.to_table().to_frame()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each estimate with its interval, hollow if it carries a warning.

        For a trend in a few groups, the values and the line; in more, the slopes.
        """
        from ._plots import plot_many, plot_trend

        if self.observed:
            return plot_trend(self, self.observed, ax)
        return plot_many(self[1::3] if self[0].method == "theil-sen" else self, ax)


def to_plain(result: Result) -> _abi.Result:
    return _abi.Result(
        size=ctypes.sizeof(_abi.Result),
        group=None if result.group is None else result.group.encode(),
        x=result.x.encode(),
        y=result.y.encode(),
        measure=names_of(Enumeration.MEASURE).index(result.measure),
        estimate=result.statistic,
        se=result.standard_error,
        ci_low=result.ci_low,
        profile_count=len(result.profile),
        profile=(ctypes.c_double * len(result.profile))(*result.profile),
        replicate_count=len(result.bootstrap_distribution),
        replicates=result.bootstrap_distribution.ctypes.data_as(_abi.Doubles),
        degrees_of_freedom=result.degrees_of_freedom,
        clusters_span_groups=result.clusters_span_groups,
    )


def read_result(results: ctypes.c_void_p, index: int) -> Result:
    raw = _abi.Result(ctypes.sizeof(_abi.Result))
    check(library.censtau_results_get(results, index, byref(raw)))
    as_they_are = ("n", "n_omitted", "level", "ci_low", "ci_high", "degrees_of_freedom")
    own: dict[str, Any] = {name: getattr(raw, name) for name in as_they_are}
    own |= {name: getattr(raw, name).decode() for name in ("x", "y", "estimand")}
    for name in ("design", "method", "measure", "backend"):
        own[name] = name_of(Enumeration[name.upper()], getattr(raw, name))
    if own["method"] in ("gehan", "logrank"):
        own["design"] = "regression"
    return Result(
        statistic=raw.estimate,
        standard_error=raw.se,
        pvalue=raw.p_value,
        group=None if raw.group is None else raw.group.decode(),
        se_method=name_of(Enumeration.SE, raw.se_method),
        censoring_x=CensoringCounts(*raw.censoring_x),
        censoring_y=CensoringCounts(*raw.censoring_y),
        pairs=PairCounts(*raw.pairs) if raw.has_pairs else None,
        clusters_span_groups=bool(raw.clusters_span_groups),
        bootstrap_distribution=copy_doubles(raw.replicates, raw.replicate_count),
        covariance=copy_doubles(raw.covariance, raw.covariance_count),
        profile=tuple(raw.profile[: raw.profile_count]),
        details=read_details(
            partial(library.censtau_results_detail, results, index), raw.detail_count
        ),
        warnings=read_warnings(
            partial(library.censtau_results_warning, results, index), raw.warning_count
        ),
        **own,
    )


def take_results(results: ctypes.c_void_p) -> list[Result]:
    """Copies a censtau_results, and frees it."""
    try:
        return [read_result(results, i) for i in range(library.censtau_results_count(results))]
    finally:
        library.censtau_results_free(results)


def to_warned(result: Result) -> _abi.Warned:
    texts = ctypes.c_char_p * len(result.warnings)
    return _abi.Warned(
        group=None if result.group is None else result.group.encode(),
        x=result.x.encode(),
        y=None if result.is_term else result.y.encode(),
        count=len(result.warnings),
        codes=texts(*(warning.code.encode() for warning in result.warnings)),
        messages=texts(*(warning.message.encode() for warning in result.warnings)),
    )


def labelled_warnings(results: Results) -> list[CenstauWarning]:
    """Each cause once, saying which results it touches unless that is all."""
    if not any(result.warnings for result in results):
        return []
    array = (_abi.Warned * len(results))(*map(to_warned, results))
    found = table_from(library.censtau_warning_causes, array, len(array))
    return [
        CenstauWarning(str(code), f"{where}: {text}" if where else str(text))
        for code, text, where in zip(found["code"], found["message"], found["where"], strict=True)
    ]
