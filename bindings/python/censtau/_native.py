"""Each long call of the library, from plain arguments to plain results."""

import ctypes
import functools
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from ctypes import byref
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._abi import Enumeration, library
from ._cohort import Cohort
from ._columns import Array
from ._errors import check
from ._options import choice, filled, to_options, to_scenario
from ._results import Result, take_results
from ._table import Table, take_table

Options = Mapping[str, Any]


def run(call: Callable[[Any], int], options: Options) -> None:
    """Gives `call` its censtau_execution, on a thread of its own so that this one hears Ctrl-C."""
    stops: list[BaseException] = []
    progress = options.get("progress")

    def report(fraction: float, _: object) -> bool:
        try:
            if progress and not stops:
                progress(fraction)
        except BaseException as error:
            stops.append(error)
        return bool(stops)

    execution = filled(_abi.Execution(), "execution", {**options, "progress": None})
    execution.progress = _abi.Progress(report)
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(lambda: check(call(byref(execution))))
        # The library borrows the arrays, so even a second interrupt must wait for it.
        while not future.done():
            try:
                # Some libraries make system calls restart after a signal, so the wait is short.
                wait([future], 0.05)
            except BaseException as error:
                stops.append(error)
    if stops:
        raise stops[0]
    future.result()


def handle_from(function: Any, *arguments: Any, options: Options) -> ctypes.c_void_p:
    handle = ctypes.c_void_p()
    run(lambda execution: function(*arguments, execution, byref(handle)), options)
    return handle


def on_cohort(function: Any, cohort: Cohort, *arguments: Any, options: Options) -> ctypes.c_void_p:
    with cohort.opened() as data:
        return handle_from(function, data, *arguments, byref(to_options(options)), options=options)


def allocate(shape: tuple[int, int], kind: Any, purpose: str) -> NDArray[Any]:
    size = float(shape[0]) * shape[1] * np.dtype(kind).itemsize
    check(library.censtau_require_memory(size, purpose.encode()))
    return np.empty(shape, kind)


def plan(cohort: Cohort, options: Options) -> _abi.Plan:
    result = _abi.Plan(ctypes.sizeof(_abi.Plan))
    with cohort.opened() as data:
        check(library.censtau_matrix_plan(data, byref(to_options(options)), byref(result)))
    return result


def cells(cohort: Cohort, options: Options, first: int, count: int) -> list[Result]:
    function = library.censtau_matrix_cells
    return take_results(on_cohort(function, cohort, first, count, options=options))


def replicates(cohort: Cohort, options: Options, first: int, count: int) -> Array:
    """A row for each group."""
    values = allocate((cohort.group_count, count), np.float64, f"{count} replicates")
    with cohort.opened() as data:
        start = functools.partial(
            library.censtau_replicates, data, 0, 1, byref(to_options(options))
        )
        run(lambda execution: start(execution, first, count, values.ctypes.data), options)
    return values


def from_replicates(cohort: Cohort, options: Options, values: Array) -> list[Result]:
    function = library.censtau_tau_from_replicates
    given = (0, 1, values.ctypes.data, values.size)
    return take_results(on_cohort(function, cohort, *given, options=options))


def concordance(cohort: Cohort, options: Options) -> NDArray[np.int8]:
    n = cohort.subjects
    scores = allocate((n, n), np.int8, f"a {n} x {n} matrix")
    with cohort.opened() as data:
        start = functools.partial(library.censtau_concordance_tile, data, 0, 1)
        run(lambda execution: start(execution, 0, n, 0, n, scores.ctypes.data), options)
    return scores


def npmle(cohort: Cohort, options: Options) -> Table:
    last = len(cohort.times) - 1
    return take_table(on_cohort(library.censtau_npmle, cohort, 0, last, options=options))


def local(cohort: Cohort, options: Options, x: Array, y: Array) -> Table:
    points = (x.ctypes.data, y.ctypes.data, len(x))
    return take_table(on_cohort(library.censtau_local, cohort, 0, 1, *points, options=options))


def aft(cohort: Cohort, options: Options) -> list[Result]:
    own = filled(_abi.AftOptions(), "aft_options", options)
    with cohort.opened() as data:
        return take_results(handle_from(library.censtau_aft, data, 0, byref(own), options=options))


def gehan_test(cohort: Cohort) -> Table:
    handle = ctypes.c_void_p()
    with cohort.opened() as data:
        check(library.censtau_gehan_test(data, 0, byref(handle)))
    return take_table(handle)


def simulate(options: Options, number: int) -> Table:
    handle = ctypes.c_void_p()
    check(library.censtau_simulate(byref(to_scenario(options)), number, byref(handle)))
    return take_table(handle)


def study_runs(methods: Sequence[str], options: Options, first: int, count: int) -> Table:
    chosen = [choice("a method", Enumeration.METHOD, method) for method in methods]
    which = (first, count, (ctypes.c_int32 * len(chosen))(*chosen), len(chosen))
    scenario, own = byref(to_scenario(options)), byref(to_options(options))
    return take_table(
        handle_from(library.censtau_study_runs, scenario, *which, own, options=options)
    )


def study_summary(runs: Table, rows: slice, options: Options) -> Table:
    names = ("estimate", "se", "ci_low", "ci_high", "p_value")
    columns = [np.ascontiguousarray(runs[name][rows]) for name in names]
    methods, warned = (_abi.texts(runs[name][rows].tolist()) for name in ("method", "warnings"))
    given = (len(methods), methods, *(column.ctypes.data for column in columns), warned)
    alpha = 1 - to_options(options).level
    handle = ctypes.c_void_p()
    check(library.censtau_study_summary(*given, runs.details["truth"], alpha, byref(handle)))
    return take_table(handle)
