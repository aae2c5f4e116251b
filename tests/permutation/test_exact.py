"""`method="exact"` and `method="auto"` for one response, as users call them."""

import _thread
import itertools
import json
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import exact_twin
import oneway as ow
from support import labels, load

RNG = np.random.default_rng


def exact(*data, **options):
    return ow.permutation_test(*data, method="exact", **options)


# The counts are from an independent enumeration in integers.
@pytest.mark.parametrize(
    ("name", "count", "total"),
    [
        ("etch", 456, 11732745024),
        ("even_4x5", 6057732744, 11732745024),
        ("uneven_18", 394330656, 514594080),
        ("small_3x4", 1302, 34650),
    ],
)
def test_recorded_counts_at_any_offset_and_scale(name, count, total, isa):
    y, g = load(name)
    for values in (y, (y + 1e7).round(2), y * -3e-150):
        result = exact(values, g)
        assert (result.count, result.n_resamples, result.pvalue) == (count, total, count / total)
    assert type(result.count) is type(result.n_resamples) is int


def test_ranks_of_two_large_groups_give_the_mann_whitney_p():
    a, b = RNG(0).normal(size=40), RNG(1).normal(0.5, size=45)
    expected = stats.mannwhitneyu(a, b, method="exact").pvalue
    assert exact([a, b], statistic="kruskal").pvalue == pytest.approx(expected, rel=1e-11)


def test_binary_data_in_two_equal_groups_give_the_hypergeometric_tails():
    result = exact([np.arange(900) < 420, np.arange(900) < 350])
    expected = 2 * sum(math.comb(900, ones) * math.comb(900, 770 - ones) for ones in range(351))
    assert abs(result.count - expected * result.n_resamples // math.comb(1800, 770)) * 10**12 < result.count
    assert json.loads(json.dumps(result.to_dict()))["count"] == result.count


def test_missing_rows_and_blocks():
    y, g, blocks = [1.5, 2, np.nan, 4, 3, 9, 0.1, 7, 5], [0, 1, 1, 2, 0, 1, 2, 2, 0], list("aaaabbbbb")
    kept = [np.delete(column, 2) for column in (y, g, blocks)]
    result = exact(y, g, blocks=blocks)
    assert (result.count, result.n_resamples) == exact_twin.count(*kept)


@pytest.mark.parametrize("statistic", ["f", "kruskal"])
@pytest.mark.parametrize("g", [(0, 0, 1, 1, 2, 2), (0, 1, 1, 2, 2, 2)])
def test_the_null_distribution_holds_every_arrangement(g, statistic):
    y, test = np.array([3, 1, 4, 1, 5, 9.5]), {"f": stats.f_oneway, "kruskal": stats.kruskal}[statistic]
    expected = [test(*(y[np.equal(own, j)] for j in range(3))).statistic for own in set(itertools.permutations(g))]
    result = exact(y, g, statistic=statistic, keep_null=True)
    np.testing.assert_allclose(np.sort(result.null_distribution), np.sort(expected), rtol=1e-10, atol=1e-12)
    assert result.count == np.sum(result.null_distribution >= result.statistic * (1 - 1e-12))


def test_workers_and_executors_change_nothing():
    g = labels((5, 5, 4))
    y = RNG(2).normal(size=len(g))
    alone = exact(y, g, keep_null=True, workers=1)
    with ThreadPoolExecutor(2) as executor:
        assert exact(y, g, keep_null=True, executor=executor) == alone == exact(y, g, keep_null=True, workers=3)


def test_when_every_arrangement_counts_none_is_visited():
    with pytest.warns(ow.DataWarning, match="constant"):
        result = exact(np.ones(300), labels((100,) * 3))
    assert result.count == result.n_resamples == math.comb(300, 100) * math.comb(200, 100)


def test_equal_means_give_a_p_of_one():
    assert exact([[1, 2, 6, 7], [0, 3, 5, 8], [4, 4, 4, 4], [-1, 9, 2, 6]]).pvalue == 1


@pytest.mark.parametrize(("sizes", "size"), [((8,) * 5, r"7\.7e\+24"), ((50_000,) * 2, r"e\+30100")])
def test_a_request_that_cannot_finish_is_refused(sizes, size):
    with pytest.raises(ow.DataError, match=f"{size} arrangements.*monte-carlo"):
        exact(RNG(3).normal(size=sum(sizes)), labels(sizes))


@pytest.mark.parametrize("sizes", [(22, 22), (1,) * 200 + (2,)])
def test_a_null_distribution_that_cannot_fit_is_refused(sizes):
    with pytest.raises(ow.DataError, match="leave keep_null off"):
        exact(RNG(3).normal(size=sum(sizes)), labels(sizes), keep_null=True)


@pytest.mark.parametrize(
    ("sizes", "values", "options", "method"),
    [
        ((5,) * 4, None, {}, "exact"),
        ((20, 20), None, {}, "exact"),
        ((15,) * 3, None, {"statistic": "kruskal"}, "exact"),
        ((50,) * 3, 5, {}, "exact"),
        ((30,) * 10, 2, {}, "exact"),
        ((3, 2000), None, {}, "exact"),
        ((1,) * 40 + (2,), None, {}, "exact"),
        ((5,) * 4, None, {"keep_null": True}, "monte-carlo"),
        ((15,) * 3, None, {}, "monte-carlo"),
        ((8,) * 5, None, {}, "monte-carlo"),
    ],
)
def test_auto_knows_the_routes_and_agrees_with_sampling(sizes, values, options, method):
    g = labels(sizes)
    y = RNG(4).integers(0, values, len(g)) if values else RNG(4).normal(size=len(g))
    result = ow.permutation_test(y, g, rng=1, **options)
    sampled = ow.permutation_test(y, g, method="monte-carlo", rng=1, confidence_level=0.9999, **options)
    assert result.method == method
    assert sampled.low <= result.pvalue <= sampled.high


@pytest.mark.parametrize(
    ("sizes", "statistic"), [((5,) * 5, "f"), ((20, 20), "welch"), ((7, 300), "f"), ((4, 600), "welch")]
)
def test_ctrl_c_stops_a_long_count(sizes, statistic):
    timer = threading.Timer(0.2, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        exact(RNG(5).normal(size=sum(sizes)), labels(sizes), statistic=statistic)


def test_progress_goes_to_standard_error(capsys):
    exact(*load("even_4x5"), progress=True)
    assert "100%" in capsys.readouterr().err
