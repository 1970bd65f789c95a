"""What a user would run without censtau. Each takes a case's columns and returns its answer."""

import multiprocessing

import numpy as np
from dense_smooth import Array, tau_by_aic
from scipy import stats
from threadpoolctl import threadpool_limits

Columns = dict[str, Array]


def scipy_kendall(columns: Columns) -> float:
    return float(stats.kendalltau(columns["x"], columns["y"]).statistic)


def scipy_bootstrap(columns: Columns, replicates: int) -> float:
    x, y = columns["x"], columns["y"]
    rng = np.random.default_rng(1)
    draws = (rng.integers(len(x), size=len(x)) for _ in range(replicates))
    return float(np.std([stats.kendalltau(x[d], y[d]).statistic for d in draws], ddof=1))


def sampled_conditional(columns: Columns) -> float:
    """From ten million random pairs: a check on the answer where no peer can take every pair."""
    i, j = np.random.default_rng(1).integers(len(columns["x_left"]), size=(2, 10**7))
    score = np.ones(len(i))
    for name in "xy":
        left, right = columns[f"{name}_left"], columns[f"{name}_right"]
        score *= (right[i] <= left[j]).astype(float) - (right[j] <= left[i])
    return float(score.sum() / np.abs(score).sum())


def dense_matrix(columns: Columns, cells: list[tuple[int, str, str]]) -> list[float]:
    """Each cell is a group and two times. A process a core is faster here than a threaded BLAS."""
    jobs = [
        [
            columns[f"{t}_{end}"][columns["group"] == group]
            for t in times
            for end in ("left", "right")
        ]
        for group, *times in cells
    ]
    with multiprocessing.Pool(initializer=threadpool_limits, initargs=(1,)) as pool:
        return pool.starmap(tau_by_aic, jobs, chunksize=1)
