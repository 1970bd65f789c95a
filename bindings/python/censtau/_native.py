"""The library's long-running calls, wrapped to take and return Python objects."""

import ctypes
from collections.abc import Callable, Generator
from contextlib import nullcontext
from ctypes import byref
from functools import partial

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._abi import Enumeration, library, names_of
from ._catalogue import Options, Settings, settle
from ._cohort import Cohort
from ._columns import Array
from ._errors import CenstauWarning, InputError, check
from ._presenter import presenting
from ._results import Result, Results, hand_back, take_results
from ._table import Table, table_from, take_table


def listen(
    progress: Callable[[float], object] | None, raised: list[BaseException]
) -> Generator[bool, float, None]:
    """Is sent each share done, and answers whether to cancel, which any exception does.

    Python handles a signal such as Ctrl-C when it next runs, which is here. A function would take
    the exception on entry, outside any `try`, and ctypes would drop it. A generator resumes inside.
    """
    try:
        fraction = yield False
        while True:
            if progress:
                progress(fraction)
            fraction = yield False
    except GeneratorExit:
        return
    except BaseException as error:
        raised.append(error)
    while True:
        yield True


def run(call: Callable[[_abi.Execution], int], options: Options) -> None:
    """Gives `call` its censtau_execution, through which it reports progress and hears Ctrl-C."""
    progress = options.get("progress")
    if progress and not callable(progress):
        raise InputError("progress must be a function that takes the share done, such as print")
    raised: list[BaseException] = []
    listener = listen(progress, raised)
    next(listener)
    execution = _abi.Execution()
    library.censtau_execution_init(byref(execution), ctypes.sizeof(execution))
    execution.progress = _abi.Progress(listener.send)
    status = call(execution)
    if raised:
        raise raised[0]
    check(status)


def estimate(estimator: str, cohort: Cohort | None, options: Options) -> list[Result] | Table:
    with cohort.opened() if cohort else nullcontext() as data:
        return estimate_opened(estimator, data, options)


def estimate_opened(
    estimator: str, data: ctypes.c_void_p | None, options: Options
) -> list[Result] | Table:
    settings = Settings(estimator, options)
    results, frame = ctypes.c_void_p(), ctypes.c_void_p()
    inputs = (estimator.encode(), data, settings.array, len(settings.array))
    outputs = (byref(results), byref(frame))
    run(lambda execution: library.censtau_estimate(*inputs, byref(execution), *outputs), options)
    return take_table(frame) if frame else take_results(results)


def observed(estimator: str, cohort: Cohort) -> Table | None:
    """The values that the estimator's plot shows, if it shows any."""
    with cohort.opened() as data, presenting(estimator, data) as presenter:
        return take_table(presenter.show("observed")) or None


def report(
    estimator: str, cohort: Cohort, options: Options, answer: Results | Table, call: str
) -> str:
    settings = Settings(estimator, options)
    report_settings = [*settings.array, _abi.Setting(b"call", call.encode())]
    frame = ctypes.c_void_p()
    with cohort.opened() as data, presenting(estimator, data, report_settings) as presenter:
        if isinstance(answer, Table):
            presenter.add_columns(answer)
            presenter.add_findings(answer.warnings, answer.details)
        else:
            hand_back(answer, presenter)
        show = partial(library.censtau_answer_show, presenter.handle, b"report")
        run(lambda execution: show(byref(execution), byref(frame)), {})
    return str(take_table(frame).details["text"])


def fill_tile(
    data: ctypes.c_void_p, options: Options, place: tuple[int, int, int], arrays: dict[str, Array]
) -> Table:
    """Fills `arrays`, one for each entry such as estimate or se, with a tile of the matrix.

    `place` is the group, the first row and the first column. The table that is returned holds the
    tile's warnings and details.
    """
    group, first_row, first_column = place
    rows, columns = next(iter(arrays.values())).shape
    tile = _abi.Tile(ctypes.sizeof(_abi.Tile), group, first_row, rows, first_column, columns)
    for entry, array in arrays.items():
        setattr(tile, entry, array.ctypes.data)
    settings, frame = Settings("corr-plan", options), ctypes.c_void_p()
    inputs, outputs = (data, settings.array, len(settings.array)), (byref(tile), byref(frame))
    run(lambda execution: library.censtau_matrix_tile(*inputs, byref(execution), *outputs), options)
    return take_table(frame)


def to_q_values(method: str, p_values: Array, symmetric: bool) -> None:
    check(library.censtau_q_values(method.encode(), p_values.ctypes.data, p_values.size, symmetric))


def concordance(
    cohort: Cohort, options: Options
) -> tuple[NDArray[np.int8], tuple[CenstauWarning, ...]]:
    computing = {name: str(value) for name, value in settle("matrix-plan", options).items()}
    n = cohort.subjects
    check(library.censtau_require_memory(float(n) * n, f"a {n} x {n} matrix".encode()))
    scores = np.empty((n, n), np.int8)

    def score(execution: _abi.Execution) -> int:
        execution.backend = names_of(Enumeration.BACKEND).index(computing["backend"])
        execution.simd = names_of(Enumeration.SIMD).index(computing["simd"])
        execution.device, execution.threads = int(computing["device"]), int(computing["threads"])
        tile = (0, n, 0, n, scores.ctypes.data)
        return int(library.censtau_concordance_tile(data, 0, 1, byref(execution), *tile))

    with cohort.opened() as data:
        run(score, options)
        return scores, table_from(library.censtau_data_describe, data).warnings


def study_summary(runs: Table, rows: slice, alpha: float) -> Table:
    names = ("estimate", "se", "ci_low", "ci_high", "p_value")
    columns = [np.ascontiguousarray(runs[name][rows]) for name in names]
    methods, warning_codes = (
        _abi.texts(runs[name][rows].tolist()) for name in ("method", "warnings")
    )
    inputs = (len(methods), methods, *(column.ctypes.data for column in columns), warning_codes)
    return table_from(library.censtau_study_summary, *inputs, runs.details["truth"], alpha)
