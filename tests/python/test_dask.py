"""On worker processes of this machine, over loopback."""

import os
import signal
import sys

import censtau
import numpy as np
import pytest
from distributed import Client, LocalCluster
from helpers import shell

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
FOLLOWED = censtau.simulate(1500, censored=0.3, effect=0.3)
VISITED = censtau.simulate(200, tau=0.3, visit_gap=0.3, effect=0.3)
JOBS = {
    "replicates": lambda **on: censtau.tau(
        "x", "y", data=FOLLOWED, by="treated", replicates=4001, **on
    ),
    "refits": lambda **on: censtau.tau("x", "y", data=VISITED, se="bootstrap", replicates=19, **on),
    "cells": lambda **on: censtau.matrix(
        ["x", "y", "score"], data=VISITED, by="treated", fdr="bh", **on
    ),
    "imputed": lambda **on: censtau.tau(
        "x", "y", data=VISITED, method="imputed", imputations=3, **on
    ),
    "runs": lambda **on: censtau.study([50, 300], runs=301, methods=["kendall", "oakes"], **on),
}


def on_two_workers():
    workers = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **workers) as cluster, Client(cluster) as connected:
        connected.wait_for_workers(2, timeout=120)
        yield connected


@pytest.fixture(scope="module")
def client():
    yield from on_two_workers()


@pytest.fixture
def own_client():
    """For a test that kills a worker, which Dask does not always bring back."""
    yield from on_two_workers()


def assert_identical(spread, alone):
    assert spread.to_frame().equals(alone.to_frame())
    if isinstance(alone, censtau.Results):
        for a, b in zip(spread, alone, strict=True):
            assert a.bootstrap_distribution.tobytes() == b.bootstrap_distribution.tobytes()
            assert a.details == b.details


@pytest.mark.parametrize("job", JOBS)
def test_workers_give_what_one_process_does(job, client):
    assert_identical(JOBS[job](client=client), JOBS[job]())


@pytest.mark.parametrize("job", ["replicates", "cells", "runs"])
def test_a_worker_may_be_killed_midway(job, own_client):
    client = own_client
    killed = []

    def kill_one(done):
        if not killed:
            assert done < 1
            # One that holds finished pieces, so that they have to be computed again.
            address = max((held := client.has_what()), key=lambda worker: len(held[worker]))
            killed.append(address)
            os.kill(client.run(os.getpid, workers=[address])[address], signal.SIGKILL)

    assert_identical(JOBS[job](client=client, progress=kill_one), JOBS[job]())
    assert killed[0] not in client.nthreads()


@pytest.mark.parametrize("against", [None, ["t1", "t2", "t3"]])
def test_tiles_make_the_same_square(against, client):
    values = np.random.default_rng(1).normal(size=(90, 40))
    values[values > 2] = np.nan
    table = {f"t{k}": column for k, column in enumerate(values)}
    asked = {"data": table, "against": against, "entries": ["estimate", "se", "n"], "fdr": "by"}
    spread, alone = censtau.corr("t*", **asked, client=client), censtau.corr("t*", **asked)
    assert spread.equals(alone)
    assert spread.attrs["warnings"] == alone.attrs["warnings"] != []


def test_a_workers_error_reaches_the_caller(client):
    with pytest.raises(censtau.InputError, match="needs exact times"):
        censtau.matrix(["x", "y", "score"], data=VISITED, method="kendall", client=client)


def test_a_client_need_not_be_the_default():
    workers = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    script = (
        "import censtau, distributed\n"
        f"cluster = distributed.LocalCluster(host='127.0.0.1', **{workers})\n"
        "client = distributed.Client(cluster, set_as_default=False)\n"
        "print(censtau.study([30], runs=9, client=client)['n'][0])"
    )
    assert (
        shell(
            sys.executable, "-c", script, env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        )
        == "30\n"
    )
