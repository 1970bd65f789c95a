"""Timing censtau and its peers."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from peers import Columns

ROOT = Path(__file__).resolve().parents[1]
BINARIES = ROOT / "build/bin"
Answer = TypeVar("Answer")


@dataclass
class Measured:
    seconds: float
    peak_bytes: float
    answer: float
    columns: Columns


def benchmark(case: str, n: int, backend: str, threads: int = 0, repetitions: int = 3) -> Measured:
    """The best run of one Google Benchmark case, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        output = subprocess.check_output(
            [
                BINARIES / "censtau_bench",
                f"--benchmark_filter=^{case}/n:{n}/{backend}/threads:{threads}/",
                "--benchmark_format=json",
                f"--benchmark_repetitions={repetitions}",
                "--benchmark_min_time=0.2",
            ],
            env=os.environ | {"CENSTAU_BENCH_DATA": folder},
        )
        columns = {file.name: np.fromfile(file) for file in Path(folder).iterdir()}
    runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]
    seconds = min(run["real_time"] for run in runs) / 1000
    return Measured(seconds, runs[0]["peak_bytes"], runs[0]["answer"], columns)


def timed(call: Callable[[], Answer]) -> tuple[float, Answer]:
    """The best of three runs, or of fewer once they have taken five seconds."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 5:
        start = time.perf_counter()
        answer = call()
        times.append(time.perf_counter() - start)
    return min(times), answer


def in_r(peer: str, columns: Columns) -> tuple[float, float]:
    """The time of one of the peers in peers.R, without R's start or the loading of the data."""
    with tempfile.TemporaryDirectory() as folder:
        for name, values in columns.items():
            values.tofile(Path(folder) / name)
        output = subprocess.check_output(["Rscript", ROOT / "bench/peers.R", peer, folder])
    seconds, answer = map(float, output.split())
    return seconds, answer


def command(*arguments: str | Path, stdin: str = "") -> tuple[float, Any]:
    """The whole command, with the reading of its file."""
    line = [BINARIES / "censtau", *arguments, "--format", "json"]
    return timed(
        lambda: json.loads(
            subprocess.check_output(line, input=stdin, text=True, stderr=subprocess.DEVNULL)
        )
    )
