"""Matrices of many columns, as Python's call, beside R's cor.fk."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from measure import Measured, Row, in_r, package, timed
from peers import Array

PEERS_COLUMNS = 300


def correlated(columns: int, n: int) -> Array:
    """A time in each row."""
    rng = np.random.default_rng(1)
    return np.asarray(rng.normal(size=(columns, n)) + rng.normal(size=n))


def many_columns(backend: str) -> Iterator[Row]:
    censtau = package()
    for columns, n in ((2000, 100), (2000, 500), (300, 4000)):
        values = correlated(columns, n)
        some = min(columns, PEERS_COLUMNS)
        seconds, mean = in_r("cor_fk_matrix", {f"v{k}": v for k, v in enumerate(values[:some])})
        seconds *= columns * (columns - 1) / (some * (some - 1))
        peer = "R pcaPP" + f", {some} timed" * (some < columns)
        corr = partial(censtau.corr, backend=backend, threads=1)
        jobs = {f"{columns:,} exact columns, n = {n:,}": partial(corr, values, axis=1)}
        if n < 1000:
            jobs["with jackknife errors"] = partial(
                corr, values, axis=1, entries=["estimate", "se"]
            )
        for job, call in jobs.items():
            ours, square = timed(call)
            difference = square.to_numpy()[:some, :some].mean() - mean
            yield Row(job, Measured(ours, 0, None), peer, seconds, difference, 1e-12)
        limit = np.quantile(values, 0.3)
        seen = [
            censtau.Intervals(np.where(v < limit, -np.inf, v), np.maximum(v, limit)) for v in values
        ]
        ours, square = timed(partial(corr, seen, method="conditional"))
        check = censtau.tau(seen[0], seen[-1], method="conditional").statistic
        job = "with 30% non-detects, by conditional"
        yield Row(
            job, Measured(ours, 0, None), f"{peer}, exact", seconds, square.iloc[0, -1] - check
        )


def widest(backend: str) -> Iterator[Row]:
    """In a process of its own, whose whole peak counts."""
    line = ["time", "-f", "%M", sys.executable, __file__, backend]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    measured = Measured(float(done.stdout), 1024 * float(done.stderr.split()[-1]), None)
    yield Row("20,000 exact columns, n = 200, whose result is 3,200 MB", measured)


if __name__ == "__main__":
    once = partial(package().corr, correlated(20_000, 200), axis=1, backend=sys.argv[1], threads=1)
    print(timed(lambda: once().shape)[0])
