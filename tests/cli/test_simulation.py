import numpy as np
import pytest
from helpers import (
    SHARED,
    TEETH,
    as_columns,
    as_csv,
    codes,
    document,
    needs_shared,
    results,
    simulated,
    study,
    tau,
)
from scipy import stats

XY = ["--x", "x", "--y", "y"]


@pytest.mark.parametrize(
    "copula", ["clayton", "clayton-cdf", "frank", "gumbel", "gaussian", "student", "mixture"]
)
@pytest.mark.parametrize("truth", [-0.6, 0, 0.85])
def test_each_copula_has_its_tau_and_its_margins(copula, truth):
    c = as_columns(simulated("--n", 20_000, "--copula", copula, f"--tau={truth}"))
    assert stats.kendalltau(c["x_left"], c["y_left"]).statistic == pytest.approx(truth, abs=0.015)
    assert min(stats.kstest(c[end], "expon").pvalue for end in ("x_left", "y_left")) > 1e-3


@pytest.mark.parametrize(
    ("margins", "cdf"),
    [
        ("lognormal", stats.norm(scale=1 / 2).cdf),
        ("loglogistic", stats.logistic(scale=1 / 4).cdf),
        ("logstudent", stats.t(3, scale=1 / 3).cdf),
        ("bimodal", lambda z: (stats.norm.cdf(3 * z - 1.25) + stats.norm.cdf(3 * z + 1.25)) / 2),
    ],
)
def test_each_margin_is_as_documented(margins, cdf):
    c = as_columns(simulated("--n", 5000, "--margins", margins))
    assert stats.kstest(np.log(c["y_left"]), cdf).pvalue > 1e-3


@pytest.mark.parametrize("design", ["parallel", "serial", "truncated", "semicompeting"])
def test_each_design_has_its_censored_share_and_is_read_back(design):
    text = simulated("--n", 4000, "--design", design, "--censored", 0.3)
    result = tau(text, "--design", design, "--se", "none")
    assert result["censoring"]["y"]["right"] / 4000 == pytest.approx(0.3, abs=0.025)


def test_visits_bracket_the_same_events():
    exact, visited = (
        as_columns(simulated(*extra)) for extra in ([], ["--visit-gap", 0.3, "--visits", 4])
    )
    assert np.all((visited["y_left"] < exact["y_left"]) & (exact["y_left"] <= visited["y_right"]))
    assert np.isinf(visited["y_left"]).any() and np.isinf(visited["y_right"]).any()


def test_a_study_summarises_the_cohorts_that_simulate_writes():
    runs = [tau(simulated("--n", 30, "--tau", 0.3, "--run", run)) for run in range(40)]
    errors = np.array([run["estimate"] for run in runs]) - 0.3
    [row] = study("--n 30 --tau 0.3 --runs 40")
    assert row["bias"] == pytest.approx(errors.mean())
    assert row["sd"] == pytest.approx(errors.std(ddof=1))
    assert row["bias_mc"] == pytest.approx(row["sd"] / 40**0.5)
    assert row["mse"] == pytest.approx((errors**2).mean())
    assert row["coverage"] == pytest.approx(
        np.mean([r["ci_low"] <= 0.3 <= r["ci_high"] for r in runs])
    )
    assert row["rejection"] == pytest.approx(np.mean([r["p_value"] < 0.05 for r in runs]))
    assert study("--n 30 --tau 0.3 --runs 40 --threads 5") == [row]


def test_power_grows_with_the_cohort():
    powers = [row["rejection"] for row in study("--n 20,60,200 --tau 0.2 --runs 200")]
    assert powers[0] < powers[1] < 0.9 < powers[2]


def test_claytons_cross_ratio_is_recovered_and_withheld_without_support():
    text = simulated("--n", 5000, "--tau", 0.4, "--visit-gap", 0.2)
    fit = document(
        "local", "-", *XY, "--at-x", 0.7, "--at-y", "0.4:1.2:3", "--at", "30,0.5", stdin=text
    )
    *inside, outside = fit["results"]
    theta = 4 / 3
    for point in inside:
        assert point["local_tau"] == pytest.approx(0.4, abs=0.05)
        assert point["cross_ratio_low"] < point["cross_ratio"] < point["cross_ratio_high"]
        base = np.exp(theta * point["x"]) + np.exp(theta * point["y"]) - 1
        density = (1 + theta) * np.exp(theta * (point["x"] + point["y"])) * base ** (-1 / theta - 2)
        assert point["survival"] == pytest.approx(base ** (-1 / theta), abs=0.02)
        assert point["density"] == pytest.approx(density, rel=0.15)
        assert point["survival_y"] == pytest.approx(np.exp(-point["y"]), abs=0.02)
        assert point["density_x"] == pytest.approx(np.exp(-point["x"]), rel=0.1)
    assert outside["cross_ratio"] is None
    assert codes(fit) == ["no_support"]
    assert len(results("local", "-", *XY, stdin=text)) == 21 * 21


def test_group_tests_keep_their_level_and_holm_adjusts_them():
    rng = np.random.default_rng(1)
    shared, g = rng.normal(size=(300, 1)), np.arange(300) % 3
    times = shared + rng.normal(size=(300, 30))
    times[:, 0] -= 2 * shared[:, 0] * (g == 0)
    columns = {f"t{k}": times[:, k] for k in range(30)}
    fit = document(
        "matrix", "-", "--times", ",".join(columns), "--by", "g", stdin=as_csv(g=g, **columns)
    )
    tests = fit["group_tests"]["results"]
    p, adjusted = (np.array([test[key] for test in tests]) for key in ("p_value", "p_holm"))
    assert adjusted[:29].max() < 0.05
    assert 0.01 < np.mean(p[29:] < 0.05) < 0.1
    expected = np.minimum(1, np.maximum.accumulate(np.sort(p) * np.arange(len(p), 0, -1)))
    assert adjusted[np.argsort(p)] == pytest.approx(expected)


@needs_shared
def test_the_prior_counts_for_more_where_the_visits_show_less():
    cells = results("matrix", SHARED / "data/tandmobiel_emergence.csv", *TEETH)
    for cell in cells:
        details = cell["details"]
        assert details["penalty_range_low"] <= cell["estimate"] <= details["penalty_range_high"]
        if (cell["x"], cell["y"]) in [("t16", "t17"), ("t12", "t14")]:
            assert (details["prior_share"] > 0.3) == (cell["x"] == "t16")
    assert sum(bool(codes(cell)) for cell in cells) <= 2


@pytest.mark.parametrize(("n", "visits", "warned"), [(300, 12, False), (1000, 1, True)])
def test_only_an_answer_that_is_mostly_the_priors_is_warned_of(n, visits, warned):
    result = tau(simulated("--n", n, "--tau", 0.3, "--visit-gap", 0.15, "--visits", visits))
    assert ("weakly_identified" in codes(result)) == warned
    assert (result["se"] > 0.15 * (1 - result["estimate"] ** 2)) == warned


@pytest.mark.parametrize("design", ["parallel", "serial"])
def test_smooth_says_when_it_reaches_beyond_follow_up(design):
    def fit(*schedule):
        cohort = ["--n", 600, "--tau", 0.2, "--visit-gap", 0.1, "--design", design, *schedule]
        return tau(simulated(*cohort), "--design", design)

    whole, short = fit("--censored", 0.2), fit("--visits", 7)
    assert "extrapolated" not in whole["estimand"] and codes(whole) == []
    assert short["estimand"].endswith("extrapolated beyond follow-up")
    assert 0.3 < short["details"]["mass_beyond_follow_up"] < 0.55
    assert short["se"] > whole["se"] and short["ci_low"] < 0.2 < short["ci_high"]


@pytest.mark.parametrize(
    ("scenario", "options", "code"),
    [
        ("--n 2000 --tau 0.9 --visit-gap 0.1", "", "grid_too_coarse"),
        ("--n 5 --visit-gap 0.3", "", "weakly_identified"),
        ("--n 500 --visit-gap 0.2 --visits 5", "--grid-range 0,1.5", "grid_misses_data"),
        ("--n 500 --visit-gap 0.2 --visits 5", "--grid-range 0,1000", "grid_too_coarse"),
    ],
)
def test_a_fit_that_its_grid_or_its_size_may_bias_is_warned_of(scenario, options, code):
    assert code in codes(tau(simulated(*scenario.split()), *options.split()))


def test_gap_times_follow_a_ridge_narrower_than_their_intervals():
    schedule = "--margins lognormal --first-visit 0.5 --visit-gap 0.25 --copula gaussian --tau 0.88"
    result = tau(simulated("--design", "serial", *schedule.split()), "--design", "serial")
    assert result["details"]["overlapping_intervals_share"] < 0.12
    assert result["ci_low"] < 0.88 < result["ci_high"] < result["ci_low"] + 0.15
