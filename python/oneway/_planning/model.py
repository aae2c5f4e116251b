"""How simulated observations arise: a law, location and scale for each group, and what is done to every draw."""

import dataclasses
import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from oneway._display import number
from oneway._errors import DataError, require_choice
from oneway._planning.design import per_group
from oneway._planning.laws import Law, error_law, power_of_two, tabulated
from oneway._planning.scipy_laws import as_distribution
from oneway._types import Floats, Ints

# As numbered by the kernel. No test is changed by a linear map, so every power of y stands for its Box-Cox form.
_NONE, _POWER, _SQUARE_ROOT, _FREEMAN_TUKEY, _ARCSINE = range(5)
TRANSFORMS = {
    "sqrt": (_SQUARE_ROOT, 0.5),
    "freeman-tukey": (_FREEMAN_TUKEY, 0.0),
    "log": (_POWER, 0.0),
    "reciprocal": (_POWER, -1.0),
    "reciprocal-sqrt": (_POWER, -0.5),
    "arcsine": (_ARCSINE, 0.0),
}
_LONGEST_BURN_IN = 10_000
_WIDEST_RATIO = 1e100


@dataclass(frozen=True, eq=False)
class Model:
    """Group j draws ``location[j] + scale[j] * value`` from ``laws[law[j]]``, in units that no test can tell apart."""

    laws: tuple[Law, ...]
    law: Ints
    location: Floats
    scale: Floats
    description: str
    autocorrelation: float = 0.0
    burn_in: int = 0
    grid: float = 0.0
    transform: int = _NONE
    lmbda: float = 0.0

    @property
    def has_identical_groups(self) -> bool:
        first = self.laws[0]
        return (
            all(np.array_equal(law.values, first.values) for law in self.laws)
            and all(np.array_equal(law.weights, first.weights) for law in self.laws)
            and np.ptp(self.location) == np.ptp(self.scale) == 0
        )


@dataclass(frozen=True, eq=False)
class Errors:
    """All of a model but its means."""

    law: Law
    sds: Floats
    autocorrelation: float
    transform: Any

    @property
    def is_classical(self) -> bool:
        is_independent_normal = self.law.is_standard_normal and self.autocorrelation == 0
        return is_independent_normal and self.transform is None and self.sds.min() == self.sds.max()

    def about(self, means: Floats) -> Model:
        # The common part of the means goes first, or it would swamp the law's origin.
        centre = means[np.argmin(self.sds)] if self.transform is None else 0
        with np.errstate(over="ignore"):
            location, scale = (means - centre) + self.sds * self.law.origin, self.sds * self.law.unit
        series = f", AR(1) with autocorrelation {number(self.autocorrelation)}" if self.autocorrelation else ""
        model = Model(
            (self.law,),
            np.zeros(len(means), np.int64),
            location,
            scale,
            f"Errors: {self.law.name}{series}.",
            self.autocorrelation,
            _burn_in(self.autocorrelation, self.law),
        )
        return _finished(model, self.transform)


def as_errors(errors: Any, sd: Any, k: int, autocorrelation: Any, transform: Any) -> Errors:
    if not isinstance(autocorrelation, numbers.Real) or not -1 < float(autocorrelation) < 1:
        raise DataError(f"autocorrelation must lie strictly between -1 and 1; got {autocorrelation!r}")
    return Errors(error_law(errors), per_group("sd", sd, k), float(autocorrelation), _unless_none(transform))


def population_model(
    populations: Any, transform: Any, *, means: Any, sd: Any, errors: Any, autocorrelation: Any
) -> Model:
    """The last four arguments are those that `populations` replaces, and must be at their defaults."""
    is_default = isinstance(errors, str) and errors == "normal" and np.array_equal(sd, 1)
    if means is not None or not is_default:
        raise DataError("populations replaces means (or effect_size), sd and errors: give one or the others")
    if not np.array_equal(autocorrelation, 0):
        raise DataError("autocorrelation cannot be combined with populations; use means, sd and errors")
    sources = list(populations) if np.iterable(populations) and not isinstance(populations, Mapping) else []
    if len(sources) < 2:
        raise DataError("populations must list a SciPy distribution for each of at least 2 groups")
    transform = _unless_none(transform)
    laws: dict[int, Law] = {}
    for group, source in enumerate(sources, 1):
        if id(source) not in laws:
            laws[id(source)] = _population(source, group, transform)
    chosen = [laws[id(source)] for source in sources]
    # Normal populations share one table.
    tables = {id(law.values): law for law in chosen}
    places = {key: place for place, key in enumerate(tables)}
    location, scale = np.array([law.origin for law in chosen]), np.array([law.unit for law in chosen])
    if transform is None:
        location -= location[np.argmin(scale)]
    names = ", ".join(law.name for law in chosen[:6]) + (" and more" if len(chosen) > 6 else "")
    index = np.array([places[id(law.values)] for law in chosen], np.int64)
    return _finished(Model(tuple(tables.values()), index, location, scale, f"Populations: {names}."), transform)


def _population(source: Any, group: int, transform: Any) -> Law:
    distribution = as_distribution(source, f"the population of group {group}")
    law, trials = tabulated(distribution), distribution.support[1]
    if isinstance(transform, str) and transform == "arcsine" and distribution.counts_successes and trials > 0:
        return dataclasses.replace(law, origin=law.origin / trials, unit=law.unit / trials)
    return law


def _burn_in(autocorrelation: float, law: Law) -> int:
    """Every step has the right mean and variance. After these, the skewness is within 1e-4 of its limit too."""
    if autocorrelation == 0 or law.is_standard_normal:
        return 0
    return min(math.ceil(math.log(1e-4) / (3 * math.log(abs(autocorrelation)))), _LONGEST_BURN_IN)


def _finished(model: Model, how: Any) -> Model:
    """With its transformation, in a unit that keeps squares far from overflow, and with a grid if it has ties."""
    transform, lmbda = _as_transform(how)
    if not np.isfinite([model.location, model.scale]).all() or (
        max(np.abs(model.location).max(), model.scale.max()) / _WIDEST_RATIO > model.scale.min()
    ):
        raise DataError("the groups' means or spreads are over 1e100 times the smallest spread: too far apart to draw")
    unit = power_of_two(model.scale.max()) if transform == _NONE else 1.0
    if transform in (_POWER, _SQUARE_ROOT):
        typical = model.location + model.scale * np.array([law.typical_value for law in model.laws])[model.law]
        unit = power_of_two(float(np.median(np.abs(typical))) or model.scale.max())
    model = dataclasses.replace(model, location=model.location / unit, scale=model.scale / unit)
    name = how if isinstance(how, str) else f"Box-Cox with λ = {number(lmbda)}"
    description = model.description + ("" if how is None else f" Transformation: {name}.")
    return dataclasses.replace(model, transform=transform, lmbda=lmbda, grid=_grid(model), description=description)


def _grid(model: Model) -> float:
    """Far coarser than rounding error and far finer than the data, so that 0.1 + 0.2 ties with 0.3."""
    if model.autocorrelation or model.has_identical_groups or not all(law.is_discrete for law in model.laws):
        return 0.0
    largest = np.abs(model.location).max() + model.scale.max()
    return power_of_two(min(largest * 2.0**-42, model.scale.min() * 2.0**-30))


def _unless_none(how: Any) -> Any:
    """`suggest_transform` says "none" for no transformation."""
    return None if isinstance(how, str) and how == "none" else how


def _as_transform(how: Any) -> tuple[int, float]:
    if how is None:
        return _NONE, 0.0
    if isinstance(how, numbers.Real) and not isinstance(how, bool) and math.isfinite(how):
        lmbda = float(how)
        return (_SQUARE_ROOT if lmbda == 0.5 else _POWER), (0.0 if abs(lmbda) < 1e-100 else lmbda)
    require_choice("transform, unless a Box-Cox λ,", how, TRANSFORMS)
    return TRANSFORMS[how]
