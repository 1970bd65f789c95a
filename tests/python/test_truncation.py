"""Truncated samples against their definitions, and curves under delayed entry."""

import censtau
import numpy as np
import pairwise as defined
import pytest
from censored import codes
from pairwise import exact

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
each_cohort = pytest.mark.parametrize("seed", range(4))


def windows(n, seed):
    """Odd seeds have ties, also with the windows' ends; later ones have weights."""
    random = np.random.default_rng(seed)
    lower, width = random.uniform(0, 12, (2, 20 * n))
    y = random.gamma(3, 2 + lower / 8)
    columns = np.array([lower, y, lower + 2 + width, random.normal(y / 4)])
    columns = np.ceil(columns) if seed % 2 else columns
    seen = (columns[0] <= columns[1]) & (columns[1] <= columns[2])
    return *columns[:, seen][:, :n], random.uniform(0.5, 2, n) if seed > 1 else None


def truncated(x, y, **options):
    return censtau.tau(x, y, design="truncated", **options)


@each_cohort
@pytest.mark.parametrize("x_is", ["lower end", "covariate", "covariate, with no lower end"])
def test_only_pairs_inside_both_windows_count(seed, x_is):
    lower, y, upper, z, weights = windows(60, seed)
    x, options = {
        "lower end": (lower, {}),
        "covariate": (z, {"lower": lower}),
    }.get(x_is, (z, {"x_is_covariate": True}))
    if "x_is_covariate" in options:
        lower = np.full(60, -np.inf)
    result = truncated(x, y, upper=upper, weights=weights, **options)
    pairs = defined.both_in_both_windows(y, lower, upper) * defined.pair_weights(60, weights)
    assert result.statistic == pytest.approx(defined.oakes(exact(x), exact(y), pairs))
    assert result.standard_error == pytest.approx(
        defined.jackknife(lambda own: defined.oakes(exact(x), exact(y), own), pairs, np.arange(60))
    )
    assert sum(result.pairs[:3]) == np.count_nonzero(pairs)


@pytest.mark.parametrize("seed", range(2))
def test_both_ends_are_tested_together_whatever_the_rows_order_and_scale(seed):
    lower, y, upper, *_ = windows(220, seed)
    result = truncated(lower, y, upper=upper)
    assert result.details["statistic"] == pytest.approx(
        defined.both_ends_statistic(y, lower, upper)
    )
    other = truncated(lower[::-1] ** 3, y[::-1] ** 3, upper=upper[::-1] ** 3)
    assert (other.statistic, other.pvalue) == (result.statistic, result.pvalue)


def test_a_time_outside_its_window_is_refused_by_row():
    with pytest.raises(censtau.InputError, match="row 3"):
        truncated([0, 1, 2, 1], [1, 2, 9, 3], upper=[5, 5, 5, 5])


@each_cohort
@pytest.mark.parametrize("method", ["ipcw", "ipcw-events"])
def test_weights_for_censoring(seed, method):
    entry, y, _, _, weights = windows(70, seed)
    # A few entries share their value with an event. Many would be analysed as whole units.
    entry = entry - 0.5 * (np.arange(70) >= 10)
    lost = entry + np.random.default_rng(seed).exponential(9, 70)
    lost = np.ceil(lost) if seed % 2 else lost
    leaving, event = np.minimum(y, lost), y <= lost
    result = truncated(entry, censtau.Events(leaving, event), method=method, weights=weights)
    expected = defined.entry_weighted_tau(
        entry, leaving, event, np.ones(70) if weights is None else weights, method != "ipcw"
    )
    assert result.statistic == pytest.approx(expected, abs=1e-12)


def visited(n, seed, gap):
    random = np.random.default_rng(seed)
    entry, y = random.uniform(0, 1.2, 9 * n), 2 * random.weibull(2, 9 * n)
    entry, y = entry[entry < y][:n], y[entry < y][:n]
    left = entry + gap * np.floor((y - entry) / gap)
    return entry, y, left, np.where(left > 3, np.inf, left + gap)


def test_between_visits_a_pair_counts_by_its_chance_of_being_comparable():
    entry, _, left, right = visited(80, 1, 0.4)
    result = truncated(entry, censtau.Intervals(left, right))
    first = defined.order(defined.Time(left, right)) > 0
    with np.errstate(invalid="ignore"):
        entered = (np.subtract.outer(right, entry) / (right - left)[:, None]).clip(0, 1)
    pairs = np.where(first, entered, 0)
    assert result.statistic == pytest.approx(
        (defined.order(exact(entry)) * pairs).sum() / pairs.sum()
    )


def test_narrow_intervals_give_the_tau_of_the_times_themselves():
    entry, y, *_ = visited(150, 2, 1)
    narrow = truncated(entry, censtau.Intervals(y - 1e-10, y))
    assert narrow.statistic == pytest.approx(truncated(entry, y).statistic)


def test_the_curve_between_visits_is_the_most_likely_and_near_the_truth():
    entry, _, left, right = visited(1500, 3, 0.4)
    curve = censtau.npmle(entry, censtau.Intervals(left, right), design="truncated")
    inside = (left[:, None] <= curve["x_left"]) & (curve["x_right"] <= right[:, None])
    alive = entry[:, None] <= curve["x_left"]
    seen, entered = inside @ curve["mass"], alive @ curve["mass"]
    assert curve.details["log_likelihood"] == pytest.approx(np.log(seen / entered).sum())
    # No mass would gain by moving to any other time.
    times = np.unique(np.r_[entry, left]) + 1e-9
    gains = ((left[:, None] < times) & (times <= right[:, None])).T @ (1 / seen)
    assert (gains - (entry[:, None] < times).T @ (1 / entered)).max() < 0.01
    # Two subjects decide the first step here, and it takes 30% of the mass.
    assert "small_risk_set" in codes(curve)
    later = censtau.npmle(entry, censtau.Intervals(left, right), design="truncated", outliving=0.5)
    ends = later["x_right"]
    assert abs(later["survival"] - np.exp((0.5**2 - ends**2) / 4))[ends < 3].max() < 0.06
    assert codes(later) == []


def test_a_curve_can_start_after_its_risk_set_has_emptied():
    entry, y = np.r_[0, np.full(5, 2)], np.array([1, 3, 4, 5, 6, 7])
    assert censtau.npmle(entry, y, design="truncated")["mass"][0] == 1
    later = censtau.npmle(entry, y, design="truncated", outliving=2)
    assert later["mass"] == pytest.approx([0.2] * 5) and codes(later) == []


def test_each_group_has_its_own_curve():
    entry, y, *_ = visited(100, 4, 1)
    arm = np.resize(["a", "b"], 100)
    both = censtau.npmle(entry, y, design="truncated", by=arm)
    alone = censtau.npmle(entry[1::2], y[1::2], design="truncated")
    assert list(both["mass"][both["group"] == "b"]) == list(alone["mass"])
    assert [line.get_label() for line in both.plot().lines] == ["a", "b"]


def test_follow_up_of_a_fixed_length_is_warned_of():
    entry, y, *_ = visited(400, 5, 1)
    followed = censtau.Events(np.minimum(y, entry + 0.8), y <= entry + 0.8)
    assert "censoring_not_independent" in codes(truncated(entry, followed, method="ipcw"))


def comparable_scores(lower, y, event, upper, x):
    """Which pairs are comparable, and their scores by x and by the upper end."""
    later = defined.order(defined.Time(y, np.where(event, y, np.inf)))
    known = (later != 0) | (np.equal.outer(y, y) & np.outer(event, event))
    pairs = defined.both_in_both_windows(y, lower, upper) & known
    return pairs, *(later * defined.order(exact(own)) for own in (x, upper))


@each_cohort
@pytest.mark.parametrize("ends", ["its own", "both", "lower", "upper"])
def test_sweeps_of_a_large_sample_give_the_sums_over_its_pairs(seed, ends):
    n = 450
    lower, y, upper, z, weights = windows(n, seed)
    # Only windows with no upper end allow censoring.
    lost = lower + np.random.default_rng(seed).integers(14, size=n) if ends == "lower" else np.inf
    y, event = np.minimum(y, lost), y <= lost
    x, options = {
        "its own": (lower, {"upper": upper}),
        "both": (z, {"lower": lower, "upper": upper}),
        "lower": (z, {"lower": lower}),
        "upper": (z, {"upper": upper, "x_is_covariate": True}),
    }[ends]
    result = truncated(x, censtau.Events(y, event), weights=weights, **options)
    lower, upper = lower - 99 * (ends == "upper"), upper + 99 * (ends == "lower")
    comparable, *scores = comparable_scores(lower, y, event, upper, x)
    assert list(result.pairs[:3]) == [(comparable & (scores[0] == k)).sum() for k in (1, -1, 0)]
    pairs = comparable * defined.pair_weights(n, weights)
    pairs = pairs + pairs.T
    scores = np.array(scores) * pairs
    assert result.statistic == pytest.approx(scores[0].sum() / pairs.sum(), abs=1e-12)
    left_out = (scores[0].sum() - 2 * scores[0].sum(1)) / (pairs.sum() - 2 * pairs.sum(1))
    assert result.standard_error == pytest.approx(np.sqrt((n - 1) * left_out.var()))
    if ends == "its own":
        totals, own = scores.sum((1, 2)) / 2, scores.sum(2)
        spread = (own @ own.T - np.einsum("aij,bij", scores, scores)) * (n - 1) / (n - 2)
        assert result.details["tau_upper"] == pytest.approx(2 * totals[1] / pairs.sum())
        assert result.details["statistic"] == pytest.approx(
            totals @ np.linalg.solve(spread, totals)
        )
