"""A quick, seeded part of scripts/studies. Limits are its aims, plus one Monte Carlo error.

So coverage below 91.1% or a type I error above 7.3% fails, and one of 87% or 11% passes less than
once in a thousand times.
"""

import math

import pytest
from calibration import DESIGNS, DROP_OUTS, SCHEDULES
from helpers import COMMAND, study
from lab import Lab
from limits import SUBSTITUTION, TRENDS, TRUNCATIONS

RUNS = 1000


def slack(share):
    return math.sqrt(share * (1 - share) / RUNS)


def assert_calibrated(seen, most_bias=0.02):
    assert abs(seen["bias"]) <= most_bias
    assert 0.92 - slack(0.92) <= seen["coverage"] <= 0.97 + slack(0.97)
    assert 0.9 < seen["mean_se"] / seen["sd"] < 1.2 and seen["largest_se"] < 1


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("copula", "tau"), [("gaussian", 0), ("frank", 0.5)])
def test_each_default_is_unbiased_and_covers(design, copula, tau):
    scenario = f"--n 200 --margins lognormal {DESIGNS[design][0]} --copula {copula} --tau {tau}"
    [seen] = study(f"--runs {RUNS} --seed 11 {scenario}")
    assert_calibrated(seen, 0.05 if design == "serial-interval" else 0.02)
    assert seen["rejection"] > 0.5 if tau else seen["rejection"] <= 0.065 + slack(0.065)


@pytest.mark.parametrize("drop_out", ["correlated", "common but for 5%"])
def test_the_default_holds_where_censoring_is_neither(drop_out):
    scenario = f"--n 200 --copula gumbel --censored 0.4 --replicates 400 {DROP_OUTS[drop_out]}"
    assert_calibrated(*study(f"--runs {RUNS} --seed 11 {scenario}"))
    [assumed] = study(f"--runs 200 --seed 11 {scenario} --censoring independent")
    assert assumed["bias"] < -0.02 and "censoring_not_independent" in assumed["warned"]


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_smooth_keeps_its_level_and_its_power_at_few_visits(schedule):
    scenario = f"--seed 11 --n 100 --copula frank {SCHEDULES[schedule]}"
    [seen] = study(f"--runs {RUNS} --tau 0 {scenario}")
    assert seen["rejection"] <= 0.065 + slack(0.065) and seen["largest_se"] < 1
    # At one visit, oakes rejects whatever the truth.
    if schedule != "one":
        smooth, oakes = study(f"--runs 300 --tau 0.25 --methods smooth,oakes {scenario}")
        assert smooth["rejection"] >= oakes["rejection"] - 0.02


def test_gap_times_at_sparse_visits_lose_their_bias_in_a_large_sample():
    [seen] = study("--runs 20 --design serial --visit-gap 0.4 --n 6000 --tau 0.5")
    assert abs(seen["bias"]) + 3 * seen["bias_mc"] < 0.03


@pytest.mark.parametrize("name", [*TRENDS, *TRUNCATIONS])
def test_limits_and_truncation_keep_their_level_and_cover(name):
    setting, lab = (TRENDS | TRUNCATIONS)[name], Lab(COMMAND, 50, None)
    n = 30 if name in TRENDS else 100
    assert setting.type_one_error(lab, n) <= 0.065 + slack(0.065)
    assert 0.92 - slack(0.92) <= setting.coverage(lab, n) <= 0.97 + slack(0.97)


def test_falling_limits_fake_a_trend_under_substitution():
    assert SUBSTITUTION.type_one_error(Lab(COMMAND, 20, None), 200) > 0.12
