"""Log-rank and penalised regression against their definitions."""

import censtau
import numpy as np
import pairwise as defined
import pytest
from censored import KINDS, censor, codes, given

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
EFFECTS = [1, -0.8, 0.6]


def cohort(n, terms, kind, seed, step=0):
    random = np.random.default_rng(seed)
    covariates = random.normal(size=(n, terms)) + 0.5 * random.normal(size=(n, 1))
    values = covariates[:, :3] @ EFFECTS[:terms] + 0.6 * random.gumbel(size=n)
    return censor(values, kind, random, step), covariates, random


def named(covariates):
    return {f"g{k}": column for k, column in enumerate(covariates.T)}


def fit(time, covariates, call=censtau.aft, **options):
    return call(given(time), named(covariates), identity=True, **options)


@pytest.mark.parametrize("terms", [1, 2, 4])
@pytest.mark.parametrize("seed", range(4))
def test_logrank_solves_its_score_in_any_units_and_order(terms, seed):
    time, covariates, random = cohort(300, terms, "right", seed, 0.125 * (seed % 2))
    found = fit(time, covariates, loss="logrank")
    residuals = time.left - covariates @ found.statistic
    assert defined.logrank_statistic(residuals, np.isfinite(time.right), covariates) < 0.02
    units, rows = 1000.0 ** np.arange(1, terms + 1), random.permutation(300)
    other = fit(time.take(rows), (covariates * units)[rows], loss="logrank")
    errors = np.array([term.standard_error for term in found])
    assert (abs(other.statistic * units - found.statistic) < 0.1 * errors).all()


def test_logrank_errors_agree_with_its_bootstrap():
    time, covariates, _ = cohort(500, 2, "right", 5)
    quick, resampled = (
        [term.standard_error for term in fit(time, covariates, loss="logrank", se=se)]
        for se in ("sandwich", "bootstrap")
    )
    assert quick == pytest.approx(resampled, rel=0.2)


def test_what_cannot_be_fitted_is_refused():
    time, covariates, _ = cohort(40, 2, "any", 6)
    for options, reason in (
        ({"entry": {"start": np.zeros(40)}}, "delayed entry"),
        ({"lasso": 0.1, "se": "bootstrap"}, "no standard errors"),
        ({"l1_ratio": 0.5}, "need lasso"),
    ):
        with pytest.raises(censtau.InputError, match=reason):
            fit(time, covariates, **options)


def objective(time, covariates, weights, coefficients, penalty, ratio=1):
    residuals = time.less(defined.standardised(covariates) @ coefficients)
    size = ratio * abs(coefficients).sum() + (1 - ratio) * coefficients @ coefficients / 2
    return defined.gehan_loss(residuals, weights) + penalty * size


@pytest.mark.parametrize(("n", "terms"), [(60, 4), (60, 25), (40, 120)])
@pytest.mark.parametrize(("kind", "seed"), [*zip(KINDS, range(4), strict=True)])
def test_the_lasso_reaches_the_linear_programs_minimum(n, terms, kind, seed):
    time, covariates, random = cohort(n, terms, kind, seed, 0.25 * (seed % 2))
    weights = random.uniform(0.5, 2, n) if seed > 1 else np.ones(n)
    penalties = [0.15, 0.06, 0.02]
    found = fit(time, covariates, lasso=penalties, weights=weights if seed > 1 else None)
    for k, penalty in enumerate(penalties):
        own = found[k * terms : (k + 1) * terms]
        coefficients = np.array([term.statistic for term in own]) * covariates.std(0, ddof=1)
        least, _ = defined.lasso_by_linear_program(
            time, defined.standardised(covariates), weights, penalty
        )
        reached = objective(time, covariates, weights, coefficients, penalty)
        assert (reached, own[0].details["objective"]) == pytest.approx((least, least), abs=1e-7)


@pytest.mark.parametrize("terms", [5, 60])
@pytest.mark.parametrize("ratio", [0, 0.5])
def test_no_small_move_improves_the_elastic_net(terms, ratio):
    time, covariates, random = cohort(50, terms, "any", 7)
    found = fit(time, covariates, lasso=0.1, l1_ratio=ratio)
    best = np.array([term.details["standardised"] for term in found])
    moves = np.r_[np.eye(terms), random.normal(size=(50, terms)), [best]] * 1e-3
    reached, *others = (
        objective(time, covariates, np.ones(50), best + move, 0.1, ratio)
        for move in (0 * best, *moves, *-moves)
    )
    assert found[0].details["objective"] == pytest.approx(reached, abs=1e-10)
    assert reached <= min(others) + 1e-8 and found[0].details["optimality_gap"] < 1e-7


def test_leaving_out_each_cluster_in_turn_gives_the_validation_loss():
    time, covariates, _ = cohort(60, 4, "exact", 8)
    cluster, scaled = np.arange(60) % 4, defined.standardised(covariates)
    path = fit(
        time, covariates, censtau.aft_path, lasso=[0.11, 0.031, np.inf], cluster=cluster, folds=4
    )
    for penalty, loss in zip(path["lambda"], path["cv_loss"], strict=True):
        fitted = np.zeros(60)
        for held in cluster == np.arange(4)[:, None]:
            _, own = defined.lasso_by_linear_program(time, scaled, 1.0 * ~held, penalty)
            fitted[held] = scaled[held] @ own
        assert loss == pytest.approx(defined.gehan_loss(time.less(fitted), np.ones(60)), rel=1e-3)


def test_cross_validation_finds_a_few_effects_among_many_in_any_row_order():
    time, covariates, random = cohort(100, 400, "right", 9)
    path = fit(time, covariates, censtau.aft_path)
    [best] = np.flatnonzero(path["chosen"])
    assert path["terms"][0] == 0 and path["cv_loss"][best] == path["cv_loss"].min()
    assert 0 < best < len(path["lambda"]) - 1 < 49 and codes(path) == []
    rows = random.permutation(100)
    chosen = fit(time.take(rows), covariates[rows], lasso="cv")
    assert chosen[0].details["lambda"] == path["lambda"][best]
    assert sorted(np.argsort(-abs(chosen.statistic))[:3]) == [0, 1, 2]
    assert path.plot().lines[-1].get_xdata()[0] == path["lambda"][best]


@pytest.mark.parametrize(("kind", "seed"), [*zip(KINDS, range(4), strict=True)])
def test_the_fit_has_the_penalty_that_the_whole_path_chooses(kind, seed):
    time, covariates, _ = cohort(90, 200, kind, seed, 0.25 * (seed % 2))
    path = fit(time, covariates, censtau.aft_path)
    [best] = np.flatnonzero(path["chosen"])
    # The fit alone leaves the folds of such a poor penalty unfinished.
    assert path["cv_loss"][-1] > 1.02 * path["cv_loss"][best]
    details = fit(time, covariates, lasso="cv")[0].details
    assert details["lambda"] == path["lambda"][best]
    assert details["cv_loss"] == pytest.approx(path["cv_loss"][best], rel=1e-4)
