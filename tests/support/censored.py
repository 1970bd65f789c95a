"""Small cohorts for the definitions in tests/reference/pairwise.py."""

import censtau
import numpy as np
from pairwise import Time

KINDS = ["exact", "below", "right", "any"]


def censor(values, kind, random, step=0):
    """With a step, values and ends are on a grid, and so often equal."""
    n = len(values)
    limits, widths = np.median(values) + random.normal(size=n), 0.1 + random.random(n)
    if step:
        values, limits, widths = (step * np.ceil(own / step) for own in (values, limits, widths))
    how = random.integers(4, size=n) if kind == "any" else np.full(n, KINDS.index(kind))
    below, above = (how == 1) & (values < limits), (how == 2) & (values > limits)
    left = np.select([below, above, how == 3], [-np.inf, limits, values - widths], values)
    return Time(left, np.select([below, above], [limits, np.inf], values), kind == "below")


def given(time):
    strict = time.strict & (time.left < time.right)
    return censtau.Intervals(time.left, time.right, right_strict=strict)


def codes(result):
    return [warning.code for warning in result.warnings]
