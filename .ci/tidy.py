"""Runs clang-tidy on every unit that the host compiler builds, the emulated kernels among them."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BUILD = Path(__file__).resolve().parents[1] / "build"


def check(source: str, command: str) -> str:
    words = shlex.split(command)
    flags = [word for word in words[1 : words.index("-o")] if not word.startswith(("-W", "-O"))]
    # One of Highway's instruction sets is enough, and the widest has the most code.
    flags += ["-w", "-DHWY_COMPILE_ONLY_STATIC", "-march=skylake-avx512", "-maes"]
    line = ["clang-tidy", "--quiet", source, "--", *flags]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    return "" if done.returncode == 0 else done.stdout + done.stderr


def main() -> int:
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    units = {entry["file"]: entry["command"] for entry in entries if "nvcc" not in entry["command"]}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        complaints = "".join(pool.map(check, units, units.values()))
    print(complaints or f"clang-tidy: {len(units)} units are clean")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
