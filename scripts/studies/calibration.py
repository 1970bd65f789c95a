"""How each design's default method fares against a known truth. Bold marks a missed aim."""

from collections.abc import Callable
from functools import partial
from itertools import product

from lab import LEFT_10, LEFT_75, RIGHT_75, Lab, Summary, Table

COPULAS = ("clayton", "frank", "gaussian")
SETTINGS = [("gaussian", 0.0), *product(COPULAS, (-0.6, 0.5, 0.85))]
FIGURES = ["runs", "bias", "SD", "mean SE", "most SE", "coverage", "weak"]

RESAMPLED = "--censored 0.4 --replicates 400"
VISITS = f"{LEFT_10} --censored 0.39"
# The design's options, and its runs a setting.
DESIGNS = {
    "exact": ("", 2000),
    "right": (RESAMPLED, 2000),
    "serial-right": (f"--design serial {RESAMPLED}", 500),
    "truncated": ("--design truncated --y-factor 1.2 --censored 0.4", 2000),
    "semicompeting": (f"--design semicompeting --y-factor 1.2 {RESAMPLED}", 2000),
    "interval": (VISITS, 500),
    "serial-interval": (f"--design serial {VISITS}", 500),
}
DROP_OUTS = {
    "common": "--drop-out common",
    "independent": "--drop-out independent",
    "correlated": "--drop-out general",
    **{f"common but for {share:.0%}": f"--lost-early {share}" for share in (0.01, 0.05, 0.3)},
}
SCHEDULES = {
    "one": "--visits 1 --visit-gap 1",
    "three": "--visits 3 --visit-gap 0.5",
    "three for each time": "--visits 3 --visit-gap 0.5 --drop-out independent",
    "75% right": f"--margins lognormal {RIGHT_75}",
    "75% left": f"--margins lognormal {LEFT_75}",
}


def mark(value: float, met: bool) -> str:
    return f"{value:z.3f}" if met else f"**{value:z.3f}**"


def bias_and_coverage(summary: Summary) -> str:
    bias, coverage = summary["bias"], round(summary["coverage"], 3)
    return f"{mark(bias, abs(bias) <= 0.02)}, {mark(coverage, 0.92 <= coverage <= 0.97)}"


def weak_share(summary: Summary) -> float:
    counts = dict(entry.split() for entry in (summary["warned"] or "").split("; ") if entry)
    return int(counts.get("weakly_identified", 0)) / float(summary["runs"])


def figures(summary: Summary, most_bias: float, covers: bool = True) -> list[str]:
    return [
        f"{summary['runs']:.0f}",
        mark(summary["bias"], abs(summary["bias"]) <= most_bias),
        f"{summary['sd']:z.3f}",
        f"{summary['mean_se']:z.3f}",
        mark(summary["largest_se"], summary["largest_se"] <= 1),
        mark(summary["coverage"], covers),
        f"{weak_share(summary):.0%}",
    ]


def moderate(design: str, lab: Lab) -> Table:
    options, runs = DESIGNS[design]
    yield ["copula", "tau", "truth", *FIGURES, "type I error"]
    for copula, tau in SETTINGS:
        scenario = f"--n 500 --margins lognormal {options} --copula {copula} --tau {tau}"
        [summary] = lab.study(runs if tau else 2000, scenario)
        most_bias = 0.05 if design == "serial-interval" else 0.04 if tau > 0.7 else 0.02
        yield [
            copula if tau else "independent",
            f"{tau:g}",
            f"{summary['truth']:z.3f}",
            *figures(summary, most_bias, 0.92 <= summary["coverage"] <= 0.97),
            "" if tau else mark(summary["rejection"], summary["rejection"] <= 0.065),
        ]


def heavy(lab: Lab) -> Table:
    yield ["censored", "n", "copula", "tau", *FIGURES, "type I error"]
    settings = [pair for pair in SETTINGS if pair[0] == "gaussian" or pair[1] == 0.5]
    sides = {"right": RIGHT_75, "left": LEFT_75}
    for side, n, (copula, tau) in product(sides, (100, 500), settings):
        scenario = f"--n {n} --margins lognormal {sides[side]} --copula {copula} --tau {tau}"
        [summary] = lab.study(500 if tau else 2000, scenario)
        yield [
            side,
            str(n),
            copula if tau else "independent",
            f"{tau:g}",
            *figures(summary, 1, summary["coverage"] >= 0.9),
            "" if tau else mark(summary["rejection"], summary["rejection"] <= 0.08),
        ]


def opposite(lab: Lab) -> Table:
    schedule = "--first-visit 1.45 --visit-gap 0.12 --visits 6 --y-factor 2.8"
    yield ["copula", *FIGURES]
    for copula in COPULAS:
        scenario = f"--n 2223 --margins loglogistic {schedule} --copula {copula} --tau 0.4"
        [summary] = lab.study(500, scenario)
        yield [copula, *figures(summary, 0.05, summary["coverage"] >= 0.9)]


def sparse(lab: Lab) -> Table:
    yield ["tau", "n", *FIGURES]
    for tau, (n, runs) in product((-0.4, 0.2, 0.5, 0.8), ((200, 200), (2000, 40))):
        [summary] = lab.study(runs, f"--design serial --visit-gap 0.4 --n {n} --tau {tau}")
        yield [str(tau), str(n), *figures(summary, 0.05, summary["coverage"] >= 0.9)]


def censoring(lab: Lab) -> Table:
    yield ["censoring", "copula", "bias", "SD", "coverage", "`common`", "`independent`", "SD ratio"]
    for (name, drop_out), copula in product(DROP_OUTS.items(), ("gumbel", "frank", "gaussian")):
        scenario = f"--n 400 --margins lognormal --copula {copula} {drop_out}"
        [general] = lab.study(500, f"{scenario} {RESAMPLED} --censoring general")
        special = [
            lab.study(500, f"{scenario} --censored 0.4 --se none --censoring {model}")[0]
            for model in ("common", "independent")
        ]
        ratio = general["sd"] / min(summary["sd"] for summary in special)
        yield [
            name,
            copula,
            mark(general["bias"], abs(general["bias"]) <= 0.02),
            f"{general['sd']:.3f}",
            mark(general["coverage"], 0.92 <= general["coverage"] <= 0.97),
            *(f"{summary['bias']:z.3f} ({summary['sd']:.3f})" for summary in special),
            mark(ratio, ratio <= 1.1),
        ]


def power(lab: Lab) -> Table:
    yield ["visits", "n", "copula", "tau", "runs", "`smooth`", "`oakes`"]
    for (name, schedule), n in product(SCHEDULES.items(), (100, 400)):
        weak = (0.3 if "75" in name else 0.2) * (100 / n) ** 0.5
        alternatives = product(("clayton", "gumbel", "frank"), [weak] if name != "one" else [])
        for copula, tau in [("gaussian", 0.0), *alternatives]:
            scenario = f"--n {n} {schedule} --copula {copula} --tau {tau:g} --methods smooth,oakes"
            smooth, oakes = lab.study(500 if tau else 2000, f"{scenario} --seed 21")
            ours, theirs = smooth["rejection"], oakes["rejection"]
            yield [
                name,
                str(n),
                copula if tau else "independent",
                f"{tau:g}",
                f"{smooth['runs']:.0f}",
                mark(ours, ours >= theirs - 0.02 if tau else ours <= 0.065),
                f"{theirs:.3f}",
            ]


WINDOWS = {
    "closing, 28% unseen": "--closing 1.8 --accrual 1 --within ..1.2 --replicates 400",
    "closing, 74% unseen": "--closing 0.45 --accrual 0.3 --within ..0.3 --replicates 400",
    "the same, `dabrowska`": "--closing 0.45 --accrual 0.3 --within ..0.3 --replicates 400 "
    "--methods dabrowska",
    "limits, 48% below": "--margins lognormal --limits 0.7,1,1.3 --within 1.. --replicates 400",
    "limits, 73% below": "--margins lognormal --limits 1.2,1.6 --within 1.2.. --replicates 400",
    "calendar, half after it": "--calendar 0.1:0.7:7 --missed 0.2 --within 0.1..0.7",
    "visits, 75% right": f"--margins lognormal {RIGHT_75} --within ..0.7",
    "visits, 75% left": f"--margins lognormal {LEFT_75} --within 1.4..",
    "`serial`, closing": "--design serial --closing 3 --accrual 1.5 --within ..1 --replicates 400",
    "`semicompeting`, closing": "--design semicompeting --closing 1.8 --accrual 1 --within ..1.2 "
    "--replicates 400",
}


def window(lab: Lab) -> Table:
    copulas = ("clayton", "gumbel", "frank", "gaussian")
    yield ["study", "window", "n", *copulas]
    for (name, scenario), n in product(WINDOWS.items(), (100, 500)):
        runs = [f"--n {n} --copula {copula} {scenario} --seed 17" for copula in copulas]
        cells = [bias_and_coverage(lab.study(500, run)[0]) for run in runs]
        yield [name, f"`{scenario.split('--within ')[1].split()[0]}`", str(n), *cells]


CLOSING = "--closing 1.8 --accrual 1 --within ..1.2"
# Each is just past the size from which its default error is the influence function's.
LARGE = {
    "`ipcw`": "--n 5001 --censored 0.4",
    "independent censoring": "--n 5001 --censored 0.4 --drop-out independent",
    "correlated censoring": "--n 5001 --censored 0.4 --drop-out general",
    "within a window": f"--n 5001 {CLOSING}",
    "above detection limits": "--n 5001 --margins lognormal --limits 0.7,1,1.3 --within 1..",
    "`dabrowska`, within a window": f"--n 5001 {CLOSING} --methods dabrowska",
    "`semicompeting`": "--n 5001 --design semicompeting --y-factor 1.2 --censored 0.4",
    "`serial`": "--n 2001 --design serial --censored 0.4",
    "`serial`, within a window": "--n 2001 --design serial --closing 3 --accrual 1.5 --within ..1",
    "`km`": "--n 5001 --design serial --censored 0.2 --methods km",
    "`ipcw`, ten times the size": "--n 50000 --censored 0.4",
}


def influence(lab: Lab) -> Table:
    copulas = ("gumbel", "frank")
    yield ["study", "n", *copulas]
    for name, scenario in LARGE.items():
        found = [lab.study(400, f"{scenario} --copula {copula} --seed 19")[0] for copula in copulas]
        cells = [f"{bias_and_coverage(row)}, {row['mean_se'] / row['sd']:.2f}" for row in found]
        yield [name, f"{int(scenario.split()[1]):,}", *cells]


TABLES: dict[str, Callable[[Lab], Table]] = {
    **{design: partial(moderate, design) for design in DESIGNS},
    "censoring": censoring,
    "window": window,
    "influence": influence,
    "power": power,
    "heavy": heavy,
    "opposite": opposite,
    "sparse": sparse,
}
