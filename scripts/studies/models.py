"""How the copula and illness-death models fare against a known truth. Bold marks a missed aim."""

from collections.abc import Callable
from itertools import product

from calibration import bias_and_coverage
from lab import Lab, Table

COPULAS = ("clayton", "gumbel", "frank", "gaussian")
SEEN = {"right": "--censored 0.4", "interval": "--censored 0.3 --visit-gap 0.3"}
# Two modes, which none of the parametric margins has.
BIMODAL = "--margins bimodal --methods copula --seed 18"
TRIAL = "--design illness-death --n 400 --closing 4 --accrual 1.5 --calendar 0.25:4:16 --seed 18"


def right_family(lab: Lab) -> Table:
    yield ["censored", "n", *COPULAS]
    for (name, seen), n in product(SEEN.items(), (200, 1000)):
        runs = [
            f"--n {n} {seen} {BIMODAL} --copula {copula} --family {copula}" for copula in COPULAS
        ]
        yield [name, str(n), *(bias_and_coverage(lab.study(500, run)[0]) for run in runs)]


def wrong_family(lab: Lab) -> Table:
    yield ["fitted", *COPULAS]
    scenario = "--n 300 --closing 1.2 --accrual 0.6 --methods copula --seed 18"
    for family in (*COPULAS, "auto"):
        runs = [f"{scenario} --copula {copula} --family {family}" for copula in COPULAS]
        yield [family, *(bias_and_coverage(lab.study(200, run)[0]) for run in runs)]


def illness_death(lab: Lab) -> Table:
    yield ["window", *COPULAS]
    for window in ("..", "..2"):
        runs = [f"{TRIAL} --tau 0.3 --copula {copula} --within {window}" for copula in COPULAS]
        yield [f"`{window}`", *(bias_and_coverage(lab.study(500, run)[0]) for run in runs)]


TABLES: dict[str, Callable[[Lab], Table]] = {
    "copula": right_family,
    "wrong-copula": wrong_family,
    "illness-death": illness_death,
}
