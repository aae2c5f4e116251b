import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special, stats

import oneway as ow
from oneway._core import tails
from support import labels, load


def samples_of(name):
    y, g = load(name)
    return [y[g == level] for level in np.unique(g)]


def test_tukey_matches_scipy():
    samples = samples_of("uneven_18")
    theirs, ours = stats.tukey_hsd(*samples), ow.pairwise(samples, confidence_level=0.9)
    rows = np.triu_indices(len(samples), 1)[::-1]
    assert_allclose(ours.pvalue, theirs.pvalue[rows], rtol=1e-7)
    assert_allclose([ours.low, ours.high], [limit[rows] for limit in theirs.confidence_interval(0.9)], rtol=1e-7)


def test_holm_matches_r():
    # R 4: pairwise.t.test(y, g, p.adjust.method = "holm").
    expected = [1, 1, 0.341463222092402, 1, 1, 0.265794888911273, 1, 0.165556383785692, 1, 0.819117799811241]
    assert_allclose(ow.pairwise(*load("skewed"), method="holm").pvalue, expected, rtol=1e-10)


@pytest.mark.parametrize(("method", "twin"), [("lsd", "t"), ("bonferroni", "bonferroni"), ("scheffe", "scheffe")])
def test_pairs_are_contrasts(method, twin):
    rows = [second - first for first, second in itertools.combinations(np.eye(5), 2)]
    pairs, contrasts = ow.pairwise(*load("skewed"), method=method), ow.contrast(*load("skewed"), rows, method=twin)
    assert_allclose([pairs.low, pairs.high, pairs.pvalue], [contrasts.low, contrasts.high, contrasts.pvalue])


def test_games_howell_is_welchs_t_on_the_studentized_range():
    samples = samples_of("uneven_18")
    result = ow.pairwise(samples, method="games-howell")
    tests = [stats.ttest_ind(b, a, equal_var=False) for a, b in itertools.combinations(samples, 2)]
    t, df = np.array([(test.statistic, test.df) for test in tests]).T
    assert_allclose([result.statistic, result.df], [t, df])
    assert_allclose(result.pvalue, stats.studentized_range.sf(np.abs(t) * 2**0.5, len(samples), df), rtol=1e-7)
    assert_allclose(stats.studentized_range.sf(result.multiplier * 2**0.5, len(samples), df), 0.05, rtol=1e-7)


def test_dunnett_matches_scipys_random_estimate():
    samples = samples_of("skewed")
    ours = ow.pairwise(samples, method="dunnett", control=3)
    theirs = stats.dunnett(*samples[:3], samples[4], control=samples[3], random_state=1)
    assert (list(ours.first), list(ours.second), ours.letters) == ([3] * 4, [0, 1, 2, 4], None)
    assert_allclose(ours.statistic, theirs.statistic)
    assert_allclose(ours.pvalue, theirs.pvalue, atol=5e-4)


@pytest.mark.parametrize("ratio", [1e-6, 0.3, 1, 40, 1e8])
@pytest.mark.parametrize("df", [1, 12, 5000])
def test_dunnetts_tail_for_one_treatment_is_students(ratio, df):
    t = np.array([1e-3, 0.7, 3, 12, 30])
    tail = tails.dunnett(np.array([ratio]), np.ones(1)).probability(t, np.full(5, df), 1)
    assert_allclose(tail, 2 * special.stdtr(df, -t), rtol=1e-8)


@pytest.mark.parametrize("x", [1.0, 3.0, 9.0])
def test_dunnetts_tail_for_two_treatments_is_bivariate_normal(x):
    ratios = np.array([0.5, 30])
    rho = np.sqrt(np.prod(ratios / (1 + ratios)))

    def second_only(z):
        return stats.norm.pdf(z) * special.ndtr((np.array([rho, -rho]) * z - x) / np.sqrt(1 - rho**2)).sum()

    expected = 2 * special.ndtr(-x) + integrate.quad(second_only, -x, x, epsabs=0, epsrel=1e-11)[0]
    assert_allclose(tails.dunnett(ratios, np.ones(2)).probability([x], [np.inf], 1), expected, rtol=1e-8)


def test_dunn_with_ties_follows_its_formula_at_a_size_where_integers_overflow():
    rng = np.random.default_rng(3)
    g = labels([1_500_000, 900_000, 2000])
    y = (rng.random(len(g)) < 0.05).astype(float)
    n, ones, total = np.bincount(g), int(y.sum()), len(y)
    ties = sum(count**3 - count for count in (ones, total - ones))
    assert ties > 2**63
    mean_ranks, (first, second) = np.bincount(g, y) / n * total / 2, np.triu_indices(3, 1)
    se = np.sqrt((total * (total + 1) / 12 - ties / (12 * (total - 1))) * (1 / n[first] + 1 / n[second]))
    z = (mean_ranks[second] - mean_ranks[first]) / se
    result = ow.pairwise(y, g, method="dunn")
    assert_allclose(result.statistic, z, rtol=1e-8)
    assert_allclose(result.multiplier, stats.norm.isf(0.025 / 3))


def test_dunn_for_two_groups_is_kruskal_wallis():
    samples = samples_of("scores_3x12")[:2]
    assert_allclose(ow.pairwise(samples, method="dunn").pvalue, stats.kruskal(*samples).pvalue)


@pytest.mark.parametrize("method", ["lsd", "bonferroni", "tukey", "scheffe", "games-howell", "dunnett"])
def test_an_interval_touches_zero_at_the_level_of_its_p_value(method):
    pvalue = ow.pairwise(*load("etch"), method=method).pvalue[0]
    assert abs(ow.pairwise(*load("etch"), method=method, confidence_level=1 - pvalue).low[0]) < 1e-8


def test_a_control_makes_the_family_smaller():
    y, g = load("etch")
    raw = ow.pairwise(y, g, method="lsd").pvalue[[0, 3, 4]]
    assert_allclose(ow.pairwise(y, g, method="bonferroni", control=180).pvalue, 3 * raw)
    assert ow.pairwise(y, g, method="best", control=180) == ow.pairwise(y, g, method="dunnett", control=180.0)
    assert ow.pairwise(y, g, method="best") == ow.pairwise(y, g)


def test_significant_differences():
    result = ow.pairwise(*load("etch"), method="holm")
    # Montgomery works these examples from rounded tables.
    assert_allclose([result.lsd, result.hsd], [24.49, 33.09], rtol=2e-3)
    for other in (ow.pairwise(*load("skewed")), ow.pairwise(*load("etch"), method="games-howell")):
        assert (other.lsd, other.hsd) == (None, None)


@pytest.mark.parametrize(
    ("samples", "cause", "undefined"),
    [
        ([[4, 4, 4], [6, 6], [3, 5, 9]], "0, 1 are constant", [True, False, False]),
        ([[4, 5, 7], [6], [3, 5, 9]], "group 1 has one observation", [True, False, True]),
    ],
)
def test_games_howell_names_the_pairs_it_cannot_test(samples, cause, undefined):
    with pytest.warns(ow.DataWarning, match=cause):
        result = ow.pairwise(samples, method="games-howell")
    assert_array_equal(np.isnan([result.pvalue, result.low]), [undefined] * 2)
    assert "could not be tested" in str(result)


def test_games_howell_keeps_quiet_groups_beside_a_loud_one():
    result = ow.pairwise([[1e-170, 3e-170], [6e-170, 8e-170], [1e170, -1e170]], method="games-howell")
    assert_allclose([result.statistic[0], result.df[0]], [5 / 2**0.5, 2])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "duncan"}, "method must be one of"),
        ({"control": 160}, "tukey compares all pairs"),
        ({"method": "dunnett", "control": "160"}, "control '160' is not a group"),
        ({"method": "dunnett", "control": [160]}, "is not a group"),
    ],
)
def test_bad_requests_are_named(options, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.pairwise(*load("etch"), **options)


def test_ranks_need_the_observations():
    with pytest.raises(ow.DataError, match="needs the observations"):
        ow.pairwise(ow.group_stats(*load("etch")), method="dunn")


def test_too_many_pairs_are_refused_but_a_control_is_not():
    table = ow.GroupStats.from_summary(n=3, mean=np.arange(300_000), sd=1)
    with pytest.raises(ow.DataError, match="name a control"):
        ow.pairwise(table)
    assert len(ow.pairwise(table, method="holm", control=0).pvalue) == 299_999
