"""Tables of counts, and the default for a million right-censored pairs, beside a past release."""

import math
from collections.abc import Iterator
from typing import Any

from measure import Row
from release import PAIR, beside, simulated


def estimate_and_log_error(answer: Any) -> list[float]:
    [result] = answer["results"]
    return [result["estimate"], math.log(result["se"])]


def counted_rows(backend: str) -> Iterator[Row]:
    # The release repeats the rows, so the total is one that it can hold.
    rows = [(k % 7, k % 7 + k % 5, int(k % 4 > 0)) for k in range(50)]
    lines = (f"{x},{y},{seen},{x + 2},{y + 2},40000\n" for x, y, seen in rows)
    table = ("x,y,seen,x_end,y_end,k\n" + "".join(lines)).encode()
    for method, x, y in [
        ("kendall", "x", "y"),
        ("conditional", "x..x_end", "y..y_end"),
        ("ipcw", "x", "y:seen"),
    ]:
        line = ["--x", x, "--y", y, "--method", method, "--counts", "k"]
        job = f"{method}, 50 rows that count 2,000,000"
        yield beside(job, table, ["tau", *line], backend, 1e-6, estimate_and_log_error)
    table = simulated("--n 1000000 --censored 0.3")
    job = "ipcw with its interval, n = 1,000,000, from a file"
    yield beside(job, table, ["tau", *PAIR], backend, 1e-6, estimate_and_log_error)
