import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import SHARED, as_csv, codes, needs_shared, refusal, results, tau

TIMES = ["--x", "t1:e1", "--y", "t2:e2"]
SERIAL = [*TIMES, "--design", "serial"]


def serial_cohort(seed, n=200):
    rng = np.random.default_rng(seed)
    first, gap, end = rng.exponential(size=n), rng.exponential(size=n), rng.uniform(0, 4, n)
    total = first + gap
    return {
        "t1": np.minimum(first, end),
        "e1": (first <= end).astype(int),
        "t2": np.minimum(total, end),
        "e2": (total <= end).astype(int),
    }


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_tree_probabilities_are_rparts(tmp_path):
    paths = [tmp_path / f"{seed}.csv" for seed in range(20)]
    for seed, path in enumerate(paths):
        path.write_text(as_csv(**serial_cohort(seed, 150 + 60 * seed)))
    script = Path(__file__).with_name("rpart_probabilities.R")
    subprocess.run(["Rscript", script, *paths], check=True)
    # The estimate and the total mass move with every subject's probability.
    for path in paths:
        [ours], [theirs] = (
            results("tau", path, *SERIAL, "--se", "none", *way)
            for way in (["--method", "km-tree"], ["--probabilities", "p"])
        )
        assert ours["estimate"] == pytest.approx(theirs["estimate"], abs=1e-12), path.name
        assert ours["details"] == pytest.approx(theirs["details"], abs=1e-12)


@needs_shared
def test_bladder_km_has_the_published_spread_and_says_what_is_missing():
    times = ["--x", "time1:event1", "--y", "time2:event2", "--design", "serial"]
    [result] = results("tau", SHARED / "data/bladder.csv", *times, "--method", "km")
    assert result["se"] == pytest.approx(0.037, abs=0.003)
    assert result["details"]["total_mass"] == pytest.approx(0.43, abs=0.005)
    assert "mass_beyond_follow_up" in codes(result)


@pytest.mark.parametrize("method", ["ipcw", "km", "conditional"])
def test_a_gap_column_gives_what_the_total_does(method):
    cohort = serial_cohort(1)
    cohort["t1"], cohort["t2"] = cohort["t1"].round(1), cohort["t2"].round(1)
    by_total = tau(as_csv(**cohort), *SERIAL, "--method", method)
    gaps = (cohort["t2"] - cohort["t1"]).round(1)
    for name, values in (("t2", gaps), ("e2", cohort["e2"])):
        cohort[name] = [v if e else "NA" for v, e in zip(values, cohort["e1"], strict=True)]
    by_gap = tau(as_csv(**cohort), *SERIAL, "--method", method, "--gap")
    assert by_gap["n"] == 200
    assert by_gap["estimate"] == pytest.approx(by_total["estimate"], abs=1e-12)


@pytest.mark.parametrize(
    ("design", "bad", "cause"),
    [
        ("serial", "5,1,3,1", "second time is before the first"),
        ("serial", "5,1,3,0", "second time is before the first"),
        ("serial", "5,0,7,1", "second event but no first event"),
        ("truncated", "5,1,3,1", "leaves before its entry"),
        ("semicompeting", "5,1,3,1", "terminal time is before"),
    ],
)
def test_rows_that_contradict_the_design_are_named(design, bad, cause):
    text = f"t1,e1,t2,e2\n1,1,2,1\n{bad}\n2,1,4,0\n{bad}\n"
    message = refusal("tau", "-", *TIMES, "--design", design, stdin=text)
    assert all(words in message for words in ("line 3", "row 2,", cause, "also in row 4"))


@pytest.mark.parametrize("method", ["ipcw", "km", "km-logistic", "km-tree", "km-forest"])
def test_no_second_events_is_null_with_the_cause(method):
    cohort = serial_cohort(2) | {"e2": [0] * 200}
    result = tau(as_csv(**cohort), *SERIAL, "--method", method)
    assert result["estimate"] is None
    assert "no subject has the second event" in result["warnings"][0]["message"]


def test_parallel_data_that_looks_otherwise_is_pointed_out():
    def hint(cohort):
        warnings = tau(as_csv(**cohort), *TIMES, "--se", "none")["warnings"]
        return "".join(w["message"] for w in warnings if w["code"] == "times_are_ordered")

    cohort = serial_cohort(3)
    assert "--design serial" in hint(cohort)
    assert "--design semicompeting" in hint(cohort | {"e2": [1] * 200})
    assert hint(cohort | {"t2": cohort["t2"][::-1]}) == ""
