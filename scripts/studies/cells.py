"""A cell of the grid, the aims that it is judged by, and the summary of many."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

AIMS = {"misses": 0.08, "rejects": 0.07, "rejects_strongly": 0.003}


@dataclass(frozen=True)
class Cell:
    analysis: str
    regime: str
    association: float
    runs: int
    refusal: str = ""
    bias: float = math.nan
    # These four are the shares of runs that do so; the first three, with no warning.
    misses: float = math.nan
    rejects: float = math.nan
    rejects_strongly: float = math.nan
    excludes_estimate: float = 0
    warned: float = math.nan
    commonest_warning: str = ""
    # Whether over a tenth of runs are warned, though all the runs together would meet the aims.
    needlessly_warned: bool = False

    def exceeds_aim(self, errors: float) -> bool:
        """Whether it is past an aim by more than so many Monte Carlo errors."""
        return self.excludes_estimate > 0 or any(
            getattr(self, name) > aim + errors * math.sqrt(aim * (1 - aim) / self.runs)
            for name, aim in AIMS.items()
            # Only tau's p-values go into false discovery rates.
            if name != "rejects_strongly" or self.analysis.startswith("tau")
        )

    def is_sound(self) -> bool:
        return not self.exceeds_aim(errors=2)

    def __str__(self) -> str:
        figures = [self.bias, self.misses, self.rejects, self.rejects_strongly, self.warned]
        shown = [f"{figure:z.3f}" for figure in figures] + [self.commonest_warning]
        verdict = "FAILS" if not self.is_sound() else "needless" if self.needlessly_warned else ""
        place = [self.analysis, self.regime, f"{self.association:g}", str(self.runs)]
        return " | ".join([*place, *([self.refusal] if self.refusal else shown), verdict])


def family_of(analysis: str) -> str:
    first, *rest = analysis.split()
    return f"`tau`, {rest[0]}" if first == "tau" else f"`{first.removesuffix('-predict')}`"


def pooled(cells: list[Cell], name: str) -> str:
    known = [cell for cell in cells if not math.isnan(getattr(cell, name))]
    share = sum(cell.runs * getattr(cell, name) for cell in known)
    return (
        f"{share / sum(cell.runs for cell in known):.{2 if 'strongly' in name else 1}%}"
        if share
        else ""
    )


def summary(cells: list[Cell]) -> Iterator[str]:
    """The table of docs/simulation.md, and then the cells that fail."""
    families = defaultdict(list)
    for cell in cells:
        if not cell.refusal:
            families[family_of(cell.analysis)].append(cell)
    yield "| analysis | cells | fail | misses | p < 0.05 | p < 0.001 | needlessly warned |"
    yield "|---" * 7 + "|"
    for family, family_cells in families.items():
        # Warned runs count as no error, so cells that are mostly warned would flatter the shares.
        quiet = [cell for cell in family_cells if cell.warned < 0.1]
        counts = len(family_cells), sum(not cell.is_sound() for cell in family_cells)
        shares = (pooled(quiet, name) for name in AIMS)
        needless = sum(cell.needlessly_warned for cell in family_cells)
        yield "| " + " | ".join(map(str, (family, *counts, *shares, needless))) + " |"
    yield from (str(cell) for cell in cells if not cell.is_sound())
