"""A check on an answer where no peer can take every pair."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

Columns = dict[str, Array]


def sampled_conditional(columns: Columns) -> float:
    """From ten million random pairs."""
    i, j = np.random.default_rng(1).integers(len(columns["x_left"]), size=(2, 10**7))
    score = np.ones(len(i))
    for name in "xy":
        left, right = columns[f"{name}_left"], columns[f"{name}_right"]
        score *= (right[i] <= left[j]).astype(float) - (right[j] <= left[i])
    return float(score.sum() / np.abs(score).sum())
