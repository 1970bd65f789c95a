"""What the build does where this machine's compilers, network or apt are not to be had."""

import hashlib
import os
import shutil
import subprocess
import tarfile

import pytest
from helpers import ROOT

CMAKE = shutil.which("cmake")


def program(folder, name, body=""):
    (folder / name).write_text(f"#!/bin/sh\n{body}\n")
    (folder / name).chmod(0o755)


def on_windows(tmp_path, generator):
    (tmp_path / "choose.cmake").write_text(
        f'set(CMAKE_HOST_WIN32 ON)\nset(CMAKE_GENERATOR "{generator}")\n'
        f"include({ROOT}/cmake/Compiler.cmake)\n"
    )
    line = [CMAKE, "-P", tmp_path / "choose.cmake"]
    return subprocess.run(line, env={"PATH": tmp_path}, capture_output=True, text=True)


def test_windows_takes_mingw_or_says_what_to_install(tmp_path):
    lacking = on_windows(tmp_path, "Ninja")
    assert lacking.returncode != 0 and "MSYS2" in lacking.stderr
    program(tmp_path, "gcc")
    program(tmp_path, "g++")
    assert f"building with {tmp_path}/g++" in on_windows(tmp_path, "Ninja").stdout
    assert "Ninja" in on_windows(tmp_path, "Visual Studio 17 2022").stderr


@pytest.mark.skipif(not shutil.which("nvcc"), reason="there is no nvcc")
def test_a_host_compiler_that_nvcc_rejects_leaves_a_build_for_the_cpu(tmp_path):
    program(tmp_path, "too-new-g++", "echo unsupported GNU version >&2; exit 1")
    line = [CMAKE, "-S", ROOT, "-B", tmp_path / "build", "-DCENSTAU_BUILD_TESTS=OFF"]
    environment = os.environ | {"CUDAHOSTCXX": str(tmp_path / "too-new-g++")}
    done = subprocess.run(line, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "nvcc cannot work with this host compiler" in done.stdout
    assert "building for the CPU only" in done.stdout
    assert not (tmp_path / "build/licenses/cuda").exists()


@pytest.fixture
def gather(tmp_path):
    """Runs a copy of scripts/third-party whose one pin, utf8proc, is a file of the test's own."""
    for name in ("scripts/third-party", "scripts/setup.sh", "cmake/Unpack.cmake"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "release").mkdir()
    (tmp_path / "release/utf8proc.h").write_text("pinned")
    archive = tmp_path / "v1.tar.gz"
    with tarfile.open(archive, "w:gz") as made:
        made.add(tmp_path / "release", "utf8proc-1")
    (tmp_path / "cmake/Pins.cmake").write_text(
        f"set(censtau_url_utf8proc file://{archive})\n"
        f"set(censtau_sha256_utf8proc {hashlib.sha256(archive.read_bytes()).hexdigest()})\n"
    )
    (tmp_path / "bin").mkdir()
    program(tmp_path / "bin", "dpkg-query", "echo ok installed")

    def run(apt):
        program(tmp_path / "bin", "apt-get", apt)
        line = [tmp_path / "scripts/third-party", tmp_path / "sources", "utf8proc"]
        environment = os.environ | {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}"}
        return subprocess.run(line, env=environment, capture_output=True, text=True)

    return run


UBUNTU = """case "$*" in
indextargets*) echo 'Ubuntu|deb-src mirror+file:/etc/apt/apt-mirrors.txt noble main'
  echo 'Ubuntu|deb-src mirror+file:/etc/apt/apt-mirrors.txt noble universe'
  echo 'Other|deb-src file:/other stable main' ;;
*" source utf8proc") mkdir utf8proc-2 && cp sources.list utf8proc-2/utf8proc.h ;;
esac"""


def test_sources_come_from_the_pins_first(gather, tmp_path):
    assert gather(UBUNTU).returncode == 0
    assert (tmp_path / "sources/utf8proc/utf8proc.h").read_text() == "pinned"


def test_apt_is_asked_for_every_component_and_kind_of_mirror(gather, tmp_path):
    (tmp_path / "v1.tar.gz").unlink()
    assert gather(UBUNTU).returncode == 0
    assert (tmp_path / "sources/utf8proc/utf8proc.h").read_text().splitlines() == [
        f"deb-src mirror+file:/etc/apt/apt-mirrors.txt noble {part}"
        for part in ("main", "universe")
    ]


def test_both_failures_are_named(gather, tmp_path):
    (tmp_path / "v1.tar.gz").write_text("changed")
    done = gather("")
    assert done.returncode == 1
    assert "apt lists no archive" in done.stderr and "SHA-256" in done.stderr
