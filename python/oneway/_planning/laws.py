"""Distributions as the tables that C++ draws from: quantiles for a continuous one, and atoms for a discrete one."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oneway._core import simulation
from oneway._data.values import as_values
from oneway._errors import DataError, require_choice
from oneway._planning.scipy_laws import Distribution, as_distribution, is_distribution
from oneway._types import Floats

# Squares of values within this range add up without overflow in single precision.
_WIDEST = 2.0**50
# A law that lies within this many interquartile ranges of the edge of its support is measured from that edge.
_NEAR_EDGE = 16
_TABLE_BITS = 24


@dataclass(frozen=True, eq=False)
class Law:
    """A draw is ``origin + unit * value``, and the values have this `mean`.

    A discrete law has a weight for each value. A continuous one has none, and its values are the quantiles with
    each of `tail_probabilities` below them, then those with each above them.
    """

    name: str
    values: Floats
    weights: Floats = field(default_factory=lambda: np.empty(0))
    origin: float = 0.0
    unit: float = 1.0
    mean: float = 0.0
    is_standard_normal: bool = False

    @property
    def is_discrete(self) -> bool:
        return self.weights.size > 0

    @property
    def typical_value(self) -> float:
        return float(np.average(self.values, weights=self.weights) if self.is_discrete else self.values[-1])

    def standardised(self, mean: float, sd: float) -> "Law":
        """With mean 0 and variance 1, given the mean and standard deviation that it has."""
        gap = mean - self.origin
        return dataclasses.replace(self, origin=-gap / sd, unit=self.unit / sd, mean=gap / self.unit)


# The two tails' quantile functions, the mean and the standard deviation.
_Tail = Callable[[Floats], Floats]
NAMED_LAWS: dict[str, tuple[_Tail, _Tail, float, float]] = {
    "normal": (special.ndtri, lambda p: -special.ndtri(p), 0, 1),
    "lognormal": (
        lambda p: np.exp(special.ndtri(p)),
        lambda p: np.exp(-special.ndtri(p)),
        math.sqrt(math.e),
        math.sqrt(math.e * (math.e - 1)),
    ),
    "exponential": (lambda p: -np.log1p(-p), lambda p: -np.log(p), 1, 1),
    "uniform": (lambda p: p, lambda p: 1 - p, 0.5, math.sqrt(1 / 12)),
    "laplace": (lambda p: np.log(2 * p), lambda p: -np.log(2 * p), 0, math.sqrt(2)),
}


@cache
def _named(name: str) -> Law:
    below, above, mean, sd = NAMED_LAWS[name]
    p = simulation.tail_probabilities()
    values = portable(np.concatenate([below(p), above(p)]), _TABLE_BITS)
    return Law(name, values, is_standard_normal=name == "normal").standardised(mean, sd)


def error_law(errors: Any) -> Law:
    """The law of errors with mean 0 and variance 1, from a name, a SciPy distribution or pilot residuals."""
    if isinstance(errors, str) or errors is None:
        require_choice("errors, unless a SciPy distribution or an array of residuals,", errors, NAMED_LAWS)
        return _named(errors)
    if not is_distribution(errors):
        return _resampled(errors)
    distribution = as_distribution(errors, "errors")
    mean, sd = distribution.moments()
    if not (math.isfinite(mean) and 0 < sd < math.inf):
        raise DataError(
            f"errors are scaled to variance 1, but {distribution.name} has no finite, positive variance; "
            "pass it through populations= instead"
        )
    return tabulated(distribution).standardised(*portable([mean, sd], 44).tolist())


def _resampled(residuals: Any) -> Law:
    values = as_values(residuals, "errors")
    if values.ndim != 1 or np.isinf(values).any():
        raise DataError("errors must be a flat array of finite pilot residuals")
    atoms, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if len(atoms) < 2:
        raise DataError("errors must hold at least two different pilot residuals")
    law = _discrete(f"{counts.sum():,} resampled residuals", atoms, counts.astype(float))
    mean = law.typical_value
    sd = math.sqrt(np.average((law.values - mean) ** 2, weights=law.weights))
    return dataclasses.replace(law, origin=0.0, unit=1.0).standardised(mean, sd)


def tabulated(distribution: Distribution) -> Law:
    if distribution.is_normal:
        mean, sd = distribution.moments()
        return dataclasses.replace(_named("normal"), name=distribution.name, origin=mean, unit=sd)
    if distribution.is_discrete:
        atoms, weights = distribution.atoms()
        return _discrete(distribution.name, atoms, portable(weights, _TABLE_BITS))
    quantiles = distribution.quantiles(simulation.tail_probabilities())
    return _continuous(distribution.name, quantiles, distribution.support)


def _discrete(name: str, atoms: Floats, weights: Floats) -> Law:
    origin = float(atoms[np.argmax(weights)])
    unit = power_of_two(float(np.abs(atoms / 2 - origin / 2).max()))
    return Law(name, atoms / unit - origin / unit, weights, origin, unit)


def _continuous(name: str, quantiles: Floats, support: tuple[float, float]) -> Law:
    """Measured from where the law is densest, since single precision is finest around 0."""
    below, above = quantiles.reshape(2, -1)
    quartile = np.searchsorted(simulation.tail_probabilities(), 0.25)
    median, spread = float(below[-1]), float(above[quartile] - below[quartile])
    edge = min(support, key=lambda bound: abs(bound - median))
    origin = edge if abs(edge - median) <= _NEAR_EDGE * spread else float(portable(median, 44))
    unit = power_of_two(max(spread, float(np.abs(quantiles - origin).max()) / _WIDEST))
    if spread < unit / _WIDEST:
        raise DataError(f"{name} cannot be simulated: its tails are over 1e30 times as wide as its middle half")
    return Law(name, portable((quantiles - origin) / unit, _TABLE_BITS), origin=origin, unit=unit)


def portable(values: ArrayLike, bits: int) -> Floats:
    """Rounded to `bits` bits. The last bit of exp or log varies with the CPU, and shards must agree on their plan."""
    fractions, exponents = np.frexp(values)
    return np.asarray(np.ldexp(np.rint(np.ldexp(fractions, bits)), exponents - bits))


def power_of_two(size: float) -> float:
    """The largest that is no larger than `size` (and 1/2 for 0): a unit that rescales without rounding."""
    return math.ldexp(0.5, math.frexp(size)[1])
