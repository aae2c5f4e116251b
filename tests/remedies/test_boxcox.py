import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import oneway as ow
from support import labels, load, on_every_isa

Y, G = load("skewed")
CRITERIA = ["likelihood", "bartlett"]


def log_likelihood(y, g, power):
    with mp.workdps(60):
        groups = [[mp.log(v) if power == 0 else mp.mpf(v) ** power / power for v in y[g == j]] for j in np.unique(g)]
        squares = sum(mp.fsum(group, squared=True) - mp.fsum(group) ** 2 / len(group) for group in groups)
        jacobian = (mp.mpf(power) - 1) * sum(map(mp.log, y))
        return float(jacobian - len(y) * mp.log(2 * mp.pi * mp.e * squares / len(y)) / 2)


def bartlett(power):
    return stats.bartlett(*(special.boxcox(Y[j == G], power) for j in np.unique(G))).statistic


@pytest.mark.parametrize("y", [Y, Y * 1e300, Y * 1e-300, Y**60, Y + 1e9], ids=["plain", "huge", "tiny", "wide", "far"])
@pytest.mark.filterwarnings("ignore:.*edge of the search")
def test_the_profile_is_the_log_likelihood(y):
    result = ow.boxcox(y, G)
    assert_allclose(result.profile[::8], [log_likelihood(y, G, power) for power in result.grid[::8]], rtol=1e-10)


def test_the_interval_ends_where_the_likelihood_has_fallen_by_half_of_chi_square():
    result = ow.boxcox(Y, G, confidence_level=0.8)
    low, best, high = (log_likelihood(Y, G, power) for power in (result.low, result.lmbda, result.high))
    assert_allclose([low, high, result.threshold], best - stats.chi2.ppf(0.8, 1) / 2)
    assert_allclose(result.profile.max(), best)


def test_bartletts_criterion_makes_his_statistic_least():
    result = ow.boxcox(Y, G, "bartlett")
    assert_allclose(result.profile, [bartlett(power) for power in result.grid])
    assert bartlett(result.lmbda) < min(bartlett(result.lmbda - 1e-4), bartlett(result.lmbda + 1e-4))


@pytest.mark.parametrize("power", [-1, -0.5, 0, 0.5, 1, 2, 0.25])
def test_it_recovers_the_power_that_made_the_data(power):
    g = labels([3000] * 3)
    normal = np.array([2.0, 4, 9])[g] + np.random.default_rng(1).normal(0, 0.2, len(g))
    result = ow.boxcox(normal ** (1 / power) if power else np.exp(normal), g, confidence_level=0.999)
    assert result.suggested == power


def test_every_instruction_set_gives_the_same_bits():
    assert len({result.profile.tobytes() for result in on_every_isa(lambda: ow.boxcox(Y, G))}) == 1


@pytest.mark.parametrize("criterion", CRITERIA)
def test_an_offset_admits_values_that_are_not_positive(criterion):
    with pytest.raises(ow.DataError, match=r"row \d+.*offset above 4"):
        ow.boxcox(Y - 5, G, criterion)
    assert_allclose(ow.boxcox(Y - 5, G, criterion, offset=5).lmbda, ow.boxcox(Y, G, criterion).lmbda, atol=1e-6)


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize(("bounds", "edge"), [((1, 2), 1), ((-5, -3), -3)])
def test_the_edge_of_the_search_is_flagged(criterion, bounds, edge):
    with pytest.warns(ow.DataWarning, match="edge"):
        result = ow.boxcox(Y, G, criterion, bounds=bounds)
    assert result.at_edge and result.lmbda == edge and "edge" in str(result)
    assert not ow.boxcox(Y, G, criterion).at_edge


@pytest.mark.parametrize("bounds", [(2, 1), (0, np.inf), 3, (1, 2, 3)])
def test_bad_bounds_are_refused(bounds):
    with pytest.raises(ow.DataError, match="bounds"):
        ow.boxcox(Y, G, bounds=bounds)


@pytest.mark.parametrize(("criterion", "moves"), [("likelihood", True), ("bartlett", False)])
def test_a_group_without_spread_is_named(criterion, moves):
    with pytest.warns(ow.DataWarning, match="group 9 has no spread " + ("yet pulls" if moves else "and is left out")):
        result = ow.boxcox([*Y, 0.01, 0.01], [*G, 9, 9], criterion)
    assert (abs(result.lmbda - ow.boxcox(Y, G, criterion).lmbda) > 1e-5) == moves
