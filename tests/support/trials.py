"""Trials with a shared frailty, made without the library's simulator."""

import numpy as np

CLOSING, ACCRUAL = 36, 12
FRAILTIES = {
    "gamma": lambda random, n: random.gamma(2, 0.5, n),
    "strong gamma": lambda random, n: random.gamma(1, 1, n),
    "log-normal": lambda random, n: np.exp(0.8 * random.normal(size=n)),
    "two-point": lambda random, n: random.choice([0.5, 2], n),
    "none": lambda random, n: np.ones(n),
}


def survival_times(random, n, frailty="gamma", shape=1.0):
    """Progression-free and overall. A third die first, and progression takes about 6 months."""
    risk = FRAILTIES[frailty](random, n)
    progression, death, after = (
        scale * (random.exponential(size=n) / risk) ** (1 / shape)
        for scale in (7.5, 7.5 * 2 ** (1 / shape), 10)
    )
    return np.minimum(progression, death), np.where(death < progression, death, progression + after)


def trial(random, n, scans=2, deaths="interval", **law):
    """A death with no progression seen is an `interval` from the last scan, or `exact`."""
    free, overall = survival_times(random, n, **law)
    end = CLOSING - ACCRUAL * random.random(n)
    last, died = np.minimum(overall, end), overall <= end
    if scans:
        found = scans * np.ceil(free / scans)
        seen = found < last
        left = np.where(seen, found - scans, scans * np.floor(last / scans))
        right = np.where(seen, found, np.where(died, last, np.inf))
        left = np.where(~seen & died & (deaths == "exact"), last, left)
    else:
        left, right = np.minimum(free, end), np.where(free <= end, free, np.inf)
    return {
        "x_left": left,
        "x_right": right,
        "y_left": last,
        "y_right": np.where(died, last, np.inf),
    }


def true_tau(high=np.inf, **law):
    """From random pairs of a large cohort."""
    free, overall = np.minimum(survival_times(np.random.default_rng(0), 2_000_000, **law), high)
    signs = np.sign(np.diff(free)) * np.sign(np.diff(overall))
    return signs.sum() / np.abs(signs).sum()
