"""The callback comes at most every 50 ms, so these look at what is reported, and not at when."""

import censtau
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")


def reported(**call):
    seen = []
    censtau.tau("x", "y", threads=1, progress=seen.append, **call)
    assert seen == sorted(seen)
    return seen


def test_one_smooth_fit_of_gaps_reports_from_within():
    cohort = censtau.simulate(10_000, design="serial", visit_gap=0.3)
    seen = reported(data=cohort, design="serial")
    assert any(0.3 < done < 0.9 for done in seen)


def test_an_adjusted_estimate_is_not_done_before_its_refits_are():
    cohort = censtau.simulate(6000, visit_gap=0.3, effect=0.3)
    seen = reported(data=cohort, adjust=["treated", "score"])
    assert any(0.4 < done < 0.9 for done in seen)
    assert sum(done > 0.999 for done in seen) <= 2
