"""Copula models against their definition, known truths and published values."""

import re
from time import sleep

import censtau
import copulas as defined
import numpy as np
import pandas as pd
import pytest
from helpers import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
TURNED = [
    f"{name}{turn}" for name in ("clayton", "gumbel", "joe") for turn in ("", "-180", "-90", "-270")
]
WEIBULL = {"margins": "weibull"}


def mixed(seed, n=90, sign=1):
    """Exact, left-, right- and interval-censored times, and an uncentred covariate."""
    random = np.random.default_rng(seed)
    data = {"age": 60 + 5 * random.normal(size=n), "site": np.arange(n) % 30}
    common = random.normal(size=n)
    for name, own in (("x", common), ("y", sign * common)):
        time = 10 * np.exp(0.4 * (own + random.normal(size=n)) - 0.03 * (data["age"] - 60))
        kind, visit = random.integers(0, 3, n), random.uniform(5, 18, n)
        ends = np.where(time <= visit, [np.full(n, -np.inf), visit], [visit, np.full(n, np.inf)])
        ends = np.where(
            kind == 0, time, np.where(kind == 1, ends, [time // 2 * 2, time // 2 * 2 + 2])
        )
        data[f"{name}_left"], data[f"{name}_right"] = ends
    return pd.DataFrame(data)


def fit(data, **options):
    return censtau.copula("x", "y", data=data, **options)


def codes(result):
    return [warning.code for warning in result.warnings]


def survival_of(margins, shape, log_scale, shift):
    def survival(time):
        with np.errstate(divide="ignore", over="ignore"):
            return defined.MARGINS[margins](
                shape * (np.log(np.maximum(time, 0)) - log_scale) + shift
            )

    return survival


def by_definition(data, results, entry=0.0):
    """The parameters of a fit with shared margins and age, and each subject's log-likelihood."""
    details, age = results[0].details, data["age"].to_numpy()
    ends = [(data[f"{t}_left"].to_numpy(), data[f"{t}_right"].to_numpy()) for t in "xy"]
    beta = results[1].statistic
    at_60 = np.log(details["scale"]) - 60 * beta / details["shape"]

    def each(p):
        survival = survival_of(details["margins"], p[1], p[2], p[3] * (age - 60))
        return defined.log_likelihoods(details["family"], p[0], [survival] * 2, ends, entry)

    return np.array([details["theta"], details["shape"], at_60, beta]), each


# Shorter steps would difference the rounding in the definition's own short intervals.
STEPS = np.diag([1e-2, 1e-2, 3e-3, 1e-3])


def slopes(function, at):
    return np.array(
        [(function(at + step) - function(at - step)) / (2 * step.sum()) for step in STEPS]
    )


def assert_is_the_maximum(data, results, entry=0.0):
    at, each = by_definition(data, results, entry)
    assert results[0].details["log_likelihood"] == pytest.approx(each(at).sum(), abs=1e-4)
    gradient = slopes(lambda p: each(p).sum(), at)
    covariance = np.linalg.inv(-slopes(lambda q: slopes(lambda p: each(p).sum(), q), at))
    assert gradient @ covariance @ gradient < 1e-4
    errors = [results[0].details["theta_se"], results[1].standard_error]
    assert errors == pytest.approx(np.sqrt(covariance.diagonal()[[0, 3]]), rel=0.02)


@pytest.mark.parametrize(
    ("number", "family"), list(enumerate([*TURNED, "frank", "gaussian", "student"]))
)
def test_each_family_maximises_its_definition(number, family):
    data = mixed(number, 50, -1 if family.endswith(("-90", "-270")) else 1)
    margins = list(defined.MARGINS)[number % 3]
    results = fit(data, family=family, margins=margins, shared=True, covariates="age", se="delta")
    assert_is_the_maximum(data, results)
    cells = 60 if family in ("gaussian", "student") else 400
    expected = defined.tau(family, results[0].details["theta"], cells)
    assert results[0].statistic == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("family", ["frank", "gaussian", "student"])
def test_families_of_both_signs_go_negative(family):
    data = mixed(20, 40, -1)
    results = fit(data, family=family, shared=True, covariates="age", **WEIBULL)
    at, each = by_definition(data, results)
    assert results[0].statistic < -0.1
    assert results[0].details["log_likelihood"] == pytest.approx(each(at).sum(), abs=1e-4)


@pytest.mark.parametrize("family", ["clayton", "gumbel-180"])
def test_delayed_entry(family):
    data = mixed(21, 200)
    data["start"] = np.where(np.arange(200) % 4 == 0, 0, np.arange(200) % 9 + 0.3)
    data = data[np.minimum(data.x_right, data.y_right) > data.start]
    data = data[(data[["x_left", "y_left"]].replace(-np.inf, np.inf).min(axis=1) > data.start)]
    results = fit(data, family=family, shared=True, covariates="age", entry="start", **WEIBULL)
    assert_is_the_maximum(data, results, data["start"].to_numpy())
    with pytest.raises(censtau.InputError, match="before its entry"):
        fit(data.assign(start=30), entry="start")


def test_clusters_take_the_sandwich_and_weights_count_as_copies():
    data = mixed(22)
    options = {"family": "clayton", "shared": True, "covariates": "age", **WEIBULL}
    results = fit(data, cluster="site", **options)
    at, each = by_definition(data, results)
    bread = np.linalg.inv(slopes(lambda q: slopes(lambda p: each(p).sum(), q), at))
    scores = slopes(lambda p: np.bincount(data["site"], each(p)), at)
    expected = np.sqrt(30 / 29 * (bread @ scores @ scores.T @ bread)[3, 3])
    assert results[1].standard_error == pytest.approx(expected, rel=0.02)
    copies = 1 + np.arange(90) % 3
    weighted, counted = fit(data, weights=copies, **options), fit(data, counts=copies, **options)
    np.testing.assert_allclose(weighted.statistic, counted.statistic, rtol=1e-3)


def test_row_order_units_and_threads_change_nothing():
    data = mixed(23, 2000)
    options = {"family": "gumbel", "covariates": "age", "se": "bootstrap", "replicates": 4}
    expected = fit(data, **options)
    shuffled = fit(data.sample(frac=1, random_state=1), threads=1, **options)
    np.testing.assert_array_equal(shuffled.standard_error, expected.standard_error)
    moved = data.assign(
        age=data.age * 1e4 + 1e9, x_left=data.x_left * 365, x_right=data.x_right * 365
    )
    np.testing.assert_allclose(
        fit(moved, **options).statistic * [1, 1e4, 1e4], expected.statistic, rtol=1e-3
    )


@pytest.mark.parametrize("margins", ["weibull", "loglogistic", "lognormal"])
@pytest.mark.parametrize(
    "family", ["clayton", "gumbel-180", "joe", "frank", "gaussian", "student", "independence"]
)
def test_the_width_of_the_vectors_changes_no_bit(family, margins):
    # The kinds of censoring change within vectors, and the last block is partly empty.
    data = mixed(3, n=301)
    options = {"family": family, "margins": margins, "se": "bootstrap", "replicates": 4}
    options |= {"covariates": "age", "tau_covariates": "site", "backend": "cpu"}
    widest, portable = (fit(data, simd=simd, **options) for simd in ("auto", "portable"))
    assert np.isfinite(widest[1].standard_error)
    assert widest.to_frame().equals(portable.to_frame())
    assert widest[0].details == portable[0].details


@pytest.mark.parametrize(
    "options",
    [{"family": "clayton"}, {}, {"family": "frank", "se": "bootstrap", "replicates": 20}],
    ids=["one family", "all families", "bootstrap"],
)
def test_progress_rises_in_small_steps_to_the_end(options):
    seen = []

    def watch(done):
        seen.append(done)
        sleep(0.051)  # The library holds back a report that comes sooner than this.

    fit(mixed(1, n=300), progress=watch, threads=1, **WEIBULL, **options)
    steps = np.diff([0, *seen])
    assert seen[-1] == pytest.approx(1) and seen[-2] < 1 - 1e-9
    assert steps.min() >= 0 and steps.max() < 0.35


def test_the_three_kinds_of_interval_agree_in_a_large_cohort():
    data = mixed(24, 1000)
    delta, profile, resampled = (
        fit(data, family="frank", se=se, **WEIBULL)[0] for se in ("delta", "profile", "bootstrap")
    )
    assert (profile.ci_low, profile.ci_high) == pytest.approx(
        (delta.ci_low, delta.ci_high), abs=0.002
    )
    assert resampled.standard_error == pytest.approx(delta.standard_error, rel=0.15)
    assert profile.confidence_interval(0.5).low > profile.ci_low


@pytest.mark.parametrize(
    ("truth", "family"), [("clayton", "clayton"), ("frank", "frank"), ("student", "student")]
)
def test_aic_finds_the_family_and_splines_the_margins(truth, family):
    data = censtau.simulate(1500, copula=truth, margins="bimodal", censored=0.2)
    [result] = fit(data)
    assert result.details["family"] == family and result.details["knots"] > 1
    assert len(result.details["ranking"].split(",")) == 9 and "family_matters" not in codes(result)
    assert result.statistic == pytest.approx(0.5, abs=3 * result.standard_error)


def test_events_at_or_below_zero():
    data = censtau.simulate(1500, copula="gumbel", margins="lognormal", censored=0.3).to_frame()
    logged, options = np.log(data), {"family": "gumbel", "knots": 4}
    [usual], [plain] = fit(data, **options), fit(logged, **options)
    assert plain.details["not_logged"] == "x and y"
    assert plain.statistic == pytest.approx(usual.statistic, abs=1e-6)
    exact = sum(logged[f"{t}_left"][data[f"{t}_left"] == data[f"{t}_right"]].sum() for t in "xy")
    assert plain.details["log_likelihood"] - exact == pytest.approx(usual.details["log_likelihood"])
    curves = [
        censtau.copula_check("x", "y", data=own, ends=ends, replicates=20, **options)["model"]
        for own, ends in ((data, [0.5, 2]), (logged, np.log([0.5, 2])))
    ]
    np.testing.assert_allclose(*curves, atol=0.003)


def test_a_study_that_closes_early_cannot_choose_the_family():
    chosen = fit(censtau.simulate(300, closing=0.4))[0]
    assert chosen.details["families_in_interval"] > 1
    assert chosen.ci_high - chosen.ci_low > 5 * chosen.standard_error


def test_the_test_holds_its_level_also_on_the_boundary():
    for family in ("clayton", "auto"):
        summary = censtau.study(60, tau=0, censored=0.3, runs=300, methods="copula", family=family)
        assert 0.02 <= summary["rejection"][0] <= 0.09


def test_twins_of_two_kinds_in_one_model():
    kinds = [
        censtau.simulate(1000, tau=tau, seed=k, censored=0.3).to_frame()
        for k, tau in enumerate((0.2, 0.6))
    ]
    data = pd.concat(kinds).assign(twins=np.repeat(["fraternal", "identical"], 1000))
    results = fit(data, family="clayton", shared=True, tau_covariates="twins")
    assert [own.statistic for own in results[1:3]] == pytest.approx([0.2, 0.6], abs=0.05)
    assert "identical" in results[2].x and results[3].pvalue < 1e-10


def test_independence_on_the_boundary():
    [result] = fit(censtau.simulate(200, tau=-0.3, copula="gaussian"), family="gumbel")
    assert (result.statistic, result.ci_low, result.pvalue) == (0, 0, 1)
    assert 0 < result.ci_high < 0.1 and "independence_on_boundary" in codes(result)


@pytest.mark.parametrize("family", ["clayton", "gumbel", "joe", "frank", "gaussian", "student"])
def test_tau_near_one(family):
    time = np.random.default_rng(25).exponential(size=100)
    [same] = censtau.copula(time, time, family=family, **WEIBULL)
    assert {"dependence_on_boundary", "not_converged"} & set(codes(same))
    if family != "joe":  # The simulator lacks it.
        [near] = fit(censtau.simulate(300, tau=0.95, copula=family), family=family, **WEIBULL)
        assert near.statistic == pytest.approx(0.95, abs=0.01)


def test_a_group_without_events_has_no_coefficient():
    data = censtau.simulate(300, effect=0.3, censored=0.2).to_frame()
    data.loc[data.treated == 1, ["x_right", "y_right"]] = np.inf
    tau, treated, score = fit(data, family="clayton", shared=True, covariates=["treated", "score"])
    assert np.isnan(treated.statistic) and "unbounded_coefficient" in codes(treated)
    assert tau.ci_low < 0.5 < tau.ci_high and score.standard_error < 0.2


@pytest.mark.parametrize("family", ["clayton", "gumbel-180", "joe", "frank", "gaussian", "student"])
def test_a_far_outlier_gives_an_answer_or_a_named_warning(family):
    data = censtau.simulate(
        2000, tau=0.7, copula="gaussian", margins="lognormal", visit_gap=0.1
    ).to_frame()
    data.iloc[0] = [1e-4, 2e-4, 1e3, 1e3 + 1]
    [result] = fit(data, family=family, margins="lognormal")
    assert 0.3 < result.statistic < 0.8 or {"not_converged", "likelihood_underflows"} & set(
        codes(result)
    )


def test_prediction_is_the_fitted_copula():
    data = mixed(26)
    options = {"data": data, "family": "joe-180", "shared": True, "covariates": "age", **WEIBULL}
    tau, age = censtau.copula("x", "y", **options)
    table = censtau.copula_predict("x", "y", at_x=[6, 12], at_y=[5, 15], given=[70], **options)
    survival = survival_of(
        "weibull", tau.details["shape"], np.log(tau.details["scale"]), 70 * age.statistic
    )
    u, v = survival(table["x"]), survival(table["y"])
    both = defined.copula("joe-180", u, v, tau.details["theta"])
    np.testing.assert_allclose(table["survival"], both, atol=1e-8)
    np.testing.assert_allclose(table["y_after_x_by"], (v - both) / (1 - u), atol=1e-8)
    assert (table["survival_low"] < both).all() and (both < table["survival_high"]).all()


def test_the_check_tells_the_right_family_from_a_wrong_one():
    data = censtau.simulate(3000, copula="gumbel", closing=2, accrual=1, effect=0.3)
    options = {
        "data": data,
        "covariates": ["treated", "score"],
        "ends": [0.3, 0.7, 1.2],
        "replicates": 100,
    }
    right, wrong = (
        censtau.copula_check("x", "y", family=own, **options) for own in ("gumbel", "clayton")
    )
    assert (abs(right["model"] - right["estimate"]) < 2 * right["se"]).all()
    assert wrong["model"][0] < wrong["ci_low"][0] and len(wrong.plot().lines) == 3


def check_rows(heading):
    text = (SHARED / "expected/peers.md").read_text().split(heading)[1].split("Peer:")[0]
    return [line.strip("| ").split(" | ") for line in re.findall(r"^\| s[he].*", text, re.M)]


@needs_shared
@pytest.mark.parametrize("cohort", ["Retinopathy, right-censored", "AREDS, interval-censored"])
def test_the_check_tables(cohort):
    eyes = cohort.startswith("Retinopathy")
    data = pd.read_csv(SHARED / ("data/retinopathy_age.csv" if eyes else "data/areds.csv"))
    times = (
        ("treated_time:treated_event", "control_time:control_event") if eyes else ("eye1", "eye2")
    )
    rows = check_rows(f"### {cohort}")
    assert len(rows) == 16
    for margins, family, likelihood, _, theta_se, tau, tau_se, rest in rows:
        options = {"shared": "shared" in margins, "shift": "treated" in margins}
        options["covariates"] = re.findall("adult|age|snp", margins) or None
        if "severity" in margins:
            options |= {"x_covariates": "eye1_severity", "y_covariates": "eye2_severity"}
        first, *terms = censtau.copula(
            *times, data=data, family=family.lower(), **options, **WEIBULL
        )
        assert first.details["log_likelihood"] == pytest.approx(float(likelihood), abs=1e-5)
        assert first.statistic == pytest.approx(float(tau), abs=1e-4)
        errors = [theta_se, tau_se, *re.findall(r"\((.*?)\)", rest)]
        ours = [first.details["theta_se"], *(own.standard_error for own in (first, *terms))]
        assert ours == pytest.approx(list(map(float, errors)), rel=0.01)


@needs_shared
@pytest.mark.parametrize(
    ("family", "sieve"),
    [("clayton", -2104.865183), ("frank", -2103.237818), ("gumbel", -2118.739197)],
)
def test_splines_do_as_well_as_the_sieve(family, sieve):
    own = {
        "x_covariates": "eye1_severity",
        "y_covariates": "eye2_severity",
        "covariates": ["age", "snp"],
    }
    data = pd.read_csv(SHARED / "data/areds.csv")
    result = censtau.copula("eye1", "eye2", data=data, family=family, shared=True, **own)[0]
    # Of the sieve's eight parameters, one is at 0 and is not counted against it.
    assert result.details["aic"] < 2 * (7 - sieve) + 2
