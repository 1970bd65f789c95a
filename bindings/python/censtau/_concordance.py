"""The score of each pair of subjects."""

from collections.abc import Callable
from typing import Any, Literal, Never

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import refuse_unknown
from ._errors import announce
from ._reading import Reader
from ._times import Time, named_time


def concordance(
    x: Time,
    y: Time,
    *,
    data: Any = None,
    backend: Literal["auto", "cpu", "cuda"] = "auto",
    device: int = 0,
    threads: int | None = None,
    simd: Literal["auto", "portable", "avx2", "avx512"] = "auto",
    progress: Callable[[float], object] | None = None,
    **unknown: Never,
) -> NDArray[np.int8]:
    """For each two subjects: 1 if concordant, -1 if discordant, 0 if tied and 2 if unordered."""
    refuse_unknown(locals())
    cohort = Reader(data).cohort([named_time(x, "x"), named_time(y, "y")], {})
    computing = {"backend": backend, "device": device, "threads": threads, "simd": simd}
    scores, data_warnings = _native.concordance(cohort, {**computing, "progress": progress})
    announce(data_warnings)
    return scores
