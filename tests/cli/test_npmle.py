import imputation_peers
import numpy as np
import pytest
from helpers import (
    SHARED,
    as_columns,
    as_csv,
    codes,
    document,
    needs_shared,
    refusal,
    results,
    simulated,
    study,
    tau,
)

XY = ["--x", "x", "--y", "y"]
SERIAL = ["--design", "serial"]


@needs_shared
@pytest.mark.parametrize(
    ("name", "times", "intersections", "log_likelihood"),
    [
        ("actg181", "--x cmv --y mac --closed", 32, -293.738794),
        ("tandmobiel_emergence", "--x t12 --y t14", 1570, -5292.193854),
        ("tandmobiel_emergence", "--x t14 --y t24", 1430, -4775.106909),
    ],
)
def test_the_npmle_matches_mlecens(name, times, intersections, log_likelihood):
    lines = (SHARED / f"data/{name}.csv").read_text().splitlines(keepends=True)
    boys = "".join(line for line in lines if ",girl," not in line)
    fit = document("npmle", "-", *times.split(), stdin=boys)
    assert fit["details"]["maximal_intersections"] == intersections
    assert fit["details"]["log_likelihood"] == pytest.approx(log_likelihood, abs=1e-5)
    assert fit["warnings"] == []


@pytest.mark.parametrize("seed", range(12))
def test_the_npmle_matches_every_corner_and_plain_em(seed):
    rng = np.random.default_rng(seed)
    c = {}
    for name in "xy":
        left = rng.uniform(0, 6, 40).round(seed % 3)
        right = left + rng.exponential(1.5, 40).round(seed % 3) * (rng.random(40) > 0.2)
        side = rng.random(40)
        c[f"{name}_left"] = np.where(side < 0.1, -np.inf, left)
        c[f"{name}_right"] = np.where(side > 0.8, np.inf, right)
    fit = document("npmle", "-", *XY, stdin=as_csv(**c))
    cliques = imputation_peers.maximal_cliques(c)
    reached, gap = imputation_peers.em(cliques, 1e-6, 20_000)
    assert fit["details"]["maximal_intersections"] == len(cliques)
    assert reached - 1e-7 <= fit["details"]["log_likelihood"] <= reached + gap + 1e-9

    # The rectangles and masses that it prints have that likelihood.
    inside = np.ones((len(fit["results"]), 40), bool)
    for name in "xy":
        left, right = (
            np.array([[sign * np.inf if r[end] is None else r[end]] for r in fit["results"]])
            for sign, end in ((-1, f"{name}_left"), (1, f"{name}_right"))
        )
        own_left, own_right = c[f"{name}_left"], c[f"{name}_right"]
        on_open_end = (left == right) & (own_left == left) & (own_left < own_right)
        inside &= (own_left <= left) & (right <= own_right) & ~on_open_end
    masses = np.array([r["mass"] for r in fit["results"]])
    assert masses.sum() == pytest.approx(1)
    assert np.log(masses @ inside).sum() == pytest.approx(fit["details"]["log_likelihood"])


def test_for_one_right_censored_time_it_is_kaplan_meier():
    text = simulated("--n", 5000, "--censored", 0.3)
    c = as_columns(text)
    event = np.isfinite(c["y_right"])[np.argsort(c["y_left"])]
    survival = np.cumprod(1 - event / np.arange(5000, 0, -1))
    masses = [row["mass"] for row in results("npmle", "-", "--x", "y", stdin=text)]
    assert 1 - np.cumsum(masses)[: event.sum()] == pytest.approx(survival[event], abs=1e-7)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("side", ["right", "left"])
@pytest.mark.parametrize("seed", range(3))
def test_one_sided_censoring_with_ties_and_weights_is_the_product_limit(seed, side, closed):
    rng = np.random.default_rng(seed)
    time = rng.exponential(5, 200).round(seed)
    event, weight = rng.random(200) < 0.6, rng.uniform(0.2, 3, 200)
    points = np.unique(time[event])[:, None]
    # A closed censoring allows an event at its own time, and so does every left censoring.
    outlives_its_time = not closed and side == "right"
    at_risk = (time > points) | ((time == points) & (event | outlives_its_time))
    hazard = ((time == points) & event) @ weight / (at_risk @ weight)
    expected = -np.diff(np.cumprod([1, *(1 - hazard)]))

    far = np.where(event, time, np.inf)
    left, right = (time, far) if side == "right" else (-far, -time)
    line = ["--x", "x", "--weights", "w", *["--closed"] * closed]
    rows = results("npmle", "-", *line, stdin=as_csv(x_left=left, x_right=right, w=weight))
    rows = rows if side == "right" else rows[::-1]
    assert sum(row["mass"] for row in rows) == pytest.approx(1, abs=1e-12)
    # The last mass may also hold what is left of the curve.
    rows, points, expected = (values[: len(points) - 1] for values in (rows, points, expected))
    assert [abs(row["x_left"]) for row in rows] == [abs(row["x_right"]) for row in rows]
    assert [abs(row["x_right"]) for row in rows] == list(points[:, 0])
    assert [row["mass"] for row in rows] == pytest.approx(expected, abs=1e-12)


def test_past_its_limit_it_refuses_and_suggests_smooth():
    text = simulated("--n", 60_000, "--visit-gap", 0.3)
    assert "'smooth'" in refusal("tau", "-", *XY, "--method", "imputed", stdin=text)


def test_the_gap_margins_are_self_consistent_and_imputation_follows_them():
    text = simulated("--n", 150, *SERIAL, "--visit-gap", 0.3, "--censored", 0.3)
    c = as_columns(text)
    fit = document("npmle", "-", *XY, *SERIAL, stdin=text)
    margins = imputation_peers.margins_of(fit["results"])
    u, v = margins["first_time"][:, None], margins["gap_time"]
    x_left, x_right, y_left, y_right = (values[:, None, None] for values in c.values())
    allowed = (x_left < u) & (u <= x_right) & (y_left < u + v) & (u + v <= y_right)
    joint = allowed * np.outer(margins["first_mass"], margins["gap_mass"])
    likelihoods = joint.sum(axis=(1, 2), keepdims=True)
    assert np.log(likelihoods).sum() == pytest.approx(fit["details"]["log_likelihood"], abs=1e-4)
    posterior = (joint / likelihoods).mean(axis=0)
    assert posterior.sum(axis=1) == pytest.approx(margins["first_mass"], abs=2e-5)
    assert posterior.sum(axis=0) == pytest.approx(margins["gap_mass"], abs=2e-5)

    ours = tau(text, *SERIAL, "--method", "imputed", "--imputations", 400, "--se", "none")
    theirs = imputation_peers.kang_kim(c, margins, 400, 0)
    assert ours["estimate"] == pytest.approx(theirs, abs=5 * ours["details"]["monte_carlo_error"])


@pytest.mark.parametrize(("seed", "follow_up"), [(1, np.inf), (2, np.inf), (3, 3)])
def test_wide_first_intervals_with_narrow_second_ones_reach_a_maximum(seed, follow_up):
    # EM alone is still short of the maximum of the first cohort after 15,000 steps.
    n, rng = 1000, np.random.default_rng(seed)
    first = rng.exponential(1, n)
    c = {}
    for name, time, width in ("x", first, 1), ("y", first + rng.exponential(1, n), 0.1):
        left = np.maximum(0, time - rng.uniform(0, width, n))
        right = time + rng.uniform(0, width, n)
        c[f"{name}_left"] = np.where(time > follow_up, follow_up, left)
        c[f"{name}_right"] = np.where(time > follow_up, np.inf, right)
    fit = document("npmle", "-", *XY, *SERIAL, stdin=as_csv(**c))
    assert fit["warnings"] == []
    margins = imputation_peers.margins_of(fit["results"])
    u, v = margins["first_time"][:, None], margins["gap_time"]
    f, w = margins["first_mass"], margins["gap_mass"]
    x_left, x_right, y_left, y_right = (values[:, None, None] for values in c.values())
    allowed = (x_left < u) & (u <= x_right) & (y_left < u + v) & (u + v <= y_right)
    likelihoods = allowed @ w @ f
    assert np.log(likelihoods).sum() == pytest.approx(fit["details"]["log_likelihood"], abs=1e-4)
    # At a maximum, no derivative in a mass exceeds n.
    derivatives = np.tensordot(1 / likelihoods, allowed, 1)
    assert max(*(derivatives @ w), *(f @ derivatives)) <= n * (1 + 1e-4)


def test_rubins_rules_add_up():
    result = tau(simulated("--visit-gap", 0.3), "--method", "imputed")
    d = result["details"]
    assert result["se"] ** 2 == pytest.approx(d["within_variance"] + 1.01 * d["between_variance"])
    assert 0 < d["monte_carlo_error"] < result["se"] / 10


def test_imputing_from_the_smooth_fit_gives_about_its_tau():
    for design in ([], SERIAL):
        text = simulated("--n", 600, "--visit-gap", 0.4, "--censored", 0.2, *design)
        direct, imputed = tau(text, *design), tau(text, *design, "--impute-from", "smooth")
        assert (direct["method"], imputed["method"]) == ("smooth", "imputed")
        assert imputed["estimate"] == pytest.approx(direct["estimate"], abs=0.015)


@pytest.mark.parametrize(("censored", "published"), [(0.1, 0.493), (0.25, 0.484), (0.45, 0.460)])
def test_kang_and_kims_design_gives_their_weighted_column(censored, published):
    line = (
        "--design serial --methods imputed --visit-gap 0.075 --imputations 10 --se none --runs 60"
    )
    [row] = study(f"{line} --copula clayton-cdf --censored {censored}")
    assert row["mean"] == pytest.approx(published, abs=0.04)


def test_with_sparse_visits_the_default_holds_and_imputation_warns():
    line = "--design serial --visit-gap 0.4 --tau 0.8 --se none --runs 12 --methods auto,imputed"
    smooth, imputed = study(line + " --imputations 10")
    assert smooth["method"] == "smooth"
    assert abs(smooth["bias"]) <= 0.05
    assert imputed["bias"] < -0.1
    assert "imputed_as_independent 12" in imputed["warned"]


@needs_shared
@pytest.mark.parametrize("method", ["smooth", "imputed"])
def test_the_doubly_censored_cohorts_run(method):
    jobs = [["hemophilia.csv", "--x", "infection", "--y", "aids", "--closed", "--by", "treatment"]]
    jobs += [
        ["tandmobiel_caries.csv", "--x", f"erupt{t}", "--y", f"caries{t}", "--earliest", 6]
        for t in (16, 26, 36, 46)
    ]
    for name, *arguments in jobs:
        for result in results(
            "tau", SHARED / "data" / name, *arguments, *SERIAL, "--method", method
        ):
            assert result["n_omitted"] == 0
            assert -1 < result["ci_low"] < result["estimate"] < result["ci_high"] < 1
            assert "not_converged" not in codes(result)
