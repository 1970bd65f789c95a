"""Under a cap of 0.9 GB, what cannot fit is refused before it is tried."""

import re
import subprocess

import pytest
from helpers import COMMAND, as_csv, simulated

PAIR = "- --x x --y y"


def capped(line, stdin=""):
    script = f"ulimit -v 900000; exec {COMMAND} {line}"
    return subprocess.run(
        ["bash", "-c", script], input=stdin, capture_output=True, text=True, check=False
    )


@pytest.mark.parametrize(
    ("line", "cohort", "what"),
    [
        (f"tau {PAIR} --se bootstrap --replicates 900000000", "", "900000000 replicates"),
        (f"tau {PAIR} --method imputed --imputations 90000", "--n 20000", "90000 imputations"),
        (f"tau {PAIR} --method imputed --replicates 9000000", "", "900000000 replicates"),
        (
            "aft - --y y --covariates score --se bootstrap --replicates 90000000",
            "--effect 1",
            "replicates",
        ),
        (
            f"tau {PAIR} --design serial --grid 160",
            "--design serial --n 60000 --visit-gap 0.3",
            "a grid of 160 points",
        ),
        (f"local {PAIR} --at-x 1:2:1000,2:3:1000,3:4:1000 --at-y 1:2:1000", "", "3000000 points"),
        ("study --runs 90000000", "", "90000000 runs"),
    ],
)
def test_an_oversized_request_is_refused_with_its_size(line, cohort, what):
    done = capped(f"{line} --threads 2", simulated(*cohort.split()))
    assert (done.returncode, done.stdout) == (1, "")
    sizes = r"would need [\d.]+ [GT]B of memory, and this process can have \d+ MB"
    assert re.search(f"({what}) {sizes}", done.stderr), done.stderr


@pytest.mark.parametrize(
    ("command", "columns", "what"),
    [("matrix", 1000, "a list of 499500 results"), ("corr", 12000, "a matrix of 12000 x 12000")],
)
def test_an_oversized_matrix_is_refused(command, columns, what):
    table = as_csv(**{f"g{k}": [1, k % 3, 2] for k in range(columns)})
    done = capped(f"{command} - --times 'g*' --threads 2", table)
    assert (done.returncode, done.stdout) == (1, "")
    assert re.search(f"{what}.* would need", done.stderr), done.stderr


def test_an_oversized_cohort_is_not_simulated():
    assert "900000000 subjects would need" in capped("simulate --n 900000000").stderr


def test_what_fits_still_runs():
    done = capped(
        f"tau {PAIR} --se bootstrap --replicates 5000000 --threads 2", simulated("--n", 9)
    )
    assert done.returncode == 0, done.stderr


def counted_table():
    rows = range(50)
    return as_csv(x=[k % 7 for k in rows], y=[k % 5 + 7 for k in rows], k=[1_000_000] * 50)


@pytest.mark.parametrize("line", ["tau", "tau --method oakes", "tau --method ipcw", "npmle"])
def test_counted_rows_take_no_memory(line):
    done = capped(f"{line} {PAIR} --counts k --threads 2", counted_table())
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("line", ["tau --se bootstrap", "tau --method brown", "trend", "copula"])
def test_too_many_repeated_rows_are_refused(line):
    done = capped(f"{line} {PAIR} --counts k --threads 2", counted_table())
    assert (done.returncode, done.stdout) == (1, "")
    assert "repeats each row by its count, so its 50000000 subjects would need" in done.stderr
