"""Detection limits, truncation and rank regression on public cohorts, beside other software."""

import pytest
from helpers import SHARED, codes, document, needs_shared, results, run

pytestmark = needs_shared
PBC = "aft pbc --y time:event --covariates age,log_albumin,log_bili,edema,log_protime"


def on_cohort(line, *more):
    command, name, *options = line.split()
    return [command, SHARED / f"data/{name}.csv", *options, *more]


def below(name):
    return f"{name}_left:or-below={name}_right"


@pytest.mark.parametrize(
    ("name", "x", "y", "counts", "tau", "slopes"),
    [
        ("iron", "year", "iron", (0, 13), -0.361111111, (-2.6, -2.5)),
        (
            "heron_lead",
            below("kidney"),
            "blood",
            (167, 19),
            0.421652422,
            (0.015364767, 0.015395407),
        ),
        ("atrazine", below("june"), "sept", (152, 64), 0.318840580, (3, 3)),
        ("tce", "pop_density", "tce", (6698, 2267), 0.145847734, (2.75, 2.75)),
    ],
)
def test_trends_have_nadas_counts_and_slopes(name, x, y, counts, tau, slopes):
    test, slope, _ = results(*on_cohort(f"trend {name} --x {x} --y {below(y)} --identity"))
    assert (test["pairs"]["concordant"], test["pairs"]["discordant"]) == counts
    assert test["estimate"] == pytest.approx(tau, abs=1e-9)
    ends = slope["details"]["slope_low"], slope["details"]["slope_high"]
    assert ends == pytest.approx(slopes, abs=1e-9)


@pytest.mark.parametrize(
    ("line", "slopes"),
    [
        (f"heron_lead --x {below('kidney')} --y {below('blood')}", (0.289736398, 0.302095559)),
        (f"tce --x pop_density --y {below('tce')}", (0.383506617, 0.383506617)),
        (
            f"atrazine --x {below('june')} --y {below('sept')} --identity --censored-x drop",
            (4, 4.142857143),
        ),
    ],
)
def test_slopes_on_the_log_scale_and_without_a_censored_x(line, slopes):
    details = results(*on_cohort(f"trend {line}"))[1]["details"]
    assert (details["slope_low"], details["slope_high"]) == pytest.approx(slopes, abs=1e-9)


def test_nine_values_with_an_interval_that_their_test_does_not_bear_out():
    _, slope, _ = results(*on_cohort("trend iron --x year --y iron"))
    assert slope["ci_high"] < 0 and slope["p_value"] > 0.05
    assert "test_and_interval_differ" in codes(slope)


@pytest.mark.parametrize(
    ("line", "pairs", "sums", "statistic", "p"),
    [
        ("quasars --y log_luminosity", 9362, (443, 622), 3.354462336, 0.186890729),
        ("aids_transfusion --y time", 20161, (1455, 1455), 3.784030839, 0.05174387),
    ],
)
def test_double_truncation_has_survtruncs_statistics(line, pairs, sums, statistic, p):
    [found] = results(*on_cohort(f"tau {line} --x lower --upper upper --design truncated"))
    taus = found["estimate"], found["details"]["tau_upper"]
    assert [pairs * tau for tau in taus] == pytest.approx(sums)
    assert (found["details"]["statistic"], found["p_value"]) == pytest.approx((statistic, p))


def test_truncation_against_a_covariate():
    line = "tau aids_transfusion --x age --y time --lower lower --upper upper --design truncated"
    assert results(*on_cohort(line))[0]["estimate"] == pytest.approx(2797 / 20161)


@pytest.mark.parametrize(("method", "pairs"), [("ipcw", 21747), ("ipcw-events", 7537)])
def test_channing_has_transurvs_pairs_and_censoring_that_follows_entry(method, pairs):
    line = f"tau channing --x entry --y time:event --design truncated --method {method}"
    [found] = results(*on_cohort(line))
    assert found["details"]["usable_pairs"] == pairs
    assert "censoring_not_independent" in codes(found)


def test_logrank_reaches_the_best_of_twelve_searches():
    found = results(*on_cohort(PBC, "--loss", "logrank"))
    assert found[0]["details"]["score_statistic"] < 0.01
    best = [-0.0256881, 1.63984, -0.574228, -0.713398, -1.84395]
    for term, value, reach in zip(found, best, [0.0011, 0.032, 0.003, 0.014, 0.032], strict=True):
        assert term["estimate"] == pytest.approx(value, abs=reach)
    [alone] = results(*on_cohort("aft pbc --y time:event --covariates log_bili --loss logrank"))
    assert alone["estimate"] == pytest.approx(-0.714635878, abs=1e-8)


def test_the_lasso_has_the_linear_programs_objectives():
    path = document(*on_cohort(PBC.replace("aft", "aft-path"), "--lasso", "0.1,0.03,0.01,0"))
    assert [point["objective"] for point in path["results"]] == pytest.approx(
        [0.2501175538, 0.1831396809, 0.1569316289, 0.1424116170], abs=1e-9
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"trend tce --x pop_density --y {below('tce')}", "Akritas"),
        ("tau heron_lead --x blood --y kidney --partial dose", "partial tau given dose"),
        (PBC.replace("aft", "aft-path"), "lambda"),
        (f"{PBC} --lasso cv", "log_bili"),
        (f"{PBC} --loss logrank", "log-rank"),
    ],
)
def test_each_has_a_report_with_a_figure(line, words, tmp_path):
    done = run(*on_cohort(line, "--report", tmp_path / "page.html"))
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "page.html").read_text()
    assert "<svg" in page and words in page and "nan" not in page.replace("nant", "")
