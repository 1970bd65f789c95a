"""The progress of the NPMLE in each design, and of imputation from it."""

import time

import censtau
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")

FIRST, GAP = np.random.default_rng(1).exponential(1, (2, 12))
SECOND = FIRST + GAP
FOLLOWED = censtau.Events(SECOND, np.arange(12) % 3 > 0)
OVERLAPPING = censtau.Intervals(0.5 * GAP, GAP + FIRST[::-1])
VISITED = censtau.Intervals(FIRST + 0.8 * GAP, 1.2 * SECOND)
IMPUTED = {"method": "imputed", "imputations": 2, "se": "none"}


@pytest.mark.parametrize(
    ("function", "times", "options", "least_stages"),
    [
        (censtau.npmle, [FOLLOWED], {}, 0),
        (censtau.npmle, [FOLLOWED], {"by": np.arange(12) % 2}, 1),
        (censtau.npmle, [OVERLAPPING], {}, 1),
        (censtau.npmle, [OVERLAPPING, VISITED], {}, 1),
        (censtau.npmle, [FIRST, FOLLOWED], {"design": "serial"}, 1),
        (censtau.npmle, [FIRST, FOLLOWED], {"design": "truncated"}, 1),
        (censtau.npmle, [FIRST, VISITED], {"design": "truncated"}, 1),
        (censtau.tau, [FIRST, FOLLOWED], IMPUTED | {"design": "serial"}, 4),
    ],
)
def test_the_bar_rises_by_stages_to_its_end(function, times, options, least_stages):
    seen = []

    def record(done):
        seen.append(done)
        # The library reports once in 50 ms at most, so outlasting that makes every poll report.
        time.sleep(0.051)

    function(*times, **options, threads=1, progress=record)
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(1)
    assert len({done for done in seen if 0 < done < 0.999}) >= least_stages
