"""Progression-free against overall survival."""

import numpy as np
import pytest
from helpers import SHARED, as_csv, codes, needs_shared, refusal, results, run, study, tau
from trials import survival_times, trial, true_tau

DESIGN = ("--design", "illness-death")
PAIR = ("--x", "x", "--y", "y")


def made(seed, n=400, **how):
    return trial(np.random.default_rng(seed), n, **how)


@pytest.mark.parametrize(
    ("law", "seen", "options"),
    [
        ({}, {}, ()),
        ({"frailty": "log-normal", "shape": 1.4}, {"scans": 0}, ()),
        ({"frailty": "two-point"}, {"deaths": "exact"}, ("--deaths", "may-hide")),
    ],
)
@pytest.mark.parametrize("high", [np.inf, 12])
def test_trials_with_a_shared_frailty(law, seen, options, high):
    runs, n = 200, 400
    text = as_csv(**made(1, runs * n, **law, **seen), run=np.arange(runs * n) // n)
    fits = results(
        "tau", "-", *PAIR, *DESIGN, *options, "--by", "run", "--within", f"..{high}", stdin=text
    )
    truth = true_tau(high, **law)
    assert np.mean([fit["estimate"] for fit in fits]) == pytest.approx(truth, abs=0.02)
    assert 0.9 <= np.mean([fit["ci_low"] < truth < fit["ci_high"] for fit in fits]) <= 0.99
    assert np.mean(["model_misfits" in codes(fit) for fit in fits]) < 0.03


@pytest.mark.parametrize("window", ["..", "..8", "3..15,..20"])
def test_with_every_time_known_it_is_near_the_samples_tau(window):
    free, overall = survival_times(np.random.default_rng(2), 20_000)
    text = as_csv(x=free, y=overall)
    by_model = (*DESIGN, "--method", "multistate")
    modelled, counted = (tau(text, *design, "--within", window) for design in (by_model, ()))
    # These times are not from the model's own laws, so a gap remains however large the sample.
    assert modelled["estimate"] == pytest.approx(counted["estimate"], abs=0.01)
    assert modelled["details"]["share_dying_first"] == pytest.approx(1 / 3, abs=0.01)


def test_the_two_readings_of_a_death():
    interval, exact = (as_csv(**made(3, deaths=deaths)) for deaths in ("interval", "exact"))
    hiding, direct = tau(interval, *DESIGN), tau(exact, *DESIGN)
    assert (hiding["details"]["deaths"], direct["details"]["deaths"]) == (
        "may hide a progression",
        "direct",
    )
    assert direct["details"]["share_dying_first"] > hiding["details"]["share_dying_first"] + 0.02
    assert tau(interval, *DESIGN, "--deaths", "direct")["estimate"] == pytest.approx(
        direct["estimate"], abs=1e-5
    )
    assert tau(exact, *DESIGN, "--deaths", "may-hide")["estimate"] == pytest.approx(
        hiding["estimate"], abs=1e-3
    )
    assert "may hide" in run("tau", "-", *PAIR, *DESIGN, stdin=interval).stdout


def test_row_order_the_unit_of_time_and_threads_change_nothing():
    columns = made(4, 3000)
    expected = tau(as_csv(**columns), *DESIGN)
    reversed_ = tau(
        as_csv(**{name: own[::-1] for name, own in columns.items()}), *DESIGN, "--threads", 1
    )
    in_days = tau(as_csv(**{name: 30.4375 * own for name, own in columns.items()}), *DESIGN)
    for name in ("estimate", "se"):
        assert reversed_[name] == expected[name]
        assert in_days[name] == pytest.approx(expected[name], rel=1e-4)


def test_the_bootstrap_and_clusters_agree_with_the_sandwich():
    columns = made(5, 200)
    plain = tau(as_csv(**columns), *DESIGN)
    resampled = tau(as_csv(**columns), *DESIGN, "--se", "bootstrap", "--replicates", 150)
    twice = as_csv(
        **{name: np.tile(own, 2) for name, own in columns.items()}, site=np.arange(400) % 200
    )
    for other in (resampled, tau(twice, *DESIGN, "--cluster", "site")):
        assert other["se"] == pytest.approx(plain["se"], rel=0.2)


def test_a_survival_curve_that_the_model_cannot_follow_is_warned_of():
    random = np.random.default_rng(6)
    free = random.choice([1, 10, 30], 1500) * np.exp(0.05 * random.normal(size=1500))
    assert "model_misfits" in codes(
        tau(as_csv(x=free, y=free + random.exponential(0.5, 1500)), *DESIGN)
    )


def test_the_edges_give_an_answer_or_a_named_warning():
    free, overall = survival_times(np.random.default_rng(7), 100)
    nobody_progresses = tau(as_csv(x=overall, y=overall), *DESIGN)
    assert nobody_progresses["estimate"] > 0.97 and "few_events" in codes(nobody_progresses)
    nobody_dies_first = tau(as_csv(x=free, y=overall + 0.5), *DESIGN)
    assert (
        nobody_dies_first["details"]["share_dying_first"] < 0.01 and nobody_dies_first["se"] < 0.1
    )
    nobody_dies = tau(as_csv(x=free, y_left=overall, y_right=["NA"] * 100), *DESIGN)
    assert nobody_dies["estimate"] is None and codes(nobody_dies) == ["no_comparable_pairs"]
    outliers = as_csv(x=[0, *free, 1e-9], y=[0, *overall, 1e12])
    far = tau(outliers, *DESIGN)
    assert far["ci_low"] < tau(outliers)["estimate"] < far["ci_high"]


def test_progression_after_death_is_refused():
    message = refusal("tau", "-", *PAIR, *DESIGN, stdin="x,y\n1,2\n5,4\n2,3\n")
    assert "row 2" in message and "dies before" in message


def test_the_parallel_design_points_here():
    warned = tau(as_csv(**made(8, scans=0)))["warnings"][0]
    assert warned["code"] == "times_are_ordered" and "--design illness-death" in warned["message"]


def test_the_simulator_and_the_method_without_a_model():
    scenario = (
        "--design illness-death --copula gumbel --tau 0.3 --closing 4 --accrual 2 --within ..2"
    )
    summaries = study(f"{scenario} --n 300 --runs 60 --se none --methods multistate,ipcw")
    summaries += study(f"{scenario} --n 300 --runs 60 --se none --calendar 0.25:4:16")
    assert all(abs(own["bias"]) < 0.015 and own["undefined"] == 0 for own in summaries)


@needs_shared
def test_the_shared_case_of_scans():
    [fit] = results(
        "tau", SHARED / "cases/pfs_at_scans.csv", "--x", "pfs", "--y", "os:died", *DESIGN
    )
    assert fit["ci_low"] < 0.5 < fit["ci_high"] and 0.025 < fit["se"] < 0.045
