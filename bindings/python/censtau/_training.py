"""A training set that is given apart from the rows to score, as scikit-survival takes it."""

from typing import Any

import numpy as np

from ._catalogue import Options
from ._columns import as_array, find
from ._errors import InputError
from ._reading import named_columns
from ._times import Events, from_other_packages, is_survival_array


def with_training_rows(arguments: Options) -> Options:
    """If `training` is a time, its subjects follow the others as rows that are marked."""
    training, data = arguments.get("training"), arguments.get("data")
    if not isinstance(training, Events) and not is_survival_array(training):
        return arguments
    scored, training = (
        from_other_packages(time, "y", False) for time in (arguments["y"], training)
    )
    others = ("entry", "by", "weights", "cluster", "strata", "counts", "where", "origin", "id")
    if (
        not (isinstance(scored, Events) and isinstance(training, Events))
        or (scored.value, scored.competing) != (training.value, training.competing)
        or any(arguments.get(name) is not None for name in others)
    ):
        raise InputError(
            "training can be a time only if y is given in the same way, with no columns but the "
            "scores; otherwise put both sets in one table, and give the column that marks training"
        )

    def joined(field: str) -> Any:
        parts = (find(getattr(time, field), data, field) for time in (scored, training))
        return np.concatenate([as_array(*part) for part in parts])

    times = joined("time")
    rows = len(find(scored.time, data, "time")[1])
    # A training row needs no score.
    padding = np.full(len(times) - rows, np.nan)
    scores = named_columns(arguments["scores"], data, "score")
    if wrong := [name for name, values in scores.items() if len(values) != rows]:
        raise InputError(f"'{wrong[0]}' has {len(scores[wrong[0]])} values for {rows} subjects")
    return {
        **arguments,
        "data": None,
        "y": Events(times, joined("event"), scored.value, scored.competing),
        "scores": {k: np.concatenate([as_array(k, v), padding]) for k, v in scores.items()},
        "training": np.arange(len(times)) >= rows,
    }
