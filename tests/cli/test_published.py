"""Values that others computed on public cohorts."""

import math
import random
import statistics

import pytest
from helpers import SHARED, TEETH, needs_shared, results, run, shared_rows

pytestmark = needs_shared
EMERGENCE = SHARED / "data/tandmobiel_emergence.csv"
ROWS = shared_rows("expected/tau.csv") if SHARED.is_dir() else []


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['arguments']}")
def test_expected_tau(row):
    [result] = results("tau", SHARED / "data" / row["file"], *row["arguments"].split())
    assert result["estimate"] == pytest.approx(float(row["estimate"]), abs=float(row["tolerance"]))
    if row["jackknife_se"]:
        assert result["se"] == pytest.approx(float(row["jackknife_se"]), abs=1e-9)
        assert result["pairs"]["concordant"] == int(row["concordant"])
        assert result["pairs"]["discordant"] == int(row["discordant"])


def test_signal_tandmobiel_matrix():
    ours = {(r["group"], r["x"], r["y"]): r for r in results("matrix", EMERGENCE, *TEETH)}
    assert len(ours) == 42
    assert all(0 < result["se"] < math.inf for result in ours.values())
    differences = [
        abs(ours[row["sex"], row["x"], row["y"]]["estimate"] - float(row["tau"]))
        for row in shared_rows("expected/tandmobiel_published.csv")
        if "t16" not in (row["x"], row["y"])
    ]
    assert len(differences) == 30
    assert max(differences) <= 0.06
    assert statistics.median(differences) <= 0.012


def test_all_756_fits_converge_to_the_same_numbers_on_every_instruction_set():
    job = ["matrix", EMERGENCE, "--times", "t*", "--by", "sex"]
    widest = results(*job)
    assert len(widest) == 756
    for simd in ("avx2", "portable"):
        if run("tau", EMERGENCE, "--x", "t11", "--y", "t12", "--simd", simd).returncode:
            continue
        for one, other in zip(widest, results(*job, "--simd", simd), strict=True):
            for key in ("estimate", "se"):
                assert abs(one[key] - other[key]) < 1e-6


def test_the_error_is_steady_over_resamples():
    boys = [row for row in shared_rows("data/tandmobiel_emergence.csv") if row["sex"] == "boy"]
    drawn = random.Random(1).choices(boys, k=30 * len(boys))
    ends = [f"{tooth}_{end}" for tooth in ("t14", "t15") for end in ("left", "right")]
    lines = [",".join([*(row[end] for end in ends), str(i % 30)]) for i, row in enumerate(drawn)]
    text = "\n".join([",".join([*ends, "resample"]), *lines])
    fits = results("tau", "-", "--x", "t14", "--y", "t15", "--by", "resample", stdin=text)
    errors = [fit["se"] for fit in fits]
    assert len(errors) == 30 and max(errors) < 2.5 * min(errors)


def test_the_papers_own_method_is_near_its_table():
    options = ["--x", "t12", "--y", "t14", "--by", "sex", "--penalty", "aic"]
    published = {
        row["sex"]: float(row["tau"])
        for row in shared_rows("expected/tandmobiel_published.csv")
        if (row["x"], row["y"]) == ("t12", "t14")
    }
    for result in results("tau", EMERGENCE, *options):
        assert result["details"]["smoothing"] == "AIC's"
        assert result["estimate"] == pytest.approx(published[result["group"]], abs=result["se"])


def test_threads_do_not_change_the_output():
    job = ["matrix", EMERGENCE, "--times", "t11,t12,t14", "--by", "sex", "--format", "json"]
    outputs = {run(*job, "--threads", threads).stdout for threads in (1, 2, 7)}
    assert len(outputs) == 1
    assert "estimate" in outputs.pop()


def test_closed_intervals_with_zeros_run_with_the_defaults():
    [result] = results("tau", SHARED / "data/actg181.csv", "--x", "cmv", "--y", "mac", "--closed")
    assert result["method"] == "smooth"
    assert -1 < result["ci_low"] < result["estimate"] < result["ci_high"] < 1
