"""The NPMLE by plain EM, and Kang and Kim's imputation as a loop."""

from typing import Any

import numpy as np
from peers import Array, Columns
from weighted_peers import bootstrap_se, order, uncensored


def holders(left: Array, right: Array) -> Array:
    """Which observations (left, right] hold each right end, where mass can always be moved to."""
    points = np.unique(right)[:, None]
    return np.asarray(((left < points) | ((left == right) & (left == points))) & (points <= right))


def maximal_cliques(c: Columns) -> Array:
    """For each maximal intersection, which observations hold it: by trying every corner."""
    x, y = (holders(c[f"{t}_left"], c[f"{t}_right"]) for t in "xy")
    cliques = np.unique(
        np.logical_and(x[:, None, :], y[None, :, :]).reshape(-1, x.shape[1]), axis=0
    )
    cliques = cliques[cliques.any(axis=1)].astype(np.float32)
    inside = cliques @ cliques.T == cliques.sum(axis=1)[:, None]
    return np.asarray(cliques[inside.sum(axis=1) == 1], dtype=float)


def em(cliques: Array, gap: float, most_steps: int) -> tuple[float, float]:
    """The log-likelihood, and the bound on what it can still gain."""
    n = cliques.shape[1]
    masses = np.full(cliques.shape[0], 1 / cliques.shape[0])
    for _ in range(most_steps):
        likelihoods = masses @ cliques
        gradient = cliques @ (1 / likelihoods)
        if gradient.max() - n <= gap:
            break
        masses *= gradient / n
        masses[masses < 1e-200] = 0  # Subnormal numbers are slow.
    return float(np.log(likelihoods).sum()), float(gradient.max() - n)


def gap_ipcw(c: Columns) -> float:
    seen = c["x_event"] == 1
    first, gap, event = c["x"][seen], (c["y"] - c["x"])[seen].round(9), c["y_event"][seen]
    shorter = np.flatnonzero(event)
    g = uncensored(c["y"], c["y_event"])
    chance = g(c["y"][seen][shorter])[:, None] * g(first + gap[shorter, None] - 1e-9)
    weight = np.divide(1, chance, out=np.zeros_like(chance), where=chance > 0)
    longer = order(gap, event)[shorter] > 0
    tied = (gap[shorter, None] == gap) & (event == 1) & (shorter[:, None] < np.arange(len(gap)))
    score = np.sign(first - first[shorter, None])
    return float((weight * longer * score).sum() / (weight * (longer | tied)).sum())


def kang_kim(c: Columns, margins: dict[str, Array], imputations: int, replicates: int) -> float:
    """The pooled estimate, from fitted margins; the bootstrap is run for its cost."""
    u, v = margins["first_time"][:, None], margins["gap_time"]
    joint = np.outer(margins["first_mass"], margins["gap_mass"])
    rng = np.random.default_rng(1)
    drawn = {}
    for i in np.flatnonzero(np.isfinite(c["x_right"])):
        allowed = (c["x_left"][i] < u) & (u <= c["x_right"][i])
        chance = (joint * allowed * ((c["y_left"][i] < u + v) & (u + v <= c["y_right"][i]))).ravel()
        drawn[i] = rng.choice(chance.size, imputations, p=chance / chance.sum())
    estimates = []
    for m in range(imputations):
        data = {"x": c["x_left"].copy(), "y": np.maximum(c["y_left"], c["x_left"])}
        data |= {f"{t}_event": np.isfinite(c[f"{t}_right"]) * 1.0 for t in "xy"}
        for i, cells in drawn.items():
            first, gap = u[cells[m] // len(v), 0], v[cells[m] % len(v)]
            data["x"][i] = first
            data["y"][i] = first + gap if data["y_event"][i] else max(first, data["y"][i])
        estimates.append(gap_ipcw(data))
        if replicates:
            bootstrap_se(gap_ipcw, data, replicates)
    return float(np.mean(estimates))


def margins_of(rows: list[dict[str, Any]]) -> dict[str, Array]:
    """From the results of 'censtau npmle --design serial', where an infinite time is null."""
    return {
        f"{margin}_{field}": np.array(
            [np.inf if r[field] is None else r[field] for r in rows if r["margin"] == margin]
        )
        for margin in ("first", "gap")
        for field in ("time", "mass")
    }
