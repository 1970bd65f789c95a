"""The Akritas-Theil-Sen line against its definition, and what it says of awkward data."""

import censtau
import numpy as np
import pairwise as defined
import pytest
from censored import KINDS, censor, codes, given
from scipy import stats

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")


def cohort(n, kind, seed, step=0):
    random = np.random.default_rng(seed)
    x = random.integers(12, size=n).astype(float) if step else random.uniform(0, 12, n)
    return x, censor(0.15 * x + random.standard_t(4, n), kind, random, step), random


def line(x, y, **options):
    return censtau.trend(x, given(y), identity=True, **options)


@pytest.mark.parametrize("n", [25, 700])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_the_slope_is_where_the_score_crosses_zero(n, kind, seed):
    x, y, random = cohort(n, kind, seed, step=0.25 * (seed % 2))
    strata = random.integers(3, size=n) if seed in (1, 2) else None
    weights = random.uniform(0.5, 2, n) if seed > 1 else None
    pairs = defined.pair_weights(n, weights, strata)
    tau, slope, _ = line(x, y, strata=strata, weights=weights)
    ends = [defined.first_slope_with_score_at_most(level, x, y, pairs) for level in (1e-7, -1e-7)]
    assert [slope.details["slope_low"], slope.details["slope_high"]] == pytest.approx(
        ends, abs=1e-9
    )
    assert slope.statistic == pytest.approx(np.mean(ends), abs=1e-9)
    assert tau.statistic == pytest.approx(defined.oakes(defined.exact(x), y, pairs), abs=1e-12)


@pytest.mark.parametrize("n", [30, 400])
@pytest.mark.parametrize("kind", KINDS[1:])
def test_the_interval_holds_the_slopes_that_the_test_accepts(n, kind):
    x, y, _ = cohort(n, kind, 5)
    _, slope, _ = line(x, y, level=0.9)
    pairs, residuals = defined.pair_weights(n), y.less(slope.statistic * x)
    # A residual pair ties at the estimate itself, so the variance is known to one pair's worth.
    scores = defined.order(defined.exact(x)) * defined.order(residuals)
    se = defined.jackknife(lambda own: (scores * own).sum() / own.sum(), pairs, np.arange(n))
    reach = stats.t.ppf(0.95, n - 1) * se * pairs.sum()
    for end, sign in ((slope.ci_low, 1), (slope.ci_high, -1)):
        low, high = sorted(
            defined.first_slope_with_score_at_most(sign * reach + pair, x, y, pairs)
            for pair in (-1, 1)
        )
        assert low - 1e-9 <= end <= high + 1e-9


@pytest.mark.parametrize("n", [12, 61, 1500])
def test_without_censoring_it_is_theil_and_sens(n):
    x, y, _ = cohort(n, "exact", n)
    tau, slope, intercept = line(x, y)
    theirs = stats.theilslopes(y.left, x, method="joint")
    assert (slope.statistic, intercept.statistic) == pytest.approx(theirs[:2], abs=1e-10)
    assert tau.pvalue == pytest.approx(stats.kendalltau(x, y.left).pvalue, rel=1e-9)
    # SciPy rounds to the nearest of the pairs' slopes, and we outwards.
    slopes = np.sort(
        (np.subtract.outer(y.left, y.left) / (np.subtract.outer(x, x) + np.eye(n)))[
            np.triu_indices(n, 1)
        ]
    )
    ours, others = (
        np.searchsorted(slopes, np.array(ends) - 1e-12)
        for ends in ((slope.ci_low, slope.ci_high), theirs[2:4])
    )
    assert 0 <= others[0] - ours[0] <= 1 and 0 <= ours[1] - others[1] <= 1


@pytest.mark.parametrize("kind", KINDS)
def test_it_follows_the_units_and_ignores_the_order_of_rows(kind):
    x, y, random = cohort(300, kind, 7, step=0.25)
    tau, slope, intercept = line(x, y)
    rows = random.permutation(300)
    for own, other in zip(line(x[rows], y.take(rows)), (tau, slope, intercept), strict=True):
        assert (own.statistic, own.pvalue) == pytest.approx(
            (other.statistic, other.pvalue), rel=0, abs=0, nan_ok=True
        )
    years = line(1990 - 4 * x, y)[1]
    assert (years.statistic, years.ci_high) == pytest.approx(
        (-slope.statistic / 4, -slope.ci_low / 4)
    )
    logged = censtau.trend(x, given(y._replace(left=np.exp(y.left), right=np.exp(y.right))))
    assert logged[0].statistic == tau.statistic
    assert logged[1].statistic == pytest.approx(slope.statistic)


def test_each_site_is_fitted_alone_and_a_poor_one_says_why():
    x, y, _ = cohort(90, "below", 8)
    site = np.repeat(["a", "b", "c", "d"], [40, 40, 9, 1])
    y.left[site == "c"] = -np.inf
    found = line(x, y, by=site)
    assert found[4].statistic == line(x[40:80], y.take(slice(40, 80)))[1].statistic
    assert all(np.isnan(term.statistic) and term.warnings for term in found[6:])


def test_the_intercept_is_the_median_of_the_residuals_curve():
    x, y, _ = cohort(201, "right", 9)
    _, slope, intercept = line(x, y)
    residuals = y.less(slope.statistic * x)
    curve = stats.ecdf(stats.CensoredData.right_censored(residuals.left, np.isinf(y.right))).sf
    assert intercept.statistic == pytest.approx(curve.quantiles[curve.probabilities <= 0.5][0])


def test_a_censored_median_gives_only_a_bound():
    x = np.arange(40.0)
    value = np.where(x % 5 == 2, 10 + x / 10, 1)
    _, _, intercept = censtau.trend(x, [str(v) if v > 1 else "<1" for v in value], identity=True)
    assert np.isnan(intercept.statistic) and "no_support" in codes(intercept)
    assert np.isfinite(intercept.details["intercept_high"])


def test_a_censored_x_is_taken_at_its_limit_and_said_so():
    x, y, random = cohort(80, "below", 10)
    x = censor(x, "below", random)
    tau, slope, _ = line(given(x), y)
    assert tau.statistic == pytest.approx(defined.oakes(x, y, defined.pair_weights(80)))
    assert slope.statistic == line(x.right, y)[1].statistic and "censored_x" in codes(slope)
    seen = x.left == x.right
    alone = pytest.approx(line(x.right[seen], y.take(seen))[1].statistic)
    assert slope.details["slope_of_exact_x"] == alone
    assert line(given(x), y, censored_x="drop")[1].statistic == alone


def test_the_plot_draws_non_detects_as_intervals():
    x, y, _ = cohort(60, "below", 11)
    fit = line(x, y)
    points, intervals, fitted = fit.plot().lines
    assert len(points.get_xdata()) == np.isfinite(y.left).sum()
    assert sorted(intervals.get_ydata()[1::3]) == sorted(y.right[np.isinf(y.left)])
    assert np.polyfit(*fitted.get_data(), 1) == pytest.approx([fit[1].statistic, fit[2].statistic])


def test_dates_give_a_slope_for_each_year():
    days = 100 * np.arange(20)
    found = censtau.trend(np.datetime64("2015-01-01") + days, 2 * days / 365.25, identity=True)
    assert found[1].statistic == pytest.approx(2)
