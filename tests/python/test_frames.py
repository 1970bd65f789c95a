"""Tables and arrays as Python's other packages hold them."""

import datetime
import sys
import warnings

import censtau
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest
from helpers import ROOT, shell
from scipy import stats
from tables import DOUBTFUL, SAME, write_table

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
READERS = [pd.read_csv, pl.read_csv, pyarrow.csv.read_csv]
RANDOM = np.random.default_rng(9)
X, Y, Z = RANDOM.integers(1, 60, (3, 30)).astype(float)
SEEN = RANDOM.random(30) < 0.7


@pytest.fixture(scope="module", params=READERS)
def table(request, tmp_path_factory):
    return request.param(write_table(tmp_path_factory.mktemp("tables") / "table.csv"))


def warned_by(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        value = call()
    return value, {own.message.code: own.message.message for own in caught}


def answer(table, call):
    function = getattr(censtau, call[0].replace("-", "_"))
    fit, warned = warned_by(lambda: function(**call[1], data=table))
    if call[0] == "gehan-test":
        return fit.details["p_value"], warned
    return figures(fit if call[0] == "tau" else fit[0]), warned


def figures(result):
    return result.n, result.statistic, result.standard_error, result.pvalue


@pytest.mark.parametrize(("call", "plain", "extra"), SAME)
def test_a_spelling_gives_the_plain_answer(table, call, plain, extra):
    (ours, warned), (expected, usual) = answer(table, call), answer(table, plain)
    assert ours == expected and set(warned) - set(usual) == extra


@pytest.mark.parametrize(("call", "code", "advice"), DOUBTFUL)
def test_a_doubt_comes_with_advice(table, call, code, advice):
    assert advice in answer(table, call)[1][code]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_frame_is_a_matrix_of_its_columns(make):
    frame = make({"x": X, "y_left": Y, "y_right": Y + 3, "z": Z, "arm": ["a", "b"] * 15})
    named = censtau.matrix(["x", "y", "z"], data=frame, by="arm", method="oakes")
    whole = censtau.matrix(frame, by="arm", method="oakes")
    assert len(whole) == 6 and list(map(figures, whole)) == list(map(figures, named))


def test_scikit_survivals_array_is_a_time():
    outcome = np.array(list(zip(SEEN, X, strict=True)), [("Status", "?"), ("Days", "f8")])
    assert figures(censtau.tau(outcome, Y)) == figures(censtau.tau(censtau.Events(X, SEEN), Y))


def test_scipys_censored_data_is_a_time_but_has_lost_its_pairing():
    censored = stats.CensoredData.right_censored(X, ~SEEN)
    ours, expected = censtau.npmle(censored), censtau.npmle(censtau.Events(X, SEEN))
    pd.testing.assert_frame_equal(ours.to_frame(), expected.to_frame())
    assert figures(censtau.tau(stats.CensoredData(X), Y)) == figures(censtau.tau(X, Y))
    with pytest.raises(censtau.InputError, match="cannot be paired"):
        censtau.tau(censored, Y)


@pytest.mark.parametrize(
    "durations",
    [
        pd.Series(pd.to_timedelta(X * 24, "h")),
        X.astype("m8[D]"),
        [datetime.timedelta(x) for x in X],
        pl.Series([datetime.timedelta(x) for x in X]),
        pa.array([datetime.timedelta(x) for x in X]),
    ],
)
def test_durations_are_days(durations):
    ours, expected = (censtau.npmle(censtau.Events(own, SEEN)) for own in (durations, X))
    pd.testing.assert_frame_equal(ours.to_frame(), expected.to_frame())


@pytest.mark.parametrize("make", [list, pd.to_datetime, pl.Series, pa.array])
def test_dates_are_groups(make):
    days = make([datetime.date(2021, 3, 1), datetime.date(2020, 12, 31)] * 15)
    assert [fit.group for fit in censtau.tau(X, Y, by=days)] == ["2020-12-31", "2021-03-01"]


def test_a_mask_on_a_matrix_leaves_values_out():
    masked = np.ma.masked_array([X, Y], [X > 50, np.zeros(30)])
    assert figures(censtau.matrix(masked)[0]) == figures(censtau.tau(X[X <= 50], Y[X <= 50]))
    fit = censtau.aft(Z, masked.T)
    assert figures(fit[0]) == figures(censtau.aft(Z[X <= 50], masked.data.T[X <= 50])[0])


def test_mixed_rows_keep_their_numbers():
    arm = ["a", "b"] * 15
    rows = censtau.aft(Z, list(zip(X.tolist(), arm, strict=True)))
    assert list(map(figures, rows)) == list(map(figures, censtau.aft(Z, {"x": X, "arm": arm})))


def test_series_with_other_indexes_are_warned_of():
    x, y = pd.Series(X), pd.Series(Y)
    assert "indexes_differ" not in warned_by(lambda: censtau.tau(x, y))[1]
    assert "indexes_differ" in warned_by(lambda: censtau.tau(x, y.sort_values()))[1]


def test_a_tall_array_is_warned_of_until_its_axis_is_given():
    tall = np.column_stack([X, Y, Z])
    by_rows, warned = warned_by(lambda: censtau.matrix(tall))
    assert len(by_rows) == 435 and "times_in_rows" in warned
    by_columns, warned = warned_by(lambda: censtau.matrix(tall, axis=0))
    assert list(map(figures, by_columns)) == list(map(figures, censtau.matrix(tall.T)))
    assert not warned


def test_a_call_works_from_a_thread_that_outlives_the_main_one():
    code = f"""
import sys, threading
sys.path.insert(0, {str(ROOT / "bindings/python")!r})
import censtau
def late():
    threading.main_thread().join()
    print(censtau.tau([1, 2, 3, 4, 5], [2, 1, 4, 3, 5]).statistic)
threading.Thread(target=late).start()
"""
    assert float(shell(sys.executable, "-c", code)) == pytest.approx(0.6)


def test_a_lazy_table_and_a_progress_switch_are_refused_with_what_to_give():
    table = pl.DataFrame({"x": [1, 2, 3], "y": [1, 3, 2]})
    with pytest.raises(censtau.InputError, match="collect"):
        censtau.tau("x", "y", data=table.lazy())
    with pytest.raises(censtau.InputError, match="function"):
        censtau.tau("x", "y", data=table, progress=True)


GRADES = ["mild", "moderate", "severe"]


@pytest.mark.parametrize("levels", [GRADES, ["10", "9", "100"], ["1-5", "6-10", ">10"]])
@pytest.mark.parametrize(
    "ordered",
    [
        lambda values, levels: pd.Series(pd.Categorical(values, levels, ordered=True)),
        lambda values, levels: pl.Series(values, dtype=pl.Enum(levels)),
        lambda values, levels: pa.array(pd.Categorical(values, levels, ordered=True)),
    ],
)
def test_ordered_levels_are_ranked_in_their_own_order(ordered, levels):
    ranks = np.array([0, 1, 0, 2, 1, 2, 2, 0])
    y = [1, 4, 2, 6, 3, 8, 5, 7]
    grades = ordered([levels[rank] for rank in ranks], levels)
    assert censtau.tau(grades, y).statistic == censtau.tau(ranks, y).statistic


def test_ordered_levels_that_are_values_keep_their_scale():
    dose = pd.Series(pd.Categorical([1, 10, 100, 1, 10, 100], ordered=True))
    y = [2, 20, 200, 2, 20, 200]
    assert censtau.trend(dose, y, identity=True)[1].statistic == pytest.approx(2)


def test_by_and_strata_take_several_columns():
    frame = pd.DataFrame(dict(censtau.simulate(80, effect=0.3))).assign(site=np.arange(80) % 2)
    frame["both"] = 2 * frame["treated"] + frame["site"]
    expected = [own.statistic for own in censtau.tau("x", "y", data=frame, by="both")]
    for given in (["treated", "site"], frame[["treated", "site"]], [frame.treated, frame.site]):
        assert [own.statistic for own in censtau.tau("x", "y", data=frame, by=given)] == expected
        within = censtau.tau("x", "y", data=frame, strata=given)
        assert within.statistic == censtau.tau("x", "y", data=frame, strata="both").statistic
