"""Ranges of replicates, cells or runs, computed here or by a Dask client's workers."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _native
from ._cohort import Cohort
from ._results import Result

if TYPE_CHECKING:
    from distributed import Client

Piece = TypeVar("Piece")
# Enough to even out the load, and to lose little with a worker.
TASKS_A_THREAD = 4
# What is left for the client, which may have no GPU.
HERE = {"backend": "cpu", "device": 0, "progress": None}


def on_worker(
    task: Callable[..., Piece], shared: Any, options: Mapping[str, Any], *piece: int
) -> Piece:
    # Dask gives a task one core. A worker's GPU is its device 0, as dask-cuda arranges.
    return task(shared, {"threads": 1, **options}, *piece)


def in_ranges(
    client: "Client | None",
    task: Callable[[Any, Mapping[str, Any], int, int], Piece],
    shared: Any,
    options: Mapping[str, Any],
    span: range,
) -> list[Piece]:
    """task(shared, options, first, count) for ranges that make up `span`, in order."""
    if client is None or not span:
        return [task(shared, options, span.start, len(span))]
    from dask.delayed import delayed
    from distributed import as_completed

    threads = max(1, sum(client.nthreads().values()))
    count = min(len(span), TASKS_A_THREAD * threads)
    cuts = [span.start + len(span) * k // count for k in range(count + 1)]
    # Part of the graph and not scattered, so that it outlives the workers that hold it.
    once = delayed(shared, traverse=False)
    sent = {name: value for name, value in options.items() if name != "progress"}
    remote = delayed(on_worker, pure=False)
    futures = client.compute([remote(task, once, sent, a, b - a) for a, b in pairwise(cuts)])
    try:
        for done, future in enumerate(as_completed(futures), 1):
            if future.status != "finished":
                future.result()
            if progress := options.get("progress"):
                progress(done / count)
        return list(client.gather(futures))
    finally:
        client.cancel(futures)


def associations(
    cohort: Cohort, options: Mapping[str, Any], client: "Client | None"
) -> list[Result]:
    """One pair's bootstrap is spread by replicates, and anything else by cells."""
    times = len(cohort.times)
    if client is not None and times == 2 and (count := _native.plan(cohort, options).replicates):
        parts = in_ranges(client, _native.replicates, cohort, options, range(count))
        return _native.from_replicates(cohort, {**options, **HERE}, np.hstack(parts))
    cells = range(cohort.group_count * times * (times - 1) // 2)
    return [r for part in in_ranges(client, _native.cells, cohort, options, cells) for r in part]
