"""The interval for the share of variance that the groups explain, by inverting the noncentral F distribution."""

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from oneway._types import Floats
from oneway.distributions._f import f_cdf
from oneway.distributions._noncentral_f import ncf_cdf

# An F past which both limits round to 1.
_OVERWHELMING = 1e100
_MOST_STEPS = 200
# SciPy's noncentral F is far quicker than ours, and sound up to this noncentrality and these degrees of freedom.
# Before SciPy 1.15 it had too few digits anywhere.
_TAME_NONCENTRALITY = 1000 if np.lib.NumpyVersion(scipy.__version__) >= "1.15.0" else 0
_TAME_DF = 1e5


def explained_share_limits(f: ArrayLike, df1: ArrayLike, df2: ArrayLike, confidence_level: float) -> Floats:
    """The lower limits above the upper ones: λ / (λ + N) at the noncentralities λ that put F in either tail."""
    tail = (1 - confidence_level) / 2
    below = np.reshape([1 - tail, tail], (2,) + (1,) * np.ndim(f))
    below, f, df1, df2 = np.broadcast_arrays(below, np.minimum(f, _OVERWHELMING), df1, df2)
    noncentrality = np.where(np.isnan(f), np.nan, 0.0)
    positive = f_cdf(f, df1, df2) > below
    noncentrality[positive] = _root_noncentrality(below[positive], f[positive], df1[positive], df2[positive]) ** 2
    return np.asarray(noncentrality / (noncentrality + df1 + df2 + 1))


def _root_noncentrality(below: Floats, f: Floats, df1: Floats, df2: Floats) -> Floats:
    """√λ with probability `below` under F. The normal score of that probability is almost a straight line in √λ."""
    target = special.ndtri(below)
    spread = np.sqrt(1 + f * df1 / df2 / 2)
    root = np.maximum(np.sqrt(np.maximum(f * df1 - df1 + 1, 0)) - target * spread, spread / 4)
    low, high = np.zeros_like(f), np.full_like(f, np.inf)
    previous, previous_miss = np.zeros_like(f), np.full_like(f, np.nan)
    at = np.arange(len(f))
    for _ in range(_MOST_STEPS):
        if not len(at):
            break
        now = root[at]
        miss = special.ndtri(_quick_cdf(f[at], df1[at], df2[at], now**2)) - target[at]
        low[at], high[at] = np.where(miss > 0, now, low[at]), np.where(miss > 0, high[at], now)
        with np.errstate(all="ignore"):
            slope = (miss - previous_miss[at]) / (now - previous[at])
            secant = now - miss / np.where(np.isnan(slope), -1 / spread[at], slope)
        is_inside = (secant >= low[at]) & (secant <= np.minimum(high[at], 4 * now)) & ~np.isinf(slope)
        root[at] = np.where(is_inside, secant, np.minimum((low[at] + high[at]) / 2, 2 * now))
        previous[at], previous_miss[at] = now, miss
        at = at[np.abs(root[at] - now) > 1e-8 * now]
    return root


def _quick_cdf(f: Floats, df1: Floats, df2: Floats, noncentrality: Floats) -> Floats:
    table = np.array([f, df1, df2, noncentrality])
    tame = (noncentrality < _TAME_NONCENTRALITY) & (df1 + df2 < _TAME_DF)
    cdf = np.full(len(f), np.nan)
    cdf[tame] = special.ncfdtr(df1[tame], df2[tame], noncentrality[tame], f[tame])
    if (rest := ~((cdf > 0) & (cdf < 1))).any():
        cdf[rest] = ncf_cdf(*table[:, rest])
    return cdf
