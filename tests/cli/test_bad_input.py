import pytest
from helpers import as_csv, codes, refusal, results, run, tau

XY = ["tau", "-", "--x", "x", "--y", "y"]
GOOD = as_csv(x=[1, 2, 3, 4, 5], y=[2, 1, 4, 3, 5])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x_left,x_right,y\n1,2,1\n\n5,4,2\n", ["line 4", "row 2", "'x'", "5 is above", "end 4"]),
        ("x,y\n1,2\n3,four\n", ["line 3", "row 2", "'y'", "'four' is not a number"]),
        ("x,y\n1,2\n3,1e999\n", ["row 2", "'1e999'"]),
        ("x,y\n1,2\nInf,4\n", ["row 2", "'x'", "inf"]),
        ("", ["is empty"]),
        ("x,y\n", ["no rows"]),
        ("x,y\n1,2\n", ["at least 2 subjects"]),
        ("x,y\n1,2\n3\n", ["line 3", "1 field,"]),
        ('x,y\n1,2\n"3,4\n', ["line 3", "quote"]),
        ("x,x,y\n1,2,3\n", ["two columns named 'x'"]),
        ("x,x_left,x_right,y\n1,2,3,4\n", ["both a column and the stem"]),
        ("x_left,y\n1,2\n", ["no column 'x_right'"]),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, words):
    message = refusal(*XY, stdin=text)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("time", "nearest"),
    [("tooht", "tooth"), ("tooth_left..toth_right", "tooth_right"), ("days:evnt", "event")],
)
def test_an_unknown_column_gets_a_suggestion(time, nearest):
    text = "tooth_left,tooth_right,days,event\n1,2,3,1\n"
    assert f"did you mean '{nearest}'" in refusal(
        "tau", "-", "--x", time, "--y", "days", stdin=text
    )


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (["--method", "okes"], "did you mean 'oakes'"),
        (["--level", "95"], "between 0 and 1"),
        (["--replicates", "-5"], "whole number"),
        (["--replicates", "1"], "from 2"),
        (["--method", "oakes", "--measure", "rho"], "smooth"),
        (["--se", "delta"], "smooth"),
        (["--grid", "2"], "--grid must be from 6 to 160"),
        (["--by", "z"], "no column 'z'"),
        (["--bogus"], "--bogus"),
    ],
)
def test_a_bad_option_is_refused(arguments, word):
    assert word in refusal(*XY, *arguments, stdin=GOOD)


def test_a_missing_file_or_command_is_refused():
    assert "cannot open" in refusal("tau", "no/such.csv", "--x", "x", "--y", "y")
    assert "did you mean 'matrix'" in refusal("matirx")
    assert "no command" in refusal()


@pytest.mark.parametrize("method", ["smooth", "oakes", "conditional", "midpoint"])
def test_everything_censored_is_null_with_the_cause(method):
    text = as_csv(t=[1, 2, 3], e=[0, 0, 0], y=[3, 1, 2])
    result = tau(text, "--x", "t:e", "--y", "y", "--method", method)
    assert [result[key] for key in ("estimate", "se", "ci_low", "p_value")] == [None] * 4
    assert "'t:e' is right-censored for every subject" in result["warnings"][0]["message"]


def test_no_comparable_pair_though_each_time_has_an_order():
    text = as_csv(x_left=[0, 1, 0], x_right=[1, 2, 2], y_left=[0, 0, 1], y_right=[1, 1, 2])
    result = tau(text, "--method", "oakes")
    assert result["estimate"] is None
    assert codes(result) == ["no_comparable_pairs"]
    by_likelihood = tau(text)
    assert by_likelihood["ci_low"] < -0.5 < 0.5 < by_likelihood["ci_high"]


def test_one_bad_cell_does_not_lose_the_others():
    text = as_csv(a=[1, 2, 3, 4, 5, 6], b=[2, 1, 4, 3, 6, 5], c=[7] * 6, g=[*"mmmmm", "f"])
    job = ["matrix", "-", "--times", "a,b,c", "--by", "g"]
    cells = results(*job, stdin=text)
    assert [cell["estimate"] for cell in cells] == [None, None, None, 0.6, None, None]
    assert codes(cells[0]) == ["too_few_subjects"]
    assert "'c' is the same for every subject" in cells[4]["warnings"][0]["message"]
    table = run(*job, stdin=text)
    assert table.returncode == 0
    assert "nan" not in table.stdout.lower()
    assert "m: a x c" in table.stderr
