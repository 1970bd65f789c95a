"""Incomplete rows, the spellings of censored values, and layouts."""

import numpy as np
import pytest
from helpers import SHARED, as_csv, codes, document, needs_shared, refusal, results, run, tau
from jobs import flags
from tables import DOUBTFUL, SAME, write_table

FIGURES = ("n", "estimate", "se", "ci_low", "ci_high", "p_value")


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return write_table(tmp_path_factory.mktemp("tables") / "table.csv")


def figures(result):
    return [result[name] for name in FIGURES]


def answer(table, call):
    """Its numbers, and its warnings by code."""
    whole = document(call[0], table, *flags(call[1]))
    if call[0] == "gehan-test":
        return whole["details"]["p_value"], {w["code"]: w["message"] for w in whole["warnings"]}
    [result] = whole["results"]
    return figures(result), {w["code"]: w["message"] for w in result["warnings"]}


@pytest.mark.parametrize(("call", "plain", "extra"), SAME)
def test_a_spelling_gives_the_plain_answer(table, call, plain, extra):
    (ours, warned), (expected, usual) = answer(table, call), answer(table, plain)
    assert ours == expected
    assert set(warned) - set(usual) == extra
    assert not set(usual) & {code for _, code, _ in DOUBTFUL}


@pytest.mark.parametrize(("call", "code", "advice"), DOUBTFUL)
def test_a_doubt_comes_with_advice_that_quiet_does_not_hide(table, call, code, advice):
    assert advice in answer(table, call)[1][code]
    assert code in run(call[0], table, *flags(call[1]), "--quiet").stderr


def test_rows_left_out_are_counted_by_cause():
    text = "t,e,z,w\n1,1,1,1\n2,1,NA,1\n3,NA,2,1\n4,1,0,1\n5,0,NULL,1\n6,1,3,\n7,1,5,1\n8,1,4,1\n"
    [fit] = results("aft", "-", "--y", "t:e", "--covariates", "z", "--weights", "w", stdin=text)
    [message] = [w["message"] for w in fit["warnings"] if w["code"] == "subjects_omitted"]
    assert (fit["n"], fit["n_omitted"]) == (4, 4)
    for cause in ("2 with no value in 'z'", "1 with no value in 'e'", "1 with no value in 'w'"):
        assert cause in message


def test_contradictory_rows_are_all_counted_and_the_first_listed(table):
    message = refusal("tau", table, "--x", "before_wrong..days", "--y", "dose")
    assert (
        "also in rows 18, 41" in message
        and "3 rows are invalid" in message
        and "--drop-invalid" in message
    )


def test_a_non_detect_is_never_advised_to_be_missing(table):
    message = refusal("aft", table, "--y", "texts", "--covariates", "dose")
    assert "texts:or-below=LIMIT" in message and "--missing" not in message


@pytest.mark.parametrize("name", ["CNSR", "censored", "os_cens"])
def test_a_name_that_says_censoring_is_refused(name):
    text = f"t,{name},y\n1,0,1\n2,1,3\n3,0,2\n"
    assert f"TIME:{name}=0" in refusal("tau", "-", "--x", f"t:{name}", "--y", "y", stdin=text)


def test_where_names_the_values_that_there_are(table):
    message = refusal("tau", table, "--x", "days", "--y", "dose", "--where", "arm=lo")
    assert "high dose, low" in message


def test_conditions_on_one_column_add_up_and_on_two_narrow(table):
    def n(*conditions):
        where = [part for own in conditions for part in ("--where", own)]
        return results("tau", table, "--x", "days", "--y", "dose", *where)[0]["n"]

    assert n("weight=1", "weight=2") == 40
    assert n("weight=1", "weight=2", "arm=low") == 20


def pairs(seed, n=80, shift=0.0):
    random = np.random.default_rng(seed)
    times = np.round(np.exp(random.normal(size=(n, 1)) + random.normal(size=(n, 2))), 1) + 0.1
    times[:, 1] += shift
    end = np.round(random.exponential(8, (n, 1)), 1) + 0.1
    return np.minimum(times, end), (times <= end).astype(int)


def wide(times, seen, **more):
    return as_csv(a=times[:, 0], a_seen=seen[:, 0], b=times[:, 1], b_seen=seen[:, 1], **more)


EYES = ("--x", "a:a_seen", "--y", "b:b_seen")


@pytest.mark.parametrize("method", ["oakes", "conditional", "ipcw", "smooth"])
def test_counts_stand_for_repeated_rows(method):
    times, seen = pairs(1)
    counts = np.arange(80) % 4
    counted = tau(wide(times, seen, k=counts), *EYES, "--counts", "k", "--method", method)
    repeated = tau(wide(times.repeat(counts, 0), seen.repeat(counts, 0)), *EYES, "--method", method)
    assert figures(counted) == pytest.approx(figures(repeated), rel=1e-9)
    assert counted["n"] == 120 and codes(counted) == codes(repeated)


def test_counts_must_be_whole():
    text = "x,y,k\n1,2,1\n2,1,0.5\n3,3,2\n"
    assert "row 2" in refusal("tau", "-", "--x", "x", "--y", "y", "--counts", "k", stdin=text)


@pytest.mark.parametrize("method", ["oakes", "conditional", "ipcw", "smooth"])
def test_exchangeable_does_not_depend_on_who_is_first(method):
    times, seen = pairs(2, shift=0.5)
    swapped = np.random.default_rng(3).random((80, 1)) < 0.5
    other = (np.where(swapped, own[:, ::-1], own) for own in (times, seen))
    texts = [wide(times, seen), wide(*other)]
    first, second = (tau(text, *EYES, "--exchangeable", "--method", method) for text in texts)
    assert figures(first) == pytest.approx(figures(second), rel=1e-9)
    assert first["n"] == 80
    assert len({tau(text, *EYES, "--method", method)["estimate"] for text in texts}) == 2


def test_exchangeable_intervals_cover_when_the_earlier_twin_is_listed_first():
    runs, n = 600, 100
    random = np.random.default_rng(4)
    times = np.sort(random.normal(size=(runs * n, 1)) + random.normal(size=(runs * n, 2)))
    text = as_csv(x=times[:, 0], y=times[:, 1], run=np.arange(runs * n) // n)
    fits = results("tau", "-", "--x", "x", "--y", "y", "--by", "run", "--exchangeable", stdin=text)
    truth = 2 / np.pi * np.arcsin(0.5)
    assert np.mean([fit["estimate"] for fit in fits]) == pytest.approx(truth, abs=0.015)
    assert 0.92 <= np.mean([fit["ci_low"] < truth < fit["ci_high"] for fit in fits]) <= 0.975


def test_members_without_a_key_are_in_row_order():
    times, seen = pairs(5)
    long = as_csv(pair=np.tile(np.arange(80), 2), age=times.T.ravel(), event=seen.T.ravel())
    members = ("--id", "pair", "--value", "age:event", "--x", "1", "--y", "2")
    assert figures(tau(long, *members)) == figures(tau(wide(times, seen), *EYES))


def test_a_repeating_id_is_noticed_unless_rows_are_clustered_or_chosen():
    times, _ = pairs(6)
    text = as_csv(USUBJID=np.arange(80) // 2, part=np.arange(80) % 2, x=times[:, 0], y=times[:, 1])
    assert "subjects_repeat" in codes(tau(text))
    for remedy in (("--cluster", "USUBJID"), ("--where", "part=1"), ("--by", "part")):
        fits = results("tau", "-", "--x", "x", "--y", "y", *remedy, stdin=text)
        assert "subjects_repeat" not in codes(fits[0])


def test_columns_by_number():
    text = "7,1.5,2\n8,2.5,1\n9,3.5,4\n10,4.5,3\n"
    assert tau(text, "--no-header", "--x", "2", "--y", "3")["estimate"] == pytest.approx(1 / 3)
    assert "--no-header" in refusal("tau", "-", "--x", "x", "--y", "y", stdin=text)


def test_a_partial_date_is_all_of_its_days():
    text = "end\n2020-02\n2020-03-10\n2021\n"
    rows = results("npmle", "-", "--x", "end", "--origin", "2020-01-01", stdin=text)
    assert [(row["x_left"], row["x_right"]) for row in rows] == [(31, 59), (69, 69), (366, 730)]


def test_composed_and_decomposed_labels_are_one():
    text = "x,y,g\n1,2,Orl\u00e9ans\n2,1,Orle\u0301ans\n3,3,Orl\u00e9ans\n"
    [fit] = results("tau", "-", "--x", "x", "--y", "y", "--by", "g", stdin=text)
    assert (fit["group"], fit["n"]) == ("Orl\u00e9ans", 3)


CASES = {
    "nondetect_flag aft --covariates dose --y conc:concCen:below": 0.0958,
    "nondetect_flag aft --covariates dose --y conc:remark:below": 0.0958,
    "nondetect_flag aft --covariates dose --y conc:asurv=-1:below": 0.0958,
    "nd_text aft --covariates dose --y conc:or-below=3": 0.0903,
    "death_or_last_contact aft --y death:or-after=last_contact --covariates arm": 0.257,
    "yyyymmdd aft --y end:event --origin start --covariates arm": 0.257,
    "one_bad_row tau --x pfs:pfs_event --y os:os_event --design semicompeting "
    "--drop-invalid": 0.8907,
    "adtte_pooled aft --y AVAL:CNSR=0 --covariates arm --where PARAMCD=OS": 0.039,
    "frequency_counts tau --x x --y y --counts count --method oakes": 0.4315,
    "twins_no_key tau --id pair --value age:event --x 1 --y 2 --censoring independent": 0.7061,
}


@needs_shared
@pytest.mark.parametrize(("line", "expected"), CASES.items())
def test_the_shared_cases_to_their_stated_digits(line, expected):
    name, command, *arguments = line.split()
    fit = results(command, SHARED / f"cases/{name}.csv", *arguments)[0]
    assert round(fit["estimate"], len(str(expected)) - 2) == expected


@needs_shared
def test_the_shared_case_of_a_missing_covariate_is_on_its_flat_minimum():
    file = SHARED / "cases/missing_covariate.csv"
    arm = results("aft", file, "--y", "days:event", "--covariates", "arm,age")[0]
    assert arm["n"] == 19 and 0.196 < arm["estimate"] < 0.248
