"""Writes a synthetic dental cohort whose Kendall's taus are known.

Each child has seven log-normal emergence ages, seen only at about yearly visits from age 6.5 to
12.5. The ages share one latent factor, so every pair has a Gaussian copula.
"""

import argparse
import csv
import itertools
import math
import random
import sys
from typing import NamedTuple


class Tooth(NamedTuple):
    name: str
    median_age: float
    loading: float


SEXES = ("boy", "girl")
TEETH = [
    Tooth("t11", 7.4, 0.90),
    Tooth("t12", 8.2, 0.85),
    Tooth("t13", 11.0, 0.80),
    Tooth("t14", 10.2, 0.70),
    Tooth("t15", 11.0, 0.65),
    Tooth("t16", 7.0, 0.60),
    Tooth("t17", 11.6, 0.50),
]


def true_tau(a: Tooth, b: Tooth) -> float:
    return 2 / math.pi * math.asin(a.loading * b.loading)


def child(rng: random.Random, sex: str) -> list[str]:
    first_visit = rng.uniform(6.2, 7.2)
    visits = [round(first_visit + year + rng.uniform(-0.2, 0.2), 1) for year in range(6)]
    visits = visits[:1] + [age for age in visits[1:] if rng.random() < 0.9]
    factor = rng.gauss(0, 1)
    row = [sex]
    for tooth in TEETH:
        score = tooth.loading * factor + math.sqrt(1 - tooth.loading**2) * rng.gauss(0, 1)
        age = tooth.median_age * math.exp(0.11 * score - (0.04 if sex == "girl" else 0))
        row.append(str(max((visit for visit in visits if visit < age), default="NA")))
        row.append(str(min((visit for visit in visits if visit >= age), default="NA")))
    return row


def compare(results: list[dict[str, str]]) -> None:
    """Prints each pair's true tau, and beside it each sex's estimate and interval."""
    cells = {(row["x"], row["y"], row["group"]): row for row in results}
    print(f"{'teeth':<10}{'true tau':>9}" + "".join(f"{sex + 's (95% CI)':>26}" for sex in SEXES))
    covered = 0
    for a, b in itertools.combinations(TEETH, 2):
        truth = true_tau(a, b)
        line = f"{a.name + ' x ' + b.name:<10}{truth:9.3f}"
        for sex in SEXES:
            row = cells[a.name, b.name, sex]
            tau, low, high = (float(row[key]) for key in ("estimate", "ci_low", "ci_high"))
            covered += low <= truth <= high
            line += f"{f'{tau:.3f} ({low:.2f} to {high:.2f})':>26}"
        print(line)
    print(f"\n{covered} of the {len(results)} intervals hold the true tau.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--children", type=int, default=4430)
    parser.add_argument(
        "--compare",
        action="store_true",
        help="read the cohort's matrix of taus by sex as CSV, and print it beside the truth",
    )
    arguments = parser.parse_args()
    if arguments.compare:
        compare(list(csv.DictReader(sys.stdin)))
        return
    rng = random.Random(1)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["sex"] + [f"{t.name}_{end}" for t in TEETH for end in ("left", "right")])
    writer.writerows(child(rng, SEXES[i % 2]) for i in range(arguments.children))


if __name__ == "__main__":
    main()
