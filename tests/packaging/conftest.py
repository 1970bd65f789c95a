import os
import shutil
import sys
from pathlib import Path

import pytest
from helpers import ROOT, shell


@pytest.fixture(scope="session", autouse=True)
def reusing_objects():
    shell("cmake", "--build", ROOT / "build", "--target", "censtau_command")
    launcher = f"{sys.executable};-S;{Path(__file__).with_name('reuse_objects.py')}"
    with pytest.MonkeyPatch.context() as patch:
        for language in ("CXX", "CUDA"):
            patch.setenv(f"CMAKE_{language}_COMPILER_LAUNCHER", launcher)
        patch.setenv("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count()))
        patch.setenv("CMAKE_GENERATOR", "Ninja")
        for name in ("CENSTAU_LIBRARY", "PYTHONPATH", "LD_LIBRARY_PATH"):
            patch.delenv(name, raising=False)
        yield


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """The working tree, committed or not, as a git repository of its own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in shell("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-b", "main"], ["add", "."], [*author, "commit", "-m", "Copy"]):
        shell("git", *step, cwd=folder)
    return folder
