"""Multilevel splitting against exact answers. A seed fixes each run, so no test here fails by chance."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import exact_twin
import oneway as ow
from support import labels, load, on_every_isa

STATISTICS = ["f", "welch", "kruskal", "brown-forsythe"]
degenerate = pytest.mark.filterwarnings("ignore:the response is constant")


def split(y, g, **options):
    """At the least effort, unless asked for more."""
    return ow.permutation_test(y, g, method="splitting", **{"n_resamples": 1, "rng": 1, **options})


def assert_finds(exact, y, g, within=1.5, **options):
    result = split(y, g, confidence_level=0.9999, **options)
    assert result.low <= exact <= result.high
    assert exact / within < result.pvalue < exact * within


def separated(sizes):
    """Ranks in unbroken runs, and their p: every order of the runs ties, and all else falls short."""
    g = np.repeat(np.arange(len(sizes)), sizes)
    orders = math.factorial(len(sizes)) * math.prod(map(math.factorial, sizes))
    return np.arange(len(g), dtype=float), g, float(Fraction(orders, math.factorial(len(g))))


def successes(first, second, size):
    """Two equal groups of zeros and ones, and Fisher's two-sided p."""
    y = np.concatenate([np.arange(size) < first, np.arange(size) < second]).astype(float)
    return y, np.repeat([0, 1], size), 2 * stats.hypergeom.cdf(first, 2 * size, first + second, size)


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("blocked", [False, True])
@pytest.mark.parametrize("digits", [0, 2])
def test_each_statistic_against_enumeration(statistic, blocked, digits):
    g = np.array([0, 0, 1, 1, 2, 2, 0, 1, 2, 2])
    y = np.round(2 * g + (1 + g) * np.array([-0.71, 0.13, -0.62, 0.2, -0.4, 0.35, 0.93, 0.87, 0.02, 1.21]), digits)
    blocks = np.repeat([0, 1], [6, 4]) if blocked else None
    hits, total = exact_twin.count(y, g, blocks, statistic)
    assert_finds(hits / total, y, g, 1.15, statistic=statistic, blocks=blocks)


def test_etch_rates():
    # 456 of the 11,732,745,024 arrangements, by enumeration in integers.
    assert_finds(456 / 11_732_745_024, *load("etch"), 1.15, n_resamples=99_999)


@pytest.mark.parametrize("sizes", [(25, 25, 25, 25), (10, 20, 30, 40), (1, 2, 40)])
def test_far_into_the_tail(sizes):
    y, g, exact = separated(sizes)
    assert_finds(exact, y, g, 2)


def test_heavy_ties_neither_stall_nor_bias():
    y, g, exact = successes(3, 45, 50)
    assert_finds(exact, y, g, 1.25, n_resamples=99_999)


def test_an_estimate_that_rests_on_few_replicates_warns():
    y, g, _ = successes(8, 88, 100)
    with pytest.warns(ow.DataWarning, match=r"rests on about \d of its 32 replicates"):
        split(y, g)


@degenerate
def test_nothing_but_ties():
    _, g, exact = separated((12, 12, 12))
    assert_finds(exact, 0.1 * g, g, 2)


def test_pairs_in_blocks_give_the_sign_test():
    signs = np.where(np.arange(60) < 5, -1, 1)
    y = np.column_stack([np.arange(60), np.arange(60) + signs]).ravel()
    exact = stats.binomtest(5, 60).pvalue
    assert_finds(exact, y, np.tile([0, 1], 60), 2, blocks=np.repeat(np.arange(60), 2))


def test_welch_counts_constant_groups_though_no_climb_leads_to_them():
    g = np.repeat([0, 1], [6, 30])
    y = np.array([20, 21, 22, 23, 24, 25] + [0, 1, 2] * 10)
    hits, total = exact_twin.count(y, g, statistic="welch")
    assert hits > 3 * math.comb(10, 6)
    assert_finds(hits / total, y, g, statistic="welch")


def test_the_interval_covers_at_about_its_rate():
    y, g, exact = successes(3, 15, 20)
    results = [split(y, g, rng=seed, confidence_level=0.8) for seed in range(100)]
    assert 70 <= sum(result.low <= exact <= result.high for result in results) <= 90
    ratios = [result.pvalue / exact for result in results]
    assert abs(np.mean(ratios) - 1) < 3 * stats.sem(ratios) < 0.03


@pytest.mark.parametrize("statistic", ["f", "welch"])
def test_a_seed_gives_one_result_everywhere(statistic):
    g = labels([5, 7, 11])
    y = np.round(np.random.default_rng(0).normal(2 * g), 1)

    def run(**options):
        return split(y, g, statistic=statistic, blocks=np.arange(23) % 2, **options).to_dict()

    expected = run(workers=1)
    with ThreadPoolExecutor(2) as pool:
        others = [run(workers=3), run(executor=pool), run(rng=expected["seed"]), *on_every_isa(run)]
    assert all(other == expected for other in others)
    assert run(rng=2)["pvalue"] != expected["pvalue"]


def test_offset_scale_and_missing_rows_change_nothing():
    y, g, exact = separated((5, 6, 7))
    assert_finds(exact, np.append(1e6 - y / 10, np.nan), np.append(g, 0))


def test_more_resamples_narrow_the_interval():
    y, g, _ = separated((8, 8))
    few, many = (split(y, g, n_resamples=n) for n in (1, 400_000))
    assert many.high - many.low < (few.high - few.low) / 3


@degenerate
@pytest.mark.parametrize("y", [[1, 2, 3, 3, 2, 1], [4] * 6])
def test_p_is_one_when_every_arrangement_counts(y):
    result = split(y, [0, 0, 0, 1, 1, 1])
    assert (result.pvalue, result.high, result.count) == (1, 1, None)
    assert 0.99 < result.low < 1


def test_a_p_below_every_float_is_a_bound():
    y, g, _ = separated((100,) * 5)
    with pytest.warns(ow.DataWarning, match="upper bound"):
        result = split(y, g)
    assert (result.low, result.pvalue) == (0, sys.float_info.min)


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [(np.eye(6)[:, :2], {}, "takes one response"), (np.arange(6), {"keep_null": True}, "keep_null")],
)
def test_what_does_not_combine_is_refused_by_name(y, options, cause):
    with pytest.raises(ow.DataError, match=f"splitting.*{cause}"):
        split(y, [0, 0, 0, 1, 1, 1], **options)
