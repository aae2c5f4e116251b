"""The draws follow their law: in the middle, far out in the tails, and about a large mean."""

import numpy as np
import pytest
from scipy import special, stats

import oneway as ow
from jobs import simulation_job
from oneway._core import simulation
from oneway._planning.laws import error_law, tabulated
from oneway._planning.scipy_laws import as_distribution
from simulated import data_sets

NAMED = {
    "normal": stats.norm(),
    "lognormal": stats.lognorm(1),
    "exponential": stats.expon(),
    "uniform": stats.uniform(),
    "laplace": stats.laplace(),
}
SCIPY = [stats.t(5), stats.gamma(0.3), stats.beta(2, 0.7), stats.skewnorm(4), stats.exponnorm(2)]
CONTINUOUS = [*NAMED.items(), *((law, law) for law in SCIPY)]
IDS = [*NAMED, *(law.dist.name for law in SCIPY)]
# Each of the few hundred seeded comparisons here would fail by chance this often.
CHANCE = 1e-5


def errors_of(errors, **options):
    """Two groups of draws with mean 0 and variance 1."""
    options = {"n": 5, "n_simulations": 200_000} | options
    unit = error_law(errors).unit / simulation_job([0, 0], errors=errors, **options).plan.model.scale[0]
    return [group * unit for group in data_sets([0, 0], errors=errors, **options)]


def assert_tails(values, law, depth):
    for p in 0.5 ** np.arange(1, depth, 2):
        for count in (np.sum(values < law.ppf(p)), np.sum(values > law.isf(p))):
            assert stats.binomtest(int(count), values.size, p).pvalue > CHANCE, p


@pytest.mark.parametrize(("errors", "law"), CONTINUOUS, ids=IDS)
def test_draws_follow_their_law(errors, law):
    values = np.concatenate(errors_of(errors), axis=None) * law.std() + law.mean()
    # Undoing the standardisation loses what lies within rounding of the gamma's pole at 0.
    assert_tails(values, law, 10 if law.dist.name == "gamma" else 20)
    assert stats.kstest(values[:20_000], law.cdf).pvalue > CHANCE


@pytest.mark.parametrize(("errors", "law"), CONTINUOUS, ids=IDS)
def test_the_table_is_right_out_to_one_in_a_billion(errors, law):
    table, p = error_law(errors), simulation.tail_probabilities()
    between = (p[:-1] + p[1:])[256::37] / 2
    for side, quantile in zip(table.values.reshape(2, -1), (law.ppf, law.isf), strict=True):
        drawn = table.origin + table.unit * np.interp(between, p, side)
        np.testing.assert_allclose(drawn, (quantile(between) - law.mean()) / law.std(), rtol=1e-4, atol=3e-5)


def test_a_law_whose_density_cannot_be_inverted_is_interpolated():
    class Law(stats.rv_continuous):
        def _cdf(self, x):
            return special.expit(x)

        def _pdf(self, x):
            return np.full_like(x, np.nan)

    table, p = tabulated(as_distribution(Law(name="law")(), "it")), simulation.tail_probabilities()
    expected = [*special.logit(p), *-special.logit(p)]
    np.testing.assert_allclose(table.origin + table.unit * table.values, expected, atol=1e-4)


@pytest.mark.parametrize("n", [2, 4, 5, 40])
@pytest.mark.parametrize("second_sd", [1, 1 + 1e-9], ids=["pooled", "apart"])
def test_normal_means_and_variances_drawn_directly_have_their_laws(n, second_sd):
    groups = errors_of("normal", sd=[1, second_sd], n=n, n_simulations=min(300_000, 2_000_000 // n))
    means, variances = (np.concatenate([f(g) for g in groups]) for f in (lambda g: g.mean(1), lambda g: g.var(1)))
    assert_tails(means * np.sqrt(n), stats.norm(), 16)
    assert_tails(variances * n, stats.chi2(n - 1), 16)
    assert stats.spearmanr(np.abs(means[:50_000]), variances[:50_000]).pvalue > CHANCE
    assert stats.spearmanr(*(group[:50_000].var(1) for group in groups)).pvalue > CHANCE
    assert_tails(groups[0][:, 0], stats.norm(), 14)


@pytest.mark.parametrize("n", [3, 6, 20, 10**9])
def test_the_size_of_f_is_right_far_out(n):
    result = ow.simulate([0, 0, 0], n=n, alpha=1e-5, n_simulations=10**7, rng=2)
    assert stats.binomtest(result.count["f"], 10**7, 1e-5).pvalue > CHANCE


@pytest.mark.parametrize(
    "law",
    [
        stats.poisson(0.05),
        stats.poisson(3),
        stats.poisson(1e9),
        stats.binom(10, 0.3),
        stats.binom(10**7, 0.5),
        stats.nbinom(2, 0.01),
        stats.zipf(2.5),
        stats.rv_discrete(values=([-2, 1, 7], [0.2, 0.7, 0.1])),
    ],
    ids=lambda law: f"{getattr(law, 'dist', law).name}{getattr(law, 'args', '')}",
)
def test_counts_follow_their_law(law):
    table = simulation_job(populations=[law, law], n=2).plan.model
    unit, origin = table.laws[0].unit / table.scale[0], table.laws[0].origin
    values = np.concatenate(data_sets(populations=[law, law], n=5, n_simulations=100_000), axis=None) * unit + origin
    assert (values == np.rint(values)).all()
    for value in np.unique(np.quantile(values, [1e-5, 1e-3, 0.1, 0.5, 0.9, 0.999, 1 - 1e-5], method="nearest")):
        assert stats.binomtest(int(np.sum(values <= value)), values.size, min(law.cdf(value), 1)).pvalue > CHANCE


def test_pilot_residuals_are_resampled_with_their_own_frequencies():
    pilot = np.array([3, 3, 3, 4, 10, np.nan, -1.5]) + 1e9
    atoms, counts = np.unique(np.concatenate(errors_of(pilot, n_simulations=20_000)), return_counts=True)
    used = pilot[~np.isnan(pilot)] - 1e9
    np.testing.assert_allclose(atoms, (np.unique(used) - used.mean()) / used.std(), atol=1e-12)
    assert stats.chisquare(counts, np.array([1, 3, 1, 1]) / 6 * counts.sum()).pvalue > CHANCE


@pytest.mark.parametrize("errors", ["normal", "exponential", [0.0, 1.0, 5.0]], ids=str)
@pytest.mark.parametrize("rho", [0.7, -0.5])
def test_a_series_is_stationary_and_stays_within_its_group(errors, rho):
    first, second = errors_of(errors, n=40, autocorrelation=rho, n_simulations=40_000)
    np.testing.assert_allclose(first.mean(0), 0, atol=0.025)
    lags = np.abs(np.subtract.outer(np.arange(40), np.arange(40)))
    np.testing.assert_allclose(np.cov(first.T), rho**lags, atol=0.06)
    assert abs(np.mean(first[:, -1] * second[:, 0])) < 0.025
    assert stats.skew(first[:, 0]) == pytest.approx(stats.skew(first[:, -1]), abs=0.2)


@pytest.mark.parametrize("errors", ["uniform", [0.0, 1.0, 2.0, 4.0]], ids=str)
def test_data_sets_and_observations_are_independent(errors):
    values = np.hstack(errors_of(errors, n=[35, 3], n_simulations=8192 * 4))
    for other in (values, *(np.roll(values, lag, axis=0) for lag in (1, 2, 8, 16, 4096))):
        products = values.T @ other / len(values) - np.eye(38) * (other is values)
        assert np.abs(products).max() < 5.5 / np.sqrt(len(values))


@pytest.mark.parametrize("errors", ["normal", "lognormal", stats.t(5)], ids=["normal", "lognormal", "t"])
@pytest.mark.parametrize(("shift", "scale"), [(1e15, 1), (0, 2.0**-600), (2.0**640, 2.0**600)])
def test_a_large_mean_or_scale_changes_no_count(errors, shift, scale):
    options = {"n": [4, 9, 12], "errors": errors, "tests": ("f", "welch", "kruskal", "levene"), "n_simulations": 5000}
    plain = ow.simulate([0, 1, 2], [1, 2, 1], **options, rng=3)
    assert ow.simulate(shift + scale * np.arange(3), scale * np.array([1, 2, 1]), **options, rng=3).count == plain.count


@pytest.mark.parametrize("family", [stats.norm, stats.logistic, stats.expon])
def test_populations_with_a_large_mean_keep_their_spread(family):
    near, far = ([family(start + gap) for gap in (0, 0.5, 1)] for start in (0, 1e9))
    counts = [ow.simulate(populations=laws, n=10, n_simulations=20_000, rng=4).count["f"] for laws in (near, far)]
    assert counts[1] == pytest.approx(counts[0], abs=5)


def test_counts_with_a_large_mean_are_nearly_normal():
    means = 1e10 + 1e5 * np.array([0, 0.5, 1])
    result = ow.simulate(populations=list(map(stats.poisson, means)), n=10, confidence_level=1 - CHANCE, rng=5)
    assert result.low["f"] < ow.power(means, 1e5, n=10).power < result.high["f"]


def test_a_transformation_keeps_its_digits_about_a_large_mean():
    result = ow.simulate(1e9 + np.array([0, 0.5, 1]), n=10, transform="log", confidence_level=1 - CHANCE, rng=6)
    assert result.low["f"] < ow.power([0, 0.5, 1], n=10).power < result.high["f"]


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs SciPy 1.15")
def test_both_kinds_of_scipy_distribution_give_the_same_counts():
    def count(law):
        return ow.simulate([0, 1], n=8, errors=law, n_simulations=20_000, rng=7).count["f"]

    assert count(stats.Normal(mu=3, sigma=2)) == count("normal")
    assert count(stats.Uniform(a=0, b=1)) == pytest.approx(count(stats.uniform()), abs=2)
