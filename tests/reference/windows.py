"""Windows, Dabrowska's surface and Brown's scores, straight from their definitions.

A time is its values and whether each is an event; a window is a low and a high end for each time.
"""

from itertools import combinations

import numpy as np

WHOLE = (-np.inf, np.inf)


def uncensored(time, seen, weights, at):
    """The reverse Kaplan-Meier estimate of P(C >= at)."""
    chance = 1.0
    for end in np.unique(time[~seen & (time < at)]):
        leaving = weights[~seen & (time == end)].sum()
        chance *= 1 - leaving / (leaving + weights[time > end].sum())
    return chance


def compare(time, seen, i, j, bounds):
    """The sign of j's time less i's, and how long each must be followed for the window to say so.

    None if it cannot order them."""
    low, high = bounds
    flipped = (time[j], not seen[j]) < (time[i], not seen[i])
    first, later = (j, i) if flipped else (i, j)
    if not seen[first] or time[first] > high or time[later] < low:
        return None
    tied = seen[later] and time[later] == time[first]
    needed = time[first], max(time[first], low)
    return (0 if tied else -1 if flipped else 1), needed[::-1] if flipped else needed


def weighted_tau(x, y, weights, window, chance):
    """`chance` takes the two subjects and their needs in x and y; 0 leaves the pair out."""
    score = usable = 0.0
    for i, j in combinations(range(len(weights)), 2):
        in_x, in_y = compare(*x, i, j, window[0]), compare(*y, i, j, window[1])
        if in_x and in_y and (seen := chance((i, j), in_x[1], in_y[1])) > 0:
            score += in_x[0] * in_y[0] * weights[i] * weights[j] / seen
            usable += weights[i] * weights[j] / seen
    return score / usable


def independent(x, y, weights, window):
    def chance(_, for_x, for_y):
        return np.prod(
            [uncensored(*x, weights, at) for at in for_x]
            + [uncensored(*y, weights, at) for at in for_y]
        )

    return weighted_tau(x, y, weights, window, chance)


def common(x, y, weights, window):
    larger = np.maximum(x[0], y[0]), x[1] & y[1]

    def chance(_, for_x, for_y):
        return np.prod([uncensored(*larger, weights, at) for at in np.maximum(for_x, for_y)])

    return weighted_tau(x, y, weights, window, chance)


def general(x, y, weights, window):
    """Upper ends only. An event leaves the risk set before a censoring at its time."""
    reversed_ = [(time - 1e-6 * seen, ~seen) for time, seen in (x, y)]
    ends_x, ends_y, chances = surface(*reversed_, weights)

    def chance(_, for_x, for_y):
        return chances[np.sum(ends_x < for_x[0]), np.sum(ends_y < for_y[0])] ** 2

    return weighted_tau(x, y, weights, window, chance)


def semicompeting(x, y, weights, window):
    def chance(_, for_x, for_y):
        return (max(for_x) <= min(for_y)) * np.prod([uncensored(*y, weights, at) for at in for_y])

    return weighted_tau(x, y, weights, window, chance)


def serial(x, total, weights, window):
    def chance(pair, _, for_gap):
        firsts = x[0][list(pair)]
        if not x[1][list(pair)].all() or firsts.max() > window[0][1]:
            return 0
        return np.prod([uncensored(*total, weights, at) for at in firsts + for_gap])

    return weighted_tau(x, (total[0] - x[0], total[1]), weights, window, chance)


def surface(x, y, weights):
    """The event times, and the surface after each number of them."""
    ends = [np.unique(time[seen]) for time, seen in (x, y)]
    factors = np.ones([len(own) + 1 for own in ends])
    for axis, (time, seen) in enumerate((x, y)):
        for k, end in enumerate(ends[axis], 1):
            hazard = weights[seen & (time == end)].sum() / weights[time >= end].sum()
            factors[(k, 0) if axis == 0 else (0, k)] = 1 - hazard
    for row, s in enumerate(ends[0], 1):
        for column, t in enumerate(ends[1], 1):
            risk = (x[0] >= s) & (y[0] >= t)
            in_x, in_y = risk & x[1] & (x[0] == s), risk & y[1] & (y[0] == t)
            r, neither, not_x, not_y = (
                weights[risk & some].sum() for some in (True, ~in_x & ~in_y, ~in_x, ~in_y)
            )
            if not_x * not_y > 0:
                factors[row, column] = r * neither / (not_x * not_y)
    return *ends, factors.cumprod(0).cumprod(1)


def masses(x, y, weights, window, strict):
    """With all below the window in the first row and column, and all beyond it in the last."""
    *ends, survival = surface(x, y, weights)
    kept = []
    for own, (low, high) in zip(ends, window, strict=True):
        last = np.sum(own < high if strict else own <= high)
        kept.append([0, *range(np.sum(own < low), last + 1)])
    return np.diff(np.diff(np.pad(survival[np.ix_(*kept)], (0, 1)), axis=0), axis=1)


def signs(count):
    return np.sign(np.subtract.outer(np.arange(count), np.arange(count)))


def surface_tau(x, y, weights, window):
    """For times without ties."""
    p = masses(x, y, weights, window, strict=False)
    a, b = map(signs, p.shape)
    return np.sum(p * (a @ p @ b.T)) / np.sum(p * (abs(a) @ p @ abs(b)))


def surface_rho(x, y, weights, window, restricted):
    p = masses(x, y, weights, window, strict=True)
    p = p[1:-1, 1:-1] / p[1:-1, 1:-1].sum() if restricted else p
    rows, columns = p.sum(1), p.sum(0)
    u, v = signs(len(rows)) @ rows, signs(len(columns)) @ columns
    return np.clip(u @ p @ v / np.sqrt((rows @ u**2) * (columns @ v**2)), -1, 1)


def expected_orders(left, right, places, mass):
    """P(i after j) - P(i before j), where a margin has `mass` at the ascending `places`."""
    exact = (left == right)[:, None]
    allowed = ((left[:, None] < places) | exact & (left[:, None] == places)) & (
        places <= right[:, None]
    )
    given = allowed * mass / (allowed @ mass)[:, None]
    return given @ signs(len(mass)) @ given.T
