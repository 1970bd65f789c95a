"""Files that could be misread in silence: each is read as it means, or says why not."""

import datetime
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest
from helpers import SHARED, as_csv, codes, document, needs_shared, refusal, results, run, tau

EYES = "--x left_days:left_seen{0} --y right_days:right_seen{0}"
PAIR = ("--x", "x", "--y", "y")
ROWS = [["x", "y"], [1, 1], [2, 3], [3, 2], [4, 4]]


def line_of(text):
    command, file, *options = text.split()
    return command, SHARED / "cases" / file, *(option.replace("~", " ") for option in options)


@needs_shared
@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("tau one_is_no.sav " + EYES.format("=Yes"), 0.3772),
        ("tau zero_is_yes.dta " + EYES.format("=yes"), 0.3772),
        ("tau two_members.xpt --x X --y Y", 0.5128),
        ("tau chart_first.xlsx --x x --y y", 0.5128),
        ("tau sas_date_format.xpt --x A --y B --origin START", 0.5128),
        ("trend above_limit_word.csv --x yr --y v:or-below=ql", 0.3171),
        ("trend dated_trend.csv --x date --y level", -0.4684),
        ("tau recurrent_long.csv --id id --value tstop:status --x 1 --y 3 --design serial", 0.4849),
        (
            "copula long_member_covariate.csv --id id --key eye --value months:event --x left "
            "--y right --covariates severity --shared --family clayton --margins weibull",
            0.3887,
        ),
        ("trend aligned_labels.txt --x mass --y flux:det=0:below", 0.6231),
        ("trend two_tables_one_sheet.xlsx --x year --y level --by well#1", -0.621),
        (
            "aft several_event_labels.csv --covariates grade "
            "--y months:status=died~of~disease|died~of~other~cause",
            -0.687,
        ),
        (
            "aft bounds_with_type.csv --y lower..upper:type=Right:above --covariates celsius "
            "--counts count",
            -0.01386,
        ),
    ],
)
def test_a_case_gives_its_right_result(line, expected):
    assert results(*line_of(line))[0]["estimate"] == pytest.approx(expected, rel=1e-3)


@needs_shared
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("tau zero_is_yes.dta " + EYES.format(""), "labels 0 as 'Yes'"),
        ("npmle error_cells.xlsx --x l..r", "row 1, column 'r': '#VALUE!'"),
        ("tau formulas_not_calculated.xlsx " + EYES.format(""), "never saved"),
        ("tau spaced_label_shift.txt --x mass --y flux", "label with a space"),
        ("trend value_with_error.txt --x mass --y flux", "a value with its error"),
        ("trend above_limit_word.csv --x yr --y v:or-below=1.2", "other side"),
        ("trend two_tables_one_sheet.xlsx --x year --y level --by well", "well#2"),
        ("tau two_members.xpt --x X --y Y --sheet third", "has no data set"),
    ],
)
def test_a_case_is_refused_with_a_way_forward(line, words):
    said = " ".join(refusal(*line_of(line)).split())
    assert words in said and "--missing" not in said


@needs_shared
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("npmle label_sets.dta --x x:Vital=Dead", "16 exact"),
        ("npmle dates_1904.xlsx --x first --origin 2010-01-01", "1527 to 2476"),
        ("tau excel_swapped_dates.xlsx --x a --y b --origin o", "[dates_swapped]"),
        ("tau stray_quote.csv --x a --y b", "[cell_spans_rows]"),
        ("tau two_members.xpt --x X --y Y", "40 rows"),
    ],
)
def test_a_case_says_how_it_was_read(line, words):
    done = run(*line_of(line))
    assert done.returncode == 0 and words in done.stderr


def workbook(path, edit=lambda book: None, rewrite=lambda name, text: (name, text)):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    edit(book)
    book.save(plain := path / "plain.xlsx")
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path / "book.xlsx", "w") as copy:
        for name in source.namelist():
            copy.writestr(*rewrite(name, source.read(name).decode()))
    return path / "book.xlsx"


def with_notes_first(book):
    book.create_sheet("Notes", 0).append(["Collected in 2020", "by the clinic"])


def outside_xl(name, text):
    return name.replace("xl/", "book/"), text.replace("xl/", "book/")


def with_cached_copies(name, text):
    return name, text.replace("<is><t>x</t></is>", "<v>x</v><is><t>x</t></is>").replace(
        '<c r="A1" t="s"><v>0</v></c>', '<c r="A1" t="inlineStr"><v>x</v><is><t>x</t></is></c>'
    )


@pytest.mark.parametrize(
    "changes",
    [{"edit": with_notes_first}, {"rewrite": outside_xl}, {"rewrite": with_cached_copies}],
    ids=["notes first", "outside xl", "cached copies"],
)
def test_a_workbooks_table_is_found(changes, tmp_path):
    [result] = results("tau", workbook(tmp_path, **changes), *PAIR)
    assert result["estimate"] == pytest.approx(2 / 3)


@pytest.mark.parametrize("column", [1, 2, 3])
def test_a_cell_that_is_merged_downwards_holds_for_its_rows(column, tmp_path):
    def merge(book):
        book.active.insert_cols(column)
        for row, text in ((1, "arm"), (2, "a"), (4, "b")):
            book.active.cell(row, column, text)
        for row in (2, 4):
            book.active.merge_cells(None, row, column, row + 1, column)

    groups = results("tau", workbook(tmp_path, merge), *PAIR, "--by", "arm")
    assert [(group["group"], group["n"]) for group in groups] == [("a", 2), ("b", 2)]


def test_dates_of_either_kind_in_one_column_are_not_doubted_if_days_pass_12(tmp_path):
    def dated(book):
        days = ["25/01/2020", datetime.date(2020, 2, 20), datetime.date(2020, 3, 2), "26/03/2020"]
        for row, day in enumerate(days):
            book.active.cell(row + 2, 1, day)

    answer = document("npmle", workbook(tmp_path, dated), "--x", "x", "--origin", "2020-01-01")
    assert len(answer["results"]) == 4 and not answer["warnings"]


def test_a_transport_file_gives_each_data_set_and_is_refused_if_cut_short(tmp_path):
    parts = []
    for name, sign in (("FIRST", 1), ("SECOND", -1)):
        frame = pd.DataFrame({"x": [1.0, 2, 3, 4], "y": [sign * y for y in (1.0, 3, 2, 4)]})
        pyreadstat.write_xport(frame, tmp_path / "one.xpt", table_name=name)
        parts.append((tmp_path / "one.xpt").read_bytes())
    both = parts[0] + parts[1][240:]
    for choice, sign in (([], 1), (["--sheet", "second"], -1), (["--sheet", "2"], -1)):
        [result] = results("tau", "-", *PAIR, *choice, stdin=both)
        assert (result["n"], result["estimate"]) == (4, pytest.approx(sign * 2 / 3))
    assert "cut short" in refusal("tau", "-", *PAIR, stdin=parts[0][:-30])


def test_a_label_that_names_no_answer_is_warned_of(tmp_path):
    frame = pd.DataFrame({"x": range(1, 9), "y": range(1, 9), "seen": [1, 2, 2, 3, 2, 1, 2, 2]})
    labels = {"seen": {1: "No", 2: "Yes", 3: "Refused"}}
    pyreadstat.write_sav(frame, path := tmp_path / "f.sav", variable_value_labels=labels)
    job = ("tau", path, "--x", "x:seen=Yes", "--y", "y")
    assert "--missing seen=3" in " ".join(run(*job).stderr.split())
    [result] = results(*job, "--missing", "seen=3")
    assert result["n"] == 7 and "possible_missing_code" not in codes(result)
    assert results("tau", path, *PAIR, "--where", "seen=yes")[0]["n"] == 5


def test_each_of_several_event_values_must_occur():
    text = as_csv(x=[1, 2, 3, 4], s=["a", "b", "c", "a|b"], y=[1, 3, 2, 4])
    assert "'d'" in refusal("tau", "-", "--x", "x:s=a|d", "--y", "y", stdin=text)
    for value, events in (("a|c", 2), ("a|b", 1)):
        [result] = results("tau", "-", "--x", f"x:s={value}", "--y", "y", stdin=text)
        assert result["censoring"]["x"]["exact"] == events


def test_a_remark_over_two_lines_is_no_stray_quote():
    assert not tau('x,y,note\n1,1,"seen\ntwice"\n2,3,\n3,2,\n4,4,\n')["warnings"]


def test_a_pattern_ignores_case_only_if_nothing_matches_as_written():
    text = as_csv(T1=[1, 2, 3], T2=[1, 3, 2], u1=[3, 2, 1], u2=[1, 2, 3], U3=[2, 1, 3])
    for pattern, names in (("t*", ("T1", "T2")), ("u*", ("u1", "u2")), ("*,!t*,!u3", ("u1", "u2"))):
        [result] = results("matrix", "-", "--times", pattern, stdin=text)
        assert (result["x"], result["y"]) == names


def test_a_workbooks_escaped_characters_are_decoded(tmp_path):
    def with_return(name, text):
        return name, text.replace("<t>x</t>", "<t>first_x000D_time</t>")

    book = workbook(tmp_path, rewrite=with_return)
    assert results("tau", book, "--x", "first time", "--y", "y")[0]["n"] == 4


@pytest.mark.parametrize(("form", "is_date"), [("YEAR4.", True), ("QTR.", True), ("DAYS.", False)])
def test_a_sas_format_that_shows_part_of_a_date_holds_the_whole(form, is_date, tmp_path):
    frame = pd.DataFrame({"X": [20000.0, 20100, 20400]})
    pyreadstat.write_xport(frame, tmp_path / "dated.xpt", variable_format={"X": form})
    assert ("holds dates" in run("npmle", tmp_path / "dated.xpt", "--x", "X").stderr) == is_date
