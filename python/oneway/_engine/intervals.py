"""The Monte-Carlo error of a count."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oneway._types import Floats


def binomial_interval(count: ArrayLike, n: ArrayLike, confidence_level: float) -> tuple[Floats, Floats]:
    """The Clopper-Pearson interval for the chance of a hit, from `count` hits in `n` independent trials."""
    hits = np.asarray(count, dtype=float)
    misses, tail = np.asarray(n, dtype=float) - hits, (1 - confidence_level) / 2
    low = np.where(hits > 0, special.betaincinv(np.maximum(hits, 1), misses + 1, tail), 0.0)
    high = np.where(misses > 0, special.betainccinv(hits + 1, np.maximum(misses, 1), tail), 1.0)
    return low, high
