"""Dabrowska's surface and its two rhos, by a plain loop over the grid."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Seen = NDArray[np.bool_]


def surface(x: Array, x_seen: Seen, y: Array, y_seen: Seen) -> Array:
    xs, ys = np.unique(x[x_seen]), np.unique(y[y_seen])
    factors = np.ones((len(xs) + 1, len(ys) + 1))
    factors[1:, 0] = [1 - np.sum(x_seen & (x == s)) / np.sum(x >= s) for s in xs]
    factors[0, 1:] = [1 - np.sum(y_seen & (y == t)) / np.sum(y >= t) for t in ys]
    for i, s in enumerate(xs, 1):
        waiting, here = x >= s, x_seen & (x == s)
        for j, t in enumerate(ys, 1):
            later, there = y >= t, y_seen & (y == t)
            r, a = np.count_nonzero(waiting & later), np.count_nonzero(here & later)
            b, c = np.count_nonzero(waiting & there), np.count_nonzero(here & there)
            if r > max(a, b):
                factors[i, j] = r * (r - a - b + c) / ((r - a) * (r - b))
    return factors.cumprod(0).cumprod(1)


def rho(masses: Array) -> float:
    p = masses / masses.sum()
    rows, columns = p.sum(1), p.sum(0)
    u, v = 2 * rows.cumsum() - rows - 1, 2 * columns.cumsum() - columns - 1
    return float(u @ p @ v / np.sqrt((rows @ u**2) * (columns @ v**2)))


def both_rhos(x: Array, x_seen: Seen, y: Array, y_seen: Seen) -> tuple[float, float]:
    """The highest-rank one, and the restricted."""
    masses = np.diff(np.diff(np.pad(surface(x, x_seen, y, y_seen), (0, 1)), axis=0), axis=1)
    return rho(masses), rho(masses[:-1, :-1])
