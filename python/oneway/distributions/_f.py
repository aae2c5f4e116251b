"""The F distribution, in tails where SciPy's underflows."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oneway._types import Floats

_UNDERFLOW = 1e-280
_MOST_TERMS = 10_000
# Odds past which the beta function's argument is so near 1 that it has lost digits.
_NEAR_ONE = 1e3
# Degrees of freedom so many times the others that their mean square is a constant.
_CHI_SQUARE = 1e20


def f_sf(x: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> Floats:
    with np.errstate(all="ignore"):
        return _below(1 / np.maximum(x, 0.0, dtype=float), np.asarray(df2, float), np.asarray(df1, float))


def f_cdf(x: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> Floats:
    with np.errstate(all="ignore"):
        return _below(np.maximum(x, 0.0, dtype=float), np.asarray(df1, float), np.asarray(df2, float))


def _below(x: Floats, df1: Floats, df2: Floats) -> Floats:
    """The lower tail. The upper one is this at 1 / x, with the degrees of freedom exchanged."""
    odds = x * (df1 / df2)
    tail = np.asarray(special.betainc(df1 / 2, df2 / 2, odds / (1 + odds)))
    if not ((odds < _NEAR_ONE) & (df2 < _CHI_SQUARE)).all():
        a, b, x, odds = np.broadcast_arrays(df1 / 2, df2 / 2, x, odds)
        chosen = odds >= _NEAR_ONE
        tail[chosen] = special.betaincc(b[chosen], a[chosen], 1 / (1 + odds[chosen]))
        chosen = (b > _CHI_SQUARE) & (b > a * _CHI_SQUARE)
        tail[chosen] = special.gammainc(a[chosen], a[chosen] * x[chosen])
        chosen = (a > _CHI_SQUARE) & (a > b * _CHI_SQUARE)
        tail[chosen] = special.gammaincc(b[chosen], b[chosen] / x[chosen])
    return tail


def f_logsf(x: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> Floats:
    """The natural logarithm of the upper tail, finite for every finite x."""
    tail = f_sf(x, df1, df2)
    with np.errstate(divide="ignore"):
        log = np.array(np.log(tail))
    if (tail < _UNDERFLOW).any():
        x, df1, df2 = np.broadcast_arrays(*(np.asarray(value, float) for value in (x, df1, df2)))
        far = (tail < _UNDERFLOW) & np.isfinite(x)
        log[far] = _log_beta_tail(df2[far] / 2, df1[far] / 2, np.log(x[far]) + np.log(df1[far] / df2[far]))
    return log


def _log_beta_tail(a: Floats, b: Floats, log_odds: Floats) -> Floats:
    """log I_z(a, b) at z = 1 / (1 + odds), far below the mean, by the continued fraction DLMF 8.17.22."""
    log_z, log_rest = -np.logaddexp(0, log_odds), -np.logaddexp(0, -log_odds)
    z = np.exp(log_z)
    # Lentz's method on 1 + d1 / (1 + d2 / (1 + ...)).
    fraction, upper, lower = np.ones_like(z), np.ones_like(z), np.zeros_like(z)
    for term in range(1, _MOST_TERMS):
        m = term // 2
        d = (-(a + m) * (a + b + m) if term % 2 else m * (b - m)) * z / ((a + term - 1) * (a + term))
        upper, lower = 1 + d / upper, 1 / (1 + d * lower)
        fraction *= upper * lower
        if term % 2 and (np.abs(upper * lower - 1) < 1e-14).all():
            break
    return np.asarray(a * log_z + b * log_rest - np.log(a) - special.betaln(a, b) - np.log(fraction))


def f_isf(p: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> Floats:
    """The x with upper tail p. Both z and 1 - z are inverted directly, so neither loses digits to the other."""
    p, df1, df2 = np.asarray(p, float), np.asarray(df1, float), np.asarray(df2, float)
    with np.errstate(all="ignore"):
        x = np.asarray(df2 / df1 * special.betainccinv(df1 / 2, df2 / 2, p) / special.betaincinv(df2 / 2, df1 / 2, p))
        # SciPy's inverses go astray, without a sign, far out in the tail and at extreme degrees of freedom.
        astray = ~(np.abs(f_sf(x, df1, df2) - p) <= 1e-10 * p) & (p >= 0) & (p <= 1) & (df1 > 0) & (df2 > 0)
        if astray.any():
            x[astray] = _bisect(*(array[astray] for array in np.broadcast_arrays(p, df1, df2)))
    return x


def _bisect(p: Floats, df1: Floats, df2: Floats) -> Floats:
    """The least float whose upper tail is at most p. Positive floats are in the order of their bit patterns."""
    low, high = np.zeros(len(p), np.int64), np.full(len(p), np.inf).view(np.int64)
    while (low < high).any():
        middle = low + (high - low) // 2
        is_enough = (f_sf(middle.view(float), df1, df2) <= p) | (middle == high)
        low, high = np.where(is_enough, low, middle + 1), np.where(is_enough, middle, high)
    return np.where(p == 0, np.inf, high.view(float))
