"""Power, sample size, detectable effect and curves by formula, against SciPy's noncentral F."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import oneway as ow

sizes = st.lists(st.integers(2, 60), min_size=2, max_size=8)
alphas = st.sampled_from([0.2, 0.05, 1e-3, 1e-8])


def scipy_power(means, sd, n, alpha=0.05):
    means, n = np.broadcast_arrays(means, n)
    df = len(n) - 1, n.sum() - len(n)
    return stats.ncf.sf(stats.f.isf(alpha, *df), *df, n @ (means - np.average(means, weights=n)) ** 2 / sd**2)


@given(sizes, st.floats(0.01, 3), alphas)
def test_power_is_the_noncentral_tail(n, spread, alpha):
    means = np.arange(len(n)) ** 2 * spread / len(n)
    result = ow.power(means, 2.5, n=n, alpha=alpha)
    assert result.power == pytest.approx(scipy_power(means, 2.5, n, alpha), rel=1e-6)
    assert ow.power(effect_size=result.effect_size, n=n, alpha=alpha).power == pytest.approx(result.power)


def test_expectations():
    result = ow.power([575, 600, 650, 675], sd=25, n=3)
    assert result.expected_ms_between == pytest.approx(25**2 + 3 * (50**2 + 25**2 + 25**2 + 50**2) / 3)
    assert result.expected_f == pytest.approx(stats.ncf.mean(3, 8, 30))
    assert result.critical_value == pytest.approx(stats.f.isf(0.05, 3, 8))
    assert ow.power([0, 1], n=2).expected_f == np.inf


@given(sizes, alphas, st.floats(-1e300, 1e300))
def test_with_no_effect_the_power_is_exactly_alpha(n, alpha, mean):
    assert ow.power([mean] * len(n), n=n, alpha=alpha).power == alpha


@pytest.mark.parametrize(("shift", "scale"), [(1e15, 1), (0, 1e-300), (0, 1e300), (5, -1)])
def test_offset_sign_and_scale_change_nothing(shift, scale):
    moved = ow.power(shift + scale * np.array([0, 1, 3]), 2 * abs(scale), n=[4, 9, 5])
    assert moved.power == pytest.approx(scipy_power([0, 1, 3], 2, [4, 9, 5]), rel=1e-10)


def test_power_rises_to_one():
    powers = ow.power_curve(effect_size=np.geomspace(1e-9, 1e200, 400), k=3, n=4).power
    assert (np.diff(powers) >= -1e-14).all()
    assert (powers[0], powers[-1]) == pytest.approx((0.05, 1))


@given(st.floats(0.02, 3), st.sampled_from([0.5, 0.8, 0.99]), st.sampled_from([[1, 1, 1], [2, 1, 1], [3, 2, 5]]))
def test_the_sample_size_is_the_smallest(gap, target, allocation):
    means = [0, gap, gap / 3]
    result = ow.sample_size(means, power=target, allocation=allocation)

    def design(smallest):
        return -(-smallest * np.array(allocation) // min(allocation))

    assert result.n.tolist() == design(result.n.min()).tolist()
    assert result.power == pytest.approx(scipy_power(means, 1, result.n))
    assert result.power >= target
    assert result.n.min() == 2 or scipy_power(means, 1, design(result.n.min() - 1)) < target


def test_a_tiny_effect_needs_what_the_normal_limit_says():
    assert ow.sample_size([0, 1e-5], power=0.99).n[0] == pytest.approx(2e10 * stats.norm.isf([0.025, 0.01]).sum() ** 2)


@given(sizes, st.sampled_from([0.3, 0.8, 0.999]), alphas)
def test_the_detectable_effect_has_the_power_asked_for(n, target, alpha):
    result = ow.detectable_effect(n=sorted(n), sd=3, power=target, alpha=alpha)
    assert ow.power(effect_size=result.effect_size, n=n, alpha=alpha).power == pytest.approx(target)
    first, second, *rest = sorted(n)
    hardest = np.array([0, 1, *[second / (first + second)] * len(rest)]) * result.difference
    assert ow.power(hardest, 3, n=sorted(n), alpha=alpha).power == pytest.approx(target)


def test_a_curve_holds_the_power_of_each_point():
    curve = ow.power_curve(effect_size=[0.2, 0.5], k=3, n=[4, 8, 16], allocation=[1, 1, 2])
    assert (curve.over, curve.curve.tolist()) == ("n", [0, 0, 0, 1, 1, 1])
    points = [ow.power(effect_size=f, n=[n, n, 2 * n]).power for f in (0.2, 0.5) for n in (4, 8, 16)]
    np.testing.assert_allclose(curve.power, points)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ow.power(n=5), "either means or effect_size"),
        (lambda: ow.power([1, 2], effect_size=1, n=5), "not both"),
        (lambda: ow.power(effect_size=1, n=5), "k, the number of groups"),
        (lambda: ow.power(effect_size=-1, k=2, n=5), "cannot be negative"),
        (lambda: ow.power([1, 2], k=3, n=5), "k is 3"),
        (lambda: ow.power([1, 2], sd=[1, 2], n=5), "simulate takes one for each"),
        (lambda: ow.power([1, 2], n=5, alpha=5), "alpha must lie"),
        (lambda: ow.sample_size([3, 3, 3]), "effect size is zero"),
        (lambda: ow.sample_size([1, 2], power=1), "power must lie"),
        (lambda: ow.sample_size([1, 2], power=0.04), "must exceed alpha"),
        (lambda: ow.sample_size(effect_size=1e-30, k=2), "too small"),
        (lambda: ow.sample_size([0, 0.1], max_n=50), "with 50 in the smallest group"),
        (lambda: ow.sample_size([1, 2], allocation=[1, 0]), "allocation must be positive"),
        (lambda: ow.sample_size([1, 2], test="welch", method="formula"), "only for the f test"),
        (lambda: ow.detectable_effect(n=[1, 2], alpha=1e-300), "too small for so few"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_impossible_request_says_why(call, cause):
    with pytest.raises(ow.DataError, match=cause):
        call()
