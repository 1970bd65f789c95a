"""Each way of writing a file gives what the clean file gives, or a message with the remedy."""

import csv
import datetime
import gzip
import io
import signal
import subprocess
import time

import pytest
from helpers import COMMAND, as_csv, codes, refusal, results, run, simulated, tau

LEFT = [0.5, None, 2.25, 3, 1200.5, 6, 7.5, 1.75]
RIGHT = [1.5, 2, 2.25, None, 1300, 7, 9, 2.5]
TIME = [3, 1.5, 4, 9.5, 12, 8, 11, 2]
EVENT = [1, 1, 0, 1, 0, 1, 1, 1]
JOB = ["--x", "x", "--y", "t:e", "--method", "conditional"]


def table(missing="NA", **changed):
    columns = {"x_left": LEFT, "x_right": RIGHT, "t": TIME, "e": EVENT} | changed
    return as_csv(**{k: [missing if v is None else v for v in c] for k, c in columns.items() if c})


def answer(text, *arguments):
    result = tau(text, *([] if "--x" in arguments else JOB), *arguments)
    return [result[key] for key in ("n", "estimate", "se", "pairs", "censoring")]


CLEAN = table()
HEADER, *BODY = CLEAN.splitlines()
SEMICOLONS = CLEAN.replace(",", ";")
QUOTED = "".join(",".join(f'"{f}"' for f in line.split(",")) + "\n" for line in CLEAN.splitlines())
FORMS = {
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "thousands": SEMICOLONS.replace(".", ",").replace("1200", "1.200").replace("1300", "1.300"),
    "quotes": QUOTED,
    "quoted decimal commas": QUOTED.replace(".", ","),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "titles": "Dental study, 2020\nExported: today,,,\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "row names": "\n".join([HEADER] + [f'"{i}",{line}' for i, line in enumerate(BODY)]),
    "unnamed row names": "\n".join(['"",' + HEADER] + [f"{i},{row}" for i, row in enumerate(BODY)]),
    "header case and spaces": CLEAN.replace(HEADER, " X Left ,X_RIGHT, T ,E\u00a0").replace(
        ",", ", "
    ),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members, padded": b"".join(
        map(gzip.compress, (CLEAN[:25].encode(), CLEAN[25:].encode()))
    )
    + bytes(70_000),
    "empty ends": table(""),
    "dots": table("."),
    "infinities": table("Inf").replace("\nInf", "\n-Inf"),
    "logical events": table(e=[["FALSE", "TRUE"][e] for e in EVENT]),
    "yes and no": table(e=[["no", "Yes"][e] for e in EVENT]),
    "labelled events": table(e=[["0:LIVING", "1:DECEASED"][e] for e in EVENT]),
    "notes over lines": table(note=['"two\nlines, ""quoted"""', '5" tall'] * 4),
}
ONE_COLUMN = ["(0.5,1.5]", "<2", "2.25", "3+", '"(1200.5, 1300]"', "(6,7]", "(7.5,9]", "(1.75,2.5]"]


@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_a_file_does_not_matter(form):
    assert answer(FORMS[form]) == answer(CLEAN)


def test_how_it_was_read_is_said_on_standard_error():
    text = gzip.compress(("Title\n" + FORMS["decimal commas"]).encode("utf-16"))
    said = run("tau", "-", *JOB, stdin=text).stderr
    for words in ("8 rows", "gzip", "UTF-16", "semicolon", "decimal commas", "header on line 2"):
        assert words in said
    assert "1 exact, 1 left-censored, 5 interval-censored, 1 right-censored; 0.5 to 1300" in said
    assert "read " not in run("tau", "-", *JOB, "--quiet", stdin=text).stderr


def test_missing_codes():
    coded = table(99).replace("\n99", "\n-999.0")
    assert answer(coded, "--missing", "99,-999") == answer(CLEAN)


def test_windows_1252_labels_and_names():
    text = table(**{"größe": ["Zoë", "José"] * 4}).encode("cp1252")
    assert [r["group"] for r in results("tau", "-", *JOB, "--by", "größe", stdin=text)] == [
        "José",
        "Zoë",
    ]


def test_censored_values_in_one_column():
    def with_x(values):
        return table(x_left=None, x_right=None, x=values)

    assert answer(with_x(ONE_COLUMN)) == answer(CLEAN)
    assert answer(with_x([v.replace("3+", ">3") for v in ONE_COLUMN])) == answer(CLEAN)
    closed = [v.replace("(", "[").replace("3+", ">=3") for v in ONE_COLUMN]
    assert answer(with_x(closed)) == answer(CLEAN, "--closed")


@pytest.mark.parametrize(
    ("name", "codes_", "value"),
    [("status", [1, 2], 2), ("CNSR", [2, 0], 0), ("state", ["alive", "Dead"], "dead")],
)
def test_other_event_codes_must_be_stated(name, codes_, value):
    text = table(e=None, **{name: [codes_[e] for e in EVENT]})
    job = ["--x", "x", "--method", "conditional", "--y"]
    assert f"TIME:{name}=" in refusal("tau", "-", *job, f"t:{name}", stdin=text)
    assert answer(text, *job, f"t:{name}={value}") == answer(CLEAN)
    assert "never has" in refusal("tau", "-", *job, f"t:{name}=7", stdin=text)


def test_all_ones_are_all_events():
    assert tau(table(e=[1] * 8), *JOB)["censoring"]["y"]["exact"] == 8


def test_a_left_end_of_zero_is_left_censoring_for_the_smooth_fit():
    text = simulated("--visit-gap", 0.4)
    zeros = text.replace("\nNA,", "\n0,")
    assert zeros != text
    assert tau(zeros)["estimate"] == tau(text)["estimate"]


def test_a_subject_with_both_ends_missing_is_counted():
    result = tau(CLEAN + "NA,NA,5,1\n", *JOB)
    assert (result["n"], result["n_omitted"]) == (8, 1)
    assert "subjects_omitted" in codes(result)


def test_tiny_times_keep_their_order():
    assert tau(as_csv(x=[1e-10, 2e-10, 1, 1 + 1e-10], y=[1, 2, 3, 4]))["estimate"] == 1


def dated(form, first=datetime.date(2001, 1, 25)):
    births = [first + datetime.timedelta(40 * i) for i in range(8)]
    columns = {"x_left": LEFT, "x_right": RIGHT, "t": TIME, "born": [0] * 8}
    return table(
        **{
            name: [
                v if v is None else (b + datetime.timedelta(4 * v)).strftime(form)
                for b, v in zip(births, values, strict=True)
            ]
            for name, values in columns.items()
        }
    )


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d%b%Y", '"%B %d, %Y"']
)
def test_dates_count_from_their_origin(form):
    assert answer(dated(form), "--origin", "born") == answer(CLEAN)
    assert "--origin" in refusal("tau", "-", *JOB, stdin=dated(form))


def test_day_and_month_are_never_guessed():
    text = as_csv(
        o=["01/01/2020"] * 3,
        x=["01/02/2020", "02/01/2020", "03/03/2020"],
        y=["2021-01-01", "2021-01-02", "2021-01-03"],
    )
    job = ["tau", "-", "--x", "x", "--y", "y", "--origin", "o"]
    assert "--date-order" in refusal(*job, stdin=text)
    taus = [
        results(*job, "--date-order", order, stdin=text)[0]["estimate"] for order in ("dmy", "mdy")
    ]
    assert taus == pytest.approx([1 / 3, 1])
    assert "century" in refusal("tau", "-", *JOB, "--origin", "born", stdin=dated("%d/%m/%y"))


def test_thousands_and_decimals_are_never_guessed():
    text = 'x,y\n"1,200",1\n900,2\n"1,500",3\n'
    assert "--decimal" in refusal("tau", "-", "--x", "x", "--y", "y", stdin=text)
    pairs = [tau(text, "--decimal", mark)["pairs"]["discordant"] for mark in ("point", "comma")]
    assert pairs == [1, 1]
    assert tau(text.replace("900", "1"), "--decimal", "comma")["pairs"]["discordant"] == 1
    assert tau(text.replace("900", "1300"), "--decimal", "point")["estimate"] == 1


def test_the_long_layout():
    rows = [f"{i},left,{t},{e},{i % 2}" for i, (t, e) in enumerate(zip(TIME, EVENT, strict=True))]
    rows += [f"{i},right,{t + i % 3},1,{i % 2}" for i, t in enumerate(TIME)][::-1]
    text = "\n".join(["id,eye,t,e,arm", *rows, "3,other,1,1,9"]) + "\n"
    layout = ["--id", "id", "--key", "eye", "--method", "oakes"]
    wide = table(y=[t + i % 3 for i, t in enumerate(TIME)])
    expected = answer(wide, "--x", "t:e", "--y", "y", "--method", "oakes")
    assert answer(text, *layout, "--x", "t:e@left", "--y", "t:e@right") == expected
    job = ["tau", "-", *layout, "--value", "t:e", "--x", "left", "--y", "right"]
    assert [r["n"] for r in results(*job, "--by", "arm", stdin=text)] == [4, 4]
    assert results(*job, stdin=text + "8,left,1,1,0\n")[0]["n_omitted"] == 1
    assert "'2' has a second row for 'left'; the first is row 3" in refusal(
        *job, stdin=text + "2,left,1,1,0\n"
    )
    assert "one value for each subject" in refusal(*job, "--by", "t", stdin=text)


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (b"PK\x03\x04\x14\x00", "workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Excel"),
        (bytes(12) + bytes.fromhex("c2ea8160b31411cf"), "SAS"),
        (b"HEADER RECORD*******LIBRARY", "SAS"),
        (b"$FL2@(#) IBM", "SPSS"),
        (b"<stata_dta><header>", "Stata"),
        (b"x,y\n1,2\x00\x01\n", "binary"),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (gzip.compress(CLEAN.encode()) + b"1,2\n", "other bytes follow the compressed data"),
        (b"x,y\n" + b"1" * 3_000_000, "limit of 1 MiB"),
        (b"x,y" + b",a" * 110_000 + b"\n", "limit of 100,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_table_is_recognised(start, words):
    assert words in refusal("tau", "-", "--x", "x", "--y", "y", stdin=start)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_of_many_blocks_keeps_its_rows_and_line_numbers(line_end):
    text = as_csv(x=range(400_000), y=range(400_000), note=['"a\nb"', "c"] * 200_000).replace(
        "\n", line_end
    )
    assert tau(text, "--se", "none")["pairs"]["concordant"] == 400_000 * 399_999 // 2
    assert "line 600002: row 400001" in refusal(
        "tau", "-", "--x", "x", "--y", "y", stdin=text + "1,one,c"
    )


def test_labels_stay_text():
    text = table(g=["=1+1", "\x1b[31mred"] * 4)
    done = run("tau", "-", *JOB, "--by", "g", stdin=text)
    assert "\x1b" not in done.stdout + done.stderr
    rows = csv.DictReader(
        io.StringIO(run("tau", "-", *JOB, "--by", "g", "--format", "csv", stdin=text).stdout)
    )
    assert [row["group"] for row in rows] == ["\\x1b[31mred", "'=1+1"]


def test_text_is_read_from_its_first_byte_to_its_last():
    rows = "RDX,y,g\n1,2,a\n2,1,a\n3,4,a"
    job = ["tau", "-", "--x", "RDX", "--y", "y", "--by", "g", "--format", "csv"]
    plain = run(*job, stdin=rows).stdout
    assert plain.splitlines()[1].startswith("a,RDX,y,parallel,kendall,3,")
    assert run(*job, "--encoding", "CP1258", stdin=rows).stdout == plain
    assert run(*job, stdin="\ufeff" * 600_000 + rows).stdout == plain


def test_an_output_file_appears_whole_or_not_at_all(tmp_path):
    path = tmp_path / "out.txt"
    assert run("tau", "-", *JOB, "--output", path, stdin=CLEAN).stdout == ""
    whole = path.read_text()
    assert whole == run("tau", "-", *JOB, stdin=CLEAN).stdout
    refusal("tau", "-", *JOB, "--output", path, stdin="x\n")
    assert [p.read_text() for p in tmp_path.iterdir()] == [whole]
    assert run("tau", "-", *JOB, "--output", tmp_path / "no/out.txt", stdin=CLEAN).returncode == 2


def test_a_closed_pipe_is_an_error():
    with subprocess.Popen(
        [COMMAND, "simulate", "--n", "200000"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as writer:
        writer.stdout.close()
        assert b"cannot write" in writer.stderr.read()
    assert writer.returncode == 1


def test_an_interrupt_stops_a_long_job_and_leaves_no_file(tmp_path):
    job = [COMMAND, "study", "--runs", "1000000", "--n", "5000", "--output", tmp_path / "out"]
    with subprocess.Popen(
        job, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as running:
        time.sleep(0.3)
        running.send_signal(signal.SIGINT)
    assert running.returncode == -signal.SIGINT
    assert list(tmp_path.iterdir()) == []
