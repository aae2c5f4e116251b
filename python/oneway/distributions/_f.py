"""The F distribution, right in far tails and at huge degrees of freedom, where SciPy's is not."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oneway._types import Floats

# Parts of SciPy's beta function underflow long before their product does: it is wrong as early as 1e-250.
_FAR = 1e-200
_MOST_TERMS = 10_000
# Odds past which the beta function's argument is so near 1 that it has lost digits.
_NEAR_ONE = 1e3
# Degrees of freedom so many times the others that their mean square is a constant.
_CHI_SQUARE = 1e20
# Stands for any greater df in a far tail, where the continued fraction loses more digits than the difference is worth.
_MOST_DF = 1e13


def f_sf(x: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> Floats:
    return f_sf_and_log(x, df1, df2)[0]


def f_cdf(x: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return f_sf(1 / np.abs(np.maximum(x, 0.0, dtype=float)), df2, df1)


def f_sf_and_log(x: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> tuple[Floats, Floats]:
    """The upper tail and its natural logarithm, which is finite for every finite x."""
    x, df1, df2 = np.abs(np.maximum(x, 0.0, dtype=float)), np.asarray(df1, float), np.asarray(df2, float)
    with np.errstate(all="ignore"):
        tail = _beta_tail(x, df2 / 2, df1 / 2)
        log = np.asarray(np.log(tail))
        if (far := (tail < _FAR) & (x < np.inf)).any():
            x, df1, df2 = (array[far] for array in np.broadcast_arrays(x, df1, df2))
            df1, df2 = np.minimum(df1, _MOST_DF), np.minimum(df2, _MOST_DF)
            log[far] = _log_beta_tail(df2 / 2, df1 / 2, np.log(x) + np.log(df1 / df2))
            tail[far] = np.exp(log[far])
    return tail, log


def _beta_tail(x: Floats, a: Floats, b: Floats) -> Floats:
    """I_z(a, b) at z = a / (a + b x)."""
    odds = a / b / x
    tail = np.asarray(special.betainc(a, b, odds / (1 + odds)))
    if not ((odds < _NEAR_ONE) & (a + b < _CHI_SQUARE)).all():
        a, b, x, odds = np.broadcast_arrays(a, b, x, odds)
        chosen = odds >= _NEAR_ONE
        tail[chosen] = special.betaincc(b[chosen], a[chosen], 1 / (1 + odds[chosen]))
        chosen = (b > 1) & (b > a * _CHI_SQUARE)
        tail[chosen] = special.gammainc(a[chosen], a[chosen] / x[chosen])
        chosen = (a > 1) & (a > b * _CHI_SQUARE)
        tail[chosen] = special.gammaincc(b[chosen], b[chosen] * x[chosen])
    return np.asarray(tail, float)


def _log_beta_tail(a: Floats, b: Floats, log_odds: Floats) -> Floats:
    """log I_z(a, b) at z = 1 / (1 + odds), far below the mean, by the continued fraction DLMF 8.17.22."""
    log_z, log_rest = -np.logaddexp(0, log_odds), -np.logaddexp(0, -log_odds)
    fraction = _beta_fraction(a, b, np.exp(log_z))
    return np.asarray(a * log_z + b * log_rest - np.log(a) - special.betaln(a, b) - np.log(fraction))


def _beta_fraction(a: Floats, b: Floats, z: Floats) -> Floats:
    """Lentz's method on 1 + d1 / (1 + d2 / (1 + ...)). Each entry stops by itself, so none waits for the slowest."""
    fraction, upper, lower, at = np.ones_like(z), np.ones_like(z), np.zeros_like(z), np.arange(len(z))
    for term in range(1, _MOST_TERMS):
        m = term // 2
        d = (-(a + m) * (a + b + m) if term % 2 else m * (b - m)) * z / ((a + term - 1) * (a + term))
        upper, lower = 1 + d / upper, 1 / (1 + d * lower)
        fraction[at] *= upper * lower
        if term % 2:
            moving = np.abs(upper * lower - 1) > 1e-14
            if not moving.any():
                break
            a, b, z, upper, lower = (array[moving] for array in (a, b, z, upper, lower))
            at = at[moving]
    return fraction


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
