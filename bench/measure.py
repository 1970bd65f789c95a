"""Timing censtau and its peers."""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from peers import Columns

ROOT = Path(__file__).resolve().parents[1]
BINARIES = ROOT / "build/bin"
SHARED = ROOT.parent / "shared/data"
Answer = TypeVar("Answer")


@dataclass
class Measured:
    seconds: float
    peak_bytes: float
    answer: Any
    columns: Columns = field(default_factory=dict)
    # The time over that for a tenth of the subjects, and one thread's over two threads'.
    growth: float | None = None
    speedup: float | None = None


@dataclass
class Row:
    job: str
    ours: Measured
    peer: str = ""
    peer_seconds: float = 0
    difference: float = 0
    tolerance: float = 0
    floor: str = ""  # Its name in floors.py.


def public_cohort(name: str, keep: str = "") -> bytes | None:
    """The file's header, and the rows that hold `keep`."""
    if not (SHARED / name).exists():
        print(f"{name} is not in {SHARED}.", file=sys.stderr)
        return None
    header, *lines = (SHARED / name).read_text().splitlines(keepends=True)
    return (header + "".join(line for line in lines if keep in line)).encode()


def package() -> Any:
    """Python's, on the library in build/."""
    os.environ["CENSTAU_LIBRARY"] = str(ROOT / "build/lib/libcenstau.so.0")
    sys.path.insert(0, str(ROOT / "bindings/python"))
    import censtau

    warnings.simplefilter("ignore", censtau.CenstauWarning)
    return censtau


def google_benchmark(pattern: str, repetitions: int, folder: str = "") -> list[dict[str, Any]]:
    output = subprocess.check_output(
        [
            BINARIES / "censtau_bench",
            f"--benchmark_filter=^{pattern}",
            "--benchmark_format=json",
            f"--benchmark_repetitions={repetitions}",
            "--benchmark_min_time=0.1",
        ],
        env=os.environ | ({"CENSTAU_BENCH_DATA": folder} if folder else {}),
    )
    return [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]


def one_case(case: str, n: int, backend: str, threads: int = 1, repetitions: int = 3) -> Measured:
    """The best run of one Google Benchmark case, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        runs = google_benchmark(f"{case}/n:{n}/{backend}/threads:{threads}/", repetitions, folder)
        columns = {file.name: np.fromfile(file) for file in Path(folder).iterdir()}
    seconds = min(run["real_time"] for run in runs) / 1000
    return Measured(seconds, runs[0]["peak_bytes"], runs[0]["answer"], columns)


def with_scaling(run: Callable[[int, int], Measured]) -> Measured:
    """`run` takes what to divide the number of subjects by, and the number of threads."""
    alone, shared = run(1, 1), run(1, 2)
    if alone.answer != shared.answer:
        raise SystemExit(f"One thread gives {alone.answer}, and two give {shared.answer}")
    alone.growth = alone.seconds / run(10, 1).seconds
    alone.speedup = alone.seconds / shared.seconds
    return alone


def benchmark(case: str, n: int, backend: str, repetitions: int = 3) -> Measured:
    return with_scaling(
        lambda part, threads: one_case(case, n // part, backend, threads, repetitions)
    )


def timed(call: Callable[[], Answer]) -> tuple[float, Answer]:
    """The best of three runs, or of fewer once they have taken four seconds."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 4:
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


def one_command(table: bytes, *arguments: str, program: Path = BINARIES / "censtau") -> Measured:
    """The whole command, with the reading of its file. The answer is its JSON, or its error."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "cohort.csv").write_bytes(table)
        # A child of this process would start with this one's peak memory.
        line = ["time", "-q", "-f", "%M", "-o", "peak", str(program), arguments[0]]
        line += ["cohort.csv", *arguments[1:], "--format", "json"]
        seconds, done = timed(
            lambda: subprocess.run(line, capture_output=True, text=True, cwd=folder, check=False)
        )
        peak = 1024 * float((Path(folder) / "peak").read_text())
    return Measured(seconds, peak, done.stderr if done.returncode else json.loads(done.stdout))


def command(table: bytes, *arguments: str) -> Measured:
    def run(part: int, threads: int) -> Measured:
        end = table.index(b"\n", len(table) // part - 1) + 1
        return one_command(table[:end], *arguments, "--threads", str(threads))

    return with_scaling(run)
