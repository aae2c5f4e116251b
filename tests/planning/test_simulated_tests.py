"""Each simulated test against a twin in NumPy and SciPy, on the very same data sets."""

import numpy as np
import pytest
from scipy import special, stats

import oneway as ow
from oneway._planning.rules import TESTS
from simulated import data_sets

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::oneway.DataWarning")
ANALYTIC = tuple(test for test in TESTS if test != "permutation")


def f_test(groups):
    n = np.array([group.shape[1] for group in groups])
    means = np.array([group.mean(1) for group in groups])
    between = n @ (means - n @ means / n.sum()) ** 2 / (len(n) - 1)
    within = n @ np.array([group.var(1) for group in groups]) / (n.sum() - len(n))
    return between / within, special.fdtrc(len(n) - 1, n.sum() - len(n), between / within)


def twins(groups):
    """Each test's statistics and p-values."""
    k, n = len(groups), np.array([[group.shape[1]] for group in groups])
    means, variances = np.array([g.mean(1) for g in groups]), np.array([g.var(1, ddof=1) for g in groups])
    weights, df = n / variances, n.sum() - k
    weighted = (weights * (means - (weights * means).sum(0) / weights.sum(0)) ** 2).sum(0) / (k - 1)
    spread = ((1 - weights / weights.sum(0)) ** 2 / (n - 1)).sum(0) / (k * k - 1)
    welch, hartley = weighted / (1 + 2 * (k - 2) * spread), variances.max(0) / variances.min(0)
    ranks = np.split(stats.rankdata(np.hstack(groups), axis=1), np.cumsum(n)[:-1], axis=1)
    return {
        "f": f_test(groups),
        "welch": (welch, special.fdtrc(k - 1, 1 / (3 * spread), welch)),
        "kruskal": stats.kruskal(*groups, axis=1),
        "rank": f_test(ranks),
        "weighted": (weighted, special.fdtrc(k - 1, df, weighted)),
        "brown-forsythe": f_test([np.abs(g - np.median(g, axis=1, keepdims=True)) for g in groups]),
        "levene": f_test([np.abs(g - g.mean(1, keepdims=True)) for g in groups]),
        "bartlett": stats.bartlett(*groups, axis=1),
        "hartley": (hartley, ow.distributions.max_f_ratio.sf(hartley, k, df / k)),
    }


MODELS = {
    "normal": {"means": [0, 0.5, 1], "sd": [1, 2, 0.5], "n": [3, 6, 25]},
    "one variance": {"means": [0, 0.5, 1], "sd": 3, "n": [2, 6, 25]},
    "two groups": {"means": [0, 1], "n": [4, 5], "errors": "laplace"},
    "long groups": {"means": [0, 0.1, 0.2], "n": [32, 33, 200], "errors": "lognormal"},
    "many groups": {"means": np.linspace(0, 1, 21), "n": [3, 4, 8] * 7, "errors": stats.t(5)},
    "series": {"means": [0, 0, 1], "n": [7, 70, 9], "errors": "uniform", "autocorrelation": 0.5},
    "pilot": {"means": [0, 0, 0.5], "n": [15, 16, 17], "errors": np.arange(12) ** 2},
    "counts": {"populations": [stats.poisson(4), stats.binom(20, 0.25), stats.poisson(6)], "n": [11, 16, 13]},
    "mixed": {"populations": [stats.norm(5, 2), stats.gamma(5), stats.poisson(6)], "n": 12},
    "transformed": {"means": [9, 10, 12], "n": 9, "errors": "exponential", "transform": "log"},
}


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_statistics_and_verdicts_equal_the_twins(model):
    result = ow.simulate(**model, tests=ANALYTIC, alpha=0.1, n_simulations=203, keep_statistics=True, rng=1)
    for test, (statistics, pvalues) in twins(data_sets(**model, n_simulations=203)).items():
        np.testing.assert_allclose(result.statistics[test], statistics, rtol=2e-4, atol=1e-6, err_msg=test)
        assert result.count[test] == np.sum(pvalues < 0.1), test


def test_groups_of_one_are_tested_like_any_other():
    model = {"means": [0, 1, 2], "n": [1, 4, 1], "n_simulations": 100}
    result, groups = ow.simulate(**model, tests=("f", "kruskal"), keep_statistics=True, rng=1), data_sets(**model)
    np.testing.assert_allclose(result.statistics["f"], f_test(groups)[0], rtol=1e-4)
    np.testing.assert_allclose(result.statistics["kruskal"], stats.kruskal(*groups, axis=1).statistic, atol=1e-9)


def test_ranks_and_medians_are_right_at_every_length(isa):
    for n in [*range(3, 36), 63, 64, 65, 130, 257, 1000]:
        model = {"populations": [stats.randint(0, 40), stats.randint(-5, 30)], "n": [n, 5], "n_simulations": 17}
        found = ow.simulate(**model, tests=("rank", "brown-forsythe"), keep_statistics=True, rng=1).statistics
        groups = data_sets(**model)
        ranks = np.split(stats.rankdata(np.hstack(groups), axis=1), [n], axis=1)
        deviations = [np.abs(group - np.median(group, axis=1, keepdims=True)) for group in groups]
        np.testing.assert_allclose(found["rank"], f_test(ranks)[0], atol=1e-12)
        np.testing.assert_allclose(found["brown-forsythe"], f_test(deviations)[0], atol=1e-12)


@pytest.mark.parametrize("n", [[2, 2], [2, 3, 1000], [30] * 12])
@pytest.mark.parametrize("alpha", [0.3, 0.05, 1e-3])
def test_welch_rejects_at_each_data_sets_own_degrees_of_freedom(n, alpha):
    model = {"means": np.linspace(0, 1, len(n)), "sd": np.linspace(1, 3, len(n)), "n": n, "n_simulations": 1500}
    groups, sizes = data_sets(**model), np.array(n)[:, None]
    result = ow.simulate(**model, tests="welch", alpha=alpha, keep_statistics=True, rng=1)
    weights = sizes / np.array([group.var(1, ddof=1) for group in groups])
    df2 = (len(n) ** 2 - 1) / 3 / ((1 - weights / weights.sum(0)) ** 2 / (sizes - 1)).sum(0)
    assert result.count["welch"] == np.sum(special.fdtrc(len(n) - 1, df2, result.statistics["welch"]) < alpha)


@pytest.mark.parametrize(
    "how", ["sqrt", "freeman-tukey", "log", "reciprocal", "reciprocal-sqrt", "arcsine", 2, -0.3, 0]
)
def test_a_transformation_is_that_of_transform(how):
    atoms = [0.001, 0.25, 0.5, 0.8, 1]
    laws = [stats.rv_discrete(values=(atoms, weights)) for weights in ([0.2] * 5, [0.1, 0.1, 0.2, 0.3, 0.3])]
    model = {"populations": laws, "n": 20, "n_simulations": 50}
    plain = np.hstack(data_sets(**model))
    values = np.array(atoms)[np.searchsorted(np.unique(plain.round(9)), plain.round(9))]
    expected = f_test(np.split(ow.transform(values, how), 2, axis=1))[0]
    found = ow.simulate(**model, transform=how, keep_statistics=True, rng=1).statistics["f"]
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-9)


def test_arcsine_takes_binomial_counts_as_proportions():
    model = {"populations": [stats.binom(4, 0.4), stats.binom(4, 0.6)], "n": 20, "n_simulations": 50}
    plain = np.hstack(data_sets(**model))
    shares = (plain - plain.min()) / np.ptp(plain)
    found = ow.simulate(**model, transform="arcsine", keep_statistics=True, rng=1).statistics["f"]
    np.testing.assert_allclose(found, f_test(np.split(np.arcsin(np.sqrt(shares)), 2, axis=1))[0], atol=1e-9)


@pytest.mark.parametrize(
    "model",
    [
        {"means": [0, 1, 2], "n": [2, 3, 3], "errors": "lognormal"},
        {"populations": [stats.poisson(1), stats.poisson(3)], "n": [5, 6]},
        {"means": [0, 0], "n": [5, 6], "errors": stats.binom(2, 0.3)},
    ],
    ids=["continuous", "counts", "scaled counts"],
)
def test_the_permutation_test_rejects_as_often_as_exact_p_values_imply(model):
    groups = data_sets(**model, n_simulations=3000)
    values, labels = np.hstack(groups), np.repeat(np.arange(len(groups)), model["n"])
    rng = np.random.default_rng(0)
    arrangements = np.unique(rng.permuted(np.tile(labels, (20_000, 1)), axis=1), axis=0)

    def strength(rows):
        return sum((values @ (rows == j).T) ** 2 / n for j, n in enumerate(model["n"]))

    exact = np.mean(strength(arrangements) >= strength(labels[None]) - 1e-9, axis=1)
    chances = stats.binom.cdf(19, 199, exact)
    count = ow.simulate(**model, tests="permutation", alpha=0.1, n_resamples=199, n_simulations=3000, rng=1).count
    assert abs(count["permutation"] - chances.sum()) < 4 * np.sqrt(chances @ (1 - chances))


@pytest.mark.parametrize(("resamples", "size"), [(19, 1 / 20), (38, 1 / 39), (39, 2 / 40)])
def test_the_permutation_test_has_its_exact_size(resamples, size):
    options = {"tests": "permutation", "n_resamples": resamples, "n_simulations": 10_000, "confidence_level": 0.9999}
    result = ow.simulate([0, 0, 0], n=[4, 9, 6], errors="lognormal", **options, rng=2)
    assert result.low["permutation"] < size < result.high["permutation"]


def test_undefined_statistics_are_counted_and_never_reject():
    model = {"populations": [stats.bernoulli(0.1), stats.bernoulli(0.3)], "n": 4, "n_simulations": 2000}
    with pytest.warns(ow.DataWarning, match="undefined for f in"):
        result = ow.simulate(**model, tests=("f", "welch", "kruskal"), keep_statistics=True, rng=1)
    groups = data_sets(**model)
    assert result.n_undefined["f"] == result.n_undefined["kruskal"] == np.sum(np.ptp(np.hstack(groups), axis=1) == 0)
    assert result.n_undefined["welch"] == np.sum((np.ptp(groups[0], axis=1) == 0) | (np.ptp(groups[1], axis=1) == 0))
    assert result.count["f"] == np.sum(result.statistics["f"] > result.critical_value["f"])
    assert "counts as not rejected" in str(result)
