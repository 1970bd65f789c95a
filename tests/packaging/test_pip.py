import json
import sys

import pytest
from helpers import results, shell, simulated

MAIN_JOB = """
import json, numpy, censtau
cohort = numpy.genfromtxt("cohort.csv", delimiter=",", names=True)
result = censtau.tau("x", "y", data=cohort)
print(json.dumps([censtau.__file__, result.statistic, result.standard_error]))
"""


@pytest.fixture(autouse=True)
def without_cuda(monkeypatch):
    """The R package's test builds with it."""
    monkeypatch.setenv("CMAKE_ARGS", "-DCENSTAU_CUDA=OFF")


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_pip_installs_the_package_and_the_command(source, repository, tmp_path):
    target = f"git+file://{repository}"
    if source != "git":
        shell(sys.executable, "-m", "build", f"--{source}", "-o", tmp_path / "dist", repository)
        [target] = (tmp_path / "dist").iterdir()
    python = tmp_path / "venv/bin/python"
    shell(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    shell(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", target)

    (tmp_path / "cohort.csv").write_text(simulated("--visit-gap", 0.3, "--censored", 0.2))
    job = ["tau", tmp_path / "cohort.csv", "--x", "x", "--y", "y"]
    [expected] = results(*job)
    where, *numbers = json.loads(shell(python, "-c", MAIN_JOB, cwd=tmp_path))
    assert where.startswith(str(tmp_path / "venv"))
    assert numbers == [expected["estimate"], expected["se"]]
    printed = shell(tmp_path / "venv/bin/censtau", *job, "--format", "json")
    assert json.loads(printed)["results"] == [expected]
    [package] = tmp_path.glob("venv/lib/*/site-packages/censtau")
    assert (package / "py.typed").exists()
    assert f"=> {package}" in shell("ldd", package / "bin/censtau")
