"""From the arguments of any estimator's function to its answer."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from . import _native, _spread
from ._catalogue import Options, estimators, parameters
from ._cohort import Cohort, read_cohort
from ._errors import InputError, announce
from ._results import Results, labelled_warnings
from ._table import Table
from ._times import Time, named_time


def refuse_unknown(arguments: Options) -> None:
    if unknown := arguments["unknown"]:
        known = ", ".join(sorted(set(arguments) - {"unknown"}))
        raise TypeError(f"there is no option '{min(unknown)}'; the options are {known}")


def many_times(times: Any) -> list[tuple[str, Time]]:
    if isinstance(times, str):
        raise InputError("times must be a list or a mapping of two or more times")
    if len(times := times if isinstance(times, Mapping) else list(times)) < 2:
        raise InputError("a matrix needs at least 2 times")
    if isinstance(times, Mapping):
        return [(str(name), time) for name, time in times.items()]
    return [named_time(time, f"t{k + 1}") for k, time in enumerate(times)]


def cohort_of(estimator: str, arguments: Options) -> Cohort | None:
    times: list[tuple[str, Time]] = []
    columns = {}
    for name, entry in parameters(estimator).items():
        if entry["type"] == "times":
            times += many_times(arguments[name])
        elif entry["type"] == "time":
            if arguments[name] is not None or entry["role"] == "required":
                times.append(named_time(arguments[name], name))
        elif entry["role"] != "option":
            columns[entry["type"]] = arguments[name]
    if not times:
        return None
    references = arguments.get("reference")
    return read_cohort(times, arguments["data"], arguments["closed"], columns, references)


def call(estimator: str, arguments: Options) -> Any:
    """`arguments` are all of the function's, by name."""
    refuse_unknown(arguments)
    cohort, client = cohort_of(estimator, arguments), arguments.get("client")
    names = [name for name, entry in parameters(estimator).items() if entry["role"] == "option"]
    options = {name: arguments.get(name) for name in (*names, "progress")}
    options = {name: value for name, value in options.items() if value is not None}
    if client is None:
        answer = _native.estimate(estimator, cohort, options)
    elif cohort:
        answer = _spread.by_cells(cohort, options, client)
    else:
        answer = _spread.by_runs(options, client)

    doubts = cohort.doubts if cohort else ()
    kind = estimators()[estimator]["kind"]
    if isinstance(answer, Table):
        if kind == "study":
            answer.columns["n"] = answer["n"].astype(np.int64)
        announce(doubts + answer.warnings, depth=2)
        return replace(answer, warnings=doubts + answer.warnings)
    if doubts:
        answer = [replace(result, warnings=doubts + result.warnings) for result in answer]
    results = Results(tuple(answer))
    announce(labelled_warnings(results), depth=2)
    single = kind == "association" and "times" not in arguments and arguments.get("by") is None
    return results[0] if single else results
