"""The first release's files, from git, for the tests that its programs keep working."""

import functools
import re
import runpy
import shlex
import subprocess
import tarfile
from io import BytesIO

import pytest
from helpers import ROOT, document, run

COMMIT = "44ac5a1"
COMMANDS = "tau matrix local npmle aft gehan-test simulate study devices selftest"


def unpack(folder):
    done = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=False)
    if done.returncode != 0:
        pytest.skip(f"this checkout's history does not reach the release, {COMMIT}")
    with tarfile.open(fileobj=BytesIO(done.stdout)) as archive:
        archive.extractall(
            folder, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {})
        )
    return folder


@functools.cache
def released_jobs(release):
    return runpy.run_path(release / "tests/support/jobs.py")


def run_job(release, number, folder):
    """The command's JSON for one of the release's jobs, without all but a few of its rows."""
    jobs = released_jobs(release)
    command, scenario, options = jobs["JOBS"][number]
    file = [] if command == "study" else [jobs["cohort_for"](scenario, folder / "cohort.csv")]
    answer = document(command, *file, *jobs["flags"](options))
    rows = answer["results"]
    return answer | {"results": rows[:: max(1, len(rows) // 3)]}


def offered_flags():
    """Each command's flags, and those of their values that its help lists."""
    offered = {}
    for command in shlex.split(COMMANDS):
        found = re.findall(
            r"^  (--[a-z-]+)(?: ([a-z|-]+))?", run(command, "--help-all").stdout, re.M
        )
        offered[command] = sorted(
            f"{flag} {value}".strip() for flag, values in found for value in values.split("|")
        )
    return offered
