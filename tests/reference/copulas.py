"""A copula model's likelihood from the copula's distribution function alone."""

import numpy as np
from scipy import special, stats

NODES, WEIGHTS = np.polynomial.legendre.leggauss(200)


def elliptical(u, v, conditional):
    """The integral over the first probability, with nodes that crowd towards 0."""
    share = (NODES[:, None] + 1) / 2
    return u * (WEIGHTS / 2 @ (4 * share**3 * conditional(u * share**4, v)))


def gaussian(u, v, rho):
    def conditional(p, q):
        return special.ndtr((special.ndtri(q) - rho * special.ndtri(p)) / np.sqrt(1 - rho**2))

    return elliptical(u, v, conditional)


def student(u, v, rho):
    def conditional(p, q):
        x, y = special.stdtrit(4, p), special.stdtrit(4, q)
        return special.stdtr(5, (y - rho * x) / np.sqrt((4 + x**2) * (1 - rho**2) / 5))

    return elliptical(u, v, conditional)


FAMILIES = {
    "clayton": lambda u, v, t: (u**-t + v**-t - 1) ** (-1 / t),
    "gumbel": lambda u, v, t: np.exp(-(((-np.log(u)) ** t + (-np.log(v)) ** t) ** (1 / t))),
    "joe": lambda u, v, t: 1 - (1 - (1 - (1 - u) ** t) * (1 - (1 - v) ** t)) ** (1 / t),
    "frank": lambda u, v, t: -np.log1p(np.expm1(-t * u) * np.expm1(-t * v) / np.expm1(-t)) / t,
    "gaussian": gaussian,
    "student": student,
}
MARGINS = {
    "weibull": lambda eta: np.exp(-np.exp(eta)),
    "loglogistic": lambda eta: special.expit(-eta),
    "lognormal": lambda eta: stats.norm.sf(eta),
}


def copula(family, u, v, theta):
    name, _, turn = family.partition("-")

    def plain(p, q):
        inside = FAMILIES[name](*np.clip([p, q], 1e-15, 1 - 1e-15), theta)
        return np.where((p % 1 == 0) | (q % 1 == 0), p * q, inside)

    if turn == "180":
        return u + v - 1 + plain(1 - u, 1 - v)
    return v - plain(1 - u, v) if turn == "90" else u - plain(u, 1 - v) if turn else plain(u, v)


def tau(family, theta, cells=400):
    u, v = (own.ravel() for own in np.meshgrid(*[np.linspace(0, 1, cells + 1)] * 2))
    c = copula(family, u, v, theta).reshape(cells + 1, -1)
    middle = (c[1:, 1:] + c[1:, :-1] + c[:-1, 1:] + c[:-1, :-1]) / 4
    return 4 * np.sum(middle * np.diff(np.diff(c, axis=0), axis=1)) - 1


def log_likelihoods(family, theta, survivals, ends, entry=0.0):
    """Each subject's. An exact time is the limit of a short interval."""
    at, width = [], 1.0
    for survival, (left, right) in zip(survivals, ends, strict=True):
        half = np.where(left == right, 2e-4 * np.maximum(left, 0), 0)
        at.append([survival(np.maximum(left - half, entry)), survival(right + half)])
        width = width * np.where(left == right, 2 * half, 1)
    if family not in ("gaussian", "student"):
        # In doubles, a difference over two short intervals in a tail is mostly rounding.
        at = np.array(at, np.longdouble)
    chance = sum(
        (-1) ** (i + j) * copula(family, at[0][i], at[1][j], theta) for i in (0, 1) for j in (0, 1)
    )
    entered = (survival(entry + np.zeros(len(width))) for survival in survivals)
    return np.log(chance / width / copula(family, *entered, theta)).astype(float)
