"""Figures, with matplotlib."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from ._errors import InputError

Table = Mapping[str, NDArray[Any]]
MEASURES = {"tau": "Kendall's tau", "rho": "Spearman's rho", "coefficient": "coefficient"}


class Estimate(Protocol):
    """What is drawn of a result."""

    @property
    def label(self) -> str: ...
    @property
    def group(self) -> str | None: ...
    @property
    def method(self) -> str: ...
    @property
    def measure(self) -> str: ...
    @property
    def statistic(self) -> float: ...
    @property
    def level(self) -> float: ...
    @property
    def ci_low(self) -> float: ...
    @property
    def ci_high(self) -> float: ...
    @property
    def bootstrap_distribution(self) -> NDArray[np.float64]: ...
    @property
    def warnings(self) -> Sequence[Warning]: ...
    @property
    def y(self) -> str: ...
    @property
    def details(self) -> Mapping[str, Any]: ...


def axes_for(ax: Axes | None, height: float = 4.0) -> Axes:
    return ax or pyplot.subplots(figsize=(6.4, height), layout="constrained")[1]


def plot_many(results: Sequence[Estimate], ax: Axes | None) -> Axes:
    if results[0].method == "copula":
        # Its coefficients are not on tau's scale.
        results = [result for result in results if result.measure == results[0].measure]
    ax = axes_for(ax, 1.2 + 0.25 * len(results))
    groups = list(dict.fromkeys(result.group for result in results))
    for row, result in enumerate(results):
        colour = f"C{groups.index(result.group)}"
        ax.plot([result.ci_low, result.ci_high], [row, row], color=colour)
        face = "white" if result.warnings else colour
        ax.plot(result.statistic, row, "o", color=colour, markerfacecolor=face)
    ax.axvline(0, color="0.7", zorder=0)
    ax.set_yticks(range(len(results)), [result.label for result in results])
    ax.set_ylim(len(results) - 0.5, -0.5)
    first = results[0]
    ax.set_xlabel(f"{MEASURES[first.measure]} ({first.method}), {100 * first.level:g}% interval")
    return ax


def plot_one(result: Estimate, ax: Axes | None) -> Axes:
    values = result.bootstrap_distribution
    if not np.isfinite(values).any():
        return plot_many([result], ax)
    ax = axes_for(ax)
    ax.hist(values[np.isfinite(values)], bins="auto", color="0.8")
    ax.axvline(result.statistic)
    for end in (result.ci_low, result.ci_high):
        ax.axvline(end, linestyle="--")
    ax.set(xlabel=MEASURES[result.measure], ylabel="bootstrap replicates", title=result.label)
    return ax


def split_by(table: Table, name: str) -> dict[str, NDArray[Any]]:
    """Which rows have each value of a column, if there is one."""
    labels = table.get(name, np.full(len(next(iter(table.values()))), ""))
    return {label: labels == label for label in dict.fromkeys(labels.tolist())}


def plot_trend(terms: Sequence[Estimate], observed: Table, ax: Axes | None) -> Axes:
    """A censored value is a line over all that it may be. A dashed fit is only a bound."""
    ax = axes_for(ax)
    logged = terms[0].details["scale"] == "log"
    xs, ys = (np.array([observed[f"{name}_left"], observed[f"{name}_right"]]) for name in "xy")
    ys = np.where(logged & (ys <= 0), -np.inf, ys)
    ax.set(xlabel=terms[0].details["against"], ylabel=terms[0].y)
    ax.set(yscale="log" if logged else "linear", xmargin=0.05, ymargin=0.1)
    ax.update_datalim(
        np.column_stack([np.where(np.isinf(v), v[::-1], v).ravel() for v in (xs, ys)])
    )
    ax.autoscale_view()
    ax.set_autoscale_on(False)
    exact = (xs[0] == xs[1]) & (ys[0] == ys[1])
    xs, ys = xs.clip(*ax.get_xlim()), ys.clip(*ax.get_ylim())
    along = np.array(ax.get_xlim())
    groups = split_by(observed, "group")
    for k, (slope, intercept) in enumerate(zip(terms[1::3], terms[2::3], strict=True)):
        rows = groups.get(slope.group or "", False)
        ax.plot(xs[0, rows & exact], ys[0, rows & exact], "o", color=f"C{k}", markersize=4)
        ax.plot(xs[:, rows & ~exact], ys[:, rows & ~exact], color=f"C{k}", alpha=0.3)
        bounds = [intercept.details.get(f"intercept_{end}", np.nan) for end in ("high", "low")]
        level = next((own for own in (intercept.statistic, *bounds) if np.isfinite(own)), np.nan)
        line, style = level + slope.statistic * along, "-" if level == intercept.statistic else "--"
        ax.plot(along, np.exp(line) if logged else line, style, color=f"C{k}", label=slope.group)
    if terms[0].group is not None:
        ax.legend()
    return ax


def plot_local(table: Table, ax: Axes) -> None:
    groups = split_by(table, "group")
    moving = [name for name in "xy" if len(set(table[name])) > 1]
    if len(moving) < 2:
        along = (*moving, "y")[0]
        for label, rows in groups.items():
            names = (along, "local_tau", "local_tau_low", "local_tau_high")
            draw_banded(ax, table, rows, names, label)
        ax.set(xlabel=along, ylabel="local tau")
    elif len(groups) > 1:
        raise InputError("a grid can be drawn for one group only; ask for a line, or for one group")
    else:
        drawn = ax.scatter(table["x"], table["y"], c=table["local_tau"], marker="s", cmap="RdBu_r")
        drawn.set_clim(-1, 1)
        ax.figure.colorbar(drawn, ax=ax, label="local tau")
        ax.set(xlabel="x", ylabel="y")


def draw_banded(ax: Axes, table: Table, rows: Any, names: Sequence[str], label: str) -> None:
    """`names` are those of the columns along, and of the value and its two ends."""
    at, value, low, high = (table[name][rows] for name in names)
    ax.plot(at, value, ".-", label=label)
    ax.fill_between(at, low, high, alpha=0.2)


def plot_curve(table: Table, ax: Axes) -> None:
    for label, rows in split_by(table, "group").items():
        draw_banded(ax, table, rows, ("x_high", "estimate", "ci_low", "ci_high"), label)
        if "model" in table:
            colour = ax.lines[-1].get_color()
            ax.plot(table["x_high"][rows], table["model"][rows], "--", color=colour)
    ax.axhline(0, color="0.7", zorder=0)
    ax.set(xlabel="the window's upper end", ylabel="estimate within the window")


def plot_conditional(table: Table, ax: Axes) -> None:
    """At the middle one of the times of x."""
    times = np.unique(table["x"])
    x = times[(len(times) - 1) // 2]
    for group, rows in split_by(table, "group").items():
        for side in ("after", "by"):
            names = ["y", *(f"y_after_x_{side}{end}" for end in ("", "_low", "_high"))]
            draw_banded(
                ax, table, rows & (table["x"] == x), names, f"{group} x {side} {x:g}".strip()
            )
    ax.set(xlabel="y", ylabel="share without the event", ylim=(0, 1.02))


def plot_rectangles(table: Table, ax: Axes) -> None:
    if len(split_by(table, "group")) > 1:
        raise InputError("a joint distribution can be drawn for one group only")
    ends = {}
    for name in "xy":
        both = np.array([table[f"{name}_left"], table[f"{name}_right"]])
        seen = both[np.isfinite(both)]
        margin = np.ptp(seen) / 10
        ends[name] = both.clip(seen.min() - margin, seen.max() + margin)
    for (x0, x1), (y0, y1) in zip(ends["x"].T, ends["y"].T, strict=True):
        ax.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, fill=False, color="0.7"))
    sizes = 200 * table["mass"] / table["mass"].max()
    ax.scatter(ends["x"].mean(axis=0), ends["y"].mean(axis=0), s=sizes, alpha=0.6)
    ax.set(xlabel="x", ylabel="y")


def plot_distributions(table: Table, ax: Axes) -> None:
    for group, members in split_by(table, "group").items():
        for margin, own in split_by(table, "margin").items():
            rows, label = members & own, f"{group} {margin}".strip()
            times = table["time" if "time" in table else "x_right"][rows]
            ax.step(times, np.cumsum(table["mass"][rows]), where="post", label=label)
    ax.set(xlabel="time", ylabel="share with the event", ylim=(0, 1.02))


def plot_power(table: Table, ax: Axes) -> None:
    for label, rows in split_by(table, "method").items():
        errors = 2 * table["rejection_mc"][rows]
        ax.errorbar(table["n"][rows], table["rejection"][rows], errors, marker="o", label=label)
    ax.set(xlabel="subjects", ylabel="share of runs that reject", ylim=(0, 1.02))


def plot_penalties(table: Table, ax: Axes) -> None:
    if len(split_by(table, "group")) > 1:
        raise InputError("a path can be drawn for one group only")
    order = np.argsort(table["lambda"])
    terms = [name for name in table if name.startswith("b_")]
    for name in terms:
        label = name[2:] if len(terms) <= 10 else None
        ax.plot(table["lambda"][order], table[name][order], label=label)
    for chosen in table["lambda"][table["chosen"] == 1] if "chosen" in table else ():
        ax.axvline(chosen, color="0.5", linestyle="--")
    scale = "log" if table["lambda"].min() > 0 else "linear"
    ax.set(xlabel="lambda", ylabel="standardised coefficient", xscale=scale)


def plot_table(table: Table, ax: Axes | None) -> Axes:
    kinds = [
        ({"local_tau"}, plot_local),
        ({"x_high"}, plot_curve),
        ({"y_after_x_by"}, plot_conditional),
        ({"mass", "y_left"}, plot_rectangles),
        ({"mass"}, plot_distributions),
        ({"rejection"}, plot_power),
        ({"lambda"}, plot_penalties),
    ]
    for names, draw in kinds:
        if names <= set(table):
            ax = axes_for(ax)
            draw(table, ax)
            if ax.get_legend_handles_labels()[0]:
                ax.legend()
            return ax
    raise InputError(
        "only the answers of aft_path, curve, joint, local, npmle and study have a plot"
    )
