"""Ordinary data on which a number would mislead, and the warning that it must draw."""

import numpy as np
import pytest
from helpers import as_csv, codes, document, refusal, results, run, simulated, tau

PAIR = ["--x", "x", "--y", "y"]


def message(result, code):
    return "".join(w["message"] for w in result["warnings"] if w["code"] == code)


def written(time, seen):
    return np.char.add(np.round(time, 4).astype(str), np.where(seen, "", "+"))


def trial(kind, bad_rows, n=200):
    rng = np.random.default_rng(1)
    first, death, wait, end = (rng.exponential(mean, n) for mean in (1, 3, 1, 4))
    second = first + wait
    if kind != "serial":
        second = np.where(death < first, death, second)
    x, y = np.minimum(np.minimum(first, second), end), np.minimum(second, end)
    x_seen = x < end if kind != "semicompeting" else x == first
    if kind == "pfs at scans":
        low = np.floor(4 * x) / 4
        between = [f'"({a},{b}]"' for a, b in zip(low, np.minimum(low + 0.25, y + 1), strict=True)]
        cells = np.where(x < y, between, written(x, x_seen))
    else:
        cells = written(x, x_seen)
    return as_csv(x=[*["99"] * bad_rows, *cells[bad_rows:]], y=written(y, second <= end))


@pytest.mark.parametrize("bad_rows", [0, 1, 4])
@pytest.mark.parametrize(
    ("kind", "advice"),
    [
        ("serial", "--design serial"),
        ("semicompeting", "--design semicompeting"),
        ("pfs", "progression-free"),
        ("pfs at scans", "progression-free"),
    ],
)
def test_ordered_times_are_told_apart_despite_bad_rows(kind, advice, bad_rows):
    said = message(tau(trial(kind, bad_rows), "--method", "oakes"), "times_are_ordered")
    assert advice in said and ("--design serial" in said) == (kind == "serial")
    assert (f"but in {bad_rows} of 200" in said) == (bad_rows > 0)


def test_a_time_that_is_only_earlier_on_the_whole_is_not_called_ordered():
    assert codes(tau(simulated("--tau", 0.5, "--y-factor", 2))) == []


def test_a_smooth_fit_owns_up_to_events_at_the_very_same_time():
    result = tau(trial("pfs at scans", 0), "--grid", 28)
    assert "events_coincide" in codes(result) and result["se"] < 0.2 and result["p_value"] < 1e-9


def test_one_row_that_decides_the_method_is_pointed_out():
    rng = np.random.default_rng(2)
    x = rng.integers(4, size=200)
    tied, distinct = x + rng.integers(3, size=200), x + rng.random(200)

    def decided(x, y, first, *options):
        result = tau(as_csv(x=x, y=[first, *y[1:]]), "--se", "none", *options)
        return message(result, "method_decided_by_few_rows")

    assert "tau-b" in decided(x, tied, "2+")
    assert "'smooth'" in decided(x, distinct, '"(1,2]"')
    assert decided(rng.random(200), distinct, "2+") == decided(x, tied, "2") == ""
    assert decided(x, tied, "2+", "--method", "ipcw") == ""


@pytest.mark.parametrize(
    "option",
    [
        *("--penalty 3", "--grid 20", "--grid-range 1,2", "--scale log", "--basis 6"),
        *("--imputations 5", "--replicates 50"),
    ],
)
def test_an_ignored_option_is_accepted_and_named(option):
    text = simulated("--n", 40)
    result = tau(text, *option.split())
    assert message(result, "option_ignored").endswith(option.split()[0])
    assert result["estimate"] == tau(text)["estimate"]
    used = ["--impute-from", "smooth", "--imputations", 5] * (option != "--imputations 5")
    assert "option_ignored" not in codes(
        tau(text, *option.split(), *(used or ["--method", "imputed"]))
    )


def test_other_commands_name_what_they_ignore():
    text = simulated("--effect", 0.3)
    [term] = results("aft", "-", "--y", "y", "--covariates", "score", "--replicates", 9, stdin=text)
    assert "option_ignored" in codes(term)
    assert "option_ignored" in codes(
        document("npmle", "-", "--x", "x", "--cluster", "treated", stdin=text)
    )
    assert "--closed is ignored" in run("npmle", "-", "--x", "score", "--closed", stdin=text).stderr


@pytest.mark.parametrize(
    ("code", "text", "options"),
    [
        ("weakly_identified", lambda: simulated("--visit-gap", 0.1, "--visits", 2), []),
        ("grid_misses_data", simulated, ["--grid-range", "0.5,2"]),
        ("discrete_times", lambda: as_csv(x=np.arange(90) % 5 + 1, y=np.arange(90) % 7 + 6), []),
    ],
)
def test_the_smooth_fits_warnings_reach_every_path(code, text, options):
    for design in ("parallel", "serial")[: 2 if code == "discrete_times" else 1]:
        given = [*options, "--design", design]
        assert code in codes(document("local", "-", *PAIR, *given, stdin=text()))
        assert code in codes(tau(text(), *given, "--method", "smooth"))
        assert code in codes(tau(text(), *given, "--impute-from", "smooth", "--se", "none"))


@pytest.mark.parametrize("se", ["jackknife", "bootstrap"])
def test_a_group_test_says_why_it_leaves_out_a_perfect_group(se):
    y = [*range(20), *np.random.default_rng(3).permutation(20)]
    text = as_csv(x=[*range(20)] * 2, y=y, arm=["a"] * 20 + ["b"] * 20)
    job = ["tau", "-", *PAIR, "--by", "arm", "--method", "oakes", "--se", se]
    tests = document(*job, stdin=text)["group_tests"]
    assert tests["results"][0]["p_value"] is None
    assert "'a' has an estimate of 1" in message(tests, "groups_left_out")


def test_shared_visits_do_not_mislead_the_test_or_are_warned_of():
    once = ["--n", 300, "--tau", 0, "--visit-gap", 1, "--visits", 1]
    shared = tau(simulated(*once), "--method", "oakes")
    assert shared["p_value"] > 0.01 and "test_and_interval_differ" in codes(shared)
    assert tau(simulated(*once))["p_value"] > 0.01
    apart = simulated(*once[:2], *once[4:], "--drop-out", "independent")
    assert codes(tau(apart, "--method", "oakes")) == ["not_kendalls_tau"]
    gaps = simulated(
        "--n", 600, "--tau", 0, "--design", "serial", "--visit-gap", 0.5, "--visits", 4
    )
    assert "shared_visits" in codes(tau(gaps, "--design", "serial", "--method", "oakes"))


def test_weights_are_shown_as_plain_shares_and_only_where_there_are_some():
    lone = run("tau", "-", *PAIR, stdin="x,y\n1,1\n2+,2\n3+,3\n4+,4\n")
    assert "Largest weight: 100% of" in lone.stdout and "few_events" in lone.stderr
    assert "weight" not in run("tau", "-", *PAIR, stdin=simulated("--visit-gap", 0.3)).stdout


def test_the_curve_under_delayed_entry():
    job = ["npmle", "-", *PAIR, "--design", "truncated"]
    # At 2, four are at risk, since the one that enters then is not. At 3 there are three.
    answer = document(*job, stdin="x,y\n0,2\n0,2+\n1,3\n1,5+\n2,4\n6,6\n")
    assert [row["survival"] for row in answer["results"]] == pytest.approx([0.75, 0.5, 0.25, 0])
    assert [row["mass"] for row in answer["results"]] == pytest.approx([0.25] * 4)
    assert codes(answer) == ["subjects_omitted"]
    assert "small_risk_set" in codes(document(*job, stdin="x,y\n0,1\n2,3\n2,4\n"))
    assert "method" not in refusal(*job, stdin="x,y\n<1,2\n1,3\n")
    assert "not 'semicompeting'" in refusal(*job[:-1], "semicompeting", stdin="x,y\n1,2\n1,3\n")

    text = simulated("--n", 20000, "--design", "truncated", "--tau", 0, "--censored", 0.3)
    rows = results(*job, stdin=text)
    at_1, at_2 = (next(r["survival"] for r in rows if r["x_left"] >= t) for t in (1, 2))
    assert at_2 / at_1 == pytest.approx(np.exp(-1), abs=0.02)


def test_a_cause_is_said_once_with_the_pairs_that_it_touches():
    rng = np.random.default_rng(3)
    columns = {name: rng.exponential(size=300) for name in "abc"}
    columns["late"] = [f"{t}" if t < 0.5 else "0.5+" for t in rng.exponential(size=300)]
    job = ["matrix", "-", "--times", "a,b,c,late", "--replicates", 50]
    found = results(*job, stdin=as_csv(**columns))
    assert [r["y"] for r in found if "mass_beyond_follow_up" in codes(r)] == ["late"] * 3
    lines = run(*job, stdin=as_csv(**columns)).stderr.splitlines()
    [said] = [line for line in lines if "[mass_beyond_follow_up]" in line]
    assert said.startswith("warning (any pair with late): an estimated ")
