"""Truncated tau, trends and penalised fits move the progress bar while they work."""

import time

import censtau
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")

random = np.random.default_rng(1)
entry, wait, score = random.exponential(size=(3, 600))
y = entry + wait
genes = {f"g{k}": column for k, column in enumerate(random.normal(size=(30, 600)))}
few_genes = dict(list(genes.items())[:2])
TRUNCATED = {"design": "truncated"}
JOBS = {
    "delayed entry": (censtau.tau, entry, y, TRUNCATED),
    "ipcw": (censtau.tau, entry, y, TRUNCATED | {"method": "ipcw"}),
    "both ends": (censtau.tau, entry, y, TRUNCATED | {"upper": y + score}),
    "trend": (censtau.trend, entry, y, {}),
    "one penalty": (censtau.aft, y, few_genes, {"lasso": 0.01}),
    "many terms": (censtau.aft_path, y, genes, {"lasso": [0.01, 0.005]}),
    "between visits": (censtau.tau, entry, censtau.Intervals(y, y + 0.1), TRUNCATED),
}


class SeenEnoughError(Exception):
    pass


@pytest.mark.parametrize("job", JOBS)
def test_the_bar_moves_before_the_work_is_done(job):
    call, first, second, options = JOBS[job]
    seen = []

    def watch(done):
        seen.append(done)
        if len({share for share in seen if 0.01 < share < 0.99}) == 2:
            raise SeenEnoughError
        # Reports come at most every 50 ms, so after this the very next poll makes one.
        time.sleep(0.051)

    with pytest.raises(SeenEnoughError):
        call(first, second, threads=1, progress=watch, **options)
    assert seen == sorted(seen)
