"""A compiler launcher that spares these tests five more builds of the library.

Where a unit's flags and preprocessed text are those of a unit in build/, it takes that object. So
each package still has to carry every source and find every header. Otherwise it compiles.
"""

import hashlib
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

BUILD = Path(__file__).resolve().parents[2] / "build"
# These name files or govern warnings; the first four take a value.
WITH_VALUE = ("-o", "-MT", "-MF", "-isystem")
HARMLESS = re.compile(r"-I|-W|--Werror|-MD")


def fingerprint(words, folder):
    flags = [w for before, w in zip(["", *words], words, strict=False) if before not in WITH_VALUE]
    flags = [w for w in flags[1:] if w not in WITH_VALUE and not HARMLESS.match(w) and "/" not in w]
    files = ("-o", "-MT", "-MF")
    line = [
        "-E" if word == "-c" else word
        for before, word in zip(["", *words], words, strict=False)
        if before not in files and word not in (*files, "-MD") and not word.startswith("--generate")
    ]
    text = subprocess.run(line, cwd=folder, capture_output=True, check=True).stdout
    code = re.sub(rb"(?m)^#( |line ).*$", b"", text)
    return hashlib.sha256(repr(sorted(flags)).encode() + b"".join(code.split())).hexdigest()


def built_already(words):
    unit = re.search(r"CMakeFiles/censtau_?\w*\.dir/.*", words[words.index("-o") + 1])
    for entry in json.loads((BUILD / "compile_commands.json").read_text()) if unit else []:
        own = shlex.split(entry["command"])
        built = BUILD / own[own.index("-o") + 1]
        if not str(built).endswith(unit[0]) or not built.exists():
            continue
        known = built.with_suffix(".fingerprint")
        if not known.exists() or known.stat().st_mtime < built.stat().st_mtime:
            known.write_text(fingerprint(own, BUILD))
        if known.read_text() == fingerprint(words, "."):
            return built
    return None


command = sys.argv[1:]
if found := built_already(command):
    shutil.copyfile(found, command[command.index("-o") + 1])
    if "-MF" in command:
        Path(command[command.index("-MF") + 1]).write_text(f"{command[command.index('-o') + 1]}:\n")
else:
    sys.exit(subprocess.call(command))
