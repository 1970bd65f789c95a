import json
import re
import sys

import pytest
from helpers import ROOT, as_in_build, from_nothing, lacks_licences, results, shell, simulated

MAIN_JOB = """
import json, numpy, censtau
cohort = numpy.genfromtxt("cohort.csv", delimiter=",", names=True)
result = censtau.tau("x", "y", data=cohort)
print(json.dumps([censtau.__file__, result.statistic, result.standard_error]))
"""


@pytest.fixture(autouse=True)
def without_cuda(monkeypatch):
    """The R package's test builds with it."""
    monkeypatch.setenv(
        "CMAKE_ARGS", " ".join(["-DCENSTAU_CUDA=OFF", *as_in_build("CENSTAU_WERROR")])
    )


@pytest.mark.parametrize("source", ["wheel", "sdist", pytest.param("git", marks=from_nothing)])
def test_pip_installs_the_package_and_the_command(source, repository, tmp_path):
    target = f"git+file://{repository}"
    if source != "git":
        shell(sys.executable, "-m", "build", f"--{source}", "-o", tmp_path / "dist", repository)
        [target] = (tmp_path / "dist").iterdir()
    if source == "wheel":
        # Without a patcher, it can only pass a wheel that needs no library put into it.
        shell(sys.executable, "-m", "auditwheel", "repair", "--patcher=none", target, cwd=tmp_path)
        [target] = tmp_path.glob("wheelhouse/censtau-*-py3-none-manylinux*.whl")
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
    # A wheel has its own sort.
    (tmp_path / "cohort.csv").write_text(simulated("--n", 3000, "--censored", 0.3, "--effect", 0.3))
    for options in (["--method", "oakes"], ["--method", "ipcw"], ["--partial", "score"]):
        printed = shell(tmp_path / "venv/bin/censtau", *job, *options, "--format", "json")
        assert json.loads(printed)["results"] == results(*job, *options)
    [package] = tmp_path.glob("venv/lib/*/site-packages/censtau")
    assert (package / "py.typed").exists()
    assert not lacks_licences(package / "share/doc/censtau/licenses", with_cuda=False)
    assert f"=> {package}" in shell("ldd", package / "bin/censtau")
    for binary in (package / "bin/censtau", package / "lib/libcenstau.so.0"):
        needed = set(re.findall(r"NEEDED +([a-z_+-]+)", shell("objdump", "-p", binary)))
        assert "libc" in needed
        assert needed <= {"libcenstau", "libc", "libm", "libstdc++", "libgcc_s", "ld-linux-x"}
    shell(python, ROOT / "tests/packaging/installed.py", cwd=tmp_path)
