"""When each simulated test rejects."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from oneway import distributions
from oneway._core import simulation
from oneway._errors import DataError, require_choice
from oneway._planning.formula import f_critical_value
from oneway._planning.laws import portable
from oneway._types import Floats, Ints

# In the kernel's order.
TESTS = ("f", "welch", "kruskal", "rank", "weighted", "brown-forsythe", "levene", "bartlett", "hartley", "permutation")
TESTS_OF_MEANS = ("f", "welch", "weighted", "permutation")
_NEED_VARIANCES = ("welch", "weighted", "bartlett", "hartley")
_NEED_DEVIATIONS = ("brown-forsythe", "levene")


@dataclass(frozen=True, eq=False)
class Rules:
    """A test rejects above its `critical` value, which is NaN for the two whose threshold depends on the data.

    Welch's is the exponential of `welch_series`, a Chebyshev series in ``welch_stretch / df2 - 1``. The permutation
    test rejects when at most `most_hits` of `n_resamples` arrangements reach the observed F.
    """

    tests: tuple[str, ...]
    critical: Floats
    welch_series: Floats
    welch_stretch: float
    n_resamples: int
    most_hits: int

    @property
    def codes(self) -> list[int]:
        return [TESTS.index(test) for test in self.tests]

    @property
    def need_observations(self) -> bool:
        return any(test not in ("f", *_NEED_VARIANCES) for test in self.tests)


def as_tests(tests: Any) -> tuple[str, ...]:
    names = list(tests) if np.iterable(tests) and not isinstance(tests, str) else [tests]
    if not names:
        raise DataError(f"tests must name at least one of {', '.join(TESTS)}")
    for name in names:
        require_choice("a test", name, TESTS)
    return tuple(dict.fromkeys(map(str, names)))


def least_size(test: str) -> int:
    return 3 if test in _NEED_DEVIATIONS else 2


def rules_for(tests: tuple[str, ...], sizes: Ints, alpha: float, resamples: int) -> Rules:
    for test in tests:
        if test in _NEED_VARIANCES and sizes.min() < 2:
            raise DataError(f"the {test} test needs 2 observations in every group; group {sizes.argmin() + 1} has 1")
        if sizes.max() < least_size(test):
            raise DataError(f"the {test} test needs a group of 3 or more: in a group of 2 both deviations are equal")
    hits = _most_hits(resamples, alpha) if "permutation" in tests else 0
    series, stretch = _welch_series(sizes, alpha) if "welch" in tests else (np.zeros(simulation.WELCH_TERMS), 0.0)
    critical = np.array([_critical_value(test, len(sizes), int(sizes.sum()), alpha) for test in tests])
    return Rules(tests, portable(critical, 40), series, stretch, resamples, hits)


def _critical_value(test: str, k: int, total: int, alpha: float) -> float:
    if test in ("welch", "permutation"):
        return math.nan
    if test in ("kruskal", "bartlett"):
        return float(special.chdtri(k - 1, alpha))
    if test == "hartley":
        return float(distributions.max_f_ratio.isf(alpha, k, total / k - 1))
    return float(f_critical_value(alpha, k - 1, total - k))


def _most_hits(resamples: int, alpha: float) -> int:
    """The largest count whose p-value, (count + 1) / (resamples + 1), is at most alpha."""
    hits = round(alpha * (resamples + 1)) - 1
    hits -= (hits + 1) / (resamples + 1) > alpha
    if hits < 0:
        raise DataError(
            f"the permutation test cannot reject at alpha = {alpha} with {resamples:,} resamples; "
            f"raise n_resamples to at least {np.ceil(1 / alpha) - 1:,.0f}"
        )
    return hits


def _welch_series(sizes: Ints, alpha: float) -> tuple[Floats, float]:
    k, per_df = len(sizes), 1 / (sizes - 1)
    # The degrees of freedom are fewest when the largest group has all the weight.
    stretch = float(2 * (k * k - 1) / (3 * np.sort(per_df)[1:].sum()))

    angles = np.pi * (np.arange(simulation.WELCH_TERMS) + 0.5) / simulation.WELCH_TERMS
    logs = np.log(f_critical_value(alpha, k - 1, stretch / (np.cos(angles) + 1)))
    series = np.cos(np.outer(np.arange(len(angles)), angles)) @ logs * (2 / len(angles))
    series[0] /= 2
    return np.rint(series * 2**30) / 2**30 + 0.0, stretch
