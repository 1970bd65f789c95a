"""Counted rows give the answers of the repeated rows, without being repeated."""

import dataclasses

import censtau
import numpy as np
import pytest
from scipy import stats

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
ROWS = 60
EXACT = {"x": "a", "y": "b"}
FOLLOWED = {"x": "a_common:a_seen", "y": "b_common:b_seen"}
APART = {"x": "a_common:a_seen", "y": "b_own:b_own_seen"}
VISITS = {"x": "a_low..a_high", "y": "b_low..b_high"}
LIMITS = {"x": "a_below..a_limit", "y": "b"}
SERIAL = {"x": "a_common:a_seen", "y": "total:total_seen", "design": "serial"}
SERIAL_VISITS = {"x": "a_low..a_high", "y": "total_low..total_high", "design": "serial"}
INFLUENCE = {"se": "influence"}

COUNTED = [
    EXACT,
    EXACT | {"se": "none"},
    EXACT | {"by": "arm"},
    EXACT | {"strata": "site"},
    EXACT | {"measure": "rho"},
    EXACT | {"measure": "rho", "within": "..6"},
    {"x": "a", "y": "b_missing"},
    FOLLOWED | {"method": "oakes"},
    FOLLOWED | {"method": "conditional", "strata": "site"},
    VISITS | {"method": "conditional"},
    VISITS | {"method": "midpoint"},
    SERIAL | {"method": "conditional"},
    SERIAL_VISITS | {"method": "oakes"},
    SERIAL_VISITS | {"method": "oakes", "strata": "site"},
    FOLLOWED | INFLUENCE,
    FOLLOWED | INFLUENCE | {"within": "2..7"},
    FOLLOWED | INFLUENCE | {"within": "..12"},
    FOLLOWED | INFLUENCE | {"censoring": "independent"},
    FOLLOWED | INFLUENCE | {"method": "dabrowska", "measure": "rho"},
    APART | INFLUENCE,
    APART | INFLUENCE | {"censoring": "common"},
    LIMITS | INFLUENCE,
    SERIAL | INFLUENCE,
    SERIAL | INFLUENCE | {"design": "parallel"},
    {"x": "a_cut:a_cut_seen", "y": "b_common:b_seen", "design": "semicompeting"} | INFLUENCE,
    VISITS,
    FOLLOWED | {"method": "smooth"},
    SERIAL_VISITS,
]
REPEATED = [
    EXACT | {"se": "bootstrap", "replicates": 50},
    EXACT | {"within": "..6"},
    EXACT | {"weights": "weight"},
    EXACT | {"cluster": "site"},
    EXACT | {"exchangeable": True},
    FOLLOWED | {"se": "jackknife"},
    SERIAL | INFLUENCE | {"method": "km"},
]


def table(seed, most):
    """Odd seeds have times in whole units. The counts are from 0 to `most`."""
    random = np.random.default_rng(seed)
    a, b, end, own = np.round(random.gamma(4, [[1], [0.7], [1.8], [1.8]], (4, ROWS)), 2) + 1
    b += a / 3
    if seed % 2:
        a, b, end, own = np.round([a, b, end, own])
    data = {"a": a, "b": b, "b_missing": np.where(a > 7, np.nan, b)}
    for name, seen, time, until in [
        ("a_common", "a_seen", a, end),
        ("b_common", "b_seen", b, end),
        ("b_own", "b_own_seen", b, own),
        ("total", "total_seen", a + b, end + 3 * (a <= end)),
        ("a_cut", "a_cut_seen", a, np.minimum(b, end)),
    ]:
        data |= {name: np.minimum(time, until), seen: time <= until}
    for name, time in [("a", a), ("b", b), ("total", a + b)]:
        data |= {f"{name}_low": 2 * np.ceil(time / 2) - 2, f"{name}_high": 2 * np.ceil(time / 2)}
    data |= {"a_below": np.where(a < 4, -np.inf, a), "a_limit": np.maximum(a, 4)}
    data |= {"arm": np.arange(ROWS) % 2, "site": random.integers(12, size=ROWS)}
    return data | {"weight": random.uniform(1, 2, ROWS), "k": random.integers(most + 1, size=ROWS)}


def repeated(data):
    return {name: np.repeat(column, data["k"], axis=0) for name, column in data.items()}


def each(answer):
    return list(answer) if isinstance(answer, censtau.Results) else [answer]


def assert_close(mine, expected, name):
    if isinstance(mine, dict):
        assert list(mine) == list(expected)
        for key in mine:
            assert_close(mine[key], expected[key], key)
    elif isinstance(mine, float | np.ndarray):
        assert mine == pytest.approx(expected, rel=1e-7, nan_ok=True), name
    else:
        assert mine == expected, name


def assert_same(counted, plain):
    """Every field, detail and warning agrees."""
    for ours, theirs in zip(each(counted), each(plain), strict=True):
        for field in dataclasses.fields(ours):
            mine, expected = getattr(ours, field.name), getattr(theirs, field.name)
            if field.name == "warnings":
                assert list(map(str, mine)) == list(map(str, expected))
            elif field.name == "pvalue":
                assert mine == pytest.approx(expected, rel=1e-6, abs=0, nan_ok=True)
            else:
                assert_close(mine, expected, field.name)


@pytest.mark.parametrize("job", COUNTED + REPEATED, ids=str)
@pytest.mark.parametrize(("seed", "most"), [(0, 2), (1, 5), (2, 30), (3, 30)])
def test_counts_give_the_answer_of_the_repeated_rows(job, seed, most):
    data = table(seed, most)
    assert_same(censtau.tau(**job, data=data, counts="k"), censtau.tau(**job, data=repeated(data)))


@pytest.mark.parametrize("job", COUNTED, ids=str)
def test_nearly_a_billion_subjects_are_not_repeated(job):
    data = table(1, 5)
    small = each(censtau.tau(**job, data=data, counts=data["k"] * 1000))[0]
    large = each(censtau.tau(**job, data=data, counts=data["k"] * 4_000_000))[0]
    assert large.n == 4000 * small.n
    if large.method != "smooth":  # Its model grows finer with the subjects.
        assert large.statistic == pytest.approx(small.statistic, abs=1e-4)
        scaled = large.standard_error * np.sqrt(4000)
        assert scaled == pytest.approx(small.standard_error, rel=1e-3, nan_ok=True)


def test_a_two_by_two_table_has_phi_and_exact_pair_counts():
    a, b, c, d = cells = [250_010_001, 249_990_003, 199_999_997, 200_010_011]
    result = censtau.tau([0, 0, 1, 1], [0, 1, 0, 1], counts=cells)
    n = sum(cells)
    assert result.pairs == (a * d, b * c, n * (n - 1) // 2 - a * d - b * c, 0)
    phi = (a * d - b * c) / ((a + b) * (c + d) * (a + c) * (b + d)) ** 0.5
    assert result.statistic == pytest.approx(phi, rel=1e-9)
    assert result.standard_error == pytest.approx(n**-0.5, rel=1e-4)
    assert result.pvalue == pytest.approx(stats.chi2.sf((n - 1) * phi**2, 1), rel=1e-6)


@pytest.mark.parametrize("counts", [[5, 0, 0], [1, 1, 0], [3, 1, 0], [1, 1, 1], [2, 3, 2]])
@pytest.mark.parametrize(
    "job", [{}, {"measure": "rho"}, {"strata": "x"}, {"method": "ipcw"} | INFLUENCE]
)
def test_tiny_tables(counts, job):
    data = {"x": np.array([1, 2, 3]), "y": np.array([1, 3, 2]), "k": counts}
    assert_same(
        censtau.tau("x", "y", data=data, counts="k", **job),
        censtau.tau("x", "y", data=repeated(data), **job),
    )


def test_one_subject_who_differs_leaves_the_jackknife_undefined():
    result = censtau.tau([0, 0, 1], [0, 1, 1], counts=[400_000_001, 500_000_002, 1])
    assert "se_undefined" in [warning.code for warning in result.warnings]


def test_many_intervals_are_coarsened_by_the_number_of_subjects():
    random = np.random.default_rng(1)
    x, y, width = random.uniform(1, 3, (3, 400))
    data = {"x": x, "high": x + width / 3, "y": y, "k": random.integers(10, 20, size=400)}
    job = {"x": "x..high", "y": "y", "method": "oakes"}
    assert_same(censtau.tau(**job, data=data, counts="k"), censtau.tau(**job, data=repeated(data)))


@pytest.mark.parametrize("job", [VISITS, {"x": "a_low..a_high"}])
def test_the_npmle_takes_counted_rows(job):
    data = table(1, 5)
    plain = censtau.npmle(**job, data=repeated(data))
    large = censtau.npmle(**job, data=data, counts=data["k"] * 4_000_000)
    assert large["mass"] == pytest.approx(plain["mass"], abs=1e-6)
    assert large.details["n"] == 4_000_000 * plain.details["n"]


@pytest.mark.parametrize("factor", [1, 1000, 4_000_000])
def test_a_wide_square_takes_counted_rows(factor):
    random = np.random.default_rng(2)
    data = {f"t{column}": random.integers(4, size=30) for column in range(40)}
    counts = random.integers(1, 5, size=30) * factor
    square = censtau.corr(list(data), data=data, counts=counts, entries=["estimate", "n"])
    alone = censtau.tau("t3", "t30", data=data, counts=counts)
    assert square.loc["estimate"].loc["t3", "t30"] == pytest.approx(alone.statistic)
    assert np.all(square.loc["n"] == counts.sum())
