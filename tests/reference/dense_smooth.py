"""Bogaerts and Lesaffre's fit as a textbook would write it: Newton's method on a dense design.

The tests check the library against it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, special

Array = NDArray[np.float64]


@dataclass
class DenseFit:
    log_weights: Array
    aic: float
    effective_parameters: float
    tau: float
    rho: float
    tau_se: float
    rho_se: float


def components(left: Array, right: Array, grid: Array) -> Array:
    sd = 2 / 3 * (grid[1] - grid[0])
    low, high = (left[:, None] - grid) / sd, (right[:, None] - grid) / sd
    chance = np.where(
        low > 0, special.ndtr(-low) - special.ndtr(-high), special.ndtr(high) - special.ndtr(low)
    )
    return np.asarray(np.where((left == right)[:, None], np.exp(-(low**2) / 2), chance))


def roughness(sizes: tuple[int, int], penalties: tuple[float, float]) -> Array:
    dx, dy = (np.diff(np.eye(size), 3, axis=0) for size in sizes)
    return np.asarray(
        penalties[0] * np.kron(dx.T @ dx, np.eye(sizes[1]))
        + penalties[1] * np.kron(np.eye(sizes[0]), dy.T @ dy)
    )


def measures(c: Array) -> tuple[float, float, Array, Array]:
    """Tau, rho, and their derivatives by the weights."""
    f, g = (special.ndtr(np.subtract.outer(*[np.arange(k)] * 2) * 1.5 / 2**0.5) for k in c.shape)
    u, v = f @ c.sum(axis=1), g @ c.sum(axis=0)
    by_tau = 4 * (f @ c @ g.T + f.T @ c @ g)
    by_rho = 12 * (np.outer(u, v) + (f.T @ c @ v)[:, None] + (g.T @ c.T @ u)[None, :])
    return 4 * (c * (f @ c @ g.T)).sum() - 1, 12 * u @ c @ v - 3, by_tau, by_rho


def fit(x: Array, y: Array, penalty: Array, start: Array | None = None) -> DenseFit:
    """`x` and `y` are components; `penalty` is the matrix of the quadratic penalty."""
    n, sizes = len(x), (x.shape[1], y.shape[1])
    design = (x[:, :, None] * y[:, None, :]).reshape(n, -1)
    penalty = penalty + 1 / design.shape[1]  # Pins the constant, which the softmax ignores.
    if start is None:
        start = -np.add.outer(*(np.linspace(-4, 4, k) ** 2 / 2 for k in sizes)).ravel()
    a = start - start.mean()

    def objective(a: Array) -> float:
        return float(np.log(design @ special.softmax(a) + 1e-300).sum() - a @ penalty @ a / 2)

    for _ in range(200):
        c = special.softmax(a)
        scores = design * c / (design @ c)[:, None] - c
        information, slope = scores.T @ scores, scores.sum(axis=0)
        hessian = information - np.diag(slope) + np.outer(slope, c) + np.outer(c, slope)
        try:
            factor = linalg.cho_factor(hessian + penalty)
        except linalg.LinAlgError:
            factor = linalg.cho_factor(information + penalty)
        step = linalg.cho_solve(factor, slope - penalty @ a)
        if step @ (slope - penalty @ a) < 1e-8:
            break
        level = objective(a)
        while objective(a + step) < level and np.abs(step).max() > 1e-12:
            step /= 2
        a = a + step

    information = (2 * information + hessian) / 3
    covariance = linalg.inv(information + penalty)
    freedom = float((covariance * information).sum())
    tau, rho, *by_weight = measures(c.reshape(sizes))
    gradients = [c * (d.ravel() - c @ d.ravel()) for d in by_weight]
    tau_se, rho_se = (float(np.sqrt(g @ covariance @ g)) for g in gradients)
    aic = 2 * (freedom - float(np.log(design @ c).sum()))
    return DenseFit(a, aic, freedom, tau, rho, tau_se, rho_se)
