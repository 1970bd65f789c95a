"""Jobs for which no other software is at hand, beside a past release as the stand-in for a peer."""

import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
from measure import BINARIES, ROOT, Row, one_command, public_cohort

FIRST, SECOND = "44ac5a1", "6073efe"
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


def beside(
    job: str,
    table: bytes,
    line: list[str],
    backend: str,
    tolerance: float,
    replicates: int = 0,
    commit: str = FIRST,
) -> Row:
    """The release may take only so many `replicates` of its 2,000."""
    program = released(commit)
    ours = one_command(table, *line, "--threads", "1", "--backend", backend)
    fewer = ["--replicates", str(replicates)] if replicates else []
    theirs = one_command(table, *line, *fewer, "--threads", "1", program=program)
    if replicates:
        alone = one_command(table, *line, "--se", "none", "--threads", "1", program=program)
        theirs.seconds = alone.seconds + (theirs.seconds - alone.seconds) * 2000 / replicates
    now, before = ([r["estimate"] for r in run.answer["results"]] for run in (ours, theirs))
    # The releases' smooth fit is another model, so only typical cells must agree.
    difference = float(np.median(np.abs(np.subtract(now, before))))
    peer = f"release {commit}" + f", {replicates} replicates timed" * (replicates > 0)
    return Row(job, ours, peer, theirs.seconds, difference, tolerance)


def smooth_beside(job: str, table: bytes, line: list[str], backend: str, tolerance: float) -> Row:
    return beside(job, table, line, backend, tolerance, commit=SECOND)


def weighted(backend: str) -> Iterator[Row]:
    table = simulated("--n 4430 --censored 0.3")
    yield beside("ipcw, 2,000 replicates, n = 4,430", table, ["tau", *PAIR], backend, 1e-9)
    table = simulated("--n 20000 --censored 0.3 --design serial")
    line = ["tau", *PAIR, "--design", "serial"]
    row = beside("serial ipcw with its interval, n = 20,000", table, line, backend, 1e-9, 64)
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
