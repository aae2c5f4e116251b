"""The F distribution, in tails where SciPy's underflows."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oneway._types import Floats

_UNDERFLOW = 1e-280
_MOST_TERMS = 10_000


def f_sf(x: ArrayLike, df1: ArrayLike, df2: ArrayLike) -> Floats:
    return np.asarray(special.fdtrc(np.asarray(df1, float), np.asarray(df2, float), np.asarray(x, float)))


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
    p, a, b = np.asarray(p, float), np.asarray(df2, float) / 2, np.asarray(df1, float) / 2
    with np.errstate(divide="ignore"):
        return np.asarray(a / b * special.betainccinv(b, a, p) / special.betaincinv(a, b, p))
