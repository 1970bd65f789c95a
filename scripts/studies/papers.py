"""The four papers' simulations, each of our figures with the published one in brackets."""

from collections.abc import Mapping
from itertools import product

from lab import LEFT_10, LEFT_75, RIGHT_75, Lab, Table

# Tables 1 and 2: for each scheme, smooth, midpoint and imputed; median bias, then 1000 x MSE.
BOGAERTS_LESAFFRE = {
    ("gaussian", "lognormal", 0): (
        (0.00, 0.03, 0.00, -0.01, 0.00, -0.01, -0.02, 0.00, 0.03, -0.02, 0.26, 0.05),
        (7.4, 4.4, 11.8, 7.1, 2.1, 9.0, 32.7, 0.9, 12.8, 52.3, 75.6, 25.3),
    ),
    ("student", "logstudent", 0): (
        (0.00, 0.04, 0.01, -0.01, 0.01, 0.00, -0.03, 0.02, 0.04, -0.04, 0.32, 0.06),
        (9.4, 7.2, 15.2, 10.0, 3.5, 9.9, 35.1, 1.4, 12.4, 44.0, 112.4, 28.5),
    ),
    ("gaussian", "lognormal", 0.41): (
        (0.01, -0.09, 0.03, 0.00, -0.18, 0.02, -0.01, -0.31, -0.05, -0.07, 0.14, -0.04),
        (5.3, 10.9, 9.4, 4.9, 33.8, 6.4, 29.6, 94.2, 18.5, 44.0, 26.5, 25.9),
    ),
    ("mixture", "bimodal", 0.63): (
        (0.00, -0.12, 0.02, -0.01, -0.19, 0.02, -0.08, -0.45, -0.17, -0.16, 0.03, -0.27),
        (1.8, 16.8, 4.5, 1.9, 39.6, 2.6, 16.2, 202.5, 37.1, 60.7, 7.0, 83.3),
    ),
    ("student", "logstudent", 0.48): (
        (-0.03, -0.07, 0.05, 0.00, -0.16, 0.00, -0.02, -0.32, -0.15, -0.07, 0.12, -0.10),
        (8.0, 9.2, 21.8, 6.1, 28.7, 12.2, 23.3, 105.6, 34.6, 34.0, 21.1, 36.3),
    ),
}
SCHEMES = {
    "20% right": f"{LEFT_10} --visits 6 --censored 0.1",
    "40% right": f"{LEFT_10} --visits 6 --censored 0.35",
    "75% right": RIGHT_75,
    "75% left": LEFT_75,
}

# Tables 1 and 2: means at n = 100 and 200, for tau 0, 0.3, 0.5 and 0.7. The paper does not give
# its "moderate" and "high" shares of right censoring; the keys are ours.
KIM = {
    (0.2, 100): (-0.006, 0.293, 0.503, 0.717),
    (0.2, 200): (-0.006, 0.296, 0.498, 0.689),
    (0.5, 100): (0.003, 0.277, 0.466, 0.666),
    (0.5, 200): (0.006, 0.279, 0.471, 0.662),
}

# Tables 1 to 3: the weighted means with 10 imputations, for tau 0.2, 0.5, 0.666 and 0.8.
KANG_KIM = {
    (0.10, 50): (0.189, 0.486, 0.648, 0.773),
    (0.10, 200): (0.198, 0.493, 0.656, 0.782),
    (0.25, 50): (0.200, 0.478, 0.647, 0.764),
    (0.25, 200): (0.192, 0.484, 0.648, 0.774),
    (0.45, 50): (0.162, 0.469, 0.633, 0.742),
    (0.45, 200): (0.176, 0.460, 0.617, 0.758),
}

# Tables 1 to 6: the means of km and of km-logistic, at n = 50 to 250.
CASTRO_AMORIM = {
    0.11: ((0.0241, 0.0272, 0.0277, 0.0277, 0.028), (0.027, 0.0348, 0.0367, 0.0381, 0.0402)),
    -0.11: (
        (-0.1211, -0.126, -0.1272, -0.1286, -0.1294),
        (-0.1052, -0.1099, -0.1109, -0.1127, -0.1131),
    ),
    0.3881: ((0.207, 0.2188, 0.2222, 0.2256, 0.2269), (0.1922, 0.2093, 0.2153, 0.2208, 0.2242)),
    -0.3881: (
        (-0.3167, -0.3309, -0.338, -0.3408, -0.3435),
        (-0.3056, -0.3234, -0.3311, -0.3364, -0.3392),
    ),
    0.7626: ((0.4856, 0.5079, 0.5128, 0.5205, 0.5219), (0.4849, 0.5212, 0.5363, 0.5485, 0.5538)),
    -0.7626: (
        (-0.6268, -0.653, -0.6656, -0.6717, -0.6753),
        (-0.631, -0.6609, -0.6729, -0.6796, -0.6834),
    ),
}


def bogaerts_lesaffre(lab: Lab) -> Table:
    methods = ("smooth", "midpoint", "imputed")
    yield ["copula", "tau", "censored", *(f"`{m}` {f}" for f in ("bias", "MSE") for m in methods)]
    for (copula, margins, tau), (biases, errors) in BOGAERTS_LESAFFRE.items():
        for k, (scheme, schedule) in enumerate(SCHEMES.items()):
            scenario = f"--n 100 --copula {copula} --margins {margins} --tau {tau} {schedule}"
            ours = lab.study(200, f"{scenario} --methods {','.join(methods)} --se none")
            yield [
                copula,
                str(tau),
                scheme,
                *(f"{s['bias']:z.2f} ({biases[3 * k + m]:z.2f})" for m, s in enumerate(ours)),
                *(f"{1000 * s['mse']:.0f} ({errors[3 * k + m]:.0f})" for m, s in enumerate(ours)),
            ]


def by_tau(
    lab: Lab,
    runs: int,
    options: str,
    taus: tuple[float, ...],
    published: Mapping[tuple[float, int], tuple[float, ...]],
) -> Table:
    yield ["censored", "n", *(f"tau {tau}" for tau in taus)]
    for (censored, n), means in published.items():
        scenario = f"{options} --visit-gap 0.075 --censored {censored} --n {n} --se none"
        ours = (lab.study(runs, f"{scenario} --tau {tau}")[0]["mean"] for tau in taus)
        yield [f"{censored:.0%}", str(n), *map("{:z.3f} ({:z.3f})".format, ours, means)]


def kim(lab: Lab) -> Table:
    options = "--methods conditional --drop-out independent"
    return by_tau(lab, 2000, options, (0, 0.3, 0.5, 0.7), KIM)


def kang_kim(lab: Lab) -> Table:
    options = "--design serial --methods imputed --imputations 10 --copula clayton-cdf"
    return by_tau(lab, 100, options, (0.2, 0.5, 0.666, 0.8), KANG_KIM)


def castro_amorim(lab: Lab) -> Table:
    scenario = "--design serial --copula frank --follow-up 4 --n 50,100,150,200,250 --se none"
    yield ["tau", "method", *(f"n = {n}" for n in range(50, 251, 50))]
    for tau, (m, method) in product(CASTRO_AMORIM, enumerate(("km", "km-logistic"))):
        ours = (s["mean"] for s in lab.study(2000, f"{scenario} --tau {tau} --methods {method}"))
        yield [
            str(tau),
            f"`{method}`",
            *map("{:z.3f} ({:z.3f})".format, ours, CASTRO_AMORIM[tau][m]),
        ]


TABLES = {
    "bogaerts-lesaffre": bogaerts_lesaffre,
    "kim": kim,
    "kang-kim": kang_kim,
    "castro-amorim": castro_amorim,
}
