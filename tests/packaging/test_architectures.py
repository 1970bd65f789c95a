import shutil
import subprocess

import pytest
from helpers import ROOT


@pytest.mark.parametrize(
    ("asked", "gpus", "expected"),
    [
        ("present", "8.9", "89"),
        ("present", "9.0 8.0 9.0", "80-real;90"),
        ("present", "12.0", "100"),
        ("present", "6.1", "75"),
        ("present", None, "75"),
        ("all", "8.9", "75-real;80-real;89-real;90-real;100"),
        ("80;86-virtual", "8.9", "80;86-virtual"),
    ],
)
def test_a_build_has_code_for_the_gpus_asked_for(tmp_path, asked, gpus, expected):
    programs = {"nvcc": "sm_70 sm_75 sm_100 sm_80 sm_89 sm_90", "nvidia-smi": gpus}
    for name, lines in programs.items():
        if lines:
            (tmp_path / name).write_text(f"#!/bin/sh\nprintf '%s\\n' {lines}\n")
            (tmp_path / name).chmod(0o755)
    (tmp_path / "choose.cmake").write_text(
        f"cmake_minimum_required(VERSION 3.22)\ninclude({ROOT}/cmake/CudaArchitectures.cmake)\n"
        f'censtau_choose_architectures(found "{asked}" nvcc)\nmessage("${{found}}")'
    )
    line = [shutil.which("cmake"), "-P", tmp_path / "choose.cmake"]
    done = subprocess.run(line, env={"PATH": tmp_path}, capture_output=True, text=True, check=True)
    assert done.stderr.strip() == expected


@pytest.mark.parametrize("recipe", ["pyproject.toml", "bindings/r/configure"])
def test_the_packages_ask_for_the_gpus_present(recipe):
    text = (ROOT / recipe).read_text().replace(" ", "").replace('"', "")
    assert "CENSTAU_CUDA_ARCHITECTURES=present" in text
