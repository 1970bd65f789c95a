"""The smooth fit's test and profile interval, and each p-value beside its interval."""

import censtau
import numpy as np
import pytest
from helpers import SHARED, as_csv, codes, needs_shared, results, simulated, study, tau
from scipy import optimize, stats

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")


def test_the_likelihood_ratio_of_normal_times_is_that_of_their_correlation():
    rng = np.random.default_rng(1)
    x = stats.norm.ppf((rng.permutation(400) + 0.5) / 400)
    y = stats.norm.ppf(stats.rankdata(x + 5 * rng.normal(size=400)) / 401)
    deviance = -(400 - 2.5) * np.log1p(-(np.corrcoef(x, y)[0, 1] ** 2))
    ours = stats.chi2.isf(tau(as_csv(x=x, y=y), "--method", "smooth")["p_value"], 1)
    assert deviance > 6 and ours == pytest.approx(deviance, rel=0.01)


def test_the_profile_of_a_stiff_fit_is_that_of_a_normal_correlation():
    x, y = np.random.default_rng(2).multivariate_normal([0, 0], [[1, 0.4], [0.4, 1]], 150).T
    r = np.corrcoef(x, y)[0, 1]

    def excess(rho):
        ratio = (1 - rho * r) ** 2 / (1 - rho**2) / (1 - r**2)
        return 150 * np.log(ratio) - stats.chi2.ppf(0.95, 1)

    ends = [optimize.brentq(excess, *bracket) for bracket in ((-0.99, r), (r, 0.99))]
    options = "--method smooth --se profile --penalty 1e8 --scale linear"
    result = tau(as_csv(x=x, y=y), *options.split())
    assert [result["ci_low"], result["ci_high"]] == pytest.approx(
        2 / np.pi * np.arcsin(ends), abs=0.003
    )


def test_the_profile_of_the_default_fit_covers():
    [seen] = study("--runs 200 --n 200 --copula gumbel --tau 0.4 --visit-gap 0.3 --se profile")
    assert seen["coverage"] > 0.91 and 0.85 < seen["mean_se"] / seen["sd"] < 1.2


def test_repeating_each_subject_in_a_cluster_adds_no_evidence():
    once = censtau.simulate(150, tau=0.15, visit_gap=0.4)
    thrice = {name: np.tile(once[name], 3) for name in once}
    fixed = {"se": "profile", "penalty": 1e6, "scale": "log"}
    plain = censtau.tau("x", "y", data=once, **fixed)
    clustered = censtau.tau("x", "y", data=thrice, cluster=np.tile(range(150), 3), **fixed)
    assert np.log(clustered.pvalue) == pytest.approx(np.log(plain.pvalue), rel=0.2)
    assert clustered.standard_error == pytest.approx(plain.standard_error, rel=0.15)


def coarse_table():
    counts = np.array([[70, 25, 5], [20, 45, 25], [5, 20, 65]])
    x, y = np.divmod(np.repeat(range(9), counts.ravel()), 3)
    return {"x_left": x, "x_right": x + 1, "y_left": y, "y_right": y + 1}


def test_a_coarse_table_keeps_its_power_and_an_interval_within_the_data():
    result = tau(as_csv(**coarse_table()), "--se", "profile")
    assert result["p_value"] < 1e-12 and result["ci_low"] > result["details"]["bound_low"]


def test_a_flat_profile_ends_at_the_datas_bound_and_its_error():
    result = tau(as_csv(**coarse_table()), "--se", "profile", "--penalty", 0.001)
    furthest = result["details"]["bound_low"] - 1.96 * (2 / result["n"]) ** 0.5
    assert "weakly_identified" in codes(result)
    assert result["ci_low"] == pytest.approx(furthest, abs=1e-3)


def test_a_profile_interval_moves_to_another_level():
    at = {v: censtau.tau("x", "y", data=coarse_table(), se="profile", level=v) for v in (0.9, 0.95)}
    assert at[0.95].confidence_interval() == (at[0.95].ci_low, at[0.95].ci_high)
    assert at[0.95].confidence_interval(0.9) == (at[0.9].ci_low, at[0.9].ci_high)
    assert at[0.95].ci_low < at[0.9].ci_low < at[0.9].ci_high < at[0.95].ci_high
    assert at[0.9].standard_error == pytest.approx(at[0.95].standard_error)


def test_subjects_seen_once_get_an_estimate_without_a_comparable_pair():
    scenario = "--runs 200 --n 30 --tau 0 --visit-gap 1 --visits 1 --methods smooth,oakes"
    smooth, oakes = study(scenario)
    assert smooth["undefined"] == 0 < oakes["undefined"] and smooth["largest_se"] < 0.52


@pytest.mark.parametrize(
    ("scenario", "options", "always"),
    [
        ({"censored": 0.3, "design": "semicompeting"}, {}, True),
        ({"censored": 0.3, "design": "semicompeting"}, {"se": "jackknife"}, True),
        ({"censored": 0.5}, {}, False),
        ({}, {}, False),
        ({"censored": 0.4}, {"method": "conditional", "se": "bootstrap"}, False),
        ({"censored": 0.4, "design": "truncated"}, {}, False),
        ({"visit_gap": 0.5, "visits": 3}, {}, False),
    ],
)
def test_a_p_value_agrees_with_its_interval_or_says_so(scenario, options, always):
    seen = set()
    for run in range(60):
        cohort = censtau.simulate(25, tau=0.3, run=run, **scenario)
        level = (0.95, 0.8, 0.6)[run % 3]
        design = scenario.get("design", "parallel")
        result = censtau.tau("x", "y", data=cohort, design=design, level=level, **options)
        differ = (result.pvalue < 1 - level) != (result.ci_low > 0 or result.ci_high < 0)
        warned = any(w.code == "test_and_interval_differ" for w in result.warnings)
        if differ:
            low, high = result.confidence_interval(1 - (1 - level) / 10)
            assert warned == (result.pvalue < (1 - level) / 10 or low > 0 or high < 0)
        assert differ or not warned
        seen.add((result.pvalue < 1 - level, differ))
    assert {(True, False), (False, False)} <= seen
    assert not (always and any(differ for _, differ in seen))


@pytest.mark.parametrize("levels", [6, 18, 40])
@pytest.mark.parametrize("eventless", [[3], [0], []])
def test_a_level_without_events_is_found_among_any_number(levels, eventless):
    rng = np.random.default_rng(levels)
    level = np.arange(600) % levels
    seen = (rng.random(600) < 0.8) & ~np.isin(level, eventless)
    time = censtau.Events(rng.lognormal(size=600), seen)
    fit = censtau.aft(time, {"level": level}, reference={"level": 0})
    unbounded = np.flatnonzero(np.isnan(fit.statistic)) + 1
    assert unbounded.tolist() == (eventless if eventless != [0] else [*range(1, levels)])
    assert fit[0].details["evaluations"] < 3000


def test_many_covariates_take_about_as_many_evaluations_on_either_side_of_200_rows():
    rng = np.random.default_rng(3)
    for n in (200, 201):
        fit = censtau.aft(rng.lognormal(size=n), rng.normal(size=(n, 39)))
        assert fit[0].details["evaluations"] < 3000 and fit[0].details["optimality_gap"] < 1e-9


def test_a_flat_range_among_many_terms_is_flat():
    level, time = np.repeat(range(20), 2), np.random.default_rng(4).lognormal(size=40)
    fit = censtau.aft(time, {"level": level}, reference={"level": 0})

    def loss(coefficients):
        residual = np.log(time) - np.r_[0, coefficients][level]
        return np.maximum(0, residual[:, None] - residual).mean()

    assert any("minimum_low" in term.details for term in fit)
    assert loss(fit.statistic) == pytest.approx(fit[0].details["objective"], rel=1e-9)


@needs_shared
def test_caries_in_two_molars_go_together():
    times = ",".join(f"caries{tooth}" for tooth in (16, 26, 36, 46))
    for result in results("matrix", SHARED / "data/tandmobiel_caries.csv", "--times", times):
        assert result["p_value"] < 1e-6 and "extrapolated" in result["estimand"]
        assert result["details"]["window_ci_low"] > 0


@needs_shared
def test_the_small_cases():
    def case(name, x, y):
        return results("tau", SHARED / f"cases/{name}.csv", "--x", x, "--y", y)[0]

    for left in ("left", "left_clean"):
        flip = case("one_row_flips_censoring", f"{left}:left_seen", "right:right_seen")
        assert 0.52 <= flip["estimate"] <= 0.55
    coarse = case("smooth_sees_nothing", "x", "y")
    assert coarse["p_value"] < 1e-6 and coarse["ci_low"] > -0.05
    scans = case("pfs_at_scans", "pfs", "os:died")
    # No density holds this data, so the fit stops short of the true 0.5, and must say so.
    assert scans["ci_low"] > 0 and scans["se"] < 0.15 and "events_coincide" in codes(scans)
    for name in ("pfs_os_advice", "one_bad_row"):
        result = case(name, "pfs:pfs_event", "os:os_event")
        assert "progression-free" in result["warnings"][0]["message"]
        assert result["p_value"] < 0.05 and result["ci_low"] > 0


@pytest.mark.parametrize(
    ("scenario", "options"),
    [
        ("--closing 1.8 --accrual 1", "--within 0.1..1.2"),
        ("--censored 0.3 --drop-out general", "--within ..1,..1.5"),
        ("--limits 0.3,0.6", "--within 0.3.."),
        ("--censored 0.3", "--method dabrowska"),
        ("--censored 0.3", "--method dabrowska --measure rho"),
        ("--censored 0.3", "--restricted --within ..1.5"),
        ("--censored 0.3", "--exchangeable"),
        ("--design serial --censored 0.3", "--design serial --within ..1"),
        ("--design illness-death --closing 4 --accrual 2", "--design illness-death --method ipcw"),
    ],
)
def test_influence_errors_are_near_the_jackknifes(scenario, options):
    cohort = simulated("--n", 500, "--copula", "frank", *scenario.split())
    own, jackknife = (
        tau(cohort, *options.split(), "--se", se) for se in ("influence", "jackknife")
    )
    assert own["estimate"] == jackknife["estimate"]
    assert own["se"] == pytest.approx(jackknife["se"], rel=0.03)


@pytest.mark.parametrize(("design", "most"), [("parallel", 5000), ("serial", 2000)])
def test_large_samples_alone_take_influence_errors_by_default(design, most):
    def error(n, *options):
        cohort = simulated("--n", n, "--censored", 0.7, "--design", design)
        return tau(cohort, "--design", design, *options)["se_method"]

    assert [error(most), error(most + 1)] == ["bootstrap", "influence"]
    assert error(most + 1, "--replicates", 50) == "bootstrap"


@needs_shared
def test_a_fit_that_is_nearly_all_extrapolated_warns_however_many_the_subjects():
    header, *rows = (SHARED / "data/actg181.csv").read_text().splitlines()
    counted = "\n".join([f"{header},n", *(f"{row},300" for row in rows)])
    (result,) = results(
        "tau", "-", "--x", "cmv", "--y", "mac", "--closed", "--counts", "n", stdin=counted
    )
    assert result["details"]["mass_beyond_follow_up"] > 0.8 and result["se"] < 0.05
    assert "weakly_identified" in codes(result)
