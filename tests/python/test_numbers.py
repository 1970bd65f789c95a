"""The package gives the command line's numbers, whatever holds the columns."""

import ctypes
import math

import censtau
import numpy as np
import pandas as pd
import polars as pl
import pytest
from censtau import _abi
from helpers import ROOT, document, shell, simulated
from jobs import JOBS, VISITED, cohort_for, flags

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")


def plain(value):
    return None if isinstance(value, float) and not math.isfinite(value) else value


@pytest.mark.parametrize(("command", "scenario", "options"), JOBS, ids=range(len(JOBS)))
def test_every_estimator_matches_the_command_line(command, scenario, options, tmp_path):
    file = [] if command == "study" else [cohort_for(scenario, tmp_path / "cohort.csv")]
    expected = document(command, *file, *flags(options))
    data = {"data": pl.read_csv(file[0], null_values="NA")} if file else {}
    answer = getattr(censtau, command.replace("-", "_"))(**options, **data)
    rows = answer.to_frame().to_dict("records")
    for ours, theirs in zip(rows, expected["results"], strict=True):
        if isinstance(theirs.get("warnings"), list):
            theirs["warnings"] = ";".join(warning["code"] for warning in theirs["warnings"])
        theirs = theirs.get("details", {}) | theirs
        assert {name: plain(value) for name, value in ours.items()} == {n: theirs[n] for n in ours}
    if "group_tests" in expected:
        tests = answer.compare_groups().to_frame().to_dict("records")
        assert tests == expected["group_tests"]["results"]
    if isinstance(answer, censtau.Result):
        details = {name: plain(value) for name, value in answer.details.items()}
        assert details == expected["results"][0]["details"]


def test_simulate_matches_the_command_line():
    text = simulated("--n", 5, "--seed", 3, "--run", 2, "--copula", "gumbel")
    cohort = censtau.simulate(5, seed=3, run=2, copula="gumbel")
    assert [float(line.split(",")[2]) for line in text.split()[1:]] == cohort["y_left"].tolist()


def test_every_kind_of_column_gives_the_same(tmp_path):
    polars = pl.read_csv(cohort_for(VISITED, tmp_path / "cohort.csv"), null_values="NA")
    lists = polars.to_dict(as_series=False)
    pandas = pd.DataFrame(lists)
    arrays = {name: np.repeat(pandas[name].to_numpy(), 2)[::2] for name in lists}
    masked = {**lists, "x_left": np.ma.array(pandas.x_left.fillna(9), mask=pandas.x_left.isna())}
    common = {"method": "oakes", "se": "bootstrap", "replicates": 20}
    answers = [
        censtau.tau("x", "y", data=data, by="arm", cluster="site", **common)
        for data in (
            polars,
            lists,
            pandas,
            pandas.convert_dtypes(),
            pandas.to_records(),
            arrays,
            masked,
        )
    ]
    for data in (polars, pandas):
        x, y = (censtau.Intervals(data[f"{t}_left"], data[f"{t}_right"]) for t in "xy")
        answers.append(censtau.tau(x, y, by=data["arm"], cluster=data["site"], **common))
    ends = pandas.x_left.fillna(-np.inf), pandas.x_right.fillna(np.inf)
    pandas["x"] = pd.arrays.IntervalArray.from_arrays(*ends)
    answers.append(censtau.tau("x", "y", data=pandas, by="arm", cluster="site", **common))
    assert len({tuple(answer.standard_error) for answer in answers}) == 1


def test_categories_keep_their_order_and_set_the_reference():
    cohort = censtau.simulate(80, effect=0.5)
    arm = np.where(cohort["treated"] == 1, "drug", "placebo")
    [expected] = censtau.aft("y", ["treated"], data=cohort)
    order = ["placebo", "unused", "drug"]
    for column, options in [
        (pd.Series(pd.Categorical(arm, order)), {}),
        (pl.Series(arm, dtype=pl.Enum(order)), {}),
        (pl.Series(arm, dtype=pl.Categorical), {"reference": {"arm": "placebo"}}),
        (arm, {"reference": {"arm": "placebo"}}),
    ]:
        [term] = censtau.aft("y", {"arm": column}, data=cohort, **options)
        assert (term.x, term.statistic) == ("arm=drug", expected.statistic)


def test_the_structs_mirror_the_header(tmp_path):
    lines = ["#include <censtau/censtau.h>"]
    for name, struct in vars(_abi).items():
        if isinstance(struct, type) and issubclass(struct, ctypes.Structure):
            own = f"censtau_{name.lower()}"
            lines.append(f'_Static_assert(sizeof({own}) == {ctypes.sizeof(struct)}, "");')
            lines += [
                f'_Static_assert(offsetof({own}, {field}) == {getattr(struct, field).offset}, "");'
                for field, _ in struct._fields_
            ]
    lines += [f'_Static_assert(CENSTAU_ENUM_{e.name} == {e.value}, "");' for e in _abi.Enumeration]
    assert len(lines) > 60
    shell("cc", "-fsyntax-only", f"-I{ROOT}/include", "-xc", "-", input="\n".join(lines))


@pytest.mark.parametrize("n", [5, 30, 1023, 1026, 2101])
def test_the_jackknife_of_untied_times_matches_the_definition(n):
    x, noise = np.random.default_rng(n).normal(size=(2, n))
    y = x + 2 * noise
    scores = (np.sign(x[:, None] - x) * np.sign(y[:, None] - y)).sum(axis=1)
    left_out = (scores.sum() - 2 * scores) / ((n - 1) * (n - 2))
    fit = censtau.tau(x, y)
    assert fit.pairs.concordant - fit.pairs.discordant == scores.sum() / 2
    assert fit.standard_error == pytest.approx(np.sqrt((n - 1) * left_out.var()), rel=1e-10)
