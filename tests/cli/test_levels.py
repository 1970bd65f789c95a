"""Tests and intervals where events are rare, visits differ or times are coarse."""

import censtau
import numpy as np
import pytest
import score_test
from helpers import SHARED, as_csv, codes, document, needs_shared, results, run, tau
from scipy import signal, special, stats

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
CASES = SHARED / "cases"


def warned(result):
    return {warning.code for warning in result.warnings}


def followed(times, ends):
    return np.array([np.minimum(times, ends), np.where(times <= ends, times, np.inf)])


def visited(times, visits):
    """Each subject has a column of visits."""
    before = np.where(visits < times, visits, 0).max(axis=0)
    return np.array([before, np.where(visits >= times, visits, np.inf).min(axis=0)])


@pytest.mark.parametrize("seed", range(36))
def test_the_test_of_independence_is_its_definition(seed):
    rng = np.random.default_rng(seed)
    times = (0.1 + rng.exponential(size=(2, 80)) + seed % 2 * rng.exponential(size=80)).round(1)
    ends = rng.uniform(0, 1 + seed, (2, 80)).round(1)
    if seed % 3 == 0:
        ends[0] = np.inf
    pair = [followed(times[k], ends[k]) for k in (0, 1)]
    at_visits = seed % 4 == 1
    if at_visits:
        pair[1] = visited(times[1], (rng.integers(1, 6, (3, 80)) * 0.6).round(1))
    design = {"weights": rng.uniform(0.5, 3, 80), "strata": np.arange(80) % 2}
    design["cluster"] = rng.permutation(80) // 3
    design = {name: values for name, values in design.items() if rng.random() < 0.4}
    expected = score_test.p_value(*pair, **design)
    order = rng.permutation(80)
    shuffled = {name: values[order] for name, values in design.items()}
    mapped = [censtau.Intervals(*np.exp(time[:, order])) for time in pair]
    methods = ["oakes"] if "strata" in design else ["oakes", "brown", "imputed"]
    for method in methods:
        found = censtau.tau(*mapped, method=method, se="none", **shuffled).pvalue
        assert found == pytest.approx(expected, rel=2e-3 if at_visits else 1e-6)


def test_gaps_and_windows_are_tested_as_the_times_that_they_leave():
    rng = np.random.default_rng(2)
    first, gap, end = rng.exponential([[1], [1], [4]], (3, 150))
    x, y, seen = followed(first, end), followed(first + gap, end), first <= end
    serial = censtau.tau(*(censtau.Intervals(*t) for t in (x, y)), design="serial", se="none")
    expected = score_test.p_value(x[:, seen], followed(gap, end - first)[:, seen])
    assert serial.pvalue == pytest.approx(expected)
    pair = (censtau.Intervals(*followed(time, end)) for time in (first, gap))
    expected = score_test.p_value(*(followed(t, np.minimum(end, 0.7)) for t in (first, gap)))
    assert censtau.tau(*pair, within=(None, 0.7), se="none").pvalue == pytest.approx(expected)


@pytest.mark.parametrize("n", range(3, 8))
def test_rho_of_a_few_has_the_permutation_test(n):
    x, y = np.arange(n), np.random.default_rng(n).permutation(n) // 1.3
    exact = stats.permutation_test(
        (y,),
        lambda order: abs(np.corrcoef(x, stats.rankdata(order))[0, 1]),
        permutation_type="pairings",
        alternative="greater",
    )
    assert censtau.tau(x, y, measure="rho").pvalue == pytest.approx(exact.pvalue)


@pytest.mark.parametrize("seed", range(4))
def test_delayed_entry_in_whole_units_is_a_life_table(seed):
    rng = np.random.default_rng(seed)
    entry = rng.integers(0, 6, 150).astype(float)
    wait = rng.integers(0, 6, 150)
    leaving, event = entry + np.minimum(wait, 3), wait <= 3
    # Each subject is there twice, so that exactly half of each kind of censoring can come first.
    entry, leaving, event = (np.repeat(column, 2) for column in (entry, leaving, event))
    at_risk_to = np.where(event, leaving, leaving + np.tile([0.1, -0.1], 150))
    at_risk = (entry < leaving[:, None]) & (at_risk_to >= leaving[:, None]) & (entry < leaving)
    pairs = at_risk & (event & (entry < leaving))[:, None] & ~np.eye(300, dtype=bool)
    tied = pairs & pairs.T
    score = np.sign(entry - entry[:, None])[pairs & ~tied].sum()
    order = rng.permutation(300)
    y = censtau.Events(leaving[order], event[order])
    result = censtau.tau(entry[order], y, design="truncated")
    assert result.statistic == pytest.approx(score / (pairs.sum() - tied.sum() / 2))
    assert result.details["left_in_unit_of_entry"] == (entry == leaving).sum()


def test_completed_years_leave_a_large_cohort_nearly_unbiased():
    rng = np.random.default_rng(1)
    entry = rng.uniform(65, 90, 1_000_000)
    death = 65 + 10 * np.log(np.exp(0.1 * (entry - 65)) + rng.exponential(1 / 0.12, len(entry)))
    end = entry + rng.uniform(2, 6, len(entry))
    y = censtau.Events(np.floor(np.minimum(death, end)), death <= end)
    result = censtau.tau(np.floor(entry), y, design="truncated")
    assert abs(result.statistic) < 0.007 and "discrete_times" in warned(result)


def test_a_first_event_in_the_terminal_unit_is_taken_as_censored_before_it():
    first, terminal = np.random.default_rng(1).geometric([[0.4], [0.2]], (2, 300)).astype(float)
    given = censtau.Events(np.minimum(first, terminal), first <= terminal)
    earlier = censtau.Events(np.minimum(first - 0.5, terminal - 0.75), first < terminal)
    found, expected = (censtau.tau(x, terminal, design="semicompeting") for x in (given, earlier))
    assert "whole unit" in found.estimand and "whole unit" not in expected.estimand
    assert found.statistic == pytest.approx(expected.statistic)


def test_the_log_rank_estimate_between_visits_is_a_root_of_its_score():
    rng = np.random.default_rng(3)
    arm = np.arange(120) % 2
    visits = rng.uniform(0.3, 0.7, (4, 120)).cumsum(axis=0) * (1 + arm)
    ends = visited(rng.exponential(size=120) * np.exp(0.5 * arm), visits)
    [term] = censtau.aft(censtau.Intervals(*ends), {"arm": arm}, loss="logrank")

    def score(coefficient):
        low, high = 1 - np.array(
            score_test.turnbull(*ends / np.exp(coefficient * arm), arm * 0 + 1)
        )
        return arm @ ((special.xlogy(low, low) - special.xlogy(*[high.clip(0)] * 2)) / (low - high))

    step = (term.ci_high - term.ci_low) / 20
    assert score(term.statistic - step) * score(term.statistic + step) < 0


@pytest.mark.parametrize("seasons", [1, 12])
def test_a_trends_inflation_is_its_definition(seasons):
    rng = np.random.default_rng(5)
    values = signal.lfilter([1], [1, -0.6], rng.normal(size=120))
    when, season = np.divmod(np.arange(120), seasons)
    test, slope, _ = censtau.trend(when, values, strata=season, identity=True)
    residuals = (values - slope.statistic * when).round(9).reshape(-1, seasons)
    ranks = stats.rankdata(residuals, axis=0) - (len(residuals) + 1) / 2
    totals, count = ranks.sum(axis=1), len(ranks)
    lagged = (count * (totals[1:] @ totals[:-1]) / (totals @ totals) + 2) / (count - 4)
    shared = totals @ totals / (ranks**2).sum() * count / (count - 2) * 120 / 121
    expected = shared if seasons > 1 else (1 + lagged) / (1 - lagged)
    assert test.details["variance_inflation"] == pytest.approx(expected, rel=0.01)
    assert test.pvalue > test.details["p_value_if_independent"]
    by_year = censtau.trend(np.arange(120) // 12, values + np.arange(120) // 12 % 2, identity=True)
    assert "subjects_repeat" in warned(by_year[0])
    clustered = censtau.trend(when, values, cluster=np.arange(120) // 12, identity=True)
    assert "variance_inflation" not in clustered[0].details


def test_adjusting_follows_a_curve_and_partial_tau_has_no_test():
    rng = np.random.default_rng(6)
    z = rng.normal(size=2000)
    x, y = np.exp(0.7 * z + 0.3 * z**2 + 0.5 * rng.normal(size=(2, 2000)))
    adjusted = censtau.tau(x, y, adjust={"z": z})
    assert adjusted.details["curved_in_x"] == "z" and not adjusted.warnings
    assert adjusted.ci_low < 0 < adjusted.ci_high < 0.06
    partial = censtau.tau(x, y, partial=z)
    assert np.isnan(partial.pvalue) and "test_undefined" in warned(partial)


def test_a_chosen_familys_interval_holds_those_of_its_rivals():
    x, y = np.exp(np.random.default_rng(7).multivariate_normal([0, 0], [[1, 0.3], [0.3, 1]], 100).T)
    [chosen] = censtau.copula(x, y)
    least = chosen.details["aic"]
    names = [
        f for f in chosen.details["ranking"].split(",") if chosen.details[f"aic_{f}"] < least + 4
    ]
    assert chosen.details["families_in_interval"] == len(names) > 1
    for level in (0.8, 0.95):
        low, high = chosen.confidence_interval(level)
        for name in {"gaussian", "frank", "student"} & set(names):
            own = censtau.copula(x, y, family=name, level=level)[0]
            assert low - 1e-3 < own.ci_low and own.ci_high < high + 1e-3


def test_illness_death_needs_no_model_in_a_window_that_follow_up_covers():
    rng = np.random.default_rng(8)
    first, wait = rng.exponential(size=(2, 300))
    end = rng.uniform(1, 2.5, 300)
    pair = [censtau.Intervals(*followed(t, end)) for t in (first, first + wait * (wait > 0.3))]

    def fit(**options):
        return censtau.tau(*pair, design="illness-death", **options)

    assert fit(within=(None, 1.5)).method == "ipcw"
    for options in ({"within": (None, 5)}, {"within": (None, 1.5), "se": "delta"}, {}):
        assert fit(**options).method == "multistate"
    whole = fit()
    offered = fit(within=(None, float(whole.details["window"].removeprefix(".."))))
    assert (offered.statistic, offered.ci_low) == tuple(
        whole.details[name] for name in ("window_estimate", "window_ci_low")
    )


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


@needs_shared
def test_a_copula_warns_of_entry_without_follow_up_and_of_whole_numbers():
    times = ["--x", "exit_m:dead_m", "--y", "exit_f:dead_f", "--entry", "entry_m,entry_f"]
    assert "no_follow_up" in codes(results("copula", CASES / "exit_equals_entry.csv", *times)[0])
    whole = ["--x", "a", "--y", "b", "--family", "gaussian"]
    assert "low..high" in run("copula", CASES / "copula_whole_numbers.csv", *whole).stderr


@needs_shared
def test_each_flat_term_keeps_its_own_range():
    said = run("aft", CASES / "flat_two_terms.csv", "--y", "t", "--covariates", "a,b").stderr
    said = " ".join(said.split())
    assert "'a' from 0.7656 to 0.7901" in said and "'b' from -0.6336 to -0.6116" in said
