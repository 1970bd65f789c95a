"""Tables of many columns: patterns, squares, and long output that is written as it comes."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from helpers import as_csv, document, refusal, results, run

VALUES = np.random.default_rng(1).normal(size=(210, 12)).round(2)
WIDE = as_csv(id=range(12), **{f"g{k}": own for k, own in enumerate(VALUES)})
FLAGS = (VALUES[:3] < 0).astype(int)
LIMITS = as_csv(
    sample=[f"s{i}" for i in range(12)],
    **{f"pcb{k}": abs(VALUES[k]) for k in range(3)},
    **{f"pcb{k}_nd": FLAGS[k] for k in range(3)},
    a_left=VALUES[4],
    a_right=VALUES[4] + 0.5,
    arm=list("xy" * 6),
)


def square(*arguments, stdin=WIDE, labels=1):
    done = run(*arguments, stdin=stdin)
    assert done.returncode == 0, done.stderr
    return pd.read_csv(
        io.StringIO(done.stdout), index_col=list(range(labels)), float_precision="round_trip"
    )


def times_of(*arguments):
    found = results("matrix", "-", *arguments, "--method", "oakes", stdin=LIMITS)
    return list(dict.fromkeys([own["x"] for own in found] + [own["y"] for own in found]))


def test_the_square_is_pandas_correlation_matrix():
    expected = pd.read_csv(io.StringIO(WIDE), index_col=0).iloc[:, :40].corr("kendall")
    found = square("matrix", "-", "--times", "*", "--format", "square")
    assert found.shape == (210, 210)
    np.testing.assert_allclose(found.iloc[:40, :40], expected, atol=1e-14)
    assert found.equals(square("corr", "-", "--times", "g*"))


def test_groups_and_entries_label_the_rows():
    job = [
        "-",
        "--times",
        "pcb*:pcb*_nd:below",
        "--against",
        "a",
        "--by",
        "arm",
        "--method",
        "oakes",
    ]
    found = square("corr", *job, "--fdr", "bh", stdin=LIMITS, labels=3)
    assert (found.index.names, list(found)) == (["group", "entry", "time"], ["a"])
    for own in results("matrix", *job, "--fdr", "bh", stdin=LIMITS):
        cell = found.xs((own["group"], own["x"]), level=("group", "time"))["a"]
        assert list(cell) == pytest.approx(
            [own["estimate"], own["p_value"], own["details"]["q_value"]]
        )
    assert " q" in run("matrix", *job, "--fdr", "bh", stdin=LIMITS).stdout


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ("--times pcb*:pcb*_nd:below", "pcb0 pcb1 pcb2"),
        ("--times pcb*,!*_nd,!pcb1,a*t", "pcb0 pcb2 a"),
        ("--times pcb*:pcb*_nd:below,* --id sample --by arm", "pcb0 pcb1 pcb2 a"),
        ("--times *_left..*_right,pcb0", "a pcb0"),
        ("--times pcb*,!*nd --against pcb1", "pcb0 pcb2 pcb1"),
    ],
)
def test_patterns(arguments, names):
    assert times_of(*arguments.split()) == names.split()


def test_a_flag_goes_with_its_own_value():
    matrix = ["matrix", "-", "--method", "oakes", "--times"]
    [named] = results(*matrix, "pcb0:pcb0_nd:below,pcb2:pcb2_nd:below", stdin=LIMITS)
    [matched] = results(*matrix, "pcb*:pcb*_nd:below,!pcb1", stdin=LIMITS)
    assert named | {"x": "pcb0", "y": "pcb2"} == matched


def test_a_name_with_a_star_is_no_pattern():
    table = as_csv(**{"a*": [1, 2, 3], "ab": [1, 3, 2], "!c": [3, 2, 1]})
    [only] = results("matrix", "-", "--times", "a*,!c", stdin=table)
    assert (only["x"], only["y"], only["estimate"]) == ("a*", "!c", -1)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ("zn*", "no column that is not otherwise used matches 'zn*'"),
        ("pcb*,!zn", "'!zn' leaves out none"),
        ("pcb*:pcb*_flag:below", "no column 'pcb0_flag'"),
        ("pcb0*d", "at least 2 times"),
    ],
)
def test_a_pattern_that_does_not_fit_is_refused(times, message):
    assert message in refusal("matrix", "-", "--times", times, stdin=LIMITS)


def test_long_output_is_whole_when_it_comes_in_parts(tmp_path):
    table = WIDE
    job = ["matrix", "-", "--times", "*", "--fdr", "bh"]
    expected = square("corr", *job[1:], stdin=table, labels=2)
    upper = np.triu_indices(210, 1)
    done = run(*job, "--format", "json", "--output", tmp_path / "long.json", stdin=table)
    assert done.returncode == 0 and len(done.stderr.splitlines()) < 12
    assert [path.name for path in tmp_path.iterdir()] == ["long.json"]
    whole = json.loads((tmp_path / "long.json").read_text())
    assert list(whole) == list(document("matrix", "-", "--times", "g1,g2", stdin=table))
    lines = pd.read_csv(io.StringIO(run(*job, "--format", "csv", stdin=table).stdout))
    for name, entry in (("estimate", "estimate"), ("details_q_value", "q_value")):
        np.testing.assert_allclose(lines[name], expected.loc[entry].to_numpy()[upper], atol=1e-14)
    assert [own["estimate"] for own in whole["results"]] == pytest.approx(list(lines["estimate"]))
    assert (lines["x"].iloc[-1], lines["y"].iloc[-1]) == ("g208", "g209")


def test_a_field_that_comes_late_is_kept():
    empty = {f"e{k}": ["NA"] * 11 + [1] for k in range(70)}
    table = as_csv(**empty, **{f"g{k}": own for k, own in enumerate(VALUES[:140])})
    done = run("matrix", "-", "--times", "*", "--format", "csv", stdin=table)
    last = pd.read_csv(io.StringIO(done.stdout), low_memory=False).iloc[-1]
    assert "pairs_concordant=" in last["more"]
