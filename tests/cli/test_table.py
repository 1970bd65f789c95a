"""The command, the packages and the reference all follow the library's table."""

import os
import re
import subprocess
import sys

import pytest
from censtau._catalogue import estimators, parameters
from helpers import ROOT, run

LISTED = [name for name, entry in estimators().items() if entry["kind"] != "piece"]


def test_no_generated_file_is_stale():
    line = [sys.executable, ROOT / "scripts/generate", "--check"]
    done = subprocess.run(line, capture_output=True, text=True, env=os.environ, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize("name", LISTED)
def test_each_input_and_option_is_a_flag(name):
    flags = set(re.findall(r"^ +--([\w-]+)", run(name, "--help-all").stdout, re.MULTILINE))
    assert {own.replace("_", "-") for own in parameters(name)} <= flags


def test_each_methods_own_options_are_warned_of_under_another():
    cohort = run("simulate", "--n", 30).stdout
    given = {
        "grid": 20,
        "grid-range": "1,2",
        "penalty": 1,
        "scale": "log",
        "basis": 5,
        "imputations": 7,
    }
    flags = [word for name, value in given.items() for word in (f"--{name}", value)]
    warned = run("tau", "-", "--x", "x", "--y", "y", *flags, stdin=cohort).stderr
    assert re.findall(r"'kendall' ignores --([\w-]+)", warned) == list(given)
