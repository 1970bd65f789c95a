"""Tables of counts, and the default for a million right-censored pairs, beside a past release."""

from collections.abc import Iterator

from measure import Row, one_command
from release import PAIR, SECOND, released, simulated


def beside_release(job: str, table: bytes, line: list[str], backend: str, tolerance: float) -> Row:
    line = ["tau", *line, "--threads", "1"]
    ours = one_command(table, *line, "--backend", backend)
    theirs = one_command(table, *line, program=released(SECOND))
    [now], [before] = ours.answer["results"], theirs.answer["results"]
    difference = max(abs(now["estimate"] - before["estimate"]), abs(now["se"] / before["se"] - 1))
    return Row(job, ours, f"release {SECOND}", theirs.seconds, difference, tolerance)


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
        yield beside_release(job, table, line, backend, 1e-6)
    table = simulated("--n 1000000 --censored 0.3")
    job = "ipcw with its interval, n = 1,000,000, from a file"
    yield beside_release(job, table, list(PAIR), backend, 1e-6)
