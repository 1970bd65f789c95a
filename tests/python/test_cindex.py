"""The concordance index against its definition, and by its properties."""

import pickle

import censtau
import concordance as defined
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::censtau.CenstauWarning")
N = 70
FEATURES = ["entry", "competing", "strata", "weights", "cluster", "uno", "window", "training"]


def cohort(seed, kind, features):
    """Returns the arguments of cindex, and the masses of the pairs by their definition."""
    random = np.random.default_rng(seed)
    unit = 0.25 if seed % 2 else 1e-6
    risk = random.normal(size=N)
    time = unit * np.ceil(np.exp(random.normal(-risk / 2)) / unit)
    end = unit * np.ceil(random.exponential(3, N) / unit)
    given, plain = {}, {}
    if kind == "right":
        left = np.minimum(time, end)
        cause = (time <= end) * (random.integers(1, 4, N) if "competing" in features else 1)
        right = np.where(cause == 1, left, np.inf)
        given["y"] = censtau.Events(left, cause, 1, competing="competing" in features)
        plain["competing"] = cause > 1
    else:
        left, right = (time + side * 0.25 * random.integers(3, size=N) for side in (-1, 1))
        left[::7], right[3::5] = -np.inf, np.inf
        right[np.isinf(left)] = time[np.isinf(left)]
        given["y"] = censtau.Intervals(left, right, closed=kind == "closed")
        plain["closed"] = kind == "closed"
    if "entry" in features:
        start = np.where(np.isinf(left), right, left)
        given["entry"] = plain["entry"] = start - 0.25 * random.integers(1, 12, N)
    if "strata" in features:
        given["strata"] = plain["strata"] = random.integers(3, size=N)
    if "weights" in features:
        given["weights"] = plain["weights"] = random.uniform(0.2, 3, N)
    if "cluster" in features:
        given["cluster"] = np.arange(N) % 23
    if kind == "right" and {"uno", "training"} & set(features):
        given["weighting"], plain["uno"] = "uno", True
        if "training" in features:
            given["training"] = plain["training"] = random.random(N) < 0.4
    if "window" in features:
        given["within"], plain["start"], plain["horizon"] = (0.25, 1.5), 0.25, 1.5
    given["scores"] = {"fine": risk, "coarse": np.round(risk), "binary": 1.0 * (risk > 1)}
    return given, defined.pair_masses(left, right, **plain)


def cases():
    random = np.random.default_rng(0)
    alone = [[], *([feature] for feature in FEATURES)]
    mixed = [[f for f in FEATURES if random.random() < 0.5] for _ in range(20)]
    return [
        (seed, kind, features)
        for kind in ("right", "open", "closed")
        for seed, features in enumerate(alone * 2 + mixed)
    ]


@pytest.mark.parametrize(("seed", "kind", "features"), cases(), ids=str)
def test_the_index_its_error_and_its_covariance_are_those_defined(seed, kind, features):
    given, masses = cohort(seed, kind, features)
    fit = censtau.cindex(**given)
    influences = []
    for result, score in zip(fit, given["scores"].values(), strict=True):
        c, influence, counts = defined.index(masses, score, given.get("cluster"))
        influences.append(influence)
        assert result.statistic == pytest.approx(c, abs=1e-11)
        assert result.details["somers_d"] == pytest.approx(2 * c - 1, abs=1e-11)
        ours = [result.details[name] for name in ("concordant", "discordant", "tied")]
        assert ours == pytest.approx(counts, rel=1e-10)
    influences = np.array(influences)
    assert fit.covariance == pytest.approx(influences @ influences.T, rel=1e-8)
    assert fit.standard_error**2 == pytest.approx(np.diag(fit.covariance))


def test_a_case_worked_by_hand():
    # The event at 1 outlasts nobody and precedes four; each event at 2 precedes the censoring at 2
    # and the event at 3. Of those 8 pairs, the scores order 5 rightly and 1 wrongly, and tie 2.
    y = censtau.Events([1, 2, 2, 2, 3], [1, 1, 1, 0, 1])
    (result,) = censtau.cindex(y, [5, 3, 2, 3, 2])
    assert result.pairs == (5, 1, 2, 2) and result.statistic == 6 / 8


@pytest.mark.parametrize("features", [[], FEATURES[:-1]], ids=["plain", "everything"])
def test_row_order_and_increasing_maps_change_nothing(features):
    given, _ = cohort(3, "right", features)
    fit = censtau.cindex(**given)
    order = np.random.default_rng(1).permutation(N)
    y = given["y"]
    moved = {k: v[order] if isinstance(v, np.ndarray) else v for k, v in given.items()}
    moved["y"] = censtau.Events(np.exp(y.time[order]), y.event[order], 1, y.competing)
    moved |= {name: np.exp(moved[name]) for name in ("entry", "within") if name in moved}
    moved["scores"] = {name: score[order] ** 3 for name, score in given["scores"].items()}
    other = censtau.cindex(**moved)
    for figure in ("statistic", "standard_error", "pvalue"):
        assert getattr(other, figure) == pytest.approx(getattr(fit, figure), rel=1e-10)


def test_a_score_the_other_way_round_draws_a_hint_and_its_option_turns_it():
    given, _ = cohort(0, "right", [])
    y, risk = given["y"], given["scores"]["fine"]
    (straight,), (reversed_,) = censtau.cindex(y, risk), censtau.cindex(y, -risk)
    (turned,) = censtau.cindex(y, -risk, higher_is_later=True)
    assert reversed_.statistic == pytest.approx(1 - straight.statistic)
    assert [w.code for w in reversed_.warnings] == ["score_reversed"]
    assert "higher_is_later" in reversed_.warnings[0].message
    assert not turned.warnings and turned.pairs == straight.pairs
    assert turned.confidence_interval(0.9) == pytest.approx(straight.confidence_interval(0.9))


@pytest.mark.parametrize("features", [[], ["strata"], FEATURES[:-2], ["training"]], ids=str)
def test_a_replicate_is_the_index_of_its_resample(features):
    """With two clusters, a resample is either of them twice, or both."""
    given, _ = cohort(1, "right", features)
    given["cluster"] = half = np.arange(N) % 2
    weights = given.pop("weights", np.ones(N))
    possible = np.array(
        [censtau.cindex(**given, weights=weights * keep).statistic for keep in (half, 1 - half, 1)]
    )
    fit = censtau.cindex(
        **given, weights=weights if "weights" in features else None, se="bootstrap", replicates=40
    )
    replicates = np.array([result.bootstrap_distribution for result in fit]).T
    distances = abs(replicates[:, None, :] - possible[None, :, :]).max(axis=2)
    assert distances.min(axis=1).max() < 1e-9 and set(distances.argmin(axis=1)) == {0, 1, 2}
    assert fit.covariance == pytest.approx(np.cov(replicates.T))


def test_a_missing_value_leaves_its_subject_out_of_that_score_alone_unless_they_are_contrasted():
    given, masses = cohort(0, "right", [])
    known = np.arange(N) % 5 > 0
    risk = given["scores"]["fine"]
    scores = {"whole": risk, "gappy": np.where(known, np.round(risk), np.nan)}
    whole, gappy = censtau.cindex(given["y"], scores)
    assert (whole.n, gappy.n, gappy.n_omitted) == (N, 56, 14) and not whole.warnings
    assert gappy.statistic == pytest.approx(
        defined.index(masses[known][:, known], np.round(risk[known]))[0]
    )
    assert "14 with no value in 'gappy'" in gappy.warnings[0].message
    assert [result.n for result in censtau.cindex(given["y"], scores, contrasts=True)] == [56, 56]


def test_contrasts_are_of_scores_within_a_group_and_of_groups_for_a_score():
    given, _ = cohort(0, "right", [])
    given["scores"].pop("binary")
    fit = censtau.cindex(**given, by=np.arange(N) % 2, contrasts=True)
    table = pickle.loads(pickle.dumps(fit)).contrasts()
    assert list(zip(table["a"], table["b"], strict=True)) == [
        ("0: fine", "0: coarse"),
        ("0: fine", "1: fine"),
        ("0: coarse", "1: coarse"),
        ("1: fine", "1: coarse"),
    ]
    difference = np.array([1, -1])
    assert table["se"][0] ** 2 == pytest.approx(difference @ fit.covariance[:2] @ difference)
    assert table["se"][1] == pytest.approx(np.hypot(*fit.standard_error[[0, 2]]))
    assert table["estimate"][2] == pytest.approx(fit[1].statistic - fit[3].statistic)
    assert "Contrasts" in repr(fit)


def test_a_training_set_may_be_an_array_of_scikit_survivals():
    given, masses = cohort(0, "right", ["training"])
    y, trains, risk = given["y"], given["training"], given["scores"]["fine"]
    array = np.rec.fromarrays([y.event == 1, y.time], names="seen,days").view(np.ndarray)
    (result,) = censtau.cindex(
        array[~trains], risk[~trains], training=array[trains], weighting="uno"
    )
    assert result.statistic == pytest.approx(defined.index(masses, risk)[0])
    assert (result.n, result.details["training_rows"]) == ((~trains).sum(), trains.sum())


def test_the_scorer_takes_an_estimator_as_scikit_learn_calls_it():
    class FirstFeature:
        def predict(self, features):
            return features[:, 0]

    given, masses = cohort(0, "right", ["uno"])
    risk = given["scores"]["fine"]
    scorer = pickle.loads(pickle.dumps(censtau.cindex_scorer(weighting="uno")))
    value = scorer(FirstFeature(), risk[:, None], given["y"])
    assert value == pytest.approx(defined.index(masses, risk)[0])


def test_a_window_counts_only_those_who_reach_it():
    y, risk = np.arange(1.0, 11), np.arange(10) % 4
    (late,), (subset,) = censtau.cindex(y, risk, within="4.."), censtau.cindex(y[3:], risk[3:])
    assert (late.n, late.pairs, late.standard_error) == (7, subset.pairs, subset.standard_error)


@pytest.mark.parametrize("events", [3, 4, 8])
def test_litters_with_few_events_keep_the_level(events):
    random = np.random.default_rng(events)
    seen = random.permutation(150) < events
    y = censtau.Events(np.where(seen, random.random(150), 1), seen)
    treated = random.permuted(np.tile([1.0, 0, 0], (2000, 50, 1)), axis=2).reshape(2000, 150)
    assert np.mean(censtau.cindex(y, treated.T, cluster=np.arange(150) // 3).pvalue < 0.05) < 0.07


def test_each_point_of_the_curve_is_the_index_at_its_horizon():
    given, _ = cohort(2, "right", ["uno", "entry"])
    curve = censtau.cindex_curve(**given, horizons=[2, 0.5])
    for horizon in (0.5, 2):
        fit = censtau.cindex(**given, horizon=horizon)
        assert curve["estimate"][curve["horizon"] == horizon].tolist() == fit.statistic.tolist()
    assert len(censtau.cindex_curve(**given).plot().lines) >= 3


@pytest.mark.parametrize("simd", ["portable", "auto"])
@pytest.mark.parametrize("weighted", [False, True])
def test_trees_of_several_levels_count_as_the_matrix_does(simd, weighted):
    random = np.random.default_rng(5)
    n = 1500
    time, seen = random.exponential(size=n), random.random(n) < 0.7
    design = {"entry": time - random.exponential(size=n)}
    design["weights"] = random.uniform(0.5, 2, n) if weighted else None
    scores = np.round(random.normal(size=(n, 3)) * [1e6, 30, 1])
    fit = censtau.cindex(censtau.Events(time, seen), scores, simd=simd, fdr="bh", **design)
    masses = defined.pair_masses(time, np.where(seen, time, np.inf), **design)
    for result, score in zip(fit, scores.T, strict=True):
        c, influence, _ = defined.index(masses, score)
        assert (result.statistic, result.standard_error) == pytest.approx(
            (c, np.linalg.norm(influence)), rel=1e-10
        )
    assert max(result.details["q_value"] for result in fit) == fit.pvalue.max()


@pytest.mark.parametrize(
    ("y", "score", "code", "has_estimate"),
    [
        (censtau.Events([1, 2, 3], [0, 0, 0]), [1, 2, 3], "no_comparable_pairs", False),
        ([1, 2, 3], [7, 7, 7], "constant_score", True),
        ([1, 2, 3], [3, 2, 1], "interval_undefined", True),
        ([1, 2, 3], [np.nan, np.nan, 1], "too_few_subjects", False),
    ],
)
def test_what_is_undefined_says_why(y, score, code, has_estimate):
    (result,) = censtau.cindex(y, score)
    assert code in [warning.code for warning in result.warnings]
    assert np.isnan(result.ci_low) and np.isnan(result.statistic) != has_estimate


def simulated_fits(draw, runs, **options):
    random = np.random.default_rng(11)
    return [censtau.cindex(**draw(random), threads=1, **options)[0] for _ in range(runs)]


def assert_unbiased_and_covering(fits, truth):
    estimates = np.array([fit.statistic for fit in fits])
    assert abs(estimates.mean() - truth) < 4 * estimates.std() / np.sqrt(len(fits))
    assert 0.92 < np.mean([fit.ci_low < truth < fit.ci_high for fit in fits]) < 0.985


@pytest.mark.parametrize("competing", [False, True])
def test_unos_index_is_free_of_censoring_and_entry(competing):
    def population(random, n):
        """The effect wanes, so Harrell's C depends on which times are observed."""
        risk = random.normal(size=n)
        time = np.exp(random.normal(-risk))
        other = random.exponential(3, n) if competing else np.inf
        return risk, np.minimum(time, other), np.where(time < other, 1, 2)

    def observed(random):
        risk, time, cause = population(random, 900)
        entry = np.maximum(0, random.uniform(-1, 1, 900))
        end = random.exponential(2, 900)
        kept = entry < np.minimum(time, end)
        y = censtau.Events(np.minimum(time, end)[kept], (cause * (time < end))[kept], 1, competing)
        return {"y": y, "scores": risk[kept], "entry": entry[kept]}

    (x, t, cause), (x2, t2, cause2) = (
        population(np.random.default_rng(seed), 2_000_000) for seed in (1, 2)
    )
    truth = np.mean((x > x2)[(cause == 1) & (t <= 2) & ((t2 > t) | (cause2 == 2))])
    assert_unbiased_and_covering(simulated_fits(observed, 500, weighting="uno", horizon=2), truth)


@pytest.mark.parametrize(("events", "exposed"), [(10, 0.05), (100, 0.03), (20, 0.5)])
def test_a_rare_binary_score_keeps_the_level_far_into_the_tail(events, exposed):
    random = np.random.default_rng(events)
    y = censtau.Events(np.minimum(np.arange(1000), events), np.arange(1000) < events)
    p_values = censtau.cindex(y, 1.0 * (random.random((1000, 4000)) < exposed)).pvalue
    assert np.mean(p_values < 0.05) < 0.06 and np.mean(p_values < 0.001) < 0.0025
