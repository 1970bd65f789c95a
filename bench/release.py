"""Jobs for which no other software is at hand, each as the whole command beside a past release."""

import subprocess
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from measure import BINARIES, ROOT, Row, one_command, public_cohort

RELEASE = "6073efe"
PAIR = ("--x", "x", "--y", "y")


@cache
def released(commit: str) -> Path:
    """Its command, built from the repository's history."""
    folder = ROOT / f"build-{commit}"
    if not (program := folder / "bin/censtau").exists():
        (source := folder / "source").mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
        options = ["-GNinja", "-DCENSTAU_BUILD_TESTS=OFF", "-DCENSTAU_CUDA=OFF"]
        subprocess.check_output(["cmake", "-S", source, "-B", folder, *options])
        subprocess.check_output(["cmake", "--build", folder])
    return program


def simulated(scenario: str) -> bytes:
    return subprocess.check_output([BINARIES / "censtau", "simulate", *scenario.split()])


def estimates(answer: Any) -> list[float]:
    return [result["estimate"] for result in answer["results"]]


def beside(
    job: str,
    table: bytes,
    line: list[str],
    backend: str,
    tolerance: float,
    compared: Callable[[Any], list[float]] = estimates,
    summary: Callable[[Any], Any] = np.max,
) -> Row:
    """The answers differ by the `summary` of the differences in the numbers `compared`."""
    ours = one_command(table, *line, "--threads", "1", "--backend", backend)
    theirs = one_command(table, *line, "--threads", "1", program=released(RELEASE))
    difference = summary(np.abs(np.subtract(compared(ours.answer), compared(theirs.answer))))
    return Row(job, ours, f"release {RELEASE}", theirs.seconds, float(difference), tolerance)


def smooth_beside(job: str, table: bytes, line: list[str], backend: str, tolerance: float) -> Row:
    """The release's smooth fit is another model, so only typical cells must agree."""
    return beside(job, table, line, backend, tolerance, summary=np.median)


def weighted(backend: str) -> Iterator[Row]:
    table = simulated("--n 4430 --censored 0.3")
    yield beside("ipcw, 2,000 replicates, n = 4,430", table, ["tau", *PAIR], backend, 1e-9)
    table = simulated("--n 20000 --censored 0.3 --design serial")
    line = ["tau", *PAIR, "--design", "serial"]
    row = beside("serial ipcw with its interval, n = 20,000", table, line, backend, 1e-9)
    row.floor = "gaps"
    yield row


def smooth_cliffs(backend: str) -> Iterator[Row]:
    line = ["tau", *PAIR, "--method", "smooth"]
    table = simulated("--n 2000 --design serial --tau 0.8 --visit-gap 0.3")
    job = "smooth, gaps at tau 0.8, n = 2,000"
    yield smooth_beside(job, table, [*line, "--design", "serial"], backend, 0.04)
    table = simulated("--n 20000 --censored 0.3")
    yield smooth_beside("smooth, right-censored, n = 20,000", table, line, backend, 0.004)


def smooth_matrices(backend: str) -> Iterator[Row]:
    if not (table := public_cohort("tandmobiel_emergence.csv")):
        return
    teeth = ",".join(f"t{quadrant}{tooth}" for quadrant in range(1, 5) for tooth in range(1, 8))
    line = ["matrix", "--times", teeth, "--by", "sex"]
    # Two models of the same cell should agree to within its standard error, which is about this.
    tolerance = 0.015
    job = "756 smooth fits, Signal-Tandmobiel's 28 teeth"
    row = smooth_beside(job, table, line, backend, tolerance)
    row.floor = "smooth"
    shared = one_command(table, *line, "--threads", "2", "--backend", backend)
    row.ours.speedup = row.ours.seconds / shared.seconds
    yield row
    boys = public_cohort("tandmobiel_emergence.csv", ",boy,") or b""
    line = ["tau", "--x", "t12", "--y", "t14", "--se", "bootstrap"]
    yield smooth_beside(
        "2,000 smooth replicates, boys' teeth 12 x 14", boys, line, backend, tolerance
    )


def imputation(backend: str) -> Iterator[Row]:
    if caries := public_cohort("tandmobiel_caries.csv"):
        line = ["tau", "--x", "erupt16", "--y", "caries16", "--design", "serial", "--earliest", "6"]
        job = "100 imputations x 200 replicates, 500 children"
        yield beside(job, caries, [*line, "--method", "imputed"], backend, 0.02)
