"""The releases' files, from git, for the tests that its programs keep working."""

import functools
import re
import runpy
import subprocess
import tarfile
from io import BytesIO

import pytest
from helpers import ROOT, document, run

RELEASES = ("44ac5a1", "6073efe")


def unpack(commit, parent):
    """Returns a folder of the release's files, which has the commit for its name."""
    folder = parent / commit
    done = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=False)
    if done.returncode != 0:
        pytest.skip(f"this checkout's history does not reach the release, {commit}")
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


def offered_flags(commands, asking="--help-all"):
    """Each command's flags, and those of their values that its help lists."""
    offered = {}
    for command in commands:
        found = re.findall(r"^  (--[a-z-]+)(?: ([a-z|-]+))?", run(command, asking).stdout, re.M)
        offered[command] = sorted(
            f"{flag} {value}".strip() for flag, values in found for value in values.split("|")
        )
    return offered
