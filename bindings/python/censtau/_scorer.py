"""The concordance index as a scorer for scikit-learn."""

from dataclasses import dataclass
from typing import Any

from ._estimators import cindex


@dataclass(frozen=True)
class ConcordanceScorer:
    options: dict[str, Any]

    def __call__(self, estimator: Any, features: Any, y: Any) -> float:
        return cindex(y, estimator.predict(features), **self.options)[0].statistic


def cindex_scorer(**options: Any) -> ConcordanceScorer:
    """Returns a function for the `scoring` of scikit-learn's searches and cross-validations.

    It gives C of the estimator's `predict`, which is taken as a risk unless `higher_is_later`.
    The options are those of `cindex`.
    """
    return ConcordanceScorer({"se": "none", **options})
