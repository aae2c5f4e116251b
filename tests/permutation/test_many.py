"""Many responses against a naive twin that sees the same arrangements."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import oneway as ow
from jobs import permutation_job
from oneway._core import many as core
from oneway._engine import key_of
from support import labels, load, on_every_isa

pytestmark = pytest.mark.filterwarnings("ignore::oneway.DataWarning")


def scores_of(y, g, statistic, blocks):
    y = y - np.bincount(blocks, y)[blocks] / np.bincount(blocks)[blocks]
    if statistic == "kruskal":
        return stats.rankdata(y.round(10))
    return np.abs(y - np.array([np.median(y[g == j]) for j in g])) if statistic == "brown-forsythe" else y


def statistics_of(rows, g, statistic):
    """One statistic for each row of scores."""
    groups = [rows[:, g == j] for j in np.unique(g)]
    n, k = np.array([[group.shape[1]] for group in groups]), len(groups)
    mean, squares = np.array([v.mean(1) for v in groups]), np.array([v.var(1) for v in groups]) * n
    with np.errstate(all="ignore"):
        if statistic == "welch":
            w = n * (n - 1) / squares
            between = (w * (mean - (w * mean).sum(0) / w.sum(0)) ** 2).sum(0) / (k - 1)
            welch = between / (1 + 2 * (k - 2) / (k * k - 1) * ((1 - w / w.sum(0)) ** 2 / (n - 1)).sum(0))
            return np.where((squares < 1e-20).any(0), np.inf, welch)
        between = (n * (mean - rows.mean(1)) ** 2).sum(0)
        if statistic == "kruskal":
            return between / rows.var(1, ddof=1)
        return between / (k - 1) / (squares.sum(0) / (len(g) - k))


def naive(y, g, orders, statistic="f", blocks=None):
    """Raw and step-down counts, and each order's largest statistic. An order lists rows by block and then by group."""
    blocks = np.zeros(len(g), dtype=int) if blocks is None else blocks
    slots = np.lexsort((g, blocks))
    table = np.full((len(orders) + 1, y.shape[1]), np.nan)
    for column, values in enumerate(y.T):
        present = ~np.isnan(values)
        scores = np.full(len(g), np.nan)
        scores[present] = scores_of(values[present], g[present], statistic, blocks[present])
        dealt = scores[np.vstack([slots, orders])]
        dealt = dealt[~np.isnan(dealt)].reshape(len(table), -1)
        table[:, column] = statistics_of(dealt, g[slots][present[slots]], statistic)
    bar, null = table[0] * (1 - 1e-11) - 1e-13, table[1:]
    rising = np.argsort(bar)
    stepped = np.empty(len(bar), dtype=int)
    reached = (np.maximum.accumulate(null[:, rising], axis=1) >= bar[rising]).sum(0)
    stepped[rising] = np.maximum.accumulate(reached[::-1])[::-1]
    return table[0], (null >= bar).sum(0), stepped, null.max(1)


def responses(rows, columns, g, missing=0.0):
    rng = np.random.default_rng(rows + columns)
    y = rng.normal(size=(rows, columns)) + rng.normal(size=(rows, 1))
    y[:, 1::5] = rng.lognormal(0, 2, size=y[:, 1::5].shape)
    y[:, 2::5] = y[:, 2::5].round(1)
    y[:, 3::5] = rng.integers(7, size=y[:, 3::5].shape) / 10
    y[:, ::7] += np.outer(g, rng.uniform(0, 6 / np.sqrt(rows), size=len(y[0, ::7])))
    y[:, ::2][rng.random(y[:, ::2].shape) < missing] = np.nan
    return y


def assert_matches_naive(y, g, draws, **options):
    arguments = {"method": "monte-carlo", "n_resamples": draws, "rng": 4, **options}
    plan = permutation_job(y, g, **arguments).plan
    orders = plan.study().dealt_rows(key_of(4), plan.share(range(plan.n_blocks))).reshape(draws, -1)
    observed, raw, stepped, largest = naive(y, g, orders, **options)
    kept = ow.permutation_test(y, g, keep_null=True, workers=3, **arguments)
    np.testing.assert_allclose(kept.null_distribution, largest, rtol=1e-9, atol=1e-12)
    for result in [kept, *on_every_isa(lambda: ow.permutation_test(y, g, **arguments))]:
        np.testing.assert_allclose(result.statistic, observed, rtol=1e-9, atol=1e-12)
        np.testing.assert_array_equal(result.count, raw)
        np.testing.assert_array_equal(result.pvalue_fwer, (stepped + 1) / (draws + 1))
        np.testing.assert_allclose(result.pvalue_fdr, stats.false_discovery_control(result.pvalue))


@pytest.mark.parametrize("statistic", ["f", "welch", "kruskal", "brown-forsythe"])
@pytest.mark.parametrize("missing", [0, 0.05])
@pytest.mark.parametrize("n_blocks", [None, 3])
def test_counts_match_the_naive_twin(statistic, missing, n_blocks):
    g = labels([11, 9, 16])
    blocks = None if n_blocks is None else np.arange(36) % n_blocks
    assert_matches_naive(responses(36, 131, g, missing), g, 700, statistic=statistic, blocks=blocks)


@pytest.mark.parametrize(
    ("sizes", "columns", "missing"),
    [
        ([3, 4], 1, 0),
        ([1, 1, 8], 65, 0),
        ([2] * 40, 33, 0.1),
        ([50] * 4, 64, 0),
        ([33, 300, 65], 63, 0.3),
        ([2000, 1500], 4, 0),
    ],
)
def test_awkward_shapes(sizes, columns, missing):
    g = labels(sizes)
    assert_matches_naive(responses(len(g), columns, g, missing), g, 520 if len(g) < 1000 else 80)


@pytest.mark.parametrize(
    ("sizes", "n_blocks", "statistic"),
    [([50] * 4, None, "f"), ([31, 70, 44], 2, "f"), ([37, 38], None, "kruskal"), ([90, 110], None, "f")],
)
def test_responses_enough_for_arrangements_to_share_their_sums(sizes, n_blocks, statistic):
    g, rng = labels(sizes), np.random.default_rng(0)
    y = rng.normal(size=(len(g), 3100))
    y[:, 1::5] = rng.standard_cauchy(y[:, 1::5].shape)
    y[:, 2::5] = y[:, 2::5].round(2)
    y[0, 3::50] = 1e5
    y[:, ::9] += np.outer(g, rng.exponential(0.3, size=len(y[0, ::9])))
    blocks = None if n_blocks is None else np.arange(len(g)) % n_blocks
    assert_matches_naive(y, g, 151, statistic=statistic, blocks=blocks)


@pytest.mark.parametrize("sizes", [[4, 5, 3], [2] * 30, [3, 5, 120], [10, 250], [25] * 8])
@pytest.mark.parametrize("decimals", [1, 15])
def test_coarse_levels_settle_no_near_tie_wrongly(sizes, decimals):
    g, rng = labels(sizes), np.random.default_rng(1)
    y = rng.normal(size=(len(g), 130)) + np.outer(g == 0, np.linspace(0, 1.3, 130) ** 8)
    assert_matches_naive(y.round(decimals), g, 3000)


@pytest.mark.parametrize("statistic", ["f", "welch"])
@pytest.mark.parametrize("outlier", [1e2, -1e4])
@pytest.mark.parametrize(("sizes", "n_blocks"), [([25] * 4, None), ([30, 31], None), ([9, 40, 17], 2)])
def test_outliers_in_every_response(statistic, outlier, sizes, n_blocks):
    g, rng = labels(sizes), np.random.default_rng(2)
    y = rng.normal(size=(len(g), 85))
    y[rng.integers(len(g), size=85), np.arange(85)] = outlier * rng.uniform(1, 2, size=85)
    blocks = None if n_blocks is None else np.arange(len(g)) % n_blocks
    assert_matches_naive(y, g, 600, statistic=statistic, blocks=blocks)


@pytest.mark.parametrize("statistic", ["f", "welch"])
@pytest.mark.parametrize("outlier", [1e6, -1e12, 1e15])
@pytest.mark.parametrize("decimals", [0, 15])
@pytest.mark.parametrize("sizes", [[6, 6], [3, 3, 3]])
def test_huge_outliers_give_each_response_its_own_exact_count(statistic, outlier, decimals, sizes, isa):
    g, rng = labels(sizes), np.random.default_rng(3)
    y = rng.normal(0, 9, size=(len(g), 21)).round(decimals)
    y[rng.integers(len(g), size=21), np.arange(21)] = outlier
    together = ow.permutation_test(y, g, statistic=statistic, method="exact")
    alone = [ow.permutation_test(column, g, statistic=statistic, method="exact").count for column in y.T]
    assert together.count.tolist() == alone


def test_exact_counts_match_every_arrangement():
    g = np.repeat([0, 1, 2], [3, 3, 2])
    y = responses(8, 70, g)
    orders = np.array([np.argsort(each, kind="stable") for each in set(itertools.permutations(g))])
    _, raw, stepped, largest = naive(y, g, orders)
    result = ow.permutation_test(y, g, keep_null=True)
    assert (result.method, result.n_resamples) == ("exact", 560)
    np.testing.assert_array_equal(result.count, raw)
    np.testing.assert_allclose(result.pvalue_fwer, stepped / 560)
    np.testing.assert_allclose(np.sort(result.null_distribution), np.sort(largest), rtol=1e-9)


def test_missing_values_give_each_response_its_own_test():
    y, g = load("many_small")
    y[[0, 5], 1] = y[3, 4] = y[3, 6] = y[g == g[0], 7] = np.nan
    alone = [ow.permutation_test(column, g, method="exact") for column in y.T]
    exact, sampled = ow.permutation_test(y, g, method="exact"), ow.permutation_test(y, g, n_resamples=200_000, rng=1)
    assert exact.count.tolist() == [result.count for result in alone]
    assert exact.n_resamples.tolist() == [result.n_resamples for result in alone]
    assert (exact.pvalue_fwer >= exact.pvalue).all()
    assert sampled.method == "monte-carlo"
    np.testing.assert_allclose(sampled.pvalue, exact.pvalue, atol=0.005)


@pytest.mark.parametrize("method", ["exact", "monte-carlo"])
def test_a_constant_or_empty_response_disturbs_no_other(method):
    y, g = load("many_small")
    plain = ow.permutation_test(y, g, method=method, n_resamples=999, rng=1)
    with pytest.warns(ow.DataWarning, match="response 0, 1 is constant"):
        more = ow.permutation_test(np.c_[[0.1] * 12, [np.nan] * 12, y], g, method=method, n_resamples=999, rng=1)
    for name in ("pvalue", "pvalue_fwer", "pvalue_fdr"):
        assert getattr(more, name).tolist() == [1, 1, *getattr(plain, name)]
    assert ow.permutation_test(np.ones((12, 2)), g, method=method).pvalue_fwer.tolist() == [1, 1]


def test_the_family_wise_error_rate_holds_under_a_correlated_null():
    rng, g, studies = np.random.default_rng(0), labels([6, 8, 10]), 1200
    false_finds = 0
    for _ in range(studies):
        y = np.exp(rng.normal(size=(24, 1)) + 0.7 * rng.normal(size=(24, 40)))
        y[:, :5] += 30 * g[:, None]
        false_finds += (ow.permutation_test(y, g, n_resamples=199, rng=rng, workers=1).pvalue_fwer[5:] <= 0.05).any()
    assert false_finds / studies == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / studies))


def test_names_are_kept_and_a_plan_travels():
    y, g = load("many_small")
    frame = pd.DataFrame({"a": y[:, 0], "b": y[:, 5], "group": g})
    job = permutation_job(["b", "a"], "group", data=frame, method="monte-carlo", rng=1)
    result = job.outline.result(pickle.loads(pickle.dumps(job.plan)).run(range(job.plan.n_blocks), 1, None))
    assert result.to_frame()["response"].tolist() == ["b", "a"]
    assert result == ow.permutation_test(["b", "a"], "group", data=frame, method="monte-carlo", rng=1)


@pytest.mark.parametrize(
    ("gaps", "families_prepared"), [(np.s_[:0], 0), (np.s_[3], 0), (np.s_[3, 1:], 1), (np.s_[3, 4], 2)]
)
def test_an_exact_test_prepares_only_what_it_must_on_the_threads_given(monkeypatch, gaps, families_prepared):
    y, g = load("many_small")
    y[:, 0], y[:, 2] = 1, y[:, 5]
    y[gaps] = np.nan
    threads, study = [], core.Study
    monkeypatch.setattr(core, "Study", lambda problem, count: (threads.append(count), study(problem, count))[1])
    job = permutation_job(y, g, method="exact", workers=37)
    blocks = range(job.plan.n_blocks)
    here = job.plan.run(blocks, 1, None)
    assert threads == [37] * (1 + families_prepared)
    threads.clear()
    elsewhere = pickle.loads(pickle.dumps(job.plan)).run(blocks, 41, None)
    assert set(threads) == {41}
    np.testing.assert_array_equal(here.counts, elsewhere.counts)


def test_a_long_table_prints_its_strongest_responses_first():
    g = labels([10, 10])
    y = np.random.default_rng(0).normal(size=(20, 300))
    y[:, 250] += 9 * g
    result = ow.permutation_test(y, g, method="monte-carlo", n_resamples=999, rng=1)
    assert str(result).splitlines()[3].startswith("250 ")
    assert result.to_frame()["response"].tolist() == list(range(300))


@pytest.mark.parametrize("method", ["sequential", "splitting", "exact"])
def test_what_cannot_be_done_is_refused_by_name(method):
    with pytest.raises(ow.DataError, match=method):
        ow.permutation_test(responses(60, 3, labels([20] * 3)), labels([20] * 3), method=method)
