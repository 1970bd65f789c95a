"""Truncated tau, a trend and the cross-validated lasso, as commands beside a past release."""

import io
from collections.abc import Iterator

import numpy as np
from measure import Row
from peers import Columns
from release import beside


def as_table(columns: Columns) -> bytes:
    text = io.BytesIO()
    rows = np.column_stack(list(columns.values()))
    np.savetxt(text, rows, "%.9g", ",", header=",".join(columns), comments="")
    return text.getvalue()


def in_windows(n: int) -> bytes:
    rng = np.random.default_rng(1)
    entry, wait, rest, age = rng.exponential(size=(4, n))
    return as_table({"entry": entry, "y": entry + wait, "end": entry + wait + rest, "age": age})


def with_genes(n: int, terms: int) -> bytes:
    rng = np.random.default_rng(1)
    genes = rng.normal(size=(terms, n))
    time = np.exp(genes[:10].sum(0) / 2 + rng.normal(size=n))
    end = rng.exponential(4, n)
    columns = {f"g{k}": column for k, column in enumerate(genes)}
    return as_table({"y": np.minimum(time, end), "seen": 1.0 * (time <= end), **columns})


def beside_release(backend: str) -> Iterator[Row]:
    table = in_windows(10_000)
    for job, columns in {
        "right truncation": "--x age --x-is-covariate",
        "double truncation": "--x entry",
        "double truncation against a covariate": "--x age --lower entry",
    }.items():
        line = f"tau --design truncated --y y --upper end {columns}"
        yield beside(f"{job}, n = 10,000", table, line.split(), backend, 1e-12)
    job = "trend with its interval, n = 100,000"
    yield beside(job, in_windows(100_000), ["trend", "--x", "entry", "--y", "y"], backend, 1e-9)
    line = "aft --y y:seen --lasso cv --covariates " + ",".join(f"g{k}" for k in range(3000))
    yield beside(
        "lasso by cross-validation, n = 300, p = 3,000",
        with_genes(300, 3000),
        line.split(),
        backend,
        1e-5,
    )
