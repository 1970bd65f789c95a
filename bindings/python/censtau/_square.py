"""The labelled matrices of `corr`, computed here or tile by tile on a Dask client's workers."""

from dataclasses import dataclass
from importlib.util import find_spec
from math import isqrt
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from . import _native, _spread
from ._catalogue import Options
from ._cohort import Cohort
from ._columns import Array
from ._errors import CenstauWarning, announce
from ._presenter import presenting
from ._table import Table, merged_warnings

if TYPE_CHECKING:
    from distributed import Client

Arrays = dict[str, Array]
"""By entry."""


@dataclass(frozen=True)
class Tiling:
    """A group's matrix cut into tiles; of a symmetric one, those that reach above the diagonal."""

    cohort: Cohort
    group: int
    entries: list[str]
    shape: tuple[int, int]
    side: int

    def tiles(self) -> list[tuple[slice, slice]]:
        rows, columns = self.shape
        return [
            (slice(r, min(r + self.side, rows)), slice(c, min(c + self.side, columns)))
            for r in range(0, rows, self.side)
            for c in range(0 if self.cohort.against else r, columns, self.side)
        ]


def some_tiles(
    tiling: Tiling, options: Options, first: int, count: int
) -> list[tuple[Arrays, Table]]:
    filled = []
    with tiling.cohort.opened() as data:
        for rows, columns in tiling.tiles()[first : first + count]:
            shape = (rows.stop - rows.start, columns.stop - columns.start)
            arrays = {entry: np.empty(shape) for entry in tiling.entries}
            place = (tiling.group, rows.start, columns.start)
            filled.append((arrays, _native.fill_tile(data, options, place, arrays)))
    return filled


def added_up(findings: list[Table]) -> Table:
    """As one tile of the whole would have them."""
    with presenting() as presenter:
        for found in findings:
            presenter.add_findings(found.warnings, {})
        return Table({}, tuple(merged_warnings(presenter)), findings[0].details)


def by_tiles(
    cohort: Cohort, group: int, options: Options, client: "Client", arrays: Arrays
) -> Table:
    rows, columns = next(iter(arrays.values())).shape
    tasks = _spread.TASKS_A_THREAD * max(1, sum(client.nthreads().values()))
    side = min(2048, max(1, isqrt(rows * columns // tasks // 2)))
    tiling = Tiling(cohort, group, list(arrays), (rows, columns), side)
    tiles = tiling.tiles()
    parts = _spread.in_ranges(client, some_tiles, tiling, options, range(len(tiles)))
    filled = [own for part in parts for own in part]
    for (down, across), (values, _) in zip(tiles, filled, strict=True):
        for entry, whole in arrays.items():
            whole[down, across] = values[entry]
            if not cohort.against:
                whole[across, down] = values[entry].T
    return added_up([found for _, found in filled])


def spread_group(
    cohort: Cohort, group: int, options: Options, client: "Client", arrays: Arrays, fdr: str
) -> Table:
    """No tile has all the p-values, so the q-values are made once the tiles are together."""
    asked = {entry: own for entry, own in arrays.items() if entry != "q_value"}
    if "q_value" not in arrays:
        return by_tiles(cohort, group, options, client, asked)
    found = by_tiles(
        cohort, group, options, client, asked := {"p_value": arrays["q_value"]} | asked
    )
    arrays["q_value"][:] = asked["p_value"]
    _native.to_q_values(fdr, arrays["q_value"], not cohort.against)
    return found


def labelled(values: Array, levels: dict[str, list[str]], columns: list[str], found: Table) -> Any:
    """`levels` are those of the rows, the outermost first."""
    values = values.reshape(-1, len(columns))
    if find_spec("pandas") is None:
        grids = np.meshgrid(*levels.values(), indexing="ij")
        labels = {name: grid.ravel() for name, grid in zip(levels, grids, strict=True)}
        return Table(
            labels | dict(zip(columns, values.T, strict=True)), found.warnings, found.details
        )
    import pandas

    nested = len(levels) > 1
    index = (
        pandas.MultiIndex.from_product(list(levels.values()), names=list(levels))
        if nested
        else pandas.Index(levels["time"])
    )
    frame = pandas.DataFrame(values, index, pandas.Index(columns), copy=False)
    frame.attrs.update(found.details.items())
    frame.attrs["warnings"] = [str(warning) for warning in found.warnings]
    return frame


def square_of(cohort: Cohort, options: Options, client: "Client | None") -> Any:
    warned: list[CenstauWarning] = []
    with cohort.opened() as data:
        plan = cast(
            Table, _native.estimate_opened("corr-plan", data, {**options, "progress": None})
        )
        announce(plan.warnings, depth=3)
        groups = plan["group"].tolist() if plan else []
        entries = str(plan.details["entries"]).split(",")
        shape = int(plan.details["rows"]), int(plan.details["columns"])
        values = np.empty((max(1, len(groups)), len(entries), *shape))
        for group, own in enumerate(values):
            arrays = dict(zip(entries, own, strict=True))
            if client is None:
                found = _native.fill_tile(data, options, (group, 0, 0), arrays)
            else:
                found = spread_group(
                    cohort, group, options, client, arrays, str(plan.details["fdr"])
                )
            where = f"{groups[group]}: " if groups else ""
            warned += [CenstauWarning(w.code, where + w.message, w.parts) for w in found.warnings]
    announce(warned, depth=3)
    names = [time.name for time in cohort.times]
    levels = {"group": groups} if groups else {}
    levels |= {"entry": entries} if len(entries) > 1 else {}
    levels["time"] = names[: shape[0]]
    return labelled(values, levels, names[-shape[1] :], Table({}, tuple(warned), found.details))
