"""Dependencies point one way, as docs/architecture.md draws them."""

import re

import pytest
from helpers import ROOT

FOR_BACKENDS = ("core/backend/", "core/data/", "core/support/")
MAY_INCLUDE = {
    "include": (),
    "cli": ("cli/",),
    "bindings": ("glue.h",),
    "core": ("core/",),
    "cpu": ("cpu/", *FOR_BACKENDS),
    "cuda": ("cuda/", *FOR_BACKENDS),
    **{folder.rstrip("/"): FOR_BACKENDS for folder in FOR_BACKENDS},
}


@pytest.mark.parametrize("folder", MAY_INCLUDE)
def test_a_folder_includes_only_what_lies_below_it(folder):
    sources = [
        path
        for path in (ROOT / folder).rglob("*")
        if re.fullmatch(r"\.(c|h|[ch]pp|cuh?)", path.suffix)
    ]
    assert sources
    for path in set(sources) - {ROOT / "core/backend/engine.cpp"}:
        text = path.read_text()
        own = re.findall(r'#include "(.*)"', text)
        assert [name for name in own if not name.startswith(MAY_INCLUDE[folder])] == [], path
        assert folder == "cuda" or not re.search(
            r"#include <(cuda|curand|thrust)|WITH_CUDA", text
        ), path
