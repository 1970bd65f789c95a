"""Runs censtau and its peers on the same data, and fails if their answers differ."""

import argparse
import sys
from pathlib import Path

import floors
from comparisons import COMPARISONS
from matplotlib import rc_context
from matplotlib.figure import Figure
from measure import Row

HEADER = "| job | censtau | peer | its time | ratio | peak memory | growth | 2 threads |\n"
HEADER += "|---" * 8 + "|"


def times(factor: float | None) -> str:
    return "" if factor is None else f"{factor:,.0f}x" if factor >= 100 else f"{factor:.1f}x"


def agrees(row: Row) -> bool:
    return abs(row.difference) <= row.tolerance


def has_peer(row: Row) -> bool:
    """A past release is no peer, and its ratios have a table of their own."""
    return bool(row.peer) and not row.peer.startswith("release")


def line(row: Row, with_peer: bool) -> str:
    ours = row.ours
    peer = [row.peer, f"{row.peer_seconds:.4g} s", times(row.peer_seconds / ours.seconds)]
    if not agrees(row):
        peer[2] = f"ANSWERS DIFFER by {row.difference:.3g}"
    cells = [row.job, f"{ours.seconds:.3g} s", *(peer if with_peer else [""] * 3)]
    peak = f"{ours.peak_bytes / 1e6:,.0f} MB" if ours.peak_bytes else ""
    cells += [peak, times(ours.growth), times(ours.speedup)]
    return f"| {' | '.join(cells)} |"


def plot(rows: list[Row], path: Path) -> None:
    figure = Figure(figsize=(12, 1 + 0.3 * len(rows)), layout="constrained")
    axes = figure.subplots()
    ratios = [row.peer_seconds / row.ours.seconds for row in rows]
    bars = axes.barh(range(len(rows)), [ratio - 1 for ratio in ratios], left=1)
    labels = [f"{times(ratio)} {row.peer}" for ratio, row in zip(ratios, rows, strict=True)]
    axes.bar_label(bars, labels, padding=3, fontsize=8)
    axes.set_yticks(range(len(rows)), [row.job for row in rows], fontsize=8)
    # The margins leave room for the labels, also of a job in which the peer is the faster.
    limits = (1 if min(ratios) >= 1 else min(ratios) / 500, 20_000 * max(ratios))
    axes.set(xscale="log", xlim=limits, xlabel="the peer's time over censtau's")
    axes.invert_yaxis()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "censtau"}):
        figure.savefig(path, metadata={"Date": None})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", choices=["cpu", "cuda"], default="cpu")
    parser.add_argument("--only", choices=COMPARISONS, nargs="+", default=list(COMPARISONS))
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="also draw the ratios")
    arguments = parser.parse_args()
    print(HEADER)
    rows = []
    for name in arguments.only:
        for row in COMPARISONS[name](arguments.backend):
            print(line(row, has_peer(row)), flush=True)
            rows.append(row)
    if beside_release := [row for row in rows if row.peer and not has_peer(row)]:
        print("", HEADER, *(line(row, True) for row in beside_release), sep="\n")
    if arguments.backend == "cpu":
        floors.report({row.floor: row.ours.seconds for row in rows if row.floor})
    if arguments.plot:
        plot([row for row in rows if has_peer(row)], arguments.plot)
    return 0 if all(map(agrees, rows)) else 1


if __name__ == "__main__":
    sys.exit(main())
