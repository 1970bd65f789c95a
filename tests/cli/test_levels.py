"""A seeded slice of scripts/studies/levels.py, and the tests that hold their level there."""

import censtau
import levels
import martingale
import numpy as np
import pytest
from helpers import SHARED, as_csv, codes, document, needs_shared, results, tau
from scipy import stats

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
CASES = SHARED / "cases"
SLICE = {
    "tau parallel oakes": ["10% events", "3 events", "10% detected", "censoring by arm"],
    "tau parallel conditional": ["1% events", "limits by arm", "n = 15, censored"],
    "gehan-test": ["visits by arm", "one visit, later in an arm", "an arm of 30, with 10% events"],
    "aft gehan": ["3 events", "an arm of 1", "an arm of 5", "one visit, later in an arm"],
}


@pytest.mark.parametrize(("analysis", "regime"), [(a, r) for a in SLICE for r in SLICE[a]])
def test_a_cell_holds_its_level(analysis, regime):
    cell = levels.run_cell(analysis, regime, 0, runs=600)
    assert not cell.refusal and cell.is_sound(), str(cell)


def test_every_estimator_has_a_row_or_a_reason():
    assert {"tau parallel smooth", "tau serial km", "copula", "trend"} <= set(levels.analyses())


@pytest.mark.parametrize("seed", range(12))
def test_the_martingale_test_is_its_definition(seed):
    rng = np.random.default_rng(seed)
    times = (rng.exponential(size=(2, 80)) + seed % 2 * rng.exponential(size=80)).round(1)
    ends = rng.uniform(0, 1 + seed, (2, 80)).round(1)
    if seed % 3 == 0:
        ends[0] = np.inf
    seen, event = np.minimum(times, ends), (times <= ends).astype(float)
    expected = martingale.p_value(seen[0], event[0], seen[1], event[1])
    order = rng.permutation(80)
    pair = [censtau.Events(np.exp(seen[k, order]), event[k, order]) for k in (0, 1)]
    assert censtau.tau(*pair, method="oakes").pvalue == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("n", [5000, 20_000, 35_000])
def test_a_screen_of_independent_rare_diseases_discovers_nothing(n):
    rng = np.random.default_rng(1)
    ends = rng.uniform(0.5, 1.5, n)
    onsets = rng.exponential(100, (40, n))
    columns = {
        f"d{k}": censtau.Events(np.minimum(t, ends), t <= ends) for k, t in enumerate(onsets)
    }
    cells = censtau.matrix(columns, method="conditional", se="none")
    p_values = np.array([cell.pvalue for cell in cells], dtype=float)
    assert np.nanmin(stats.false_discovery_control(p_values[np.isfinite(p_values)])) > 0.05
    assert np.mean(p_values < 0.05) <= 0.07
    assert not any(w.code == "times_are_ordered" for cell in cells for w in cell.warnings)


@pytest.mark.parametrize("n", [400, 20_000])
def test_groups_at_unequal_visits_differ_only_if_their_times_do(n):
    rng = np.random.default_rng(n)
    arm = np.arange(n) % 2
    visit = rng.uniform(0.3, 1.1, n) + 0.2 * arm

    def p_value(effect):
        before = rng.exponential(size=n) * np.exp(effect * arm) <= visit
        y = censtau.Intervals(np.where(before, 0, visit), np.where(before, visit, np.inf))
        return censtau.gehan_test(y, arm).details["p_value"]

    assert p_value(0) > 0.01 and p_value(14 / n**0.5) < 0.001


def test_the_score_between_visits_is_wilcoxons_under_the_npmle():
    rng = np.random.default_rng(4)
    left = rng.integers(0, 8, 200).astype(float)
    right, group = left + rng.integers(1, 4, 200), np.arange(200) % 2
    text = as_csv(y_left=left, y_right=right, g=group)
    masses = results("npmle", "-", "--x", "y", stdin=text)

    def distribution(ends):
        return sum(mass["mass"] * (mass["x_right"] <= ends) for mass in masses)

    scores = distribution(left) + distribution(right) - 1
    groups = results("gehan-test", "-", "--y", "y", "--by", "g", stdin=text)
    expected = [scores[group == k].mean() for k in (0, 1)]
    assert [row["mean_score"] for row in groups] == pytest.approx(expected, abs=1e-6)


def test_an_interval_holds_an_estimate_of_one():
    first = np.arange(1.0, 61)
    result = tau(as_csv(x=first, y=3 * first), "--design", "serial", "--se", "bootstrap")
    assert result["estimate"] == pytest.approx(1) and result["ci_high"] >= result["estimate"]


@needs_shared
def test_one_visit_in_each_arm_shows_no_effect():
    answer = document("gehan-test", CASES / "one_visit_groups.csv", "--y", "lo..hi", "--by", "arm")
    assert answer["details"]["p_value"] > 0.3


@needs_shared
def test_one_event_supports_no_claim():
    [term] = results("aft", CASES / "one_event.csv", "--y", "time:event", "--covariates", "z")
    assert term["p_value"] is None and "few_events" in codes(term)


@needs_shared
@pytest.mark.parametrize("method", ["ipcw", "multistate"])
def test_a_death_before_progression_is_an_event(method):
    options = ["--y", "os:os_seen", "--design", "illness-death", "--method", method]
    censored, event = (
        results("tau", CASES / "death_first.csv", "--x", x, *options)[0]["estimate"]
        for x in ("prog:prog_seen", "prog:pfs_seen")
    )
    assert censored == event


@needs_shared
def test_a_subject_is_at_risk_of_its_own_event():
    options = ["--x", "entry", "--y", "lo..hi", "--design", "truncated"]
    rows = results("npmle", CASES / "at_risk_intervals.csv", *options)
    assert [row["at_risk"] for row in rows[-2:]] == [2, 1]
