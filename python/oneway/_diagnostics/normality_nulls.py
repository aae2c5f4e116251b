"""Null distributions of the correlation and Lilliefors statistics, for a normal sample of any size from 5."""

import math

import numpy as np
from scipy import special

# The greatest n for which Royston fitted his approximations.
ROYSTON_LIMIT = 5000

# Rows (z, a, b, c): the quantile of √n D at Φ(z) is a + b/√n + c/n. tools/lilliefors_quantiles.py simulates them.
_LILLIEFORS = np.array(
    [
        (-3.0, 0.3279, -0.0811, -0.1256),
        (-2.5, 0.3585, -0.0799, -0.1345),
        (-2.0, 0.3977, -0.1188, -0.0579),
        (-1.5, 0.4439, -0.1667, 0.0284),
        (-1.0, 0.4949, -0.1816, 0.0288),
        (-0.5, 0.5503, -0.1505, -0.0775),
        (0.0, 0.6141, -0.1114, -0.2010),
        (0.5, 0.6925, -0.1292, -0.2025),
        (1.0, 0.7811, -0.1462, -0.2260),
        (1.5, 0.8742, -0.1031, -0.4037),
        (2.0, 0.9807, -0.1114, -0.5002),
        (2.5, 1.0954, -0.1230, -0.6354),
        (3.0, 1.2092, -0.0503, -1.0280),
        (3.5, 1.3268, 0.0968, -1.7007),
    ]
)
# The greatest standard deviation of the limiting process, which sets how fast the far tail falls.
_LILLIEFORS_TAIL_SCALE = math.sqrt(1 / 4 - 1 / (2 * math.pi))


def lilliefors_pvalue(distance: float, n: int) -> float:
    quantiles, x = _LILLIEFORS[:, 1:] @ [1, n**-0.5, 1 / n], math.sqrt(n) * distance
    beyond = max(x - quantiles[-1], 0) / _LILLIEFORS_TAIL_SCALE
    return float(special.ndtr(-np.interp(x, quantiles, _LILLIEFORS[:, 0]) - beyond))


def correlation_pvalue(unexplained: float, n: int) -> float:
    """Of 1 - r²."""
    mean, sd, shift = _correlation_law(n)
    excess = n * unexplained - shift
    return float(special.ndtr((mean - math.log(excess)) / sd)) if excess > 0 else 1.0


def correlation_critical_value(alpha: float, n: int) -> float:
    """The r with lower tail alpha."""
    mean, sd, shift = _correlation_law(n)
    return math.sqrt(max(1 - (math.exp(mean - sd * special.ndtri(alpha)) + shift) / n, 0))


def _correlation_law(n: int) -> tuple[float, float, float]:
    """The mean and sd of log(n (1 - r²) - shift), which is nearly normal, and that shift.

    Royston's fit for the Shapiro-Francia test drifts past its limit. There n (1 - r²) keeps its shape and moves with
    log log n, as de Wet and Venter showed.
    """
    u = math.log(min(n, ROYSTON_LIMIT))
    v = math.log(u)
    return u - 1.2725 + 1.0521 * (v - u), 1.0308 - 0.26758 * (v + 2 / u), math.log(math.log(n)) - v
