"""What an origin touches, dates as places in the calendar, and rows that make up one subject."""

import datetime

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from helpers import as_csv, codes, document, refusal, results, tau

RANDOM = np.random.default_rng(28)
N = 48
DAYS = np.sort(RANDOM.choice(3000, N, replace=False))
LEVEL = np.round(np.exp(1 - DAYS / 4000 + 0.2 * RANDOM.normal(size=N)), 2)
WAIT = RANDOM.integers(1, 900, N)
SEEN = RANDOM.integers(0, 2, N)


def dates(days):
    return [datetime.date(2010, 1, 1) + datetime.timedelta(int(day)) for day in days]


WELL = as_csv(
    date=dates(DAYS),
    day=DAYS,
    serial=DAYS + 40179,
    years=DAYS / 365.25,
    level=LEVEL,
    thousands=np.round(1900 + 20 * LEVEL).astype(int),
    end=dates(DAYS + WAIT),
    exit=DAYS + WAIT,
    wait=WAIT,
    seen=SEEN,
    month=[f"{2010 + k // 12}-{k % 12 + 1:02}" for k in range(N)],
    water_year=[f"{1975 + k}-{(1976 + k) % 100:02}" for k in range(N)],
    count=range(N),
)


def tau_and_slope(line):
    found = results("trend", "-", *line.split(), stdin=WELL)
    assert not {code for term in found for code in codes(term)}
    return found[0]["estimate"], found[1]["estimate"]


@pytest.mark.parametrize(
    ("line", "plain"),
    [
        ("--x date --y level", "--x years --y level"),
        ("--x date --y level --unit days", "--x day --y level"),
        ("--x date --y level --origin 2010-01-01", "--x day --y level"),
        ("--x date --y thousands --origin 2010-01-01", "--x day --y thousands"),
        (
            "--x serial --y level --origin 40179 --unit years --identity",
            "--x years --y level --identity",
        ),
        ("--x level --y end:seen --origin date", "--x level --y wait:seen"),
        ("--x water_year --y level", "--x count --y level"),
    ],
)
def test_a_trend_counts_only_its_dates_and_times(line, plain):
    assert tau_and_slope(line) == pytest.approx(tau_and_slope(plain), rel=1e-6)


def test_months_are_points_of_a_series():
    by_month, by_count = (tau_and_slope(f"--x {x} --y level") for x in ("month", "count"))
    assert by_month == pytest.approx((by_count[0], 12 * by_count[1]), rel=2e-3)


@pytest.mark.parametrize(
    ("line", "plain", "warnings"),
    [
        ("--x date --y level", "--x day --y level", []),
        ("--x level --y end:seen --origin date", "--x level --y wait:seen", []),
        ("--x date --y wait:seen", "--x day --y wait:seen", ["origin_in_doubt"]),
        ("--x serial --y end:seen --origin date", "--x day --y wait:seen", ["dates_as_numbers"]),
    ],
)
def test_a_number_stands_against_a_date(line, plain, warnings):
    ours, theirs = (tau(WELL, *own.split(), "--method", "oakes") for own in (line, plain))
    assert ours["estimate"] == theirs["estimate"]
    assert [code for code in codes(ours) if code not in codes(theirs)] == warnings


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("tau --x date --y end", "'end' holds dates"),
        ("tau --x level --y end:seen", "'end' holds dates"),
        ("tau --x date --y exit --design serial", "'date' holds dates"),
        ("npmle --x date", "'date' holds dates"),
        ("npmle --x serial --origin 2010-01-01", "'serial' holds no dates"),
        ("trend --x day --y level --unit years", "--unit needs dates"),
    ],
)
def test_a_date_that_needs_an_origin_is_refused_without_one(line, words):
    command, *options = line.split()
    assert words in refusal(command, "-", *options, stdin=WELL)


def test_a_dose_that_is_counted_from_a_numeric_origin_is_warned_of():
    line = ["--x", "level", "--y", "exit:seen", "--origin", "day"]
    assert "origin_in_doubt" in codes(results("trend", "-", *line, stdin=WELL)[1])


def test_an_entry_that_is_a_date_counts_from_the_origin():
    second = WAIT + RANDOM.integers(1, 400, N)
    text = as_csv(
        start=dates(DAYS),
        entered=dates(DAYS + WAIT // 3),
        a=dates(DAYS + WAIT),
        b=dates(DAYS + second),
        entry=WAIT // 3,
        x=WAIT,
        y=second,
    )
    lines = "--x a --y b --entry entered --origin start", "--x x --y y --entry entry"
    dated, counted = (
        results("copula", "-", "--family", "frank", *line.split(), stdin=text)[0] for line in lines
    )
    assert dated["estimate"] == counted["estimate"]


@pytest.mark.parametrize("key", [[], ["--key", "k"]])
@pytest.mark.parametrize(("x", "y"), [(1, 2), (1, 3), (2, 3)])
def test_successive_events_are_censored_at_a_subjects_last_row(x, y, key):
    random = np.random.default_rng(3)
    times = np.cumsum(random.exponential(size=(150, 4)) * random.gamma(3, 1 / 3, (150, 1)), axis=1)
    end = random.uniform(0.5, 8, (150, 1))
    stop, seen = np.minimum(times, end).round(5), (times <= end).astype(int)
    rows = [(i, k) for i in range(150) for k in range(4) if k == 0 or seen[i, k - 1]]
    long = as_csv(
        id=[i for i, _ in rows],
        k=[k + 1 for _, k in rows],
        stop=[stop[row] for row in rows],
        seen=[seen[row] for row in rows],
    )
    wide = as_csv(a=stop[:, x - 1], a_seen=seen[:, x - 1], b=stop[:, y - 1], b_seen=seen[:, y - 1])
    ours = tau(
        long, "--design", "serial", "--id", "id", *key, "--value", "stop:seen", "--x", x, "--y", y
    )
    theirs = tau(wide, "--design", "serial", "--x", "a:a_seen", "--y", "b:b_seen")
    assert (ours["n"], ours["estimate"], codes(ours)) == (150, theirs["estimate"], codes(theirs))


@pytest.mark.parametrize("options", [["--shared"], []])
@pytest.mark.parametrize("levels", [(0, 1, 2), ("mild", "moderate", "severe")])
def test_each_member_of_a_pair_keeps_its_own_covariate(levels, options):
    random = np.random.default_rng(5)
    grade, age = random.integers(0, 3, (120, 2)), random.normal(size=120).round(2)
    months = (
        random.exponential(size=(120, 2)) / random.gamma(2, size=(120, 1)) / (1 + grade)
    ).round(5)
    named = np.array(levels)[grade]
    order = random.permutation(240)
    long = as_csv(
        id=np.repeat(range(120), 2)[order],
        eye=np.tile(["left", "right"], 120)[order],
        months=months.ravel()[order],
        grade=named.ravel()[order],
        age=np.repeat(age, 2)[order],
    )
    wide = as_csv(a=months[:, 0], b=months[:, 1], a_grade=named[:, 0], b_grade=named[:, 1], age=age)
    model = ["copula", "-", "--family", "clayton", "--margins", "weibull", *options]
    by_rows = "--id id --key eye --value months --x left --y right --covariates age,grade"
    by_columns = "--x a --y b --covariates age --x-covariates a_grade --y-covariates b_grade"
    ours, theirs = (
        [term["estimate"] for term in results(*model, *line.split(), stdin=text)]
        for line, text in ((by_rows, long), (by_columns, wide))
    )
    assert ours == pytest.approx(theirs, rel=1e-6)


def test_several_columns_of_groups_or_strata_are_crossed():
    sex, site = RANDOM.choice(["boy", "girl"], N), RANDOM.choice([2, 10], N)
    text = as_csv(x=DAYS, y=LEVEL, sex=sex, site=site, both=np.char.add(sex, site.astype(str)))
    groups = results("tau", "-", "--x", "x", "--y", "y", "--by", "sex,site", stdin=text)
    assert [own["group"] for own in groups] == ["boy, 2", "boy, 10", "girl, 2", "girl, 10"]
    assert groups[1]["n"] == np.sum((sex == "boy") & (site == 10))
    assert (
        tau(text, "--strata", "sex,site")["estimate"] == tau(text, "--strata", "both")["estimate"]
    )


def test_a_text_variable_is_chosen_by_its_code_or_its_label(tmp_path):
    frame = pd.DataFrame({"x": [1.0, 2, 3, 4], "st": list("DADD"), "arm": list("aaab")})
    labels = {"st": {"D": "Dead", "A": "Alive"}, "arm": {"a": "Active", "b": "Placebo"}}
    pyreadstat.write_sav(frame, tmp_path / "text.sav", variable_value_labels=labels)
    by_label, by_code = (
        document("npmle", tmp_path / "text.sav", "--x", f"x:st={dead}", "--where", f"arm={arm}")
        for dead, arm in (("dead", "Active"), ("D", "a"))
    )
    assert by_label["results"] == by_code["results"]
    assert [row["mass"] for row in by_label["results"]] == pytest.approx([1 / 3, 2 / 3])


def test_full_width_digits_are_not_called_missing():
    message = refusal("tau", "-", "--x", "x", "--y", "y", stdin="x,y\n1,1\n\uff11\uff12,2\n")
    assert "row 2" in message and "--missing" not in message


@pytest.mark.parametrize("origin", ["2010-01-01", "2010"])
def test_an_origin_leaves_the_months_of_a_series_as_points(origin):
    months = [f"{2010 + k // 12}-{1 + k % 12:02}" for k in range(N)]
    line, table = ["trend", "-", "--x", "month", "--y", "level"], as_csv(month=months, level=LEVEL)
    plain = results(*line, stdin=table)[1]
    counted = results(*line, "--origin", origin, "--unit", "years", stdin=table)[1]
    assert counted["censoring"]["x"]["exact"] == N
    for name in ("estimate", "se", "p_value"):
        assert counted[name] == pytest.approx(plain[name], rel=1e-6)


def test_numbers_that_share_a_clock_with_dates_need_their_unit():
    table = as_csv(born=dates(DAYS), age=WAIT / 365.25, end=dates(DAYS + WAIT + DAYS[::-1] + 1))
    line = ["--x", "age", "--y", "end", "--origin", "born", "--design", "truncated"]
    assert "origin_in_doubt" in codes(tau(table, *line))
    assert "origin_in_doubt" not in codes(tau(table, *line, "--unit", "years"))


def test_a_numeric_origin_is_subtracted_from_an_entry():
    times = {"x": WAIT + 40, "y": WAIT[::-1] + 40, "entry": np.arange(N) % 30}
    line = ["copula", "-", "--x", "x", "--y", "y", "--entry", "entry", "--family", "frank"]
    shifted = as_csv(start=DAYS, **{name: values + DAYS for name, values in times.items()})
    [counted] = results(*line, "--origin", "start", stdin=shifted)
    assert counted["estimate"] == results(*line, stdin=as_csv(**times))[0]["estimate"]


def test_labels_name_missing_values_and_stand_in_errors(tmp_path):
    answers = pd.DataFrame({"x": DAYS, "y": WAIT, "seen": [1, 2, 1, 9] * (N // 4)})
    labels = {"seen": {1: "Yes", 2: "No", 9: "Refused"}}
    pyreadstat.write_sav(answers, tmp_path / "a.sav", variable_value_labels=labels)
    line = ["tau", tmp_path / "a.sav", "--x", "x", "--method", "oakes", "--y"]
    assert "is labelled 'No', and 1 is labelled 'Yes'" in refusal(*line, "y:seen")
    assert results(*line, "y:seen=Yes", "--missing", "seen=Refused")[0]["n"] == 3 * N // 4
