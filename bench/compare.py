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

import imputation_peers
import numpy as np
import peers
import weighted_peers
from measure import BINARIES, ROOT, benchmark, command, in_r, timed
from scipy import sparse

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


def public_cohort(name: str, keep: str = "") -> tuple[str, peers.Columns] | None:
    """The file's text and numbers, for the rows that hold `keep`."""
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        print(f"Skipped: {name} is not in ../shared/data.", file=sys.stderr)
        return None
    header, *lines = path.read_text().splitlines(keepends=True)
    text = header + "".join(line for line in lines if keep in line)
    rows = list(csv.DictReader(text.splitlines()))
    return text, {
        name: np.array(
            [float(row[name].replace("NA", "-inf" if "left" in name else "inf")) for row in rows]
        )
        for name in rows[0]
        if name.endswith(("left", "right"))
    }


def pair_of(columns: peers.Columns, x: str, y: str) -> peers.Columns:
    return {
        f"{new}_{end}": columns[f"{old}_{end}"]
        for new, old in (("x", x), ("y", y))
        for end in ("left", "right")
    }


def npmle(backend: str) -> Iterator[Row]:
    if not (boys := public_cohort("tandmobiel_emergence.csv", ",boy,")):
        return
    ours, fit = command(
        "npmle", "-", "--x", "t12", "--y", "t14", "--backend", backend, stdin=boys[0]
    )
    cliques = sparse.csr_array(imputation_peers.maximal_cliques(pair_of(boys[1], "t12", "t14")))
    seconds, (reached, gap) = timed(lambda: imputation_peers.em(cliques, 1e-7, 3000))
    large = benchmark("npmle", 20_000, backend, repetitions=1)
    note = (
        f"EM stopped at a gap of {gap:.1g}, censtau at {fit['details']['optimality_gap']:.1g}; "
        f"n = 20,000 with no equal ends takes {large.seconds:.0f} s "
        f"and {large.peak_bytes / 1e6:.0f} MB"
    )
    difference = fit["details"]["log_likelihood"] - reached
    yield Row(
        "NPMLE, boys' teeth 12 x 14", ours, "sparse EM", seconds, difference, gap + 1e-6, note
    )


def imputation(backend: str) -> Iterator[Row]:
    if not (caries := public_cohort("tandmobiel_caries.csv")):
        return
    job = ["-", "--x", "erupt16", "--y", "caries16", "--design", "serial", "--earliest", "6"]
    ours, answer = command(
        "tau", *job, "--method", "imputed", "--backend", backend, stdin=caries[0]
    )
    margins = imputation_peers.margins_of(command("npmle", *job, stdin=caries[0])[1]["results"])
    c = {
        name: np.maximum(ends, 6)
        for name, ends in pair_of(caries[1], "erupt16", "caries16").items()
    }
    seconds = 10 * timed(lambda: imputation_peers.kang_kim(c, margins, 10, 200))[0]
    estimate = imputation_peers.kang_kim(c, margins, 100, 0)
    [result] = answer["results"]
    tolerance = 6 * result["details"]["monte_carlo_error"]
    job_name = "100 imputations x 200 replicates, 500 children"
    note = "the peer is given the fitted margins"
    yield Row(
        job_name,
        ours,
        "NumPy loop, 10 timed",
        seconds,
        result["estimate"] - estimate,
        tolerance,
        note,
    )


def regression(backend: str) -> Iterator[Row]:
    ours = benchmark("aft", 1000, backend)
    seconds, loss = in_r("pairwise_lp", ours.columns)
    small, large = (benchmark("aft_wide", n, backend, repetitions=1) for n in (100_000, MILLION))
    note = (
        f"n = 4,000 takes {benchmark('aft', 4000, backend).seconds:.3f} s; "
        f"500 refits {benchmark('aft_bootstrap', 1000, backend).seconds:.2f} s; "
        f"n = 1,000,000 with p = 10 takes {large.seconds:.1f} s, "
        f"{large.seconds / small.seconds:.1f}x the time of 100,000, "
        f"and {large.peak_bytes / MILLION:.0f} bytes a subject"
    )
    job = "Gehan regression with errors, n = 1,000, p = 5"
    yield Row(
        job, ours.seconds, "R quantreg, all pairs", seconds, ours.answer / loss - 1, 1e-8, note
    )


def reading(backend: str) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cohort.csv"
        block = subprocess.check_output(
            [BINARIES / "censtau", "simulate", "--n", "100000", "--visit-gap", "0.3"]
        )
        header, body = block.split(b"\n", 1)
        # The last row is wrong, so the command ends once it has read and converted every other.
        path.write_bytes(header + b"\n" + body * 100 + b"1,2,4,3\n")
        line: list[str | Path] = [
            BINARIES / "censtau",
            "npmle",
            path,
            "--x",
            "y",
            "--backend",
            backend,
        ]
        ours, done = timed(
            lambda: subprocess.run(line, capture_output=True, text=True, check=False)
        )
        load = partial(np.loadtxt, path, "U24", delimiter=",", skiprows=1, usecols=(2, 3))
        seconds, rows = timed(lambda: len(load()))
        note = f"{path.stat().st_size / ours / 1e6:.0f} MB a second; the peer keeps text"
    difference = 0 if f"row {rows}," in done.stderr else 1
    yield Row(
        "reading 2 of 4 columns, 10,000,000 rows",
        ours,
        "numpy.loadtxt",
        seconds,
        difference,
        0,
        note,
    )


COMPARISONS: dict[str, Callable[[str], Iterator[Row]]] = {
    comparison.__name__: comparison
    for comparison in (
        exact_times,
        bootstrap,
        smooth_matrix,
        right_censored,
        weighted_bootstrap,
        serial_ipcw,
        npmle,
        imputation,
        regression,
        reading,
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
