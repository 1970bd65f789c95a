"""From the arguments of any estimator's function to its answer."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from . import _native, _spread
from ._catalogue import Options, estimators, parameters
from ._cohort import Cohort
from ._columns import is_table
from ._errors import InputError, announce
from ._matrices import many_times
from ._reading import Reader
from ._results import Results, labelled_warnings
from ._square import square_of
from ._table import Table
from ._times import Time, named_time

MOST_LINES = 6


def refuse_unknown(arguments: Options) -> None:
    if unknown := arguments["unknown"]:
        known = ", ".join(sorted(set(arguments) - {"unknown"}))
        raise TypeError(f"there is no option '{min(unknown)}'; the options are {known}")


def cohort_of(estimator: str, arguments: Options) -> Cohort | None:
    if "data" not in arguments:
        return None
    data = arguments["data"]
    if data is None and is_table(arguments.get("times")):
        data = arguments["times"]
    reader = Reader(data)
    reader.settings.append(("estimator", estimator))
    for name, kind in (("design", "text"), ("gap", "switch")):
        if arguments.get(name) is not None:
            reader.take_setting(name, kind, arguments[name])
    times: list[tuple[str, Time]] = []
    columns = {}
    for name, entry in parameters(estimator).items():
        given = arguments.get(name)
        if entry["type"] in ("times", "against"):
            continue
        if entry["type"] == "time":
            if given is not None or entry["role"] == "required":
                times.append(named_time(given, name))
        elif entry["role"] == "reading":
            if given is not None:
                reader.take_setting(name, entry["type"], given)
        elif entry["role"] != "option":
            columns[name if entry["type"] == "columns" else entry["type"]] = (name, given)
    times, against = many_times(reader, arguments) if "times" in arguments else (times, 0)
    return replace(reader.cohort(times, columns, arguments.get("reference")), against=against)


def call(estimator: str, arguments: Options) -> Any:
    """`arguments` are all of the function's, by name."""
    refuse_unknown(arguments)
    cohort, client = cohort_of(estimator, arguments), arguments.get("client")
    names = [name for name, entry in parameters(estimator).items() if entry["role"] == "option"]
    options = {name: arguments.get(name) for name in (*names, "progress")}
    options = {name: value for name, value in options.items() if value is not None}
    kind = estimators()[estimator]["kind"]
    if cohort and kind == "square":
        return square_of(cohort, options, client)
    if cohort and estimator == "matrix":
        plain = {name: value for name, value in options.items() if name != "fdr"}
        announce(cast(Table, _native.estimate("matrix-plan", cohort, plain)).warnings, depth=2)
    if client is not None and arguments.get("partial") is not None:
        raise InputError("partial tau takes one pass over the data, and no client")
    if client is None:
        answer = _native.estimate(estimator, cohort, options)
    elif cohort:
        answer = _spread.by_cells(cohort, options, client)
    else:
        answer = _spread.by_runs(options, client)

    if isinstance(answer, Table):
        if kind == "study":
            answer.columns["n"] = answer["n"].astype(np.int64)
        announce(answer.warnings, depth=2)
        return answer
    drawn = kind == "trend" and len({result.group for result in answer}) <= MOST_LINES
    results = Results(tuple(answer), _native.observed(cohort) if cohort and drawn else None)
    announce(labelled_warnings(results), depth=2)
    single = kind == "association" and "times" not in arguments and arguments.get("by") is None
    return results[0] if single else results
