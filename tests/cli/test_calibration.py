"""A quick, seeded part of scripts/studies. Limits are its aims, plus two Monte Carlo errors."""

import math

import pytest
from calibration import DESIGNS
from helpers import study
from lab import LEFT_75, RIGHT_75


def slack(share, runs):
    return 2 * math.sqrt(share * (1 - share) / runs)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("copula", "tau"), [("gaussian", 0), ("frank", 0.5)])
def test_each_default_is_unbiased_and_covers(design, copula, tau):
    runs = 100
    scenario = f"--n 500 --margins lognormal {DESIGNS[design][0]} --copula {copula} --tau {tau}"
    [seen] = study(f"--runs {runs} --seed 11 {scenario}")
    assert abs(seen["bias"]) <= 0.02 + 2 * seen["bias_mc"]
    assert seen["coverage"] >= 0.92 - slack(0.92, runs)
    assert 0.8 < seen["mean_se"] / seen["sd"] < 1.35
    assert seen["rejection"] == 1 if tau else seen["rejection"] <= 0.065 + slack(0.065, runs)


@pytest.mark.parametrize("schedule", [RIGHT_75, LEFT_75])
def test_smooth_keeps_its_level_under_heavy_censoring(schedule):
    [seen] = study(f"--runs 400 --seed 11 --n 100 --margins lognormal --tau 0 {schedule}")
    assert seen["rejection"] <= 0.08 + slack(0.08, 400)


def test_gap_times_at_sparse_visits_lose_their_bias_in_a_large_sample():
    [seen] = study("--runs 2 --design serial --visit-gap 0.4 --n 6000 --tau 0.5")
    assert abs(seen["bias"]) < 0.03
