"""Whole commands on the PTX that nvcc makes. scripts/kernels runs more of them, and longer ones."""

import os
import subprocess

import pytest
from counts import read_log
from jobs_on_ptx import COMMAND, INTERPRETED, JOBS, data_file, largest_difference

pytestmark = pytest.mark.skipif(not INTERPRETED.exists(), reason="needs CUDA 13's nvcc on x86-64")


def on_both_backends(job, folder):
    command, cohort, *options = job.split()
    if not (file := data_file(cohort, folder)).exists():
        pytest.skip(f"../shared/data lacks {file.name}")
    line = [command, file, *options, "--quiet", "--format", "json", "--backend"]
    logging = os.environ | {"CENSTAU_PTX_LOG": str(folder / "log")}
    on_cpu = subprocess.check_output([COMMAND, *line, "cpu"], text=True)
    on_ptx = subprocess.check_output([INTERPRETED, *line, "cuda"], text=True, env=logging)
    return largest_difference(on_cpu, on_ptx), read_log(folder / "log")


@pytest.mark.parametrize("name", ["rho", "conditional-8193", "imputed", "aft", "copula-clayton"])
def test_a_job_has_the_cpus_digits(name, tmp_path):
    difference, log = on_both_backends(JOBS[name], tmp_path)
    assert difference == 0 and log.launches


def test_a_smooth_job_launches_and_waits_no_more_for_more_fits(tmp_path):
    job = "tau visits500 --x x --y y --se bootstrap --replicates"
    (difference, few), (_, many) = (on_both_backends(f"{job} {n}", tmp_path) for n in (2, 20))
    assert difference < 1e-6
    assert (len(few.launches), few.waits) == (len(many.launches), many.waits)
    assert len(many.launches) <= 50 and many.waits <= 10


def test_the_comparison_sees_a_changed_digit_and_a_changed_word():
    assert largest_difference('{"a": [0.5]}', '{"a": [0.5000001]}') == pytest.approx(1e-7)
    assert largest_difference('{"code": "a"}', '{"code": "b"}') == float("inf")
