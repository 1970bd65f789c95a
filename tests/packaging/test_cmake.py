import os
import re
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, code_blocks, from_nothing, lacks_licences, shell

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place, and then moved."""
    folder = tmp_path_factory.mktemp("install")
    shell("cmake", "--install", ROOT / "build", "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def build_and_run_consumer(folder, *options):
    shutil.copytree(HERE / "consumer", folder, dirs_exist_ok=True)
    for language in ("c", "cpp"):
        [program] = code_blocks("docs/c.md", language)
        (folder / f"tau.{language}").write_text(program)
    shell("cmake", "-B", "build", "-DCMAKE_BUILD_TYPE=Release", *options, cwd=folder)
    shell("cmake", "--build", "build", cwd=folder)
    assert shell(folder / "build/in_c") == "ipcw: 0.80\n"
    assert shell(folder / "build/in_cpp").startswith("smooth: 0.")


def test_consumers_find_a_moved_installation(prefix, tmp_path):
    build_and_run_consumer(tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    for program in (tmp_path / "build/in_c", prefix / "bin/censtau"):
        assert f"libcenstau.so.0 => {prefix}" in shell("ldd", program)


def test_an_installation_has_the_licences_of_what_it_contains(prefix):
    with_cuda = "no CUDA backend" not in shell(prefix / "bin/censtau", "devices")
    assert not lacks_licences(prefix / "share/doc/censtau/licenses", with_cuda)


@from_nothing
def test_a_consumer_fetches_it_from_git(repository, tmp_path):
    build_and_run_consumer(tmp_path, f"-DCENSTAU_URL=file://{repository}", "-DCENSTAU_CUDA=OFF")


@from_nothing
def test_the_release_preset_builds(repository):
    shell("cmake", "--preset", "release", cwd=repository)
    shell("cmake", "--build", "--preset", "release", cwd=repository)
    job = ["study", "--n", 40, "--runs", 20]
    ours = shell(ROOT / "build/bin/censtau", *job)
    assert shell(repository / "build-release/bin/censtau", *job) == ours


def test_an_older_caller_links_by_pkg_config(prefix, tmp_path):
    [folder] = prefix.glob("lib*/pkgconfig")
    found = os.environ | {"PKG_CONFIG_PATH": str(folder), "LD_LIBRARY_PATH": str(folder.parent)}
    flags = shell("pkg-config", "--cflags", "--libs", "censtau", env=found).split()
    shell("cc", "-std=c99", HERE / "consumer/older_caller.c", *flags, "-o", tmp_path / "older")
    assert shell(tmp_path / "older", env=found) == "oakes: 0.60\n"


def test_the_exported_symbols_are_pinned(prefix):
    [library] = prefix.glob("lib*/libcenstau.so.0")
    lines = shell("nm", "--dynamic", "--defined-only", library).splitlines()
    exported = {line.split()[-1] for line in lines} - {"CENSTAU_0"}
    pinned = (HERE / "symbols.txt").read_text().split()
    assert exported == set(pinned)
    header = "".join(path.read_text() for path in prefix.glob("include/censtau/c/*.h"))
    declared = re.findall(r"^CENSTAU_API [^(]*?(censtau_\w+)\(", header, re.MULTILINE)
    assert sorted(declared) == sorted(symbol.split("@")[0] for symbol in pinned)


def test_cpack_makes_a_deb_and_a_tarball(tmp_path):
    shell("cpack", "--config", ROOT / "build/CPackConfig.cmake", "-B", tmp_path)
    [deb], [tarball] = tmp_path.glob("censtau_*.deb"), tmp_path.glob("censtau-*.tar.gz")
    assert "libstdc++6" in shell("dpkg-deb", "--field", deb, "Depends")
    shell("dpkg-deb", "--extract", deb, tmp_path / "root")
    shell("tar", "xf", tarball, cwd=tmp_path)
    for folder in (tmp_path / "root/usr", tmp_path / tarball.name.removesuffix(".tar.gz")):
        assert "cpu" in shell(folder / "bin/censtau", "devices")
        assert (folder / "include/censtau/censtau.hpp").exists()
        assert len(list(folder.glob("lib*/cmake/censtau/censtau-config.cmake"))) == 1
