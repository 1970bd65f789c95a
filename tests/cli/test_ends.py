"""Strict and closed ends, against the definition, from the command and from Python."""

import censtau
import numpy as np
import pandas as pd
import pytest
from helpers import SHARED, as_csv, codes, needs_shared, refusal, results, run, shared_rows, tau

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")

# How each is written, and the halves that it allows, given a whole number v.
KINDS = {
    "{v}": lambda t, v: t == v,
    "<{v}": lambda t, v: t < v,
    "<={v}": lambda t, v: t <= v,
    ">{v}": lambda t, v: t > v,
    ">={v}": lambda t, v: t >= v,
    '"({v},{w}]"': lambda t, v: (t > v) & (t <= v + 1),
    '"({v},{w})"': lambda t, v: (t > v) & (t < v + 1),
    '"[{v},{w})"': lambda t, v: (t >= v) & (t < v + 1),
}
HALVES = np.arange(-2, 20) / 2


def draw(rng, forms, n=60):
    """The cells, and the least and the greatest half that each allows."""
    chosen = [(rng.choice(forms), rng.integers(1, 7)) for _ in range(n)]
    allowed = [HALVES[KINDS[form](HALVES, v)] for form, v in chosen]
    cells = [form.format(v=v, w=v + 1) for form, v in chosen]
    return cells, np.array([a[0] for a in allowed]), np.array([a[-1] for a in allowed])


def order(low, high):
    return np.sign((high[:, None] < low).astype(int) - (low[:, None] > high))


@pytest.mark.parametrize("seed", range(8))
def test_pair_counts_follow_each_end(seed):
    rng = np.random.default_rng(seed)
    (x, *x_ends), (y, *y_ends) = draw(rng, list(KINDS)), draw(rng, list(KINDS))
    scores = order(*x_ends) * order(*y_ends)
    expected = [(scores > 0).sum() // 2, (scores < 0).sum() // 2]
    wide = as_csv(x=x, y=y, origin=[0.25] * len(x), arm=["a"] * len(x))
    long = as_csv(id=[*range(60)] * 2, key=["x"] * 60 + ["y"] * 60, v=x + y)
    for text, options in (
        (wide, []),
        (wide, ["--origin", "origin", "--by", "arm"]),
        (long, ["--id", "id", "--key", "key", "--value", "v"]),
    ):
        pairs = tau(text, "--method", "oakes", *options)["pairs"]
        assert [pairs["concordant"], pairs["discordant"]] == expected


@pytest.mark.parametrize("forms", [["{v}", "<{v}", "<={v}"], ["{v}", ">{v}", ">={v}"]])
@pytest.mark.parametrize("censoring", ["independent", "general"])
def test_weights_take_an_end_as_one_a_little_inside(forms, censoring):
    rng = np.random.default_rng(1)
    x, y = draw(rng, forms)[0], draw(rng, forms)[0]

    def inside(cell):
        if cell[:2] in ("<=", ">="):
            return f"{cell[0]}{float(cell[2:]) + (0.25 if cell[0] == '<' else -0.25)}"
        return cell

    as_given = tau(as_csv(x=x, y=y), "--censoring", censoring)
    moved = tau(as_csv(x=map(inside, x), y=map(inside, y)), "--censoring", censoring)
    assert as_given["estimate"] == pytest.approx(moved["estimate"], abs=1e-12)


@pytest.mark.parametrize("method", ["ipcw", "km", "conditional"])
def test_a_closed_censoring_stays_closed_in_a_gap(method):
    rng = np.random.default_rng(2)
    first, gap, seen = rng.integers(1, 5, 80), rng.integers(1, 5, 80), rng.random(80) < 0.6
    answers = [
        tau(
            as_csv(x=first, y=np.where(seen, first + gap, [form(t) for t in first + gap])),
            *("--design", "serial", "--method", method, "--se", "none"),
        )["estimate"]
        for form in (lambda t: f">={t}", lambda t: f">{t - 0.5}", lambda t: f">{t}")
    ]
    assert answers[0] == pytest.approx(answers[1], abs=1e-12) != answers[2]


def non_detects(mark):
    level = [f"{mark}1"] * 70 + [1, *range(2, 31)]
    return as_csv(x=np.random.default_rng(3).permutation(100), y=level)


@pytest.mark.parametrize("mark", ["<", "<="])
def test_one_detect_at_the_limit_does_not_hide_the_non_detects(mark):
    result = tau(non_detects(mark))
    assert result["details"]["mass_below_limits"] == pytest.approx(0.7)
    assert any("70% of subjects are below the limits" in w["message"] for w in result["warnings"])
    shown = run("tau", "-", "--x", "x", "--y", "y", stdin=non_detects(mark))
    assert "Estimated share of events below the limits: 70.0%" in shown.stdout
    assert "follow-up" not in shown.stdout + shown.stderr


def test_closed_censorings_at_the_last_event_are_not_hidden_either():
    right = [*range(1, 31), 30, *["NA"] * 69]
    text = as_csv(x=range(100), y_left=[*range(1, 31), *[30] * 70], y_right=right)
    result = tau(text, "--closed")
    assert result["details"]["mass_beyond_follow_up"] == pytest.approx(0.69)
    assert "mass_beyond_follow_up" in codes(result)


def test_the_npmle_keeps_a_limit_apart_from_the_value():
    rows = results("npmle", "-", "--x", "y", stdin=non_detects("<"))
    assert [(r["x_left"], r["x_right"], r["x_ends"]) for r in rows[:2]] == [
        (None, 1, "()"),
        (1, 1, "[]"),
    ]
    assert rows[0]["mass"] == pytest.approx(0.7)


def test_in_discrete_time_a_strict_end_is_a_unit_away():
    def answer(last):
        cells = [f'"[{v},{v + 1}]"' for v in range(40)] + last
        return tau(as_csv(x=np.arange(43) * 7 % 43, y=cells))["estimate"]

    assert answer(["<9", ">9", '"(3,6)"']) == answer(["<=8", ">=10", '"[4,5]"'])
    text = 'x,y\n1,"[1,2]"\n2,"[2,4]"\n3,"(3,4)"\n'
    assert "row 3" in refusal("tau", "-", "--x", "x", "--y", "y", stdin=text)


def test_one_stray_value_leaves_the_unit_of_discrete_time():
    rng = np.random.default_rng(4)
    x = rng.integers(1, 8, 300).astype(float)
    y = x + rng.integers(0, 6, 300)
    before = tau(as_csv(x_left=x, x_right=x, y_left=y, y_right=y + 1), "--closed")
    x[0] += 0.001
    after = tau(as_csv(x_left=x, x_right=x, y_left=y, y_right=y + 1), "--closed")
    assert after["estimate"] == pytest.approx(before["estimate"], abs=0.002)


def test_python_gives_what_the_command_does():
    rng = np.random.default_rng(5)
    x, level, kind = rng.random(80), rng.integers(1, 5, 80), rng.integers(3, size=80)
    cells = np.char.add(np.array(["", "<", ">="])[kind], level.astype(str))
    ends = np.where(kind == 1, np.nan, level), np.where(kind == 2, np.nan, level)
    for flags in ((True, True), (kind == 2, kind == 1)):
        time = censtau.Intervals(*ends, left_closed=flags[0], right_strict=flags[1])
        ours = censtau.tau(x, time, method="oakes")
        assert ours.pairs._asdict() == tau(as_csv(x=x, y=cells), "--method", "oakes")["pairs"]
    half_open = pd.arrays.IntervalArray.from_arrays(level, level + 1, closed="left")
    written = as_csv(x=x, y=[f'"[{v},{v + 1})"' for v in level])
    ours = censtau.tau(x, half_open, method="oakes")
    assert ours.pairs._asdict() == tau(written, "--method", "oakes")["pairs"]
    with pytest.raises(censtau.InputError, match="row 2"):
        censtau.tau([1, 2], censtau.Intervals([1, 2], [2, 3], right_strict=[0, None]))


@needs_shared
def test_trichloroethylene():
    rows = shared_rows("data/tce.csv")
    level = [("<" if row["tce_left"] == "NA" else "") + row["tce_right"] for row in rows]
    text = as_csv(x=[row["pop_density"] for row in rows], y=level)
    assert tau(text, "--method", "oakes")["estimate"] == pytest.approx(0.145847734, abs=1e-9)
    assert "mass_beyond_follow_up" in codes(tau(text))


@needs_shared
def test_hemophilias_closed_censorings_are_warned_of():
    job = "--x infection --y aids --closed --design serial --method imputed --se none"
    [result] = results("tau", SHARED / "data/hemophilia.csv", *job.split())
    assert "mass_beyond_follow_up" in codes(result)
