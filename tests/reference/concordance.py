"""The concordance index by its definition, with a matrix of every pair of subjects."""

import numpy as np


def chance_of_observation(time, is_event, entry, weights):
    """Returns G as a function of t: the mass at risk over n S(t-), or 0 where that is undefined."""

    def at_risk(t):
        return weights[(entry < t) & (time >= t)].sum()

    def chance(t):
        surviving = weights.sum()
        for s in np.unique(time[is_event & (time < t) & (weights > 0)]):
            surviving *= 1 - weights[is_event & (time == s)].sum() / at_risk(s)
        return at_risk(t) / surviving if surviving > 1e-12 else 0

    return chance


def pair_masses(
    left,
    right,
    *,
    closed=False,
    entry=None,
    competing=None,
    strata=None,
    weights=None,
    training=None,
    uno=False,
    start=-np.inf,
    horizon=np.inf,
):
    """Element (i, j) is the mass of the pair in which i has the event and j is its control."""
    n = len(left)
    entry = np.full(n, -np.inf) if entry is None else entry
    competing = np.zeros(n, bool) if competing is None else competing
    strata = np.zeros(n) if strata is None else strata
    weights = (np.ones(n) if weights is None else weights) * (left >= start)
    scored = weights if training is None else weights * ~training
    reference = weights if training is None else weights * training
    has_event = (left == right) | competing
    inverse = np.ones(n)
    for i in np.flatnonzero(has_event & uno):
        chance = chance_of_observation(left, has_event, entry, reference * (strata == strata[i]))
        inverse[i] = 1 / chance(left[i]) if chance(left[i]) > 0 else 0

    masses = np.zeros((n, n))
    for i in np.flatnonzero(np.isfinite(right) & (right <= horizon)):
        outlasts = np.where(has_event | closed, left > right[i], left >= right[i])
        at_risk = outlasts & (entry < right[i])
        had_other_cause = competing & (left <= right[i])
        partners = at_risk * inverse[i] + had_other_cause * inverse
        masses[i] = scored[i] * inverse[i] * scored * partners * (strata == strata[i])
    return masses


def index(masses, score, clusters=None):
    """Returns C, each unit's influence on it, and the concordant, discordant and tied masses."""
    signs = np.sign(score[:, None] - score[None, :])
    d = (masses * signs).sum() / masses.sum()
    terms = masses * (signs - d)
    influence = (terms.sum(axis=0) + terms.sum(axis=1)) / (2 * masses.sum())
    if clusters is not None:
        influence = np.bincount(clusters, influence)
    return (1 + d) / 2, influence, [masses[signs == sign].sum() for sign in (1, -1, 0)]
