import subprocess

import pytest
from helpers import COMMAND, as_csv, document, run

EMULATED = COMMAND.with_name("censtau_on_emulator")
JOB = ["tau", "-", "--x", "x", "--y", "y"]
DATA = as_csv(x=[1, 2, 3, 4, 5], y=[2, 1, 4, 3, 5])


def gpu():
    return document("devices")["devices"][1]


def test_without_a_gpu_cuda_says_why_and_auto_runs_on_the_cpu():
    if gpu()["usable"]:
        pytest.skip("this machine has a GPU")
    done = run(*JOB, "--backend", "cuda", stdin=DATA)
    assert (done.returncode, done.stdout) == (1, "")
    assert gpu()["description"] in done.stderr
    large = as_csv(x=range(5000), y=[i * 7 % 5000 for i in range(5000)])
    job = [*JOB, "--se", "bootstrap", "--replicates", 41_000, "--threads", 1]
    assert document(*job, stdin=large)["backend"] == "cpu"


def test_selftest_says_what_it_tested():
    done = run("selftest", "--quick")
    assert done.returncode == 0
    assert ("Verdict: PASS" if gpu()["usable"] else "Verdict: NO GPU TESTED") in done.stdout
    if not gpu()["usable"]:
        assert run("selftest", "--quick", "--backend", "cuda").returncode == 1


@pytest.mark.skipif(not EMULATED.exists(), reason="the emulator needs the CUDA toolkit's headers")
def test_selftest_passes_on_the_emulator():
    report = subprocess.check_output([EMULATED, "selftest", "--quick", "--device", "1"], text=True)
    assert "cuda 1: Emulated device" in report
    assert "Verdict: PASS" in report
