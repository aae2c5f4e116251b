"""Monte Carlo for one response: the screen against exact arithmetic, and the arrangements against uniformity."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import oneway as ow
from jobs import permutation_job
from oneway._engine import key_of
from support import labels, load, on_every_isa

SHAPES = [
    [1, 2],
    [2, 2],
    [1, 1, 1, 2],
    [8] * 5,
    [15, 16],
    [16, 16],
    [16, 17],
    [1, 254],
    [128, 128],
    [128, 129],
    [1, 1, 300],
    [3] * 7,
    [3] * 8,
    [2] * 11,
    [2] * 12,
    [5] * 22,
    [10] * 50,
    [1, 127, 1, 128, 2, 126, 1, 1],
    [600, 1, 1, 1, 127, 500],
    [16000, 127, 1, 1, 16638],
    [2] * 3000,
    [40, 55, 60, 70, 70, 80, 85, 100],
    [2048, 2049],
    [16383, 16384],
    [16384, 16384],
    [30000, 35537],
    [3, 140000],
    [20000, 1, 2, 50000, 61072],
    [1000] * 100,
]
LAWS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "rounded": lambda rng, n: rng.normal(size=n).round(1) + 1e6,
    "binary": lambda rng, n: rng.permutation(np.arange(n) % 3 == 0),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "mostly zero": lambda rng, n: np.where(np.arange(n) % 11 == 0, rng.normal(size=n), 0),
    "outlier": lambda rng, n: np.r_[rng.normal(size=n - 1).round(3), 1e9],
}


def plan_of(y, g, draws, **options):
    return permutation_job(y, g, method="monte-carlo", n_resamples=draws, rng=5, **options).plan


def dealt_sums(plan, blocks=None):
    blocks = range(plan.n_blocks) if blocks is None else blocks
    return plan.sampler.dealt_sums(key_of(plan.seed), plan.share(blocks)).reshape(-1, plan.problem.groups)


def naive_count(plan, sizes):
    """The dealt arrangements whose sum of S²/n, in whole numbers, is at least the observed one."""
    weights = np.array([math.lcm(*sizes) // n for n in sizes], dtype=object)
    observed = np.add.reduceat(plan.sampler.scores, np.cumsum(sizes) - sizes).astype(object) ** 2 @ weights
    return int((dealt_sums(plan).astype(object) ** 2 @ weights >= observed).sum())


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("sizes", SHAPES, ids=lambda sizes: f"{len(sizes)}-groups-of-{sum(sizes)}")
@pytest.mark.filterwarnings("ignore:the response is constant within every group:oneway.DataWarning")
def test_every_instruction_set_counts_as_exact_arithmetic_does(sizes, law):
    g = labels(sizes)
    y = LAWS[law](np.random.default_rng(len(g)), len(g))
    draws = 3001 if len(g) < 1000 else 70
    plan = plan_of(y, g, draws)
    counts = on_every_isa(lambda: int(plan.run(range(plan.n_blocks), 2, None).counts[0]))
    assert set(counts) == {naive_count(plan, sizes)}


@pytest.mark.parametrize("statistic", ["f", "welch", "kruskal", "brown-forsythe"])
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("n_blocks", [None, 3, 40])
@pytest.mark.filterwarnings("ignore::oneway.DataWarning")
def test_screening_agrees_with_judging_every_arrangement(statistic, law, n_blocks, isa):
    g = labels([7, 30, 50, 33])
    y = LAWS[law](np.random.default_rng(2), len(g))
    options = {"statistic": statistic, "method": "monte-carlo", "n_resamples": 9000, "rng": 3}
    options["blocks"] = None if n_blocks is None else np.arange(len(g)) % n_blocks
    assert ow.permutation_test(y, g, **options).count == ow.permutation_test(y, g, keep_null=True, **options).count


@pytest.mark.parametrize("outlier", [3e3, 1e5, -1e8, 1e11, 1e13])
@pytest.mark.parametrize("decimals", [0, 15])
@pytest.mark.parametrize("sizes", [[8] * 5, [150, 150], [20, 20, 31]])
@pytest.mark.parametrize("statistic", ["f", "welch"])
def test_outliers_drown_no_near_tie(outlier, decimals, sizes, statistic, isa):
    g = np.repeat(np.arange(len(sizes)), sizes)
    y = np.r_[outlier, np.random.default_rng(1).normal(size=len(g) - 1).round(decimals)]
    options = {"statistic": statistic, "method": "monte-carlo", "n_resamples": 40_000, "rng": 3}
    assert ow.permutation_test(y, g, **options).count == ow.permutation_test(y, g, keep_null=True, **options).count


def test_thousands_of_ties_far_from_the_mean_overflow_no_sum(isa):
    sizes, y = [3200, 800], np.zeros(4000)
    y[np.random.default_rng(0).permutation(4000)[:2600]] = 32
    y[1:3] = 1, 4e17
    plan = plan_of(y, np.repeat([0, 1], sizes), 999)
    assert plan.run(range(plan.n_blocks), 1, None).counts[0] == naive_count(plan, sizes)


@given(st.lists(st.lists(st.integers(-30, 30), min_size=2, max_size=9), min_size=2, max_size=6), st.integers(-200, 200))
@pytest.mark.filterwarnings("ignore::oneway.DataWarning")
def test_ties_as_typed_survive_offset_and_scale(samples, exponent):
    def count(convert):
        converted = [[convert(value) for value in sample] for sample in samples]
        return ow.permutation_test(converted, method="monte-carlo", n_resamples=500, rng=1).count

    assert count(lambda v: float(Fraction(v, 10) + 1000)) == count(lambda v: v * 10.0**exponent) == count(int)


def arrangement_counts(sizes, draws, **options):
    """Values that are powers of two make the group sums name the arrangement."""
    g = np.repeat(np.arange(len(sizes)), sizes)
    return np.unique(dealt_sums(plan_of(2.0 ** np.arange(len(g)), g, draws, **options)), axis=0, return_counts=True)[1]


@pytest.mark.parametrize(
    ("sizes", "blocks", "arrangements"),
    [
        ([2, 3, 2], None, 210),
        ([1, 1, 1, 1, 2], None, 360),
        ([5, 6], None, 462),
        ([1, 1, 43], None, 45 * 44),
        ([3, 3, 2], [0, 1, 1, 0, 0, 1, 0, 1], 144),
    ],
)
def test_arrangements_are_uniform(sizes, blocks, arrangements):
    counts = arrangement_counts(sizes, 200_000, blocks=blocks)
    assert len(counts) == arrangements
    assert 1e-4 < stats.chisquare(counts).pvalue < 1 - 1e-4


@pytest.mark.parametrize("sizes", [[300, 500, 700], [9000, 11000], [30] * 60, [20000, 20000], [9000, 40, 30000, 7000]])
def test_long_arrangements_have_the_moments_of_sampling_without_replacement(sizes):
    g = np.repeat(np.arange(len(sizes)), sizes)
    plan, n = plan_of(np.arange(len(g)) ** 2.0, g, 2000), np.array(sizes)
    scores = plan.sampler.scores
    z = (dealt_sums(plan) - n * scores.mean()) / np.sqrt(n * (1 - n / len(g)) * scores.var(ddof=1))
    assert np.abs(z.mean(axis=0)).max() < 4.5 / math.sqrt(len(z))
    assert np.abs(z.var(axis=0) - 1).max() < 4.5 * math.sqrt(2 / len(z))


@pytest.mark.parametrize("sizes", [[10, 10], [2] * 100], ids=["walked", "shuffled"])
def test_blocks_and_neighbouring_lanes_are_independent(sizes):
    g = labels(sizes)
    plan = plan_of(np.random.default_rng(0).normal(size=len(g)), g, 200_000)
    first_group = np.array([dealt_sums(plan, range(block, block + 1))[:, 0] for block in range(16)], dtype=float)
    limit = 4.5 / math.sqrt(first_group.shape[1])
    assert np.abs(np.corrcoef(first_group)[np.triu_indices(16, 1)]).max() < limit
    assert max(abs(np.corrcoef(first_group[0, lag:], first_group[0, :-lag])[0, 1]) for lag in range(1, 70)) < limit


def test_binned_arrangements_keep_the_sizes_and_the_blocks():
    g, blocks = labels([30000, 5, 50000, 20000]), np.arange(100_005) % 2
    y = np.where(np.arange(len(g)) < 40, np.arange(len(g)) % 4 // 2 * 2 - 1.0, 0) + 1000 * blocks
    hits = dealt_sums(plan_of(np.arange(len(g)) == 7, g, 400))
    assert (np.sort(hits, axis=1) == [0, 0, 0, 1]).all()
    assert stats.chisquare(hits.sum(0)[[0, 2, 3]], [120, 200, 80]).pvalue > 1e-4
    assert np.abs(dealt_sums(plan_of(y, g, 50, blocks=blocks))).sum(axis=1).max() <= 40


def test_binned_welch_statistics_follow_their_large_sample_law():
    g = labels([9000, 14000, 20000])
    y = np.random.default_rng(0).exponential(size=len(g))
    null = ow.permutation_test(y, g, statistic="welch", n_resamples=1500, keep_null=True, rng=1).null_distribution
    assert stats.kstest(2 * null, stats.chi2(2).cdf).pvalue > 1e-3


def test_a_seed_fixes_the_count_on_any_number_of_threads():
    y, g = load("skewed")
    first = ow.permutation_test(y, g, n_resamples=50_001)
    assert [ow.permutation_test(y, g, n_resamples=50_001, rng=first.seed, workers=w) for w in (1, 3, 9)] == [first] * 3
    assert first.pvalue == (first.count + 1) / 50_002
    assert (first.low, first.high) == pytest.approx(stats.binomtest(first.count, 50_001).proportion_ci())


@pytest.mark.parametrize(
    ("statistic", "reference"),
    [("f", stats.f_oneway), ("kruskal", stats.kruskal), ("brown-forsythe", stats.levene)],
)
def test_the_observed_statistic_is_scipys(statistic, reference):
    y, g = load("skewed")
    result = ow.permutation_test(y, g, statistic=statistic, n_resamples=2000, keep_null=True, rng=1)
    assert result.statistic == pytest.approx(reference(*(y[g == j] for j in np.unique(g))).statistic, rel=1e-12)
    assert (result.null_distribution >= result.statistic * (1 - 1e-12)).sum() == result.count


def test_a_constant_response_has_p_one():
    with pytest.warns(ow.DataWarning, match="constant"):
        result = ow.permutation_test([0.3, 0.1 + 0.2] * 20, labels([20, 20]), method="monte-carlo")
    assert result.pvalue == 1
    assert math.isnan(result.statistic)


def test_no_hit_is_printed_as_a_bound():
    result = ow.permutation_test([range(30), range(100, 130)], method="monte-carlo", rng=1)
    assert result.count == 0
    assert "only an upper bound" in str(result)
    assert "splitting" in str(result)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "monte-carlo", "keep_null": True, "n_resamples": 1e12}, "memory"),
        ({"method": "sequential", "keep_null": True}, "keep_null"),
        ({"stop_after": 5}, "sequential"),
        ({"n_resamples": 0}, "n_resamples"),
        ({"n_resamples": 2.5}, "n_resamples"),
        ({"statistic": "t"}, "statistic"),
        ({"statistic": "welch"}, "group 2 has one observation"),
        ({"blocks": [0, 0, 1, 1, 2]}, "no block holds two groups"),
        ({"workers": 0}, "workers"),
        ({"rng": -1}, "rng"),
    ],
)
def test_refusals_name_their_cause(options, cause):
    with pytest.raises(ow.DataError, match=cause):
        ow.permutation_test([1, 2, 4, 8, 9], [0, 0, 1, 1, 2], **options)
