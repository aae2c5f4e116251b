"""The power of the F test under its own assumptions, from the noncentral F distribution."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oneway._display import Result, View, number, one_row
from oneway._errors import DataError, require_probability
from oneway._planning.design import (
    as_effect_sizes,
    as_means,
    as_sizes,
    cohen_f,
    count_groups,
    per_group,
    require_target,
    sizes_table,
)
from oneway._types import Floats, Ints
from oneway.distributions._f import f_isf
from oneway.distributions._noncentral_f import ncf_sf


@dataclass(frozen=True, repr=False, eq=False)
class Power(Result):
    """The power of the F test for one design.

    Attributes
    ----------
    power
        The chance that the test rejects at level `alpha`.
    effect_size, noncentrality
        Cohen's f, with the means weighted by group size, and λ = N f².
    critical_value, df
        The test rejects when F, on these degrees of freedom, is above this value.
    expected_f, expected_ms_between
        E[F], which is infinite with 2 or fewer degrees of freedom for error, and the between-group E[MS].
    n : array
        The size of each group.
    """

    power: float
    effect_size: float
    noncentrality: float
    critical_value: float
    df: tuple[int, int]
    expected_f: float
    expected_ms_between: float
    n: Ints
    alpha: float

    def _view(self) -> View:
        names = ("power", "effect_size", "noncentrality", "critical_value", "expected_f", "expected_ms_between")
        table = one_row(*((name, getattr(self, name)) for name in names))
        note = f"F on {number(self.df[0])} and {number(self.df[1])} degrees of freedom."
        return View(f"Power of the F test at alpha = {number(self.alpha)}", [table, sizes_table(self.n)], [note])


@dataclass(frozen=True, repr=False, eq=False)
class DetectableEffect(Result):
    """The smallest effect that the F test finds with a given power.

    Attributes
    ----------
    effect_size, noncentrality
        Cohen's f, and λ = N f².
    difference
        If any two means are this far apart, in the units of `sd`, the power is reached wherever the others lie.
    n : array
        The size of each group.
    """

    effect_size: float
    noncentrality: float
    difference: float
    power: float
    n: Ints
    alpha: float

    def _view(self) -> View:
        names = ("effect_size", "noncentrality", "difference", "power")
        table = one_row(*((name, getattr(self, name)) for name in names))
        note = "The power is reached whenever two of the means are `difference` or more apart."
        return View(f"Smallest detectable effect at alpha = {number(self.alpha)}", [table, sizes_table(self.n)], [note])


def power(
    means: ArrayLike | None = None,
    sd: ArrayLike = 1,
    n: ArrayLike | None = None,
    alpha: float = 0.05,
    *,
    effect_size: float | None = None,
    k: int | None = None,
) -> Power:
    """Find the chance that the F test detects a difference between means, by formula.

    The answer is exact for independent normal errors of equal variance. For any other model or test, use `simulate`.
    With equal means the power is `alpha`.

    Parameters
    ----------
    means : array-like
        The true mean of each group.
    sd : float
        The standard deviation within groups.
    n : int or array-like
        One size for every group, or one each.
    alpha : float
        The level of the test.
    effect_size, k
        In place of `means`: Cohen's f (the standard deviation of the means over `sd`) and the number of groups.

    Examples
    --------
    >>> round(ow.power([575, 600, 650, 675], sd=25, n=3).power, 4)
    0.9572
    >>> round(ow.power(effect_size=0.25, k=4, n=45).power, 4)
    0.804
    """
    require_probability("alpha", alpha)
    centres, effect = means_or_effect(means, effect_size)
    sizes = as_sizes(n, count_groups(k, None if centres is None else len(centres), n))
    sds = common_sd(sd, len(sizes))
    effect = effect if centres is None else cohen_f(centres, sds, sizes)
    total, sigma = int(sizes.sum()), float(sds[0])
    df1, df2 = len(sizes) - 1, total - len(sizes)
    noncentrality = total * effect * effect
    return Power(
        power=float(f_power(noncentrality, df1, df2, alpha)),
        effect_size=effect,
        noncentrality=noncentrality,
        critical_value=float(f_isf(alpha, df1, df2)),
        df=(df1, df2),
        expected_f=(1 + noncentrality / df1) * df2 / (df2 - 2) if df2 > 2 else math.inf,
        expected_ms_between=sigma * sigma * (1 + noncentrality / df1),
        n=sizes,
        alpha=float(alpha),
    )


def detectable_effect(
    *, n: ArrayLike, k: int | None = None, sd: float = 1, power: float = 0.8, alpha: float = 0.05
) -> DetectableEffect:
    """Find the smallest effect that the F test detects with a given power, when the sizes are fixed.

    It assumes what `power` does. Read `difference` as a guarantee: it is the gap between two means that is enough
    however the other means lie.

    Parameters
    ----------
    n : int or array-like
        One size for all `k` groups, or one each.
    sd : float
        The standard deviation within groups, which gives `difference` its units.
    power, alpha : float
        The power wanted, and the level of the test.

    Examples
    --------
    >>> result = ow.detectable_effect(n=20, k=3, sd=4)
    >>> round(result.effect_size, 3), round(result.difference, 2)
    (0.411, 4.03)
    """
    require_target(power, alpha)
    sizes = as_sizes(n, count_groups(k, None, n))
    sigma, total = float(common_sd(sd, len(sizes))[0]), int(sizes.sum())
    noncentrality = _noncentrality_for(power, len(sizes) - 1, total - len(sizes), alpha)
    # The hardest case puts the gap between the two smallest groups, and every other mean at their weighted mean.
    difference = sigma * math.sqrt(noncentrality * (1 / np.sort(sizes)[:2]).sum())
    effect = math.sqrt(noncentrality / total)
    return DetectableEffect(effect, noncentrality, difference, float(power), sizes, float(alpha))


def _noncentrality_for(power: float, df1: int, df2: int, alpha: float) -> float:
    from scipy.optimize import brentq

    low, high = 0.0, 1.0
    while f_power(high, df1, df2, alpha) < power:
        low, high = high, 16 * high
        if high > 1e300:
            raise DataError(f"no effect reaches a power of {power} at alpha = {alpha}; use larger groups")
    root = brentq(lambda value: float(f_power(value, df1, df2, alpha)) - power, low, high, xtol=1e-300, disp=False)
    return float(root)


def f_power(noncentrality: ArrayLike, df1: ArrayLike, df2: ArrayLike, alpha: float) -> Floats:
    tail = ncf_sf(f_critical_value(alpha, df1, df2), df1, df2, noncentrality)
    return np.where(np.asarray(noncentrality) == 0, alpha, np.clip(tail, alpha, 1))


def f_critical_value(alpha: float, df1: ArrayLike, df2: ArrayLike) -> Floats:
    with np.errstate(over="ignore"):
        critical = f_isf(alpha, df1, df2)
    if not (critical < 1e300).all():
        raise DataError(f"alpha = {alpha} is too small for so few observations: the critical value overflows")
    return critical


def means_or_effect(means: Any, effect_size: Any) -> tuple[Floats | None, float]:
    """Whichever was given: the means with NaN, or None with Cohen's f."""
    if (means is None) == (effect_size is None):
        raise DataError(f"give either means or effect_size{'' if means is None else ', not both'}")
    if means is not None:
        return as_means(means), math.nan
    effects = as_effect_sizes(effect_size)
    if len(effects) > 1:
        raise DataError("effect_size must be one number; power_curve takes several")
    return None, float(effects[0])


def common_sd(sd: Any, k: int) -> Floats:
    sds = per_group("sd", sd, k)
    if sds.min() < sds.max():
        raise DataError("the formula needs one sd for all groups; simulate takes one for each")
    return sds
