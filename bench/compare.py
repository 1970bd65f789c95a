"""Runs censtau and its peers on the same data, and fails if their answers differ."""

import argparse
import csv
import itertools
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import peers
import weighted_peers
from measure import ROOT, benchmark, command, in_r, timed

MILLION = 1_000_000


@dataclass
class Row:
    job: str
    seconds: float
    peer: str
    peer_seconds: float
    difference: float
    tolerance: float
    note: str = ""


def exact_times(backend: str) -> Iterator[Row]:
    ours = benchmark("kendall", MILLION, backend)
    seconds, answer = timed(lambda: peers.scipy_kendall(ours.columns))
    yield Row("tau-b, n = 1,000,000", ours.seconds, "SciPy", seconds, ours.answer - answer, 1e-12)

    ours, larger = (benchmark("conditional_jackknife", n, backend) for n in (MILLION, 10 * MILLION))
    yield Row(
        "interval-censored conditional with jackknife, n = 1,000,000",
        ours.seconds,
        "SciPy, exact times",
        seconds,
        ours.answer - peers.sampled_conditional(ours.columns),
        2e-3,
        f"{ours.peak_bytes / MILLION:.0f} bytes a subject; "
        f"10n takes {larger.seconds / ours.seconds:.1f}x",
    )


def bootstrap(backend: str) -> Iterator[Row]:
    ours = benchmark("kendall_bootstrap", 4430, backend)
    seconds, se = timed(lambda: peers.scipy_bootstrap(ours.columns, 10_000))
    job = "10,000 bootstrap replicates, n = 4,430"
    yield Row(job, ours.seconds, "SciPy loop", seconds, ours.answer / se - 1, 0.04)


def smooth_matrix(backend: str) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = ROOT.parent / "shared/data/tandmobiel_emergence.csv"
        cohort = "Signal-Tandmobiel"
        if not path.exists():
            path, cohort = Path(folder) / "cohort.csv", "synthetic cohort"
            path.write_bytes(
                subprocess.check_output([sys.executable, ROOT / "examples/make_cohort.py"])
            )
        times = [f"t1{tooth}" for tooth in range(1, 8)]
        our_seconds, ours = command(
            "matrix", path, "--times", ",".join(times), "--by", "sex", "--backend", backend
        )
        rows = list(csv.DictReader(path.read_text().splitlines()))
    columns = {
        name: np.array([float(row[name].replace("NA", "nan")) for row in rows])
        for name in rows[0]
        if name.startswith("t")
    }
    columns["group"] = np.array([float(row["sex"] == "girl") for row in rows])
    cells = [(group, x, y) for group in (0, 1) for x, y in itertools.combinations(times, 2)]
    seconds, taus = timed(lambda: peers.dense_matrix(columns, cells))
    # The two choose their grids and penalties differently, so only typical cells must agree.
    differences = [abs(r["estimate"] - tau) for r, tau in zip(ours["results"], taus, strict=True)]
    job = f"42 smooth fits, {cohort}"
    yield Row(job, our_seconds, "dense NumPy", seconds, float(np.median(differences)), 0.015)


def right_censored(backend: str) -> Iterator[Row]:
    ours = benchmark("concordance", MILLION, backend)
    seconds, answer = in_r("concordance", ours.columns)
    peer = "R survival::concordance"
    job = "conditional with jackknife, one time censored, n = 1,000,000"
    yield Row(job, ours.seconds, peer, seconds, ours.answer - answer, 1e-9)
    for case in ("ipcw", "km", "semicompeting", "truncated"):
        ours = benchmark(case, MILLION, backend)
        difference = ours.answer - weighted_peers.sampled(ours.columns, case)
        memory = f"{ours.peak_bytes / MILLION:.0f} bytes a subject"
        yield Row(f"{case}, n = 1,000,000", ours.seconds, peer, seconds, difference, 2e-3, memory)


def weighted_bootstrap(backend: str) -> Iterator[Row]:
    for case, estimator in (("ipcw", weighted_peers.common_ipcw), ("km", weighted_peers.km)):
        ours = benchmark(f"{case}_bootstrap", 4430, backend)
        seconds, se = timed(partial(weighted_peers.bootstrap_se, estimator, ours.columns, 40))
        job = f"{case}, 2,000 replicates, n = 4,430"
        yield Row(
            job, ours.seconds, "NumPy loop, 40 timed", 50 * seconds, ours.answer / se - 1, 0.4
        )


def serial_ipcw(backend: str) -> Iterator[Row]:
    ours, larger = (benchmark("serial_ipcw", n, backend) for n in (20_000, 100_000))
    seconds, answer = timed(lambda: weighted_peers.serial_ipcw(ours.columns))
    note = (
        f"at n = 100,000, {100_000 * 99_999 / 2 / larger.seconds:.2g} pairs a second "
        f"and {larger.peak_bytes / 100_000:.0f} bytes a subject"
    )
    job = "serial ipcw, n = 20,000"
    yield Row(job, ours.seconds, "NumPy", seconds, ours.answer - answer, 1e-9, note)


COMPARISONS: dict[str, Callable[[str], Iterator[Row]]] = {
    comparison.__name__: comparison
    for comparison in (
        exact_times,
        bootstrap,
        smooth_matrix,
        right_censored,
        weighted_bootstrap,
        serial_ipcw,
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", choices=["cpu", "cuda"], default="cpu")
    parser.add_argument("--only", choices=COMPARISONS, nargs="+", default=list(COMPARISONS))
    arguments = parser.parse_args()
    print("| job | censtau | peer | its time | ratio | notes |\n|---|---|---|---|---|---|")
    agreed = True
    for row in (row for name in arguments.only for row in COMPARISONS[name](arguments.backend)):
        if not abs(row.difference) <= row.tolerance:
            agreed = False
            row.note = f"ANSWERS DIFFER by {row.difference:.3g}"
        print(
            f"| {row.job} | {row.seconds:.3g} s | {row.peer} | {row.peer_seconds:.3g} s "
            f"| {row.peer_seconds / row.seconds:.1f}x | {row.note} |",
            flush=True,
        )
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
