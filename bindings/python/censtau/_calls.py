"""From the arguments of any estimator's function to its answer."""

from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from . import _native, _spread
from ._catalogue import Options, counted_columns, estimators, parameters
from ._cohort import Cohort
from ._columns import is_table
from ._errors import InputError, announce
from ._matrices import many_times
from ._reading import Reader
from ._results import Results, labelled_warnings
from ._square import square_of
from ._table import Table
from ._times import Time, named_time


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
    reader.settings += [("estimator", estimator), ("syntax", "python")]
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
    declared = estimators()[estimator]
    if cohort and declared["form"] == "square":
        return square_of(cohort, options, client)
    if cohort and declared["pieces"] == "cells" and "times" in arguments:
        plain = {name: value for name, value in options.items() if name != "fdr"}
        announce(cast(Table, _native.estimate("matrix-plan", cohort, plain)).warnings, depth=2)
    if client is not None and arguments.get("partial") is not None:
        raise InputError("partial tau takes one pass over the data, and no client")
    if client is None:
        found = _native.estimate(estimator, cohort, options)
    elif cohort:
        found = _spread.by_cells(cohort, options, client)
    else:
        found = _spread.by_runs(options, client)
    answer: Table | Results
    if isinstance(found, Table):
        counts = {name: found[name].astype(np.int64) for name in counted_columns(estimator)}
        answer = replace(found, columns=found.columns | counts, estimator=estimator)
        announce(answer.warnings, depth=2)
    else:
        draws_data = declared["draws_data"] == "yes"
        observed = _native.observed(estimator, cohort) if cohort and draws_data else None
        answer = Results(tuple(found), observed)
        announce(labelled_warnings(answer), depth=2)
    if cohort and arguments.get("report") is not None:
        page = _native.report(estimator, cohort, options, answer, call_text(estimator, arguments))
        Path(arguments["report"]).write_text(page, encoding="utf-8")
    single = (
        declared["kind"] == "association"
        and "times" not in arguments
        and arguments.get("by") is None
    )
    return answer[0] if single and isinstance(answer, Results) else answer


def call_text(estimator: str, arguments: Options) -> str:
    """The call without its defaults, and with ... for arrays and tables."""
    known = parameters(estimator)
    given = [
        f"{name}={value!r}" if is_short(value) else f"{name}=..."
        for name, value in arguments.items()
        if (name in known or name == "data")
        and value is not None
        and value is not False
        and not (is_short(value) and str(value) == known.get(name, {}).get("default"))
    ]
    return f"censtau.{estimator.replace('-', '_')}({', '.join(given)})"


def is_short(value: Any) -> bool:
    most = 40
    values = value if isinstance(value, list | tuple) and len(value) <= most else [value]
    return all(isinstance(one, str | int | float) for one in values)
