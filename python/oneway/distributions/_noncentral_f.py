"""The noncentral F distribution, as a Poisson mixture of central ones. Every term is positive, so nothing cancels."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oneway._types import Floats
from oneway.distributions._f import f_cdf, f_sf

_Central = Callable[[Floats, Floats, Floats], Floats]

# The Poisson weights left out sum to about exp(-depth): a shallow sum serves any tail above _SMALL.
_SHALLOW, _DEEP, _SMALL = 36.0, 745.0, 1e-5
_PIECE = 2048


def ncf_sf(x: ArrayLike, df1: ArrayLike, df2: ArrayLike, noncentrality: ArrayLike) -> Floats:
    return _tail(f_sf, 1.0, x, df1, df2, noncentrality)


def ncf_cdf(x: ArrayLike, df1: ArrayLike, df2: ArrayLike, noncentrality: ArrayLike) -> Floats:
    return _tail(f_cdf, 0.0, x, df1, df2, noncentrality)


def _tail(central: _Central, at_infinity: float, *arguments: ArrayLike) -> Floats:
    arrays = np.broadcast_arrays(*(np.asarray(argument, float) for argument in arguments))
    table = np.stack([array.ravel() for array in arrays])
    noncentrality = table[3]
    tail = np.where(noncentrality == np.inf, at_infinity, np.nan)
    tail[noncentrality == 0] = central(*table[:3, noncentrality == 0])
    pending = np.flatnonzero((noncentrality > 0) & (noncentrality < np.inf))
    for depth in (_SHALLOW, _DEEP):
        for start in range(0, len(pending), _PIECE):
            piece = pending[start : start + _PIECE]
            tail[piece] = _mixture(central, depth, *table[:, piece])
        pending = pending[tail[pending] < _SMALL]
    return tail.reshape(arrays[0].shape)


def _mixture(central: _Central, depth: float, x: Floats, df1: Floats, df2: Floats, noncentrality: Floats) -> Floats:
    mean = np.maximum(noncentrality / 2, np.finfo(float).tiny)
    reach = np.sqrt(2 * depth) * np.sqrt(mean)
    # Far from 0 the terms are a smooth bell, and one in every half a standard deviation gives the sum of them all.
    is_far = mean > 2 * depth
    stride = np.where(is_far, np.sqrt(mean) / 2.5, 1)
    below = np.where(is_far, reach, mean)
    counts = np.ceil((below + reach + depth / 3) / stride).astype(np.intp)
    starts = np.cumsum(counts) - counts
    owner = np.repeat(np.arange(len(mean)), counts)
    steps = (np.arange(len(owner)) - starts[owner]) * stride[owner]
    events = (mean - below)[owner] + steps
    weights = _poisson_weights(events, steps - below[owner], mean[owner])
    raised = df1[owner] + 2 * events
    terms = weights * central(x[owner] * (df1[owner] / raised), raised, df2[owner])
    return np.asarray(np.add.reduceat(terms, starts) / np.add.reduceat(weights, starts))


def _poisson_weights(events: Floats, excess: Floats, mean: Floats) -> Floats:
    """In proportion to the Poisson probabilities. `excess` is events - mean, free of their rounding."""
    logs = np.empty_like(mean)
    plain, large = mean < 2000, mean >= 2000
    logs[plain] = events[plain] * np.log(mean[plain]) - mean[plain] - special.gammaln(events[plain] + 1)
    # Stirling's form, since the three terms above would cancel.
    events, excess, share = events[large], excess[large], excess[large] / mean[large]
    series = excess * share * (1 / 2 - share * (1 / 6 - share / 12))
    deviance = np.where(np.abs(share) < 1e-4, series, events * np.log1p(share) - excess)
    logs[large] = -deviance - np.log1p(share) / 2 - 1 / 12 / events
    return np.exp(logs)
