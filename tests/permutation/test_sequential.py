import numpy as np
import pytest

import oneway as ow
from support import labels, load


@pytest.mark.parametrize("stop_after", [1, 20, 3000])
def test_it_stops_at_the_hit_asked_for_on_any_number_of_threads(stop_after):
    y, g = load("skewed")
    whole = ow.permutation_test(y, g, method="monte-carlo", keep_null=True, rng=2)
    stop = np.flatnonzero(whole.null_distribution >= whole.statistic * (1 - 1e-12))[stop_after - 1] + 1
    for workers in (1, 2, 7):
        result = ow.permutation_test(y, g, method="sequential", stop_after=stop_after, rng=2, workers=workers)
        assert (result.count, result.n_resamples, result.pvalue) == (stop_after, stop, stop_after / stop)


def test_it_is_plain_monte_carlo_when_the_draws_run_out():
    y, g = load("skewed")
    result = ow.permutation_test(y, g, method="sequential", stop_after=500, n_resamples=999, rng=2)
    plain = ow.permutation_test(y, g, method="monte-carlo", n_resamples=999, rng=2)
    assert (result.count, result.n_resamples, result.pvalue) == (plain.count, 999, plain.pvalue)


def test_a_huge_limit_costs_nothing():
    assert ow.permutation_test(*load("skewed"), method="sequential", n_resamples=1e18, rng=1).n_resamples < 10_000


def test_its_p_value_is_valid_under_the_null():
    rng, g = np.random.default_rng(0), labels([5, 7, 9])
    options = {"method": "sequential", "stop_after": 5, "n_resamples": 199, "workers": 1}
    p = np.array([ow.permutation_test(rng.lognormal(size=21), g, rng=rng, **options).pvalue for _ in range(1500)])
    for alpha in (0.01, 0.05, 0.25, 0.5):
        assert (p <= alpha).mean() == pytest.approx(alpha, abs=3.5 * np.sqrt(alpha * (1 - alpha) / len(p)))
