"""Answers are declared in the library, and the front ends know no estimator by name."""

import fnmatch
import re

import pytest
from censtau._abi import library
from censtau._catalogue import entries, estimators, term_methods
from censtau._table import table_from
from helpers import ROOT, document
from jobs import JOBS, cohort_for, flags

FRONT_ENDS = {
    "cli": "**/*pp",
    "include/censtau/cpp": "*.hpp",
    "bindings/python/censtau": "*.py",
    "bindings/r/R": "*.R",
    "bindings/r/src": "*.c",
}
# It is a list of jobs on which to compare the backends.
EXEMPT = {"selftest_cases.cpp"}


def declared_fields(estimator):
    return entries(table_from(library.censtau_fields, estimator.encode()))


def names_in(source, names):
    """Those of the names that stand in the source as whole strings, or as the C enumerators."""
    code = re.sub(r'(?s)""".*?"""', "", source)
    strings = set(re.findall(r'["`]([\w-]+)["`]', code))
    enumerators = re.findall(r"CENSTAU_METHOD_(?!AUTO)(\w+)", code)
    return sorted(strings & names) + enumerators


def test_the_search_finds_a_name():
    assert names_in('if (name == "trend" || CENSTAU_METHOD_KM)', {"trend"}) == ["trend", "KM"]


@pytest.mark.parametrize("folder", FRONT_ENDS)
def test_a_front_end_names_no_estimator_or_method(folder):
    names = {name for name, entry in estimators().items() if entry["form"] != "piece"}
    names |= {method["name"] for method in entries(table_from(library.censtau_methods))}
    names |= set(term_methods())
    sources = {path.name: path.read_text() for path in (ROOT / folder).glob(FRONT_ENDS[folder])}
    found = {
        name: names_in(text, names)
        for name, text in sources.items()
        if name not in EXEMPT and "Made by scripts/generate" not in text
    }
    assert found and {name: some for name, some in found.items() if some} == {}


@pytest.mark.parametrize(("command", "scenario", "options"), JOBS)
def test_an_answer_has_only_the_fields_that_it_declares(command, scenario, options, tmp_path):
    file = [cohort_for(scenario, tmp_path / "cohort.csv")] if scenario or "y" in options else []
    answer = document(command, *file, *flags(options))
    if estimators()[command]["form"] == "results":
        found = [("detail", item) for one in answer["results"] for item in one["details"].items()]
    else:
        found = [("column", item) for row in answer["results"] for item in row.items()]
        found += [("detail", item) for item in answer["details"].items()]
    fields = declared_fields(command)
    undeclared = {
        name
        for part, (name, value) in found
        if not any(
            (field["part"], field["type"] == "text") == (part, isinstance(value, str))
            and fnmatch.fnmatchcase(name, field["name"])
            for field in fields
        )
    }
    assert undeclared == set()


def test_every_detail_that_an_estimator_notes_is_declared():
    declared = {field["name"] for name in estimators() for field in declared_fields(name)}
    sources = "".join(path.read_text() for path in (ROOT / "core/estimators").rglob("*.cpp"))
    noted = set(re.findall(r'note\(\s*"(\w+)",', sources))
    assert len(noted) > 70 and noted - declared == set()


def test_every_declared_warning_code_is_given_somewhere():
    folders = ("core", "cli", "bindings")
    paths = [p for f in folders for p in (ROOT / f).rglob("*") if p.suffix in (".cpp", ".py")]
    # An estimator's own codes are constants, which the compiler checks.
    paths += [p for p in (ROOT / "core/estimators").rglob("*.hpp")]
    sources = "".join(path.read_text() for path in paths)
    codes = [code["code"] for code in entries(table_from(library.censtau_warning_codes))]
    assert [code for code in codes if f'"{code}"' not in sources] == []
