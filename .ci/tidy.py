"""Runs clang-tidy on all that the host compiler builds, the emulated kernels and R's C among it."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# One of Highway's instruction sets is enough, and the widest has the most code.
HIGHWAY = ["-DHWY_COMPILE_ONLY_STATIC", "-march=skylake-avx512", "-maes"]


def check(source: Path, flags: list[str]) -> str:
    line = ["clang-tidy", "--quiet", str(source), "--", "-w", *flags]
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    return "" if done.returncode == 0 else done.stdout + done.stderr


def built_units() -> dict[Path, list[str]]:
    """Most of the time goes into system headers, so a target's folders are read as one unit."""
    units: dict[Path, list[str]] = {}
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        source, words = Path(entry["file"]), shlex.split(entry["command"])
        if "nvcc" in words[0]:
            continue
        # The command's folders have private names in common.
        if source.parent.name == "Unity" and "censtau_cli" not in str(source):
            whole = source.with_name("whole.cpp")
            whole.write_text((whole.read_text() if whole in units else "") + source.read_text())
            source = whole
        flags = [word for word in words[1 : words.index("-o")] if not word.startswith(("-W", "-O"))]
        units[source] = flags + HIGHWAY
    return dict(sorted(units.items(), key=lambda unit: -unit[0].read_text().count("#include")))


def main() -> int:
    units = built_units()
    for_r = subprocess.check_output(["R", "CMD", "config", "--cppflags"], text=True).split()
    for source in (*ROOT.glob("bindings/r/src/*.c"), *ROOT.glob("tests/**/*.c")):
        units[source] = [*for_r, f"-I{ROOT}/include"]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        complaints = "".join(pool.map(check, units, units.values()))
    print(complaints or f"clang-tidy: {len(units)} units are clean")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
