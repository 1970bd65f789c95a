import html
import re
import shutil
import subprocess

import pytest
from helpers import as_columns, as_csv, document, run, simulated

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
HOSTILE = "<img src=x onerror=alert(1)>"
JOBS = {
    "tau --x x --y y --se bootstrap --replicates 100 --seed 7": [
        "contours",
        "cross ratio",
        "bootstrap replicates",
    ],
    "matrix --times x,y,score --method oakes": [
        "blue is positive",
        "95% intervals",
        "Read with care",
    ],
    "aft --y y --covariates treated,score": ["time ratio", "no effect"],
    "local --x x --y y --at-x 1": ["cross ratio given x at 1", "contours"],
}


@pytest.fixture(scope="module", params=JOBS)
def report(request, tmp_path_factory):
    cohort = as_columns(simulated("--n", 600, "--visit-gap", 0.3, "--effect", 0.3))
    path = tmp_path_factory.mktemp("report") / "report.html"
    command, *arguments = request.param.split()
    text = as_csv(g=[HOSTILE, "b"] * 300, **cohort)
    done = run(command, "-", *arguments, "--by", "g", "--report", path, stdin=text)
    assert done.returncode == 0, done.stderr
    return request.param, path, done.stdout


def test_a_report_has_its_figures_the_results_and_the_means_to_repeat_them(report):
    job, path, table = report
    page = html.unescape(path.read_text())
    expected = [
        *JOBS[job],
        *re.findall(r"-?\d+\.\d+", table),
        "<table",
        f"censtau {document('devices')['version']} with seed {7 if '--seed' in job else 1}",
        job.split(" ", 1)[1],
    ]
    assert [words for words in expected if words not in page] == []


def test_a_report_needs_no_network_and_runs_nothing(report):
    page = report[1].read_text()
    assert not re.search(r"<(script|img|link|iframe)|https?:|url\(|\b(nan|inf)\b", page)
    assert HOSTILE in html.unescape(page)


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_a_browser_draws_it(report):
    path = report[1]
    picture = path.with_suffix(".png")
    line = [
        BROWSER,
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        f"--user-data-dir={path.parent}/profile",
    ]
    line += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--screenshot={picture}",
        "--window-size=1000,1900",
        "--dump-dom",
        path.as_uri(),
    ]
    dom = subprocess.run(line, capture_output=True, text=True, check=True).stdout
    assert dom.count("<svg") == dom.count("</figcaption>") >= 1
    assert "<img" not in re.sub(r'aria-label="[^"]*"', "", dom)
    assert picture.stat().st_size > 10_000  # A blank page takes 3,000 bytes.


def page_of(tmp_path, text, *options):
    done = run(options[0], "-", *options[1:], "--report", tmp_path / "r.html", stdin=text)
    assert done.returncode == 0, done.stderr
    return html.unescape((tmp_path / "r.html").read_text())


@pytest.fixture
def closed_early():
    cohort = as_columns(simulated("--n", 200, "--closing", 0.8, "--accrual", 0.3))
    columns = {name: cohort[f"{name}_left"] for name in "xy"}
    return as_csv(**columns, **{f"{k}_seen": 1 * (cohort[f"{k}_right"] < 9) for k in "xy"})


def test_the_answer_leads_under_short_names(closed_early, tmp_path):
    job = ["tau", "--x", "x:x_seen", "--y", "y:y_seen"]
    page = page_of(tmp_path, closed_early, *job)
    [result] = document(job[0], "-", *job[1:], stdin=closed_early)["results"]
    assert "<h1>Association of x and y</h1>" in page and result["x"] == "x:x_seen"
    parts = [f"Tau is {result['estimate']:.2f} (95% CI", "Read with care", "<svg", "<table"]
    places = [page.index(part) for part in parts]
    assert places == sorted(places)


def test_the_density_is_drawn_over_the_range_of_the_data(closed_early, tmp_path):
    page = page_of(tmp_path, closed_early, "tau", "--x", "x:x_seen", "--y", "y:y_seen")
    [figure] = [part for part in page.split("<figure") if "contours" in part]
    ticks = [float(tick) for tick in re.findall(r">(-?[\d.,]+)</text>", figure)]
    assert len(ticks) > 6 and min(ticks) >= 0 and 0.5 < max(ticks) < 1


def test_every_citation_in_the_methods_has_its_reference(report):
    methods, references = report[1].read_text().split("<h2>Methods</h2>")[1].split("<ol")
    cited = set(re.findall(r"\[(\w+)\]", methods))
    assert cited and cited == {str(k + 1) for k in range(references.count("<li>"))}
