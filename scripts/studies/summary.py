"""The table that leads the calibration page, from the first table under each of its headings."""

import re
from pathlib import Path

from lab import Lab, Table

PAGE = Path(__file__).parents[2] / "docs/simulation.md"
FIGURES = ("bias", "coverage", "type I error")
# Its cells are the type I error and the coverage, in percent.
IN_PERCENT = "Detection limits and truncation"


def figures_of(title: str, rows: list[list[str]]) -> dict[str, list[float]]:
    found: dict[str, list[float]] = {name: [] for name in FIGURES}
    for row in rows[2:]:
        for column, cell in zip(rows[0], row, strict=True):
            if column in found and cell:
                found[column].append(float(cell))
            elif pair := re.match(r"(-?\d+\.\d+), (\d+\.\d+)", cell):
                first, unit = ("type I error", 100) if title == IN_PERCENT else ("bias", 1)
                found[first].append(float(pair[1]) / unit)
                found["coverage"].append(float(pair[2]) / unit)
    return found


def summary(_: Lab | None = None) -> Table:
    yield ["study", "settings", "largest bias", "coverage", "largest type I error"]
    sections = re.split(r"^##+ (.*)\n", PAGE.read_text().replace("**", ""), flags=re.MULTILINE)
    for title, text in zip(sections[1::2], sections[2::2], strict=True):
        table = re.search(r"(^\|.*\n)+", text, re.MULTILINE)
        lines = table[0].splitlines() if table else []
        rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
        bias, coverage, errors = figures_of(title, rows).values()
        if coverage:
            anchor = re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            yield [
                f"[{title}](#{anchor})",
                str(len(coverage)),
                f"{max(map(abs, bias)):.3f}" if bias else "",
                f"{min(coverage):.3f} to {max(coverage):.3f}",
                f"{max(errors):.3f}" if errors else "",
            ]
