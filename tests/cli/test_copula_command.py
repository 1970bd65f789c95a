import pytest
from helpers import document, refusal, run, simulated

CALL = ("copula", "-", "--x", "x", "--y", "y")


@pytest.fixture(scope="module")
def text():
    return simulated("--effect", 0.4, "--censored", 0.3)


def test_results_have_terms_and_the_object_its_log_likelihood(text):
    whole = document(*CALL, "--covariates", "score", "--x-covariates", "treated", stdin=text)
    assert [own["term"] for own in whole["results"]] == [
        "tau",
        "score in x",
        "treated in x",
        "score in y",
    ]
    assert whole["log_likelihood"] == whole["results"][0]["details"]["log_likelihood"] < 0


def test_the_table_ranks_the_families_and_the_report_checks_the_fit(text, tmp_path):
    table = run(*CALL, "--by", "treated", "--report", tmp_path / "fit.html", stdin=text).stdout
    assert table.count("joe-180") >= 2 and "Are the groups equal?" in table
    assert (tmp_path / "fit.html").read_text().count('dashes" stroke="#0072b2') == 1
    assert (tmp_path / "fit.html").read_text().count('dashes" stroke="#d55e00') == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--shift",), "needs shared"),
        (("--shared", "--x-covariates", "score"), "as many covariates"),
        (("--family", "normal"), "must be one of"),
        (("--covariates", "treated", "--where", "treated=1"), "is constant"),
        (("--x", "score", "--margins", "weibull"), "not after 0"),
    ],
)
def test_what_cannot_be_fitted_is_named(text, options, words):
    call = [word for word in CALL if "--x" not in options or word not in ("--x", "x")]
    assert words in refusal(*call, *options, stdin=text)
