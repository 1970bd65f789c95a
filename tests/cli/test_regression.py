import numpy as np
import pytest
from helpers import (
    SHARED,
    as_columns,
    as_csv,
    codes,
    document,
    needs_shared,
    refusal,
    results,
    run,
    simulated,
    study,
    tau,
)
from scipy import optimize, sparse, stats


def aft(text, covariates, *arguments):
    return document("aft", "-", "--y", "y", "--covariates", covariates, *arguments, stdin=text)


@needs_shared
def test_the_public_cohorts_reach_the_linear_programs_minimum():
    terms = "age,log_albumin,log_bili,edema,log_protime"
    pbc = document("aft", SHARED / "data/pbc.csv", "--y", "time:event", "--covariates", terms)
    assert pbc["objective"] == pytest.approx(0.142411617005, rel=1e-8)
    assert [term["estimate"] for term in pbc["results"]] == pytest.approx(
        [-0.025497, 1.498512, -0.558126, -0.924139, -2.776050], abs=1e-3
    )
    assert [term["term"] for term in pbc["results"]] == terms.split(",")
    colorectal = SHARED / "data/colorectal.csv"
    fit = document("aft", colorectal, "--y", "pfs", "--covariates", "treatment,kras")
    assert fit["objective"] == pytest.approx(0.257007728942, rel=1e-8)


@pytest.mark.parametrize("seed", range(24))
def test_the_objective_is_the_linear_programs(seed):
    rng = np.random.default_rng(seed)
    n, p = 25 + 2 * seed, 1 + seed % 4
    x = rng.normal(size=(n, p)) if seed % 3 == 0 else rng.integers(3, size=(n, p))
    time = (x.sum(axis=1) / 2 + rng.normal(size=n)).round(0 if seed % 2 else 6)
    kind, w = rng.integers(5, size=n), rng.integers(1, 4, size=n)
    left = np.where(kind == 0, -np.inf, time - (kind == 1))
    right = np.where(kind == 2, np.inf, time)

    i, j = np.nonzero(np.isfinite(right)[:, None] & np.isfinite(left))
    program = optimize.linprog(
        np.concatenate([np.zeros(p), w[i] * w[j]]),
        sparse.hstack([x[i] - x[j], -sparse.eye(len(i))]),
        right[i] - left[j],
        bounds=[(None, None)] * p + [(0, None)] * len(i),
    )
    columns = {f"z{k}": 20_000 + 10 * x[:, k] for k in range(p)}
    text = as_csv(y_left=left, y_right=right, w=w, **columns)
    fit = aft(text, ",".join(columns), "--identity", "--weights", "w")
    assert fit["objective"] == pytest.approx(program.fun / w.sum() ** 2, rel=1e-8)
    assert "not_converged" not in codes(fit["results"][0])


def test_two_groups_give_hodges_and_lehmanns_shift_and_a_flat_minimum_its_middle():
    [odd] = aft(as_csv(y=[1, 5, 8, 2, 11, 20], g=[*"aaabbb"]), "g", "--identity")["results"]
    assert (odd["term"], odd["details"]["reference"]) == ("g=b", "a")
    assert odd["estimate"] == pytest.approx(6, abs=1e-7)
    assert "flat_minimum" not in codes(odd)
    text = as_csv(y=[0, 1, 3, 10], g=[*"aabb"])
    [even] = aft(text, "g", "--identity", "--reference", "g=b")["results"]
    found = [even["details"]["minimum_low"], even["estimate"], even["details"]["minimum_high"]]
    assert found == pytest.approx([-9, -6, -3], abs=1e-5)
    assert "flat_minimum" in codes(even)


@pytest.mark.parametrize("n", [60, 3000])
def test_a_group_without_events_has_no_estimate_and_the_other_terms_do(n):
    c = as_columns(simulated("--n", n, "--effect", 0.5, "--censored", 0.2))
    c["y_right"][c["treated"] == 1] = np.inf
    treated, score = aft(as_csv(**c), "treated,score")["results"]
    assert treated["estimate"] is None
    assert "above" in treated["warnings"][0]["message"]
    assert codes(treated) == ["unbounded_coefficient"]
    assert abs(score["estimate"] - 0.5) < 4 * score["se"] < 2


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"b": [3] * 6}, ["'b' is constant"]),
        ({"b": [3, 5, 7, 9, 11, 13]}, ["'b' is collinear with 'a'"]),
        ({"b": [1, 0, "l", 1, 0, 0]}, ["row 3", "'b'", "'l' is not a number"]),
        ({"y": [4, 0, 2, 8, 5, 7]}, ["row 2", "no logarithm", "identity"]),
    ],
)
def test_what_cannot_be_fitted_is_named(change, words):
    columns = {"y": [4, 1, 2, 8, 5, 7], "a": [1, 2, 3, 4, 5, 6], "b": [1, 0, 1, 1, 0, 0]} | change
    message = refusal("aft", "-", "--y", "y", "--covariates", "a,b", stdin=as_csv(**columns))
    assert all(word in message for word in words), message


def test_the_table_has_time_ratios():
    text = simulated("--effect", 0.5)
    table = run("aft", "-", "--y", "y", "--covariates", "treated,score", stdin=text).stdout
    assert "time ratio" in table
    assert f"{np.exp(aft(text, 'treated,score')['results'][1]['estimate']):.3f}" in table


@pytest.mark.parametrize(
    "line",
    [
        "--censored 0.3",
        "--censored 0.2 --visit-gap 0.15 --margins lognormal",
        "--censored 0.3 --se bootstrap --replicates 60 --n 100",
    ],
)
def test_intervals_cover(line):
    [row] = study(f"--methods gehan --effect 0.5 --runs 600 {line}")
    assert 0.92 <= row["coverage"] <= 0.97
    assert abs(row["bias"]) < 4 * row["bias_mc"]


def test_wide_intervals_bias_the_estimate_and_are_warned_of():
    [row] = study("--methods gehan --effect 0.5 --runs 40 --n 1000 --censored 0.2 --visit-gap 0.5")
    assert row["bias"] < -0.04
    assert int(row["warned"].removeprefix("wide_intervals ")) >= 38


@pytest.mark.parametrize("extra", [[], ["--inverse-cluster-size"]])
def test_intervals_cover_with_clusters(extra):
    rng = np.random.default_rng(1)
    runs, clusters = 600, 60
    cluster = np.repeat(np.arange(runs * clusters), rng.integers(1, 6, runs * clusters))
    z, shared = rng.normal(size=(2, runs * clusters))[:, cluster]
    time = np.exp(0.5 * z + shared + rng.normal(size=len(z)) / 2)
    left, end = np.floor(time * 4) / 4 * rng.uniform(0.9, 1), rng.exponential(6, len(z))
    seen = left + 0.5 <= end
    text = as_csv(
        y_left=np.where(seen, left, np.minimum(left, end)),
        y_right=np.where(seen, left + 0.25, np.inf),
        z=z,
        c=cluster,
        run=cluster // clusters,
    )
    terms = aft(text, "z", "--cluster", "c", "--by", "run", *extra)["results"]
    assert 0.92 <= np.mean([term["ci_low"] <= 0.5 <= term["ci_high"] for term in terms]) <= 0.97


def test_inverse_cluster_size_weights_undo_copies():
    c = as_columns(simulated("--n", 80, "--effect", 0.5)) | {"c": np.arange(80)}
    copies = {name: np.repeat(values, 1 + c["c"] % 3) for name, values in c.items()}
    weighted = aft(as_csv(**copies), "score", "--cluster", "c", "--inverse-cluster-size")
    assert weighted["objective"] == pytest.approx(aft(as_csv(**c), "score")["objective"], rel=1e-9)


def group_test(**columns):
    return document("gehan-test", "-", "--y", "y", "--by", "g", stdin=as_csv(**columns))


def test_gehans_test_is_kruskal_and_wallis_without_censoring():
    rng = np.random.default_rng(2)
    g = rng.integers(3, size=3000)
    y = (rng.normal(size=3000) + 0.05 * g).round(1)
    ours = group_test(y=y, g=g)
    theirs = stats.kruskal(*(y[g == k] for k in range(3)))
    assert ours["details"]["degrees_of_freedom"] == 2
    assert ours["details"]["statistic"] == pytest.approx(theirs.statistic, rel=0.05)
    assert ours["results"][2]["mean_score"] == pytest.approx(np.sign(y[g == 2, None] - y).mean())


def test_gehans_test_keeps_its_level_when_the_groups_visits_differ():
    rng = np.random.default_rng(3)
    p_values = []
    for _ in range(400):
        g = np.arange(120) % 3
        time, width = rng.exponential(size=120), 0.2 + 0.4 * g
        offset = rng.uniform(0, width)
        left = np.floor((time - offset) / width) * width + offset
        p_values.append(group_test(y_left=left, y_right=left + width, g=g)["details"]["p_value"])
    assert 0.02 <= np.mean(np.array(p_values) < 0.05) <= 0.083


@pytest.mark.parametrize("censoring", ["", "--censored 0.25", "--visit-gap 0.4"])
def test_times_independent_given_a_covariate_have_adjusted_tau_near_zero(censoring):
    text = simulated("--n", 1500, "--tau", 0, "--effect", 0.8, *censoring.split())
    assert tau(text, "--se", "none")["estimate"] > 0.15
    adjusted = tau(text, "--adjust", "treated,score")
    assert abs(adjusted["estimate"]) < 3 * adjusted["se"] < 0.08
    assert 0 < adjusted["details"]["se_from_regression"] < adjusted["se"]


def test_adjusted_intervals_cover():
    [row] = study("--adjust --effect 0.8 --tau 0.4 --n 100 --runs 600")
    assert 0.92 <= row["coverage"] <= 0.97


@needs_shared
def test_a_matrix_can_be_adjusted():
    teeth = ["matrix", SHARED / "data/tandmobiel_emergence.csv", "--times", "t12,t14,t24"]
    for plain, adjusted in zip(results(*teeth), results(*teeth, "--adjust", "sex"), strict=True):
        assert adjusted["estimand"].endswith("given sex=girl")
        assert adjusted["estimate"] == pytest.approx(plain["estimate"], abs=0.05)
