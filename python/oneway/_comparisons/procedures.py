"""Multiple-comparison procedures. Each has a multiplier for standard errors, and turns t ratios into p-values."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from oneway._core import tails
from oneway._machine import thread_count
from oneway._model.inference import t_multiplier, t_pvalue
from oneway._types import Floats
from oneway.distributions import studentized_range
from oneway.distributions._f import f_isf, f_sf

_ROOT_TWO = math.sqrt(2)


class Family(NamedTuple):
    """`size` comparisons among `k` means, whose variance has `df` degrees of freedom, at the error rate `alpha`."""

    size: int
    k: int
    df: float
    alpha: float


class Procedure(NamedTuple):
    multiplier: float | Floats
    pvalue: Callable[[Floats], Floats]


def unadjusted(family: Family) -> Procedure:
    return Procedure(t_multiplier(family.alpha, family.df), partial(t_pvalue, df=family.df))


def bonferroni(family: Family) -> Procedure:
    multiplier = t_multiplier(family.alpha / family.size, family.df)
    return Procedure(multiplier, lambda t: np.minimum(family.size * t_pvalue(t, family.df), 1))


def holm(family: Family) -> Procedure:
    """A step-down test has no intervals of its own, so the multiplier is Bonferroni's."""

    def pvalue(t: Floats) -> Floats:
        raw = t_pvalue(t, family.df)
        order = np.argsort(raw)  # NaN comes last, where it spoils no other.
        raw[order] = np.maximum.accumulate(raw[order] * np.arange(family.size, 0, -1))
        return np.minimum(raw, 1)

    return Procedure(bonferroni(family).multiplier, pvalue)


def scheffe(family: Family) -> Procedure:
    rank = family.k - 1

    def pvalue(t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return f_sf(t * t / rank, rank, family.df)

    return Procedure(math.sqrt(rank * f_isf(family.alpha, rank, family.df)), pvalue)


def tukey(family: Family) -> Procedure:
    return range_procedure(family.k, family.df, family.alpha)


def range_procedure(k: int, df: float | Floats, alpha: float) -> Procedure:
    """From the studentized range, with one df for all rows or one for each."""
    multiplier = studentized_range.isf(alpha, k, df) / _ROOT_TWO
    return Procedure(multiplier, lambda t: studentized_range.sf(_ROOT_TWO * np.abs(t), k, df))


def dunnett(family: Family, size_ratios: Floats) -> Procedure:
    """Two-sided, for treatments whose sizes are these multiples of the control's."""
    ratios, counts = np.unique(size_ratios, return_counts=True)
    tail = tails.dunnett(ratios, counts.astype(float))
    multiplier = tail.quantile(np.array([family.alpha]), np.array([float(family.df)]), 1)[0]
    return Procedure(multiplier, lambda t: tail.probability(np.abs(t), np.full(len(t), family.df), thread_count()))


def narrowest(procedures: dict[str, Callable[[Family], Procedure]], family: Family) -> tuple[str, Procedure]:
    """The choice depends on the design alone, so it keeps the error rate. Of equals, the first is taken."""
    made = {name: make(family) for name, make in procedures.items()}
    least = min(float(procedure.multiplier) for procedure in made.values())
    return next(item for item in made.items() if item[1].multiplier <= least * (1 + 1e-9))
