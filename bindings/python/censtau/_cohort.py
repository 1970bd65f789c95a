"""A call's data, in a form that can be sent to another process and handed to the library."""

import ctypes
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ._abi import library, texts
from ._columns import (
    Array,
    Column,
    Factor,
    column_names,
    factor,
    find,
    is_categorical,
    label_of,
    numbers,
)
from ._errors import CenstauWarning, InputError, check
from ._times import PlainTime, Time, read_time

Covariates = Sequence[str] | Mapping[str, Column] | Any
"""Names of the data's columns, a mapping or data frame of columns, or a matrix."""


@dataclass(frozen=True)
class Cohort:
    times: list[PlainTime]
    covariates: dict[str, Array | Factor]
    weights: tuple[str, Array] | None
    probabilities: tuple[str, Array] | None
    groups: Factor | None
    clusters: Factor | None

    @property
    def subjects(self) -> int:
        return len(self.times[0].columns[0])

    @property
    def doubts(self) -> tuple[CenstauWarning, ...]:
        return tuple(doubt for time in self.times for doubt in time.doubts)

    def address(self, name: str, values: Any) -> int:
        if len(values) != self.subjects:
            raise InputError(f"'{name}' has {len(values)} values for {self.subjects} subjects")
        return int(values.ctypes.data)

    @contextmanager
    def opened(self) -> Iterator[ctypes.c_void_p]:
        data = ctypes.c_void_p()
        check(library.censtau_data_create(self.subjects, ctypes.byref(data)))
        try:
            self.fill(data)
            yield data
        finally:
            library.censtau_data_free(data)

    def fill(self, data: ctypes.c_void_p) -> None:
        def give(function: str, name: str, columns: Sequence[Any], *rest: Any) -> None:
            addresses = [self.address(name, column) for column in columns]
            check(
                getattr(library, f"censtau_data_{function}")(data, name.encode(), *addresses, *rest)
            )

        for time in self.times:
            closed = [time.closed] if time.kind != "exact" else []
            give(f"add_{time.kind}", time.name, time.columns, *closed)
        for name, values in self.covariates.items():
            if isinstance(values, Factor):
                labels = texts(values.labels)
                give("add_factor", name, [values.codes], labels, len(labels), values.reference)
            else:
                give("add_covariate", name, [values])
        for role, column in (("weights", self.weights), ("probabilities", self.probabilities)):
            if column:
                give(f"set_{role}", column[0], [column[1]])
        if self.groups:
            codes, labels = self.address("by", self.groups.codes), texts(self.groups.labels)
            check(library.censtau_data_set_groups(data, codes, labels, len(labels)))
        if self.clusters:
            ids = self.clusters.codes.astype(np.int64)
            check(library.censtau_data_set_clusters(data, self.address("cluster", ids)))


def named_columns(covariates: Covariates, data: Any) -> dict[str, Any]:
    if isinstance(covariates, str):
        covariates = [covariates]
    if isinstance(covariates, Mapping) or hasattr(covariates, "columns"):
        table: Any = covariates
        return {str(name): find(table[name], data, "")[1] for name in column_names(table)}
    if isinstance(covariates, list | tuple) and all(isinstance(c, str) for c in covariates):
        return dict(find(name, data, "") for name in covariates)
    matrix = np.asarray(covariates)
    if matrix.ndim == 1:
        return dict([find(covariates, data, "x0")])
    return {f"x{k}": column for k, column in enumerate(matrix.T)}


def read_covariates(
    covariates: Covariates, data: Any, references: Mapping[str, Any]
) -> dict[str, Array | Factor]:
    columns = {} if covariates is None else named_columns(covariates, data)
    if unknown := set(references) - set(columns):
        raise InputError(f"'{min(unknown)}' has a reference level, but is not a covariate")
    result: dict[str, Array | Factor] = {}
    for name, values in columns.items():
        if name not in references and not is_categorical(name, values):
            result[name] = numbers(name, values)
            continue
        levels = factor(name, values)
        reference = label_of(references[name]) if name in references else levels.labels[0]
        if reference not in levels.labels:
            raise InputError(
                f"'{name}' has no level '{reference}'; it has {', '.join(levels.labels)}"
            )
        result[name] = replace(levels, reference=levels.labels.index(reference))
    return result


def read_cohort(
    times: Sequence[tuple[str, Time]],
    data: Any,
    closed: bool,
    columns: Mapping[str, Any],
    references: Mapping[str, Any] | None,
) -> Cohort:
    """`columns` are by the types of the library's inputs."""

    def numeric(column: Column, otherwise: str) -> tuple[str, Array] | None:
        name, values = find(column, data, otherwise)
        return None if column is None else (name, numbers(name, values))

    by, cluster = columns.get("groups"), columns.get("clusters")
    return Cohort(
        [read_time(time, data, name, bool(closed)) for name, time in times],
        read_covariates(columns.get("covariates"), data, references or {}),
        numeric(columns.get("weights"), "weights"),
        numeric(columns.get("probabilities"), "probabilities"),
        None if by is None else factor(*find(by, data, "by")),
        # The bootstrap takes clusters in order of their labels, as it does on the command line.
        None if cluster is None else factor(*find(cluster, data, "cluster"), sort=True),
    )
