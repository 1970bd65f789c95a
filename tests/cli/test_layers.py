"""Dependencies point one way, as docs/architecture.md draws them."""

import ast
import re
from graphlib import TopologicalSorter

import pytest
from helpers import ROOT

FOR_BACKENDS = ("core/backend/", "core/data/", "core/numerics/", "core/shared/", "core/support/")
MAY_INCLUDE = {
    "include": (),
    "cli": ("cli/",),
    "bindings": ("glue.h",),
    "core": ("core/",),
    "cpu": ("cpu/", *FOR_BACKENDS),
    "cuda": ("cuda/", *FOR_BACKENDS),
    **{folder.rstrip("/"): FOR_BACKENDS for folder in FOR_BACKENDS},
}

# From the top down.
CORE = [
    {"abi"},
    {"analysis"},
    {"estimators"},
    {"presentation"},
    {"inference", "reading"},
    {"model"},
    {"backend"},
    {"data", "numerics", "support"},
    {"shared"},
]


def core_includes():
    """For each folder of core, the other ones that it includes."""
    graph = {}
    for path in (ROOT / "core").rglob("*.[ch]pp"):
        folder = path.parent.relative_to(ROOT / "core").as_posix()
        found = re.findall(r'#include "core/(.*)/', path.read_text())
        graph.setdefault(folder, set()).update(set(found) - {folder})
    return graph


def depth(folder):
    return next(k for k, layer in enumerate(CORE) if folder.split("/")[0] in layer)


def test_the_folders_of_core_include_none_above_them():
    graph = core_includes()
    assert "model" in graph["estimators/smooth"]
    assert [(a, b) for a in graph for b in graph[a] if depth(b) < depth(a)] == []


def test_the_folders_of_core_form_no_circle():
    TopologicalSorter(core_includes()).prepare()


def test_the_python_modules_form_no_circle():
    graph = {}
    for path in (ROOT / "bindings/python/censtau").glob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text()))
        own = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level]
        graph[path.stem] = {node.module or name.name for node in own for name in node.names}
    assert "_plots" in graph["_table"]
    TopologicalSorter(graph).prepare()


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


def test_only_the_system_layer_knows_the_operating_system():
    system = re.compile(
        r"#include <(unistd|fcntl|sched|iconv|io|windows|sys/\w+)\.h>|_WIN32|__APPLE__"
    )
    sources = [path for folder in ("core", "cpu", "cli") for path in (ROOT / folder).rglob("*pp")]
    knowing = {path for path in sources if system.search(path.read_text())}
    assert knowing - set(ROOT.glob("cli/system/*")) == {ROOT / "core/support/system.cpp"}
