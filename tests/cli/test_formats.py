"""SAS, SPSS, Stata and Excel, and text in other code pages."""

import datetime
import gzip
import resource
import subprocess
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from helpers import COMMAND, codes, refusal, results, run, shell

N = 40
CALL = ("--y", "stop:status=Dead", "--origin", "start", "--covariates", "arm,age")
LABELS = {"status": {1: "Alive", 2: "Dead"}, "arm": {1: "control", 2: "drug", 3: "surgery"}}


@pytest.fixture(scope="module")
def cohort():
    random = np.random.default_rng(7)
    start = [datetime.date(2020, 1, 1) + datetime.timedelta(k) for k in range(N)]
    waits = random.integers(20, 900, N).tolist()
    return pd.DataFrame(
        {
            "start": start,
            "stop": [day + datetime.timedelta(w) for day, w in zip(start, waits, strict=True)],
            "status": random.choice([1.0, 2.0], N, p=[0.3, 0.7]),
            "arm": np.arange(N) % 3 + 1.0,
            "age": np.where(np.arange(N) % 13 == 5, np.nan, random.integers(40, 80, N)),
        }
    )


def in_words(cohort):
    return cohort.assign(**{name: cohort[name].map(LABELS[name]) for name in LABELS})


def fitted(file, *more, stdin=""):
    fits = results("aft", file, *CALL, *more, stdin=stdin)
    return [(fit["term"], fit["n"], fit["estimate"], fit["se"]) for fit in fits]


@pytest.fixture(scope="module")
def expected(cohort):
    plain = fitted("-", stdin=in_words(cohort).to_csv(index=False))
    assert [n for _, n, _, _ in plain] == [37] * 3
    return plain


def write_spss(cohort, path, **more):
    coded = cohort.fillna({"age": 99})
    pyreadstat.write_sav(
        coded, path, variable_value_labels=LABELS, missing_ranges={"age": [99]}, **more
    )


def write_stata(cohort, path):
    tagged = cohort.assign(age=[a if a == a else "a" for a in cohort.age])
    whole = tagged.astype({"status": "int32", "arm": "int32"})
    pyreadstat.write_dta(
        whole, path, variable_value_labels=LABELS, missing_user_values={"age": ["a"]}
    )


def write_old_stata(cohort, path):
    typed = in_words(cohort).astype({name: "category" for name in LABELS})
    dated = typed.astype({"start": "datetime64[s]", "stop": "datetime64[s]"})
    dated.to_stata(
        path, version=114, write_index=False, convert_dates={"start": "td", "stop": "tc"}
    )


def write_sas(cohort, path):
    in_words(cohort).to_csv(text := path.with_name("sas.csv"), index=False)
    read = f"read.csv('{text}', colClasses = c(start = 'Date', stop = 'Date'))"
    shell("Rscript", "-e", f"haven::write_sas({read}, '{path}')")


def write_workbook(cohort, path):
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["Nothing here"])
    sheet = book.create_sheet("Trial data")
    sheet.append(["A title above the table"])
    sheet.append([])
    sheet.append(list(cohort))
    for *cells, age in in_words(cohort).itertuples(index=False):
        sheet.append([*cells, age if age == age else "#N/A"])
    book.active.sheet_state = "hidden"
    book.active = 1
    book.save(path)


WRITERS = {
    "sav": write_spss,
    "zsav": lambda cohort, path: write_spss(cohort, path, compress=True),
    "dta": write_stata,
    "old.dta": write_old_stata,
    "sas7bdat": write_sas,
    "xpt": lambda cohort, path: pyreadstat.write_xport(in_words(cohort), path),
    "xlsx": write_workbook,
}


@pytest.fixture(scope="module", params=WRITERS)
def file(request, cohort, tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / f"cohort.{request.param}"
    WRITERS[request.param](cohort, path)
    return path


def test_it_gives_the_numbers_of_its_text(file, expected):
    assert fitted(file) == expected


def test_it_is_known_by_its_bytes_also_in_a_pipe(file, expected):
    assert fitted("-", stdin=file.read_bytes()) == expected
    assert fitted("-", stdin=gzip.compress(file.read_bytes())) == expected


def test_damage_gives_an_answer_or_a_refusal(file, tmp_path):
    random = np.random.default_rng(8)
    statuses = set()
    for trial in range(30):
        damaged = np.frombuffer(file.read_bytes(), np.uint8).copy()
        damaged[random.integers(0, len(damaged), 4)] = random.integers(0, 256, 4)
        (tmp_path / file.name).write_bytes(damaged[: None if trial % 3 else len(damaged) // 3])
        statuses.add(run("aft", tmp_path / file.name, *CALL, "--se", "none").returncode)
    assert 2 in statuses and statuses <= {0, 2}


def test_a_labelled_value_can_be_named_by_its_number_or_its_label(cohort, tmp_path):
    write_spss(cohort, path := tmp_path / "cohort.sav")
    times = ("--x", "stop:status=2", "--y", "stop", "--origin", "start", "--method", "oakes")
    for value in ("2", "drug"):
        [fit] = results("tau", path, *times, "--where", f"arm={value}", "--by", "arm")
        assert (fit["group"], fit["n"]) == ("drug", 13)


def test_a_sheet_is_chosen_by_name_or_number(cohort, expected, tmp_path):
    write_workbook(cohort, path := tmp_path / "book.xlsx")
    assert fitted(path, "--sheet", "trial data") == fitted(path, "--sheet", "2") == expected
    assert "no column" in refusal("aft", path, *CALL, "--sheet", "Notes")
    assert "Notes, Trial data" in refusal("aft", path, *CALL, "--sheet", "3")


def test_a_formula_without_a_value_is_not_taken_as_missing(tmp_path):
    book = openpyxl.Workbook()
    for row in (["x", "y"], [1, 2], [2, "=A3*2"], [3, 1]):
        book.active.append(row)
    book.save(path := tmp_path / "book.xlsx")
    assert "never saved" in refusal("tau", path, "--x", "x", "--y", "y")


def test_a_plain_zip_is_named_as_one(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "cohort.zip", "w") as archive:
        archive.writestr("cohort.csv", "x,y\n1,2\n")
    assert "unpack it" in refusal("tau", path, "--x", "x", "--y", "y")


def grouped(*labels):
    rows = [b"%d,%d,%s\n" % (k, k * 7 % 5, label) for label in labels for k in range(4)]
    return results(
        "tau", "-", "--x", "x", "--y", "y", "--by", "g", stdin=b"".join([b"x,y,g\n", *rows])
    )


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1252", ["Malmö", "Zürich"]),
        ("cp1251", ["женщины", "мужчины", "контрольная группа"]),
        ("shift_jis", ["女性", "男性", "プラセボ群"]),
        ("cp1253", ["άνδρες", "γυναίκες", "ομάδα ελέγχου"]),
    ],
)
def test_another_code_page_is_found_and_said(encoding, labels):
    fits = grouped(*(label.encode(encoding) for label in labels))
    assert {fit["group"] for fit in fits} == set(labels)
    assert "encoding_guessed" in codes(fits[0])


def test_a_stray_byte_does_not_garble_the_other_rows():
    fits = grouped("Zürich".encode(), "Genève".encode(), b"Li\xe8ge")
    assert {fit["group"] for fit in fits} == {"Zürich", "Genève", "Liège"}


def test_input_that_outgrows_memory_is_refused_as_it_is_read(tmp_path):
    block = gzip.compress(b"1,2\n" * 2**22)
    (path := tmp_path / "large.csv.gz").write_bytes(gzip.compress(b"x,y\n") + block * 400)
    done = subprocess.run(
        [COMMAND, "tau", path, "--x", "x", "--y", "y", "--backend", "cpu"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode in (1, 2) and "what has been read of" in done.stderr
