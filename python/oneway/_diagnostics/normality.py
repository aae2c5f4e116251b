"""Tests that the residuals are normal."""

import math
import warnings
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy import special

from oneway._data import as_sample
from oneway._diagnostics import normality_nulls as nulls
from oneway._diagnostics.caveats import lone_groups, require_residuals, sentences, warned
from oneway._diagnostics.order_statistics import normal_scores
from oneway._display import Result, View, missing_note, one_row, p_value
from oneway._errors import require_choice, require_probability
from oneway._model.residuals import residuals_of
from oneway._types import Floats, Frame, Ints, Labels, NanPolicy, Response

Method = Literal["shapiro", "lilliefors", "correlation"]

_NAMES = {"shapiro": "Shapiro-Wilk", "lilliefors": "Lilliefors", "correlation": "Normal-scores correlation"}
_LEAST_N = 5
# The share of rows in groups of two past which p is noticeably off.
_MOST_PAIRED = 0.25


@dataclass(frozen=True, repr=False, eq=False)
class Normality(Result):
    """A test that the residuals are normal.

    Attributes
    ----------
    statistic, pvalue : float
        W, D or r. A small W or r, or a large D, speaks against normality.
    critical_value : float or None
        For the correlation test, the r below which it rejects at `alpha`.
    in_range : bool
        Whether `pvalue` holds for this many residuals and groups of these sizes. If not, `caveats` says why.
    n : int
        Residuals used.
    method, alpha
        As passed.
    caveats : tuple of str
        What makes the answer suspect; each was also a warning.
    n_missing : int
        Rows left out.
    """

    statistic: float
    pvalue: float
    critical_value: float | None
    in_range: bool
    n: int
    method: str
    alpha: float
    caveats: tuple[str, ...]
    n_missing: int

    def _view(self) -> View:
        cells = [("n", self.n), ("statistic", self.statistic)]
        notes = sentences(self.caveats) + missing_note(self.n_missing)
        if self.critical_value is not None:
            cells.append(("critical_value", self.critical_value))
            notes.insert(0, f"A statistic below the critical value rejects normality at α = {self.alpha:g}.")
        table = one_row(*cells, ("pvalue", self.pvalue, p_value))
        return View(f"{_NAMES[self.method]} test of normal residuals", [table], notes)


def normality(
    y: Response,
    groups: Labels | None = None,
    method: Method = "shapiro",
    *,
    alpha: float = 0.05,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> Normality:
    """Test whether the raw residuals could come from a normal distribution.

    A small `pvalue` points to skew, heavy tails or outliers, or to unequal variances, which mimic heavy tails. Use it
    beside a QQ plot: small samples hide departures that matter, and large ones reveal departures that do not, since
    the F test needs normality less as the groups grow. Groups of one have no residual and are left out.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`.
    method : {"shapiro", "lilliefors", "correlation"}
        Shapiro and Wilk's W, the best all round, whose p holds up to N = 5,000; the greatest distance D between the
        residuals' distribution function and the fitted normal one; or the correlation r of the ordered residuals with
        the normal scores at (i - 3/8)/(N + 1/4). The last two hold for any N from 5.
    alpha : float
        The level of the correlation test's `critical_value`.

    Examples
    --------
    >>> samples = {"a": [1, 2, 2, 3, 14], "b": [3, 4, 4, 6, 21]}
    >>> round(ow.normality(samples).pvalue, 3)
    0.001
    >>> result = ow.normality(samples, method="correlation")
    >>> round(result.statistic, 3), round(result.critical_value, 3)
    (0.822, 0.92)
    """
    require_choice("method", method, get_args(Method))
    require_probability("alpha", alpha)
    sample = as_sample(y, groups, data, nan_policy)
    sizes = sample.stats.n
    require_residuals(sample.stats, "a test of normality")
    # No statistic depends on the scale, and on this one no square overflows.
    residuals = residuals_of(sample, "semistudentized")
    if (sizes == 1).any():
        residuals[sizes[sample.codes] == 1] = np.nan
    residuals.sort()
    n = int(sizes[sizes > 1].sum())
    statistic, pvalue = {"shapiro": _shapiro, "lilliefors": _lilliefors, "correlation": _correlation}[method](
        residuals[:n]
    )
    critical_value = nulls.correlation_critical_value(alpha, n) if method == "correlation" else None
    breaches = _range_breaches(method, n, sizes)
    caveats = warned(lone_groups(sample.stats) + breaches)
    return Normality(
        statistic, pvalue, critical_value, not breaches, n, method, float(alpha), caveats, sample.stats.n_missing
    )


def _shapiro(ordered: Floats) -> tuple[float, float]:
    from scipy import stats

    if len(ordered) <= nulls.ROYSTON_LIMIT:
        statistic, pvalue = stats.shapiro(ordered)
    else:
        # The result carries its own caveat.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            statistic, pvalue = stats.shapiro(ordered)
    return float(statistic), float(np.clip(pvalue, 0, 1))


def _lilliefors(ordered: Floats) -> tuple[float, float]:
    n = len(ordered)
    fitted = special.ndtr(ordered / ordered.std(ddof=1))
    distance = float(np.abs(fitted - (np.arange(n) + 0.5) / n).max() + 0.5 / n)
    return distance, nulls.lilliefors_pvalue(distance, n)


def _correlation(ordered: Floats) -> tuple[float, float]:
    n = len(ordered)
    scores = normal_scores(n)
    slope = np.sum(scores * ordered) / np.sum(scores**2)
    unexplained = float(np.sum((ordered - slope * scores) ** 2) / np.sum(ordered**2))
    return math.sqrt(1 - unexplained), nulls.correlation_pvalue(unexplained, n)


def _range_breaches(method: Method, n: int, sizes: Ints) -> list[str]:
    breaches = {
        f"with fewer than {_LEAST_N} residuals p is only rough": n < _LEAST_N,
        f'Shapiro-Wilk\'s p is unreliable past N = {nulls.ROYSTON_LIMIT:,}; method="correlation" holds at any N': (
            method == "shapiro" and n > nulls.ROYSTON_LIMIT
        ),
        "many rows are in groups of two, whose residuals mirror each other, so p is only rough": (
            2 * np.count_nonzero(sizes == 2) > _MOST_PAIRED * n
        ),
    }
    return [breach for breach, applies in breaches.items() if applies]
