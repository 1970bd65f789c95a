"""Windowed and surface estimators against their definitions, on small cohorts."""

import censtau
import numpy as np
import pytest
import windows as defined
from scipy import stats
from windows import WHOLE

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
UPPER = [
    (WHOLE, WHOLE),
    ((-np.inf, 9),) * 2,
    ((-np.inf, 6), (-np.inf, 12)),
    ((-np.inf, 12.5), WHOLE),
]
LOWER = [((3, 12),) * 2, ((2.5, np.inf), (-np.inf, 9)), (WHOLE, (4, 14))]
N = 36

each_cohort = pytest.mark.parametrize("seed", range(4))
each_window = pytest.mark.parametrize("window", UPPER + LOWER)


def cohort(seed, kind, tied=True, earliest_loss=0):
    """Odd seeds have weights."""
    random = np.random.default_rng(seed)
    times = 6 * np.exp(0.6 * (random.normal(size=N) + random.normal(size=(2, N))))
    ends = earliest_loss + random.exponential(np.inf if kind == "exact" else 25, (2, N))
    times, ends = (np.ceil(own) if tied else own for own in (times, ends))
    if kind in ("common", "serial", "semicompeting"):
        ends[0] = ends[1]
    if kind == "serial":
        times[1] += times[0]
    if kind == "semicompeting":
        # Many ties between the two times would have them analysed as whole units.
        times[0] -= 0.5
        ends[0] = np.minimum(ends[1], times[1])
    x, y = zip(np.minimum(times, ends), times <= ends, strict=True)
    return x, y, random.integers(1, 5, N) / 3 if seed % 2 else np.ones(N)


def tau(x, y, weights, window, **options):
    times = censtau.Events(*x), censtau.Events(*y)
    return censtau.tau(*times, weights=weights, within=window, **{"se": "none"} | options)


def same(result, expected):
    return result.statistic == pytest.approx(expected, abs=1e-10)


def rows_of(data, kept):
    x, y, weights = data
    return tuple(own[kept] for own in x), tuple(own[kept] for own in y), weights[kept]


@each_cohort
@each_window
@pytest.mark.parametrize("method", ["kendall", "ipcw", "dabrowska"])
def test_exact_times_with_ties(seed, window, method):
    data = cohort(seed, "exact")
    # A window that holds everything still counts ties as 0, where tau-b would not.
    asked = ((0, 1e9),) * 2 if window == (WHOLE, WHOLE) else window
    assert same(tau(*data, asked, method=method), defined.independent(*data, window))


@each_cohort
@each_window
def test_independent_censoring(seed, window):
    data = cohort(seed, "apart", tied=seed < 2)
    assert same(tau(*data, window, censoring="independent"), defined.independent(*data, window))


@each_cohort
@each_window
def test_common_censoring(seed, window):
    data = cohort(seed, "common", tied=seed < 2, earliest_loss=4 * (window in LOWER))
    result = tau(*data, window)
    assert result.details["censoring"] == "common" and same(result, defined.common(*data, window))


@each_cohort
@pytest.mark.parametrize("window", UPPER)
def test_general_censoring(seed, window):
    data = cohort(seed, "apart", tied=seed < 2)
    assert same(tau(*data, window, censoring="general"), defined.general(*data, window))


@each_cohort
def test_loss_before_the_window_takes_the_events_surface(seed):
    data, window = cohort(seed, "common", tied=False), ((7, 15),) * 2
    result = tau(*data, window)
    assert result.details["censoring"] == "general"
    assert same(result, defined.surface_tau(*data, window))


@each_cohort
@each_window
@pytest.mark.parametrize("design", ["serial", "semicompeting"])
def test_the_other_designs(seed, window, design):
    data = cohort(seed, design)
    assert same(tau(*data, window, design=design), getattr(defined, design)(*data, window))


@each_cohort
@each_window
def test_dabrowskas_tau_and_both_rhos(seed, window):
    data = cohort(seed, "apart", tied=False)
    assert same(tau(*data, window, method="dabrowska"), defined.surface_tau(*data, window))
    data = cohort(seed, "apart")
    for restricted in (False, True):
        result = tau(*data, window, method="dabrowska", measure="rho", restricted=restricted)
        assert same(result, defined.surface_rho(*data, window, restricted))
        assert same(result, result.details["rho_restricted" if restricted else "rho_highest_rank"])


@each_cohort
def test_the_joint_surface_and_its_conditional_curves(seed):
    x, y, weights = cohort(seed, "apart")
    at = np.arange(0, 20, 2.5)
    table = censtau.joint(
        censtau.Events(*x), censtau.Events(*y), weights=weights, at_x=at, at_y=at, replicates=50
    )
    ends_x, ends_y, survival = defined.surface(x, y, weights)
    rows, columns = (
        ends_x.searchsorted(table["x"], "right"),
        ends_y.searchsorted(table["y"], "right"),
    )
    both, first, second = survival[rows, columns], survival[rows, 0], survival[0, columns]
    np.testing.assert_allclose(table["survival"], both, atol=1e-12)
    with np.errstate(invalid="ignore"):
        np.testing.assert_allclose(
            table["y_after_x_by"], np.clip((second - both) / (1 - first), 0, 1), atol=1e-12
        )
    np.testing.assert_allclose(table["x_after_y_after"], np.clip(both / second, 0, 1), atol=1e-12)


def test_the_surfaces_band_is_binomial_without_censoring():
    x, y = np.random.default_rng(1).normal(size=(2, 3000))
    table = censtau.joint(x, y, at=([0.3], [-0.5]), replicates=1000)
    share = np.mean((x > 0.3) & (y > -0.5))
    assert table.details["surface"] == "in bins" and table["survival"] == pytest.approx(share)
    assert table["survival_se"] == pytest.approx(np.sqrt(share * (1 - share) / 3000), rel=0.08)


def test_bins_hardly_move_the_estimate():
    x, y = np.random.default_rng(2).multivariate_normal([0, 0], [[1, 0.9], [0.9, 1]], 20_000).T
    for measure in ("tau", "rho"):
        binned = censtau.tau(x, y, method="dabrowska", measure=measure, within="-1..1", se="none")
        exact = censtau.tau(x, y, measure=measure, within="-1..1")
        assert binned.statistic == pytest.approx(exact.statistic, abs=exact.standard_error / 10)


@each_cohort
def test_spearmans_rho_of_exact_times_is_scipys(seed):
    (x, _), (y, _), _ = cohort(seed, "exact", tied=seed < 2)
    ours, theirs = censtau.tau(x, y, measure="rho"), stats.spearmanr(x, y)
    assert ours.method == "spearman" and same(ours, theirs.statistic)
    assert ours.pvalue == pytest.approx(theirs.pvalue)


@each_cohort
@each_window
def test_spearmans_rho_in_a_window(seed, window):
    data = cohort(seed, "exact")
    assert same(tau(*data, window, measure="rho"), defined.surface_rho(*data, window, False))


@each_cohort
@pytest.mark.parametrize("clustered", [False, True])
@pytest.mark.parametrize(
    "options", [{}, {"measure": "rho"}, {"method": "dabrowska"}, {"method": "brown"}]
)
def test_the_jackknife_leaves_each_unit_out(seed, clustered, options):
    data = cohort(seed, "exact")
    window = None if options.get("method") == "brown" else LOWER[0]
    units = np.arange(N) % (9 if clustered else N)
    left_out = [
        tau(*rows_of(data, units != unit), window, **options).statistic for unit in set(units)
    ]
    result = tau(*data, window, se="jackknife", cluster=units if clustered else None, **options)
    assert result.standard_error == pytest.approx(np.std(left_out) * np.sqrt(len(left_out) - 1))


@each_cohort
@each_window
def test_three_methods_resample_exact_times_alike(seed, window):
    data, window = cohort(seed, "exact"), ((0, 1e9), window[1])
    options = {"se": "bootstrap", "replicates": 20}
    kendall, *others = (
        tau(*data, window, method=method, **options).bootstrap_distribution
        for method in ("kendall", "ipcw", "dabrowska")
    )
    np.testing.assert_allclose(*others, atol=1e-10)
    # Kendall's numbers the subjects by their clamped times, so it draws other weights.
    if seed % 2 == 0:
        np.testing.assert_allclose(others[0], kendall, atol=1e-10)


@each_cohort
@pytest.mark.parametrize("method", ["ipcw", "dabrowska"])
def test_row_order_monotone_maps_and_reflection_change_nothing(seed, method):
    x, y, weights = data = cohort(seed, "apart")
    window = ((2, 9), (3, 12))
    options = {"method": method, "se": "bootstrap", "replicates": 20}
    expected = tau(*data, window, **options)
    shuffled = tau(*rows_of(data, np.random.default_rng(0).permutation(N)), window, **options)
    mapped = tau((x[0] ** 2, x[1]), (y[0] ** 2, y[1]), weights, np.square(window), **options)
    for other in (shuffled, mapped):
        assert (other.statistic, other.ci_low) == (expected.statistic, expected.ci_low)
    below = censtau.Intervals(np.where(x[1], -x[0], np.nan), -x[0], right_strict=~x[1])
    turned = censtau.tau(
        below, censtau.Events(*y), weights=weights, within=((-9, -2), (3, 12)), **options
    )
    assert same(turned, -expected.statistic)


@pytest.mark.parametrize("design", ["parallel", "serial"])
@pytest.mark.parametrize("window", [((0, 1), (0, 1.3)), ((0.7, 1.6), (0.6, 1e9))])
def test_smooth_is_the_functional_of_its_own_density(design, window):
    data = censtau.simulate(200, design=design, margins="lognormal", visit_gap=0.2, copula="gumbel")
    fixed = {"data": data, "design": design, "grid": 20, "penalty": 1}
    axes = [[1e-9, *np.geomspace(max(low, 0.1), min(high, 12), 150)] for low, high in window]
    survival = censtau.local("x", "y", at_x=axes[0], at_y=axes[1], **fixed)["survival"]
    p = np.diff(np.diff(np.pad(survival.reshape(151, 151), (0, 1)), axis=0), axis=1)
    p[-1] *= design == "parallel"
    sign = defined.signs(151)
    ordered = np.ones((151, 151))
    ordered[0, 0] = ordered[-1, -1] = 0
    expected = np.sum(p * (sign @ p @ sign.T)) / np.sum(p * (ordered @ p @ ordered))
    assert censtau.tau("x", "y", within=window, **fixed).statistic == pytest.approx(
        expected, abs=5e-4
    )
    if design == "parallel":
        u, v = sign @ p.sum(1), sign @ p.sum(0)
        rho = u @ p @ v / np.sqrt((p.sum(1) @ u**2) * (p.sum(0) @ v**2))
        assert censtau.tau(
            "x", "y", within=window, measure="rho", **fixed
        ).statistic == pytest.approx(rho, abs=5e-4)


@pytest.mark.parametrize(
    "scenario", [{}, {"censored": 0.4}, {"limits": [0.3, 0.8]}, {"visit_gap": 0.4, "censored": 0.2}]
)
def test_browns_coefficient(scenario):
    data = censtau.simulate(50, **scenario)
    scores = []
    for time in "xy":
        margin = censtau.npmle(time, data=data)
        order = np.argsort(margin["x_right"])
        places, mass = margin["x_right"][order], margin["mass"][order]
        scores.append(
            defined.expected_orders(data[f"{time}_left"], data[f"{time}_right"], places, mass)
        )
    a, b = scores
    expected = np.sum(a * b) / np.sqrt(np.sum(a * a) * np.sum(b * b))
    result = censtau.tau("x", "y", data=data, method="brown")
    assert result.statistic == pytest.approx(expected, abs=1e-6)
    refitted = censtau.tau("x", "y", data=data, method="brown", se="bootstrap")
    assert result.standard_error == pytest.approx(refitted.standard_error, rel=0.25)


def test_the_supported_window_is_printed_and_the_curves_are_drawn():
    data = censtau.simulate(200, closing=1, accrual=0.5)
    result = censtau.tau("x", "y", data=data)
    high, within = result.details["window"].removeprefix(".."), result.details["window_estimate"]
    assert f"both times up to {high}  {within:.3f}" in result.window_note
    assert str(result).endswith(result.window_note)
    curve = censtau.curve("x", "y", data=data, replicates=100)
    np.testing.assert_array_equal(curve.plot().lines[0].get_ydata(), curve["estimate"])
    assert len(censtau.joint("x", "y", data=data, replicates=100).plot().lines) == 2
