"""Reads a cohort from a call's arguments."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ._abi import library, texts
from ._cells import Cells, cells_of, entry_of, label_of
from ._cohort import Cohort, Role, TableSettings, plain_settings
from ._columns import Column, as_array, as_matrix, column_names, find, is_table
from ._errors import CenstauWarning, InputError
from ._table import table_from
from ._times import Time, from_other_packages, read_time

Covariates = Sequence[str] | Mapping[str, Column] | Any
"""Names of the data's columns, a mapping or data frame of columns, or a matrix."""
Texts = str | float | Sequence[str | float] | Mapping[str, Any]
"""A value as on the command line, a list of them, or a mapping from columns to values."""


def several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, set | frozenset) or np.ndim(value) else [value]


def written(value: Any) -> str:
    return label_of(entry_of(value, as_label=True))


def named_columns(covariates: Covariates, data: Any, lone_name: str = "x0") -> dict[str, Any]:
    if isinstance(covariates, str):
        covariates = [covariates]
    if isinstance(covariates, Mapping) or is_table(covariates):
        table: Any = covariates
        return {str(name): find(table[name], data, "")[1] for name in column_names(table)}
    if isinstance(covariates, list | tuple) and all(isinstance(c, str) for c in covariates):
        header = set(column_names(data))
        return dict((c, data[c]) if c in header else find(c, data, "") for c in covariates)
    matrix = as_matrix(covariates)
    if matrix.ndim == 1:
        return dict([find(covariates, data, lone_name)])
    # One copy of the whole is much quicker than one for each strided column.
    return {f"x{k}": column for k, column in enumerate(np.asanyarray(matrix, order="F").T)}


def never_repeats(name: str, ids: Any) -> bool:
    """Whether text ids are all distinct, which is quicker to check than to pass to the library."""
    array = as_array(name, ids)
    try:
        return array.dtype.kind in "OUST" and len(set(array.tolist())) == len(array)
    except TypeError:
        return True


@lru_cache(maxsize=8)
def uses_of(
    header: tuple[str, ...], settings: tuple[tuple[str, str], ...]
) -> Mapping[str, Set[str]]:
    """The columns that the settings refer to, with their uses. A loop of calls asks only once."""
    names = texts(list(header))
    needed = table_from(
        library.censtau_table_columns, names, len(names), *plain_settings(*settings)
    )
    uses: dict[str, set[str]] = {}
    for name, use in zip(needed["name"].tolist(), needed["use"].tolist(), strict=True):
        uses.setdefault(name, set()).add(use)
    return uses


class Reader:
    def __init__(self, data: Any) -> None:
        self.data = data
        self.data_warnings: list[CenstauWarning] = []
        self.settings: TableSettings = []
        self.table = {name: Cells(name) for name in column_names(data) if isinstance(name, str)}
        self.header = set(self.table)
        self.subjects: int | None = None
        self.first_index: tuple[str, Any] | None = None

    def load(self, column: Column, default_name: str, as_labels: bool = False) -> Cells:
        in_header = isinstance(column, str) and column in self.header
        name, values = (
            (column, self.data[column]) if in_header else find(column, self.data, default_name)
        )
        return self.named(name, values, as_labels)

    def named(self, name: str, values: Any, as_labels: bool) -> Cells:
        cells = cells_of(name, values, as_labels)
        if self.subjects is None:
            self.subjects = len(cells.numbers)
        if len(cells.numbers) != self.subjects:
            raise InputError(
                f"'{name}' has {len(cells.numbers)} values for {self.subjects} subjects"
            )
        if hasattr(index := getattr(values, "index", None), "equals"):
            self.compare_index(name, index)
        return cells

    def compare_index(self, name: str, index: Any) -> None:
        first_name, first_index = self.first_index = self.first_index or (name, index)
        if not index.equals(first_index) and all(
            warning.code != "indexes_differ" for warning in self.data_warnings
        ):
            message = (
                f"'{first_name}' and '{name}' have different indexes, and are paired by position; "
                "if the index says who is who, align them first"
            )
            self.data_warnings.append(CenstauWarning("indexes_differ", message))

    def take_setting(self, name: str, kind: str, value: Any) -> None:
        if kind == "switch":
            setting_texts = [str(bool(value))]
        elif isinstance(value, str):
            setting_texts = [value]
        elif isinstance(value, Mapping):
            setting_texts = [
                f"{column}={written(v)}" for column in value for v in several(value[column])
            ]
        elif kind == "texts" or not np.ndim(value):
            setting_texts = [written(element) for element in several(value)]
        else:
            cells = self.load(value, name, as_labels=True)
            setting_texts = [f"{cells.name} ({name})" if cells.name in self.table else cells.name]
            self.table[setting_texts[0]] = replace(cells, name=setting_texts[0])
        self.settings += [(name, text) for text in setting_texts]

    def expanded(
        self, times: Sequence[tuple[str, Time]], role: str, taken: list[str]
    ) -> list[tuple[str, Time]]:
        """Replaces patterns by the times that they match, leaving out the columns in `taken`."""
        written = [time for _, time in times if isinstance(time, str)]
        if not any(
            "*" in time or time.startswith("!") for time in written if time not in self.header
        ):
            return list(times)
        if len(written) < len(times):
            raise InputError(f"with a pattern, all of {role} must be written as text")
        settings = self.settings + [("taken", name) for name in taken]
        settings += [("time", time) for time in written]
        names = texts(list(self.table))
        matches = table_from(
            library.censtau_table_times, names, len(names), *plain_settings(*settings)
        )
        return list(zip(matches["name"].tolist(), matches["time"].tolist(), strict=True))

    def matching(self, patterns: Any, taken: list[str], times: list[str]) -> Any:
        """Replaces patterns among names of columns by those that have no other use."""
        names = [patterns] if isinstance(patterns, str) else patterns
        if not isinstance(names, list | tuple) or not all(isinstance(n, str) for n in names):
            return patterns
        of_times = uses_of(tuple(self.table), (*self.settings, *(("time", t) for t in times)))
        matches = self.expanded([(name, name) for name in names], "scores", [*taken, *of_times])
        return [name for name, _ in matches]

    def load_table(self, has_clusters: bool) -> None:
        if not self.table and (
            written_times := [text for name, text in self.settings if name == "time"]
        ):
            find(written_times[0], self.data, "")
        for name, column_uses in uses_of(tuple(self.table), tuple(self.settings)).items():
            if name in self.table and len(self.table[name].numbers):
                continue
            if column_uses != {"id"} or not (has_clusters or never_repeats(name, self.data[name])):
                self.table[name] = self.load(
                    name, "", as_labels=not column_uses & {"number", "code"}
                )

    def covariates(
        self, by_role: Mapping[str, Covariates], references: Mapping[str, Any]
    ) -> list[Role]:
        columns = [
            (role, *named_column)
            for role in by_role
            for named_column in named_columns(
                by_role[role], self.data, {"scores": "score", "entry": "entry"}.get(role, "x0")
            ).items()
        ]
        if unknown := set(references) - {name for _, name, _ in columns}:
            raise InputError(f"'{min(unknown)}' has a reference level, but is not a covariate")
        return [
            Role(
                role,
                self.named(name, values, as_labels=name in references),
                written(references[name]) if name in references else None,
            )
            for role, name, values in columns
        ]

    def crossed_columns(self, argument: Any) -> list[Column]:
        """Splits a table, or a list of names or columns, into columns. Anything else is one."""
        if is_table(argument):
            return [argument[name] for name in column_names(argument)]
        if not isinstance(argument, list | tuple) or len(argument) in (0, self.subjects):
            return [argument]
        named = bool(self.header) and all(isinstance(element, str) for element in argument)
        is_list = (named and len(set(argument)) == len(argument)) or all(
            np.ndim(element) for element in argument
        )
        return list(argument) if is_list else [argument]

    def cohort(
        self,
        times: Sequence[tuple[str, Time]],
        columns: Mapping[str, tuple[str, Any]],
        references: Mapping[str, Any] | None = None,
        against: int = 0,
    ) -> Cohort:
        """Builds the cohort. `columns` maps each type of input to its argument's name and value."""
        role_columns = {
            kind: argument for kind, argument in columns.items() if argument[1] is not None
        }
        self.settings += [("time", time) for _, time in times if isinstance(time, str)]
        self.load_table("clusters" in role_columns)
        closed = ("closed", "True") in self.settings
        alone = len(times) == 1 and not role_columns and self.subjects is None
        read_times = [
            read_time(from_other_packages(time, name, alone), name, self.load, closed)
            for name, time in times
        ]
        covariate_roles = [
            role for role in role_columns if role.endswith(("covariates", "scores", "entry"))
        ]
        roles = self.covariates(
            {role: role_columns.pop(role)[1] for role in covariate_roles}, references or {}
        )
        for kind, (name, column) in role_columns.items():
            as_labels = kind in ("groups", "clusters", "strata")
            crossed = self.crossed_columns(column) if kind in ("groups", "strata") else [column]
            roles += [Role(kind, self.load(factor, name, as_labels)) for factor in crossed]
        table = list(self.table.values())
        return Cohort(
            self.subjects or 0, table, self.settings, read_times, roles, self.data_warnings, against
        )
