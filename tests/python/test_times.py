"""Python reads a time as the command does."""

import csv
import io

import censtau
import numpy as np
import pytest
from helpers import run

TEXT = """\
level,visit,days,status,vital,code,cnsr,Age Left,t,t_left,t_right,word
<1,"(0,2]",5,1,1:DECEASED,2,0,1,1,0,2,a
1,"(1,3]",8,0,0:LIVING,1,1,2,2,1,3,b
2.5,"[2,4)",12,yes,1:DECEASED,2,0,3,3,2,4,a
<=2,"(4,NA)",20,TRUE,1:DECEASED,2,0,4,4,4,5,b
>7,"(5,6]",21,no,0:LIVING,0,1,5,5,5,6,a
12+,9,30,1,1:DECEASED,2,0,6,6,8,9,a
NA,"(3,9]",31,1,1:DECEASED,2,0,7,7,3,9,a
>=3,"(6,7]",40,0,0:LIVING,1,1,8,8,6,7,b
"""
ROWS = list(csv.DictReader(io.StringIO(TEXT)))
DATA = {name: [row[name] for row in ROWS] for name in ROWS[0]}


def by_command(time):
    options = ["--method", "oakes", "--format", "csv", "--quiet"]
    return run("tau", "-", "--x", time, "--y", "age_left", *options, stdin=TEXT)


@pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
@pytest.mark.parametrize(
    "time",
    [
        "level",
        "visit",
        "days:status",
        "days:vital",
        "days:code=2",
        "days:cnsr=0",
        "days:word=A",
        "DAYS : Status",
        "t_left..t_right",
        "t..t",
    ],
)
def test_both_take_it(time):
    [row] = csv.DictReader(io.StringIO(by_command(time).stdout))
    result = censtau.tau(time, "age_left", data=DATA, method="oakes")
    assert (result.statistic, result.n) == (float(row["estimate"]), int(row["n"]))
    assert result.standard_error == float(row["se"])


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ("word", "row 1, column 'word': 'a' is not a number, nor a censored value"),
        ("days:code", "row 1, column 'code': '2' is not 1 (event) or 0 (censored)"),
        ("days:code=9", "the column 'code' never has the event value '9'"),
        ("level:status", "row 1, column 'level'"),
        ("days:nothing", "no column 'nothing'"),
    ],
)
def test_both_refuse_it(time, cause):
    assert cause in by_command(time).stderr
    with pytest.raises(censtau.InputError) as refused:
        censtau.tau(time, "age_left", data=DATA)
    assert cause in str(refused.value)


@pytest.mark.parametrize(
    ("time", "code"), [("days:cnsr", "event_or_censoring"), ("t", "ambiguous_time")]
)
def test_a_doubtful_reading_stops_the_command_and_draws_a_warning(time, code):
    with pytest.warns(censtau.CenstauWarning) as caught:
        result = censtau.tau(time, "age_left", data=DATA, method="oakes")
    assert result.warnings[0].code == caught[0].message.code == code
    assert caught[0].filename == __file__
    assert result.warnings[0].message in by_command(time).stderr


def test_a_limit_may_stand_among_numbers():
    scores = censtau.concordance(["<1", 1, 2.5, None], np.arange(4))
    assert scores[0].tolist() == [0, 1, 1, 2]
