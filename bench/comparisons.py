"""Each comparison runs censtau and a peer on the same data."""

import csv
import itertools
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import copula_peers
import imputation_peers
import numpy as np
import peers
import surface_peers
import weighted_peers
from measure import (
    BINARIES,
    ROOT,
    Measured,
    benchmark,
    command,
    in_r,
    one_case,
    one_command,
    timed,
    with_scaling,
)
from scipy import sparse

MILLION = 1_000_000
SHARED = ROOT.parent / "shared/data"


@dataclass
class Row:
    job: str
    ours: Measured
    peer: str = ""
    peer_seconds: float = 0
    difference: float = 0
    tolerance: float = 0
    floor: str = ""  # Its name in floors.py.


def exact_times(backend: str) -> Iterator[Row]:
    ours = benchmark("kendall", MILLION, backend)
    job = "tau-b, n = 1,000,000"
    seconds, answer = timed(lambda: peers.scipy_kendall(ours.columns))
    yield Row(job, ours, "SciPy", seconds, ours.answer - answer, 1e-12, "tau-b")
    in_pcapp, answer = in_r("cor_fk", ours.columns)
    yield Row(job, ours, "R pcaPP", in_pcapp, ours.answer - answer, 1e-12)

    ours = benchmark("conditional_jackknife", MILLION, backend)
    difference = ours.answer - peers.sampled_conditional(ours.columns)
    job = "interval-censored conditional with jackknife, n = {:,}"
    yield Row(job.format(MILLION), ours, "SciPy, exact times", seconds, difference, 2e-3)
    larger = one_case("conditional_jackknife", 10 * MILLION, backend, repetitions=1)
    larger.growth = larger.seconds / ours.seconds
    yield Row(job.format(10 * MILLION), larger)


def bootstrap(backend: str) -> Iterator[Row]:
    ours = benchmark("kendall_bootstrap", 4430, backend)
    seconds, se = timed(lambda: peers.scipy_bootstrap(ours.columns, 10_000))
    job = "10,000 bootstrap replicates, n = 4,430"
    yield Row(job, ours, "SciPy loop", seconds, ours.answer / se - 1, 0.04, "bootstrap")


def public_cohort(name: str, keep: str = "") -> bytes | None:
    """The file's header, and the rows that hold `keep`."""
    if not (SHARED / name).exists():
        print(f"{name} is not in ../shared/data.", file=sys.stderr)
        return None
    header, *lines = (SHARED / name).read_text().splitlines(keepends=True)
    return (header + "".join(line for line in lines if keep in line)).encode()


def ends_of(table: bytes, open_left: str = "-inf", open_right: str = "inf") -> peers.Columns:
    rows = list(csv.DictReader(table.decode().splitlines()))
    return {
        name: np.array(
            [
                float(row[name].replace("NA", open_left if "left" in name else open_right))
                for row in rows
            ]
        )
        for name in rows[0]
        if name.endswith(("left", "right"))
    }


def pair_of(table: bytes, x: str, y: str) -> peers.Columns:
    columns = ends_of(table)
    return {
        f"{new}_{end}": columns[f"{old}_{end}"]
        for new, old in (("x", x), ("y", y))
        for end in ("left", "right")
    }


def beside_dense_fits(job: str, ours: Measured, table: bytes, times: list[str], step: int) -> Row:
    """The peer takes every `step`-th cell."""
    columns = ends_of(table, "nan", "nan")
    columns["group"] = np.array([b",girl," in line for line in table.splitlines()[1:]], float)
    cells = [(group, x, y) for group in (0, 1) for x, y in itertools.combinations(times, 2)][::step]
    seconds, taus = timed(lambda: peers.dense_matrix(columns, cells))
    # The two choose their grids and penalties differently, so only typical cells must agree.
    own = [result["estimate"] for result in ours.answer["results"][::step]]
    difference = float(np.median(np.abs(np.subtract(own, taus))))
    peer = "dense NumPy" + (f", {len(cells)} timed" if step > 1 else "")
    return Row(job, ours, peer, seconds * step, difference, 0.015, "smooth" if step == 1 else "")


def smooth_matrix(backend: str) -> Iterator[Row]:
    public = public_cohort("tandmobiel_emergence.csv")
    table = public or subprocess.check_output([sys.executable, ROOT / "examples/make_cohort.py"])
    times = [f"t1{tooth}" for tooth in range(1, 8)]
    ours = command(table, "matrix", "--times", ",".join(times), "--by", "sex", "--backend", backend)
    job = f"42 smooth fits, {'Signal-Tandmobiel' if public else 'synthetic cohort'}"
    yield beside_dense_fits(job, ours, table, times, 1)


def whole_mouth(backend: str) -> Iterator[Row]:
    if not (table := public_cohort("tandmobiel_emergence.csv")):
        return
    times = [f"t{quadrant}{tooth}" for quadrant in range(1, 5) for tooth in range(1, 8)]
    job = ["matrix", "--times", ",".join(times), "--by", "sex", "--backend", backend]
    ours = one_command(table, *job, "--threads", "2")
    yield beside_dense_fits("756 smooth fits, all 28 teeth", ours, table, times, 27)


def right_censored(backend: str) -> Iterator[Row]:
    ours = benchmark("concordance", MILLION, backend)
    seconds, answer = in_r("concordance", ours.columns)
    peer = "R survival::concordance"
    job = "conditional with jackknife, one time censored, n = 1,000,000"
    yield Row(job, ours, peer, seconds, ours.answer - answer, 1e-9)
    for case in ("ipcw", "km", "semicompeting", "truncated"):
        ours = benchmark(case, MILLION, backend, repetitions=2)
        difference = ours.answer - weighted_peers.sampled(ours.columns, case)
        floor = case if case == "ipcw" else ""
        yield Row(f"{case}, n = 1,000,000", ours, peer, seconds, difference, 2e-3, floor)


def weighted_bootstrap(backend: str) -> Iterator[Row]:
    for case, estimator in (("ipcw", weighted_peers.common_ipcw), ("km", weighted_peers.km)):
        ours = benchmark(f"{case}_bootstrap", 4430, backend)
        seconds, se = timed(partial(weighted_peers.bootstrap_se, estimator, ours.columns, 40))
        job = f"{case}, 2,000 replicates, n = 4,430"
        yield Row(job, ours, "NumPy loop, 40 timed", 50 * seconds, ours.answer / se - 1, 0.4)


def general_censoring(backend: str) -> Iterator[Row]:
    for suffix, n, job, tolerance in (
        ("", MILLION, "general ipcw, n = 1,000,000", 1e-4),
        ("_bootstrap", 4430, "general ipcw, 2,000 replicates, n = 4,430", 1e-3),
    ):
        ours = benchmark(f"general{suffix}", n, backend)
        common = one_case(f"ipcw{suffix}", n, backend)
        difference = ours.answer - common.answer
        yield Row(job, ours, "censtau's common", common.seconds, difference, tolerance)


def surface(backend: str) -> Iterator[Row]:
    rho = ["--method", "dabrowska", "--measure", "rho", "--backend", backend, "--threads", "2"]
    if colon := public_cohort("colon.csv"):
        # A window that holds every event spares a second estimate in a narrower one.
        job = ["tau", "--x", "recur_time:recur_event", "--y", "death_time:death_event", *rho]
        job += ["--within", "..9999"]
        ours = one_command(colon, *job, "--se", "none")
        x, x_seen, y, y_seen = np.loadtxt(
            SHARED / "colon.csv", delimiter=",", skiprows=1, usecols=(2, 3, 4, 5)
        ).T
        seconds, theirs = timed(lambda: surface_peers.both_rhos(x, x_seen > 0, y, y_seen > 0))
        details = ours.answer["results"][0]["details"]
        difference = np.subtract([details["rho_highest_rank"], details["rho_restricted"]], theirs)
        name = "Dabrowska's surface and both rhos, colon"
        yield Row(name, ours, "NumPy loop", seconds, float(abs(difference).max()), 1e-10)
        yield Row("the same, 2,000 replicates", one_command(colon, *job))
        yield Row("the same, and again in a supported window", one_command(colon, *job[:-2]))
    scenario = ["--n", str(MILLION), "--censored", "0.3", "--drop-out", "independent"]
    table = subprocess.check_output([BINARIES / "censtau", "simulate", *scenario])
    ours = one_command(table, "tau", "--x", "x", "--y", "y", *rho, "--se", "none")
    yield Row("the surface and both rhos, n = 1,000,000, from a file", ours)


def copula(backend: str) -> Iterator[Row]:
    # The command takes longer to start than to fit, so this is Python's call.
    os.environ["CENSTAU_LIBRARY"] = str(ROOT / "build/lib/libcenstau.so.0")
    sys.path.insert(0, str(ROOT / "bindings/python"))
    import censtau

    warnings.simplefilter("ignore", censtau.CenstauWarning)
    model: dict[str, Any] = {"family": "clayton", "margins": "weibull", "shared": True}
    model |= {"backend": backend, "threads": 2}
    if public_cohort("areds.csv"):
        data = np.genfromtxt(SHARED / "areds.csv", delimiter=",", names=True)
        own: dict[str, Any] = {"x_covariates": "eye1_severity", "y_covariates": "eye2_severity"}
        fit = partial(censtau.copula, "eye1", "eye2", data=data, covariates=["age", "snp"])
        ours, results = timed(lambda: fit(**own, **model))
        left, right = (
            np.nan_to_num([data[f"eye{k}_{end}"] for k in (1, 2)], nan=open_end)
            for end, open_end in (("left", 0), ("right", np.inf))
        )
        columns = [[data["age"], data["snp"], data[f"eye{k}_severity"]] for k in (1, 2)]
        seconds, (reached, _) = timed(
            lambda: copula_peers.clayton_weibull(left, right, np.swapaxes(columns, 1, 2))
        )
        difference = float(results[0].details["log_likelihood"]) - reached
        job = "Weibull Clayton fit, AREDS, 3 covariates"
        yield Row(job, Measured(ours, 0, None), "SciPy BFGS", seconds, difference, 1e-4)

    def run(part: int) -> Measured:
        cohort = censtau.simulate(MILLION // part, visit_gap=0.3, censored=0.3, effect=0.3)
        fit = partial(censtau.copula, "x", "y", data=cohort, covariates=["treated", "score"])
        return Measured(timed(lambda: fit(**model))[0], 0, None)

    large = run(1)
    large.growth = large.seconds / run(10).seconds
    yield Row("the same model, 2 covariates, n = 1,000,000", large)


def serial_ipcw(backend: str) -> Iterator[Row]:
    ours = benchmark("serial_ipcw", 20_000, backend)
    seconds, answer = timed(lambda: weighted_peers.serial_ipcw(ours.columns))
    yield Row("serial ipcw, n = 20,000", ours, "NumPy", seconds, ours.answer - answer, 1e-9, "gaps")


def npmle(backend: str) -> Iterator[Row]:
    if boys := public_cohort("tandmobiel_emergence.csv", ",boy,"):
        ours = command(boys, "npmle", "--x", "t12", "--y", "t14", "--backend", backend)
        cliques = sparse.csr_array(imputation_peers.maximal_cliques(pair_of(boys, "t12", "t14")))
        seconds, (reached, gap) = timed(lambda: imputation_peers.em(cliques, 1e-7, 3000))
        difference = ours.answer["details"]["log_likelihood"] - reached
        yield Row("NPMLE, boys' teeth 12 x 14", ours, "sparse EM", seconds, difference, gap + 1e-6)
    yield Row("NPMLE, n = 20,000, no equal ends", one_case("npmle", 20_000, backend, repetitions=1))


def imputation(backend: str) -> Iterator[Row]:
    if not (caries := public_cohort("tandmobiel_caries.csv")):
        return
    job = ["--x", "erupt16", "--y", "caries16", "--design", "serial", "--earliest", "6"]
    ours = command(caries, "tau", *job, "--method", "imputed", "--backend", backend)
    margins = imputation_peers.margins_of(one_command(caries, "npmle", *job).answer["results"])
    ends = {
        name: np.maximum(end, 6) for name, end in pair_of(caries, "erupt16", "caries16").items()
    }
    seconds = 10 * timed(lambda: imputation_peers.kang_kim(ends, margins, 10, 200))[0]
    [result] = ours.answer["results"]
    difference = result["estimate"] - imputation_peers.kang_kim(ends, margins, 100, 0)
    tolerance = 6 * result["details"]["monte_carlo_error"]
    name = "100 imputations x 200 replicates, 500 children"
    yield Row(name, ours, "NumPy loop, 10 timed", seconds, difference, tolerance)


def regression(backend: str) -> Iterator[Row]:
    ours = benchmark("aft", 1000, backend)
    seconds, loss = in_r("pairwise_lp", ours.columns)
    job = "Gehan regression with errors, n = {:,}, p = {}"
    peer = "R quantreg, all pairs"
    yield Row(job.format(1000, 5), ours, peer, seconds, ours.answer / loss - 1, 1e-8)
    yield Row(job.format(4000, 5), benchmark("aft", 4000, backend), floor="gehan")
    yield Row(job.format(MILLION, 10), benchmark("aft_wide", MILLION, backend, repetitions=1))
    yield Row("500 Gehan refits, n = 1,000", benchmark("aft_bootstrap", 1000, backend))


def reading(backend: str) -> Iterator[Row]:
    line = [str(BINARIES / "censtau"), "simulate", "--n", "100000", "--visit-gap", "0.3"]
    header, body = subprocess.check_output(line).split(b"\n", 1)

    def table(part: int) -> bytes:
        # The last row is wrong, so the command ends once it has read and converted every other.
        return header + b"\n" + body * (100 // part) + b"1,2,4,3\n"

    job = ["npmle", "--x", "y", "--backend", backend, "--threads"]
    ours = with_scaling(lambda part, threads: one_command(table(part), *job, str(threads)))
    with tempfile.TemporaryDirectory() as folder:
        size = (path := Path(folder) / "cohort.csv").write_bytes(table(1))
        load = partial(np.loadtxt, path, "U24", delimiter=",", skiprows=1, usecols=(2, 3))
        seconds, rows = timed(lambda: len(load()))
    name = f"reading 2 of 4 columns, {size / 1e6:.0f} MB"
    yield Row(name, ours, "numpy.loadtxt", seconds, f"row {rows}," not in ours.answer, 0, "reading")


COMPARISONS: dict[str, Callable[[str], Iterator[Row]]] = {
    comparison.__name__: comparison
    for comparison in (
        exact_times,
        bootstrap,
        smooth_matrix,
        whole_mouth,
        right_censored,
        weighted_bootstrap,
        general_censoring,
        surface,
        copula,
        serial_ipcw,
        npmle,
        imputation,
        regression,
        reading,
    )
}
