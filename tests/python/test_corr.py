"""Square matrices: against pairs counted one by one, and against the long results."""

import itertools
import warnings

import censtau
import numpy as np
import pandas as pd
import pytest
from scipy import stats

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
ENTRIES = ["estimate", "se", "p_value", "n"]
COUNTINGS = ["planes", "sweep"]


def columns(seed, n, k, exact):
    """Left and right ends. Columns differ in their ties, their censoring and what is missing."""
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(n, 1)) + rng.normal(size=(n, k))
    values[:, 1::3] = np.round(values[:, 1::3])
    left, right = values.copy(), values.copy()
    for c in range(0 if exact else k):
        hit = rng.random(n) < 0.4
        if c % 4 in (0, 2):
            left[hit, c] = -np.inf if c % 4 == 0 else np.floor(values[hit, c]) - 0.5
        elif c % 4 == 1:
            right[hit, c] = np.inf
    gone = (rng.random((n, k)) < 0.2) & (np.arange(k) % 5 >= 3)
    left[gone], right[gone] = -np.inf, np.inf
    return left, right


def as_times(left, right):
    return {f"v{c}": censtau.Intervals(left[:, c], right[:, c]) for c in range(left.shape[1])}


def orders(left, right):
    exact = left == right
    before = (right[:, None] < left) | ((right[:, None] == left) & ~exact)
    return before.astype(int) - before.T


def by_definition(method, left, right):
    """Of two columns."""
    a, b = (orders(left[:, c], right[:, c]) for c in (0, 1))
    pairs = {
        "kendall": np.sqrt(np.abs(a).sum() * np.abs(b).sum()),
        "oakes": len(a) * (len(a) - 1),
        "conditional": np.abs(a * b).sum(),
    }
    return (a * b).sum() / pairs[method]


@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize("method", ["kendall", "oakes", "conditional"])
def test_cells_and_their_jackknife_match_the_definition(method, counting):
    for seed, n in enumerate([24, 37]):
        left, right = columns(seed, n, 10, method == "kendall")
        square = censtau.corr(
            as_times(left, right), method=method, entries=ENTRIES, counting=counting
        )
        assert square.attrs["counting"] == counting
        for pair in itertools.combinations(range(10), 2):
            ends = left[:, pair], right[:, pair]
            kept = (np.isfinite(ends[0]) | np.isfinite(ends[1])).all(axis=1)
            ends = [end[kept] for end in ends]
            m = kept.sum()
            without = [by_definition(method, *(np.delete(e, i, 0) for e in ends)) for i in range(m)]
            expected = [by_definition(method, *ends), np.sqrt((m - 1) * np.var(without)), m]
            for cell in (pair, pair[::-1]):
                found = [square.loc[entry].iloc[cell] for entry in ("estimate", "se", "n")]
                assert found == pytest.approx(expected, abs=1e-12)


def assert_square_holds(square, results, entries=ENTRIES):
    fields = {"estimate": "statistic", "se": "standard_error", "p_value": "pvalue", "n": "n"}
    for entry in entries:
        own = square.xs(entry, level="entry")
        found = [own.at[r.x if r.group is None else (r.group, r.x), r.y] for r in results]
        expected = [getattr(result, fields[entry]) for result in results]
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-13, err_msg=entry)


def warned(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(), [own.message for own in caught]


@pytest.mark.parametrize("counting", COUNTINGS)
@pytest.mark.parametrize("n", [2, 3, 5, 20, 70, 300])
def test_every_entry_and_warning_is_that_of_the_long_results(n, counting):
    for method in ("kendall", "oakes", "conditional"):
        left, right = columns(n, n, 35, method == "kendall")
        left[:, 7] = right[:, 7] = 1
        left[:, 6], right[:, 6] = left[:, 0], right[:, 0]
        times = as_times(left, right)
        square, said = warned(
            lambda t=times, m=method: censtau.corr(t, method=m, entries=ENTRIES, counting=counting)
        )
        results = censtau.matrix(times, method=method)
        assert_square_holds(square, results)
        codes = [own.code for result in results for own in result.warnings]
        assert {own.code for own in said} == set(codes) - {
            "test_and_interval_differ",
            "times_are_ordered",
        }
        for own in said:
            if own.code == "possible_missing_code":
                continue
            count = codes.count(own.code)
            assert own.message.startswith(f"in {count} pairs, such as 'v" if count > 1 else "'v")


def test_it_is_what_pandas_gives():
    frame = pd.DataFrame(columns(1, 60, 40, True)[0]).replace(-np.inf, np.nan).add_prefix("g")
    pd.testing.assert_frame_equal(censtau.corr(frame), frame.corr("kendall"), atol=1e-14)
    array = frame.to_numpy()
    assert np.array_equal(censtau.corr(array, axis=0), censtau.corr(array.T))


def test_row_order_monotone_maps_threads_and_counting_change_no_estimate():
    left, right = columns(2, 150, 300, False)
    first = censtau.corr(as_times(left, right), method="conditional")
    order = np.random.default_rng(3).permutation(150)
    moved = as_times(np.sinh(left[order]), np.sinh(right[order]))
    for options in ({"threads": 1}, {"threads": 5}, {"counting": "sweep"}, {"simd": "portable"}):
        assert censtau.corr(moved, method="conditional", **options).equals(first)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "conditional", "by": "arm", "counts": "count", "where": "site!=3"},
        {"method": "oakes", "weights": "count"},
        {"method": "kendall", "cluster": "site"},
        {"method": "kendall", "within": "..1"},
        {"method": "ipcw", "se": "influence", "by": "arm"},
    ],
)
def test_groups_weights_and_other_methods(options):
    frame = pd.DataFrame(columns(4, 50, 33, True)[0]).replace(-np.inf, np.nan).add_prefix("g")
    frame = frame.assign(arm=list("ab") * 25, count=np.arange(50) % 3, site=np.arange(50) % 25)
    square = censtau.corr("g*", data=frame, entries=ENTRIES, **options)
    assert_square_holds(square, censtau.matrix("g*", data=frame, **options))


def test_against_is_part_of_the_whole():
    frame = pd.DataFrame(columns(5, 40, 300, True)[0]).replace(-np.inf, np.nan).add_prefix("g")
    whole = censtau.corr(frame)
    part = censtau.corr(frame, against=["g7", "g3"])
    assert part.equals(whole.drop(["g3", "g7"])[["g7", "g3"]])
    results = censtau.matrix(["g1*", "!g1*0"], against="g3", data=frame)
    assert [r.x for r in results][:3] == ["g1", "g11", "g12"]
    assert [r.statistic for r in results] == [whole.at[r.x, "g3"] for r in results]
    assert censtau.corr(frame[["g1", "g2"]], against=frame["g9"]).equals(
        whole.loc[["g1", "g2"], ["g9"]]
    )


@pytest.mark.parametrize("method", ["bh", "by"])
def test_q_values_are_scipys(method):
    values = columns(6, 25, 40, True)[0][:, np.arange(40) % 5 < 3]
    values[:, 4] = 0
    times = list(values.T)
    square = censtau.corr(times, fdr=method)
    upper = np.triu_indices(len(times), 1)
    p, q = (square.loc[entry].to_numpy()[upper] for entry in ("p_value", "q_value"))
    tested = ~np.isnan(p)
    assert 0 < (q < 0.05).sum() < (p < 0.05).sum() and np.isnan(q[~tested]).all()
    np.testing.assert_allclose(q[tested], stats.false_discovery_control(p[tested], method=method))
    np.testing.assert_allclose(censtau.matrix(times, fdr=method).to_table()["q_value"], q)


def test_the_last_column_can_decide_the_method():
    left, right = columns(7, 30, 40, True)
    right[:5, -1] = np.inf
    assert censtau.corr(as_times(left, right)).attrs["method"] == "ipcw"
    with pytest.raises(censtau.InputError, match="'v39' is censored"):
        censtau.corr(as_times(left, right), method="kendall")


@pytest.mark.parametrize("call", [censtau.corr, censtau.matrix])
def test_a_slow_default_is_said_before_it_starts(call):
    times = as_times(*columns(8, 50, 1000, False))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(
            censtau.CenstauWarning,
            match=r"'smooth', will take some \d+ (hours|minutes).*conditional",
        ):
            call(times, threads=2)


def test_a_scikit_survival_array_is_one_time_to_be_set_against():
    rng = np.random.default_rng(1)
    genes, time, seen = rng.normal(size=(3, 40)), rng.exponential(size=40), rng.random(40) < 0.7
    packed = np.array(list(zip(seen, time, strict=True)), [("event", bool), ("time", float)])
    found, expected = (
        censtau.matrix(genes, against=y, method="oakes").statistic
        for y in (packed, censtau.Events(time, seen))
    )
    assert len(found) == 3 and np.array_equal(found, expected)
