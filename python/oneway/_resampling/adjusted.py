"""P-values adjusted for many responses. Responses outside `tested` take no part, and get 1."""

import numpy as np

from oneway._types import Floats, Ints


def step_down(pvalues: Floats, tested: Ints) -> Floats:
    """No response is rejected before one with a larger statistic. `tested` is in rising order of the statistic."""
    adjusted = np.ones(len(pvalues))
    adjusted[tested[::-1]] = np.maximum.accumulate(pvalues[tested[::-1]])
    return adjusted


def benjamini_hochberg(pvalues: Floats, tested: Ints) -> Floats:
    falling = tested[np.argsort(-pvalues[tested])]
    adjusted = np.ones(len(pvalues))
    adjusted[falling] = np.minimum.accumulate(pvalues[falling] * (len(tested) / np.arange(len(tested), 0, -1)))
    return adjusted
