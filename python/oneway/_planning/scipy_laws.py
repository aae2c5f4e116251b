"""One view of SciPy's two families of distribution objects: ``stats.t(5)`` and ``stats.Normal()``."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from oneway._errors import DataError
from oneway._types import Floats

# Whole numbers within this distance of the median are atoms of their own; each doubling beyond it has half as many.
_EXACT_REACH = 2**17
_NEGLIGIBLE = 2.0**-40
_SPARSE_STRIDE = 16


@dataclass(frozen=True)
class Distribution:
    source: Any
    family: Any  # Of a classic distribution: its rv_continuous or rv_discrete. Otherwise None.
    name: str
    support: tuple[float, float]
    is_discrete: bool

    @property
    def kind(self) -> str:
        return str(type(self.source).__name__ if self.family is None else type(self.family).__name__)

    @property
    def is_normal(self) -> bool:
        return self.kind in ("norm_gen", "Normal", "StandardNormal")

    @property
    def counts_successes(self) -> bool:
        return self.kind in ("binom_gen", "betabinom_gen", "Binomial")

    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""
        with _quietly():
            sd = self.source.standard_deviation() if self.family is None else self.source.std()
            return float(self.source.mean()), float(sd)

    def quantiles(self, p: Floats) -> Floats:
        """Those with each rising probability below them, then those with each above them."""
        with _quietly():
            below, above = self._tails()
            rising = np.concatenate([below(p), above(p)[::-1]]).astype(float)
        if not np.isfinite(rising).all():
            raise DataError(f"{self.name} cannot be simulated: SciPy finds no finite quantiles in its tails")
        # Numerical inversion may wobble, and the table must not.
        rising = np.clip(rising, *self.support)
        return np.concatenate(
            [np.minimum.accumulate(rising[len(p) - 1 :: -1])[::-1], np.maximum.accumulate(rising[len(p) :])[::-1]]
        )

    def _tails(self) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
        from scipy.stats import rv_continuous, sampling

        if self.family is None:
            return self.source.icdf, self.source.iccdf
        if type(self.family)._ppf is not rv_continuous._ppf:
            return self.source.ppf, self.source.isf
        # Without a formula of its own, SciPy would search for each quantile in turn, for seconds or minutes in all.
        try:
            centre = float(self.source.median())
            # SciPy gives the von Mises law an endless support, along which its density repeats.
            turn = self.source.ppf([_NEGLIGIBLE, 1 - _NEGLIGIBLE]) if self.kind == "vonmises_gen" else None
            inverse = sampling.NumericalInversePolynomial(self.source, center=centre, domain=turn, u_resolution=1e-12)
        except (sampling.UNURANError, TypeError):
            return partial(_interpolated, self.source.ppf), partial(_interpolated, self.source.isf)
        return inverse.ppf, lambda p: inverse.ppf(1 - p)

    def atoms(self) -> tuple[Floats, Floats]:
        """The values and their probabilities."""
        with _quietly():
            if hasattr(self.family, "xk"):
                values, weights = self.family.xk + (self.support[0] - self.family.xk[0]), self.family.pk
            else:
                values, weights = self._lattice()
        if not abs(weights.sum() - 1) < 1e-3:
            raise DataError(f"{self.name} cannot be simulated: SciPy's probabilities add up to {weights.sum():g}")
        return np.asarray(values[weights > 0], float), np.asarray(weights[weights > 0], float)

    def _lattice(self) -> tuple[Floats, Floats]:
        """Outwards from the median, doubling the reach until nothing is left to find."""
        median = float(self.source.median())
        values = median + np.arange(-63, 64)
        found, reach = [(values, self.source.pmf(values))], 64
        total, last = found[0][1].sum(), math.inf
        while reach < 2**53 and (last > _NEGLIGIBLE or total < 0.999):
            step = max(1, 2 * reach // _EXACT_REACH)
            offsets = np.arange(reach + step // 2, 2 * reach, step)
            values = median + np.concatenate([-offsets, offsets])
            found.append((values, step * self.source.pmf(values)))
            last = found[-1][1].sum()
            total, reach = total + last, 2 * reach
        values, weights = np.concatenate(found, axis=1)
        return values, np.where(weights > _NEGLIGIBLE / len(weights), weights, 0)


def _interpolated(quantile: Callable[[Floats], Floats], p: Floats) -> Floats:
    """From a few of the probabilities, for a quantile function that is slow."""
    from scipy.interpolate import PchipInterpolator

    few = p[::_SPARSE_STRIDE]
    known = quantile(few)
    return np.asarray(PchipInterpolator(np.log(few), known)(np.log(p))) if np.isfinite(known).all() else known


def is_distribution(value: Any) -> bool:
    return hasattr(value, "support") and (hasattr(value, "ppf") or hasattr(value, "icdf"))


def as_distribution(source: Any, what: str) -> Distribution:
    from scipy import stats

    if not is_distribution(source):
        raise DataError(f"{what} must be a SciPy distribution, such as scipy.stats.poisson(3); got {source!r}")
    family = getattr(source, "dist", source) if hasattr(source, "ppf") else None
    name = _name_of(source, family)
    try:
        with _quietly():
            low, high = source.support()
    except TypeError:
        raise DataError(f"{what} needs its parameters, as in scipy.stats.t(5); got {name} without them") from None
    if np.ndim(low) or np.ndim(high):
        raise DataError(f"{what} must be one distribution, but the parameters of {name} are arrays")
    if not low <= high:
        raise DataError(f"{what} has parameters that its distribution does not allow: {name}")
    with _quietly():
        # A new-style continuous distribution has a pmf too, which is 0 everywhere.
        has_atoms = family is None and hasattr(source, "pmf") and source.pmf(source.median()) > 0
    return Distribution(
        source, family, name, (float(low), float(high)), has_atoms or isinstance(family, stats.rv_discrete)
    )


def _name_of(source: Any, family: Any) -> str:
    if family is None:
        return " ".join(str(source).split())
    named = [f"{key}={value}" for key, value in getattr(source, "kwds", {}).items()]
    parameters = ", ".join([*map(str, getattr(source, "args", ())), *named])
    return f"{family.name}({parameters})" if parameters else str(family.name)


@contextmanager
def _quietly() -> Iterator[None]:
    """SciPy warns freely in far tails. What it returns there is checked instead."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield
