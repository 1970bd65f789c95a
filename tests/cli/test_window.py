"""Windows as a user meets them, against known truths and published values."""

import re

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
    run,
    simulated,
    study,
    tau,
)

CLOSING = ("--n", 300, "--copula", "gumbel", "--closing", 1, "--accrual", 0.5)
PAIR = ("--x", "x", "--y", "y")
UNSETTLED = {
    "closing": (CLOSING, ()),
    "limits": (("--limits", "0.3,0.6"), ()),
    "visits": (("--calendar", "0.2:1:5", "--missed", 0.2), ()),
    "serial": ((*CLOSING, "--design", "serial"), ("--design", "serial")),
    "semicompeting": ((*CLOSING, "--design", "semicompeting"), ("--design", "semicompeting")),
    "dabrowska": (CLOSING, ("--method", "dabrowska", "--measure", "rho")),
    "adjusted": ((*CLOSING, "--effect", 0.3), ("--adjust", "treated,score")),
}


@pytest.mark.parametrize(("scenario", "options"), UNSETTLED.values(), ids=UNSETTLED)
def test_an_unsettled_estimate_offers_a_window_that_can_be_asked_for(scenario, options):
    text = simulated(*scenario)
    whole = tau(text, *options)
    window = whole["details"]["window"]
    assert re.fullmatch(r"([\d.]{0,5}\.\.[\d.]{0,5},?)+", window)
    # The smooth fit's interval allows for extrapolation, so it need not be warned of.
    advised = any(f"--within {window}" in warning["message"] for warning in whole["warnings"])
    assert advised or (whole["method"] == "smooth" and "extrapolated" in whole["estimand"])
    shown = run("tau", "-", *PAIR, *options, stdin=text).stdout
    for end in re.findall(r"\d+(?:\.\d+)?", window):
        assert re.search(rf"(from|to) {end}\b", shown)
    asked = tau(text, *options, "--within", window)
    assert window in asked["estimand"] and "follow-up" not in asked["estimand"]
    assert not {"window_not_reached", "mass_beyond_follow_up"} & set(codes(asked))
    for name in ("estimate", "se", "ci_low", "ci_high"):
        assert asked[name] == whole["details"][f"window_{name}"]


def test_a_settled_estimate_offers_none():
    assert "window" not in tau(simulated("--censored", 0.2))["details"]


@pytest.mark.parametrize(
    ("scenario", "options", "words"),
    [
        (CLOSING, ("--within", "..1.5"), "up to 1.5"),
        (CLOSING, ("--within", "..0.6,.."), "no upper end"),
        (CLOSING, ("--within", "..1.5", "--method", "smooth"), "model's shape"),
        (("--limits", 0.5), ("--within", "0.2.."), "down to 0.2"),
        (("--single-visit", 1), ("--within", "..2"), "up to 2"),
        (
            ("--design", "serial", "--closing", 2),
            ("--design", "serial", "--within", "..1.5"),
            "sum",
        ),
    ],
)
def test_a_window_past_the_data_is_warned_of(scenario, options, words):
    warned = {w["code"]: w["message"] for w in tau(simulated(*scenario), *options)["warnings"]}
    assert words in warned["window_not_reached"]


def test_a_window_may_end_on_the_closing_date_or_the_limit():
    assert codes(tau(simulated("--closing", 0.7), "--within", "..0.7")) == []
    assert codes(tau(simulated("--limits", 0.7), "--within", "0.7..")) == []


@pytest.mark.parametrize("method", ["kendall", "spearman", "ipcw", "dabrowska", "smooth"])
def test_a_window_without_events_has_no_estimate(method):
    result = tau(simulated(), "--within", "5000..6000", "--method", method)
    assert result["estimate"] is None and "no_comparable_pairs" in codes(result)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--within", "24"), "LOW..HIGH"),
        (("--within", "3..2"), "low end below"),
        (("--within", "..1,..2,..3"), "for both times or for each"),
        (("--within", "..1", "--method", "oakes"), "needs the method 'kendall'"),
        (("--within", "..1", "--design", "truncated"), "no method for a window"),
        (("--within", "..1,..2", "--exchangeable"), "one window"),
    ],
)
def test_a_window_that_cannot_be_had_is_refused(options, words):
    assert words in refusal("tau", "-", *PAIR, *options, stdin=simulated())


def test_groups_share_the_window_of_the_shortest():
    short, long = (as_columns(simulated("--closing", end)) for end in (0.6, 1.5))
    both = {name: np.r_[short[name], long[name]] for name in short}
    fits = results(
        "tau", "-", *PAIR, "--by", "arm", stdin=as_csv(**both, arm=np.arange(400) // 200)
    )
    assert [fit["details"]["window"] for fit in fits] == ["..0.6"] * 2


def test_an_adjusted_window_is_of_the_times_at_the_mean_covariates():
    c = as_columns(simulated("--n", 4000, "--copula", "gumbel", "--effect", 0.8))
    moved = as_csv(**c | {"score": c["score"] + 50})
    adjusted = tau(moved, "--adjust", "treated,score", "--within", "..0.5")
    ratio = np.exp(0.8 * (0.5 - c["treated"] - c["score"]))
    known = tau(as_csv(x=c["x_left"] * ratio, y=c["y_left"] * ratio), "--within", "..0.5")
    assert adjusted["estimate"] == pytest.approx(known["estimate"], abs=0.02)
    assert known["estimate"] > 0.65


def test_the_curve_is_tau_at_each_window(tmp_path):
    text = simulated(*CLOSING)
    curve = results("curve", "-", *PAIR, "--report", tmp_path / "curve.html", stdin=text)
    assert 6 <= len(curve) <= 15 and not any("not_reached" in row["warnings"] for row in curve)
    for row in curve[::4]:
        alone = tau(text, "--within", row["window"])
        assert (row["estimate"], row["ci_high"]) == (alone["estimate"], alone["ci_high"])
    tau(text, "--report", tmp_path / "tau.html")
    results("joint", "-", *PAIR, "--report", tmp_path / "joint.html", stdin=text)
    for name in ("curve", "tau", "joint"):
        assert '<path fill="#0072b2" fill-opacity' in (tmp_path / f"{name}.html").read_text()


def test_the_simulators_schedules():
    def of(*scenario):
        c = as_columns(simulated("--n", 4000, *scenario))
        return c["x_left"], c["x_right"]

    left, right = of("--closing", 3, "--accrual", 2)
    assert left[np.isinf(right)].min() > 1 and left.max() < 3
    assert np.isinf(right).mean() == pytest.approx((np.exp(-1) - np.exp(-3)) / 2, abs=0.02)
    left, right = of("--calendar", "1,2,3", "--missed", 0.25)
    assert set(right) == {1, 2, 3, np.inf}
    assert np.mean(right[left == 1] > 2) == pytest.approx(0.25 / (1 - 0.75 / np.e), abs=0.05)
    left, right = of("--single-visit", 2)
    assert (np.isinf(left) != np.isinf(right)).all()
    assert np.isinf(right).mean() == pytest.approx((1 - np.exp(-2)) / 2, abs=0.02)
    left, right = of("--limits", "0.2,1")
    assert set(right[np.isinf(left)]) == {0.2, 1} and left[np.isfinite(left)].min() > 0.2


def test_the_true_window_tau():
    def truth(line):
        return study(f"--runs 2 --se none {line}")[0]["truth"]

    assert truth("--copula clayton --within ..0.4") == pytest.approx(0.5, abs=0.004)
    # Gumbel's survival copula is C(u, v) = exp(-(x^2 + y^2)^(1/2)) at unit-exponential times.
    ends = np.linspace(0, 0.6, 801)
    survival = np.pad(np.exp(-np.hypot(*np.meshgrid(ends, ends))), (0, 1))
    p = np.diff(np.diff(survival, axis=0), axis=1)
    concordant = np.sum(p * survival[1:, 1:])
    discordant = np.sum(p * (survival[1:, :1] - survival[1:, :-1]))
    expected = (concordant - discordant) / (concordant + discordant)
    assert truth("--copula gumbel --within ..0.6") == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize(
    "scenario",
    [
        "--copula gumbel --closing 0.45 --accrual 0.3 --within ..0.3 --methods ipcw,dabrowska",
        "--copula student --censored 0.4 --closing 1.5 --drop-out general --within 0.3..1",
        "--copula gaussian --margins lognormal --limits 0.7,1,1.3 --within 1..",
        "--copula gumbel --design serial --closing 3 --accrual 1.5 --within 0.1..1",
        "--copula frank --design semicompeting --closing 1.8 --accrual 1 --within 0.1..1.2",
        "--copula gumbel --calendar 0.1:0.7:7 --missed 0.2 --within 0.1..0.7",
        "--copula frank --closing 1.8 --accrual 1 --within ..1.2 --restricted",
    ],
)
def test_bias_and_coverage(scenario):
    for summary in study(f"--n 200 --runs 400 --replicates 200 --seed 7 {scenario}"):
        assert abs(summary["bias"]) < 0.02 and 0.91 <= summary["coverage"] <= 0.98


EYES = [SHARED / "data/retinopathy.csv", "--x", "treated_time:treated_event"]
EYES += ["--y", "control_time:control_event"]
COLON = [SHARED / "data/colon.csv", "--x", "recur_time:recur_event"]
COLON += ["--y", "death_time:death_event"]


def published(heading):
    """The rows of the two tables after a heading of the peers' values."""
    text = (
        (SHARED / "expected/peers.md")
        .read_text()
        .split(heading)[1]
        .split("\n**")[0]
        .split("\n## ")[0]
    )
    rows = [line.strip("| ").split(" | ") for line in re.findall(r"^\| [\dI].*", text, re.M)]
    return [row for row in rows if len(row) == 3], [row for row in rows if len(row) == 5]


@needs_shared
@pytest.mark.parametrize(
    ("heading", "cohort"),
    [("**`retinopathy.csv`**, x treated", EYES), ("**`colon.csv`**, x recurrence", COLON)],
)
def test_the_peers_surface_and_rhos(heading, cohort):
    points, limits = published(heading)
    assert len(points) > 8 and len(limits) > 3
    at = [word for x, y, _ in points for word in ("--at", f"{x},{y}")]
    found = [row["survival"] for row in results("joint", *cohort, *at, "--se", "none")]
    assert found == pytest.approx([float(row[2]) for row in points], abs=1e-8)
    for x, y, *expected in limits:
        options = ("--method", "dabrowska", "--measure", "rho", "--within", f"..{x},..{y}")
        details = results("tau", *cohort, *options, "--se", "none")[0]["details"]
        found = [
            details[name]
            for name in ("rho_highest_rank", "rho_restricted", "mass_with_both_events")
        ]
        assert found == pytest.approx(list(map(float, expected)), abs=1e-8)


@needs_shared
@pytest.mark.parametrize(
    ("window", "ipcw", "dabrowska"),
    [
        ("..24", 0.4312018511, 0.41583),
        ("..48", 0.3359925654, 0.32383),
        ("..", 0.3093683279, 0.30139),
    ],
)
def test_the_eyes_windows(window, ipcw, dabrowska):
    def estimate(method):
        return results("tau", *EYES, "--within", window, "--method", method)[0]["estimate"]

    assert estimate("ipcw") == pytest.approx(ipcw, abs=1e-8)
    # The stated value leaves out the tied pairs, which here score 0.
    assert estimate("dabrowska") == pytest.approx(dabrowska, abs=0.01)


@needs_shared
def test_real_visits_settle_tau_within_their_window():
    molars = ("--times", "caries16,caries26,caries36,caries46", "--within", "..12")
    fits = document("matrix", SHARED / "data/tandmobiel_caries.csv", *molars)["results"]
    fits += results(
        "tau", SHARED / "data/areds.csv", "--x", "eye1", "--y", "eye2", "--within", "..8"
    )
    assert len(fits) == 7 and all(fit["se"] < 0.08 and not fit["warnings"] for fit in fits)
