"""The Durbin-Watson test."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from oneway._core import checks
from oneway._core.order import sorted_rows
from oneway._data import Sample, as_sample, column_beside
from oneway._data.labels import code_labels
from oneway._diagnostics.caveats import require_residuals, sentences, warned
from oneway._display import Result, View, missing_note, one_row, p_value
from oneway._errors import DataError
from oneway._machine import thread_count
from oneway._model.residuals import residuals_of
from oneway._types import Codes, Floats, Frame, Ints, Labels, NanPolicy, Response

_MOST_EXACT_DF = 300
# A null variance below this, times the degrees of freedom, is the rounding error of its traces.
_NO_VARIANCE = 1e-8
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True, repr=False, eq=False)
class Independence(Result):
    """The Durbin-Watson test.

    Attributes
    ----------
    statistic, pvalue : float
        d, from 0 to 4, and the chance of one as small from independent normal errors.
    expected : float
        The mean of d for such errors. It is above 2 when the groups were measured one after another.
    autocorrelation : float
        Of successive residuals.
    exact : bool
        Whether `pvalue` is from the exact distribution, or from a beta distribution with its mean and variance.
    n : int
        Residuals used.
    caveats : tuple of str
        What makes the answer suspect; each was also a warning.
    n_missing : int
        Rows left out.
    """

    statistic: float
    pvalue: float
    expected: float
    autocorrelation: float
    exact: bool
    n: int
    caveats: tuple[str, ...]
    n_missing: int

    def _view(self) -> View:
        cells = [(name, getattr(self, name)) for name in ("n", "autocorrelation", "expected", "statistic")]
        source = "exact for normal errors" if self.exact else "from a beta approximation"
        notes = [f"The p-value is against positive correlation, and {source}.", *sentences(self.caveats)]
        table = one_row(*cells, ("pvalue", self.pvalue, p_value))
        return View("Durbin-Watson test of independence", [table], notes + missing_note(self.n_missing))


def independence(
    y: Response,
    groups: Labels | None = None,
    order: Any = None,
    *,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> Independence:
    """Test whether errors that follow each other in time are positively correlated, by Durbin and Watson's d.

    Use it when the order of collection is known; on rows sorted by the response it means nothing. A small `pvalue`
    points to drift or carry-over, which makes the F test reject far too often, and which neither ranks nor
    permutation mend. One near 1 points to negative correlation.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`. The rows on either side of a missing one count as neighbours.
    order : array-like or str, optional
        Each row's time or run number, or the name of such a column of `data`. By default, the order of the rows.

    Examples
    --------
    >>> drifting = [1.0, 5.2, 1.5, 5.6, 2.1, 6.3, 2.4, 6.9]
    >>> result = ow.independence(drifting, ["a", "b"] * 4)
    >>> round(result.statistic, 3), result.pvalue < 0.01
    (0.375, True)
    """
    sample = as_sample(y, groups, data, nan_policy)
    rows, caveats = np.flatnonzero(sample.used), list[str]()
    if order is not None:
        sample, rows, caveats = in_order(sample, column_beside(y, order, data, "order"), nan_policy)
    require_residuals(sample.stats, "the Durbin-Watson test")
    codes, k = sample.codes[rows], len(sample.levels)
    d, autocorrelation, mean, variance = checks.durbin_watson(residuals_of(sample, "semistudentized")[rows], codes, k)
    df = len(rows) - k
    if variance * df < _NO_VARIANCE:
        raise DataError("this sequence of groups fixes the Durbin-Watson statistic, whatever the response")
    exact = df <= _MOST_EXACT_DF
    pvalue = _chance_positive(d - _eigenvalues(codes, sample.stats.n)) if exact else _beta_cdf(d, mean, variance)
    return Independence(d, pvalue, mean, autocorrelation, exact, len(rows), warned(caveats), sample.stats.n_missing)


def in_order(sample: Sample, order: Any, nan_policy: NanPolicy) -> tuple[Sample, Ints, list[str]]:
    """The sample without the rows that have no time, its rows from first to last, and doubts about that order."""
    times, caveats = as_times(order)
    if times.shape != sample.codes.shape:
        raise DataError(f"order must hold one time for each of the {len(sample.codes):,} rows; got {times.size:,}")
    if (untimed := np.isnan(times) & sample.used).any():
        if nan_policy == "raise":
            raise DataError(f'{sample._locate(untimed)} has a missing order, and nan_policy is "raise"')
        sample = as_sample(sample._with_values(np.where(untimed, np.nan, sample.values)), None, None, nan_policy)
    rows = np.flatnonzero(sample.used)
    rows = rows[sorted_rows(times[rows], thread_count())]
    if (np.diff(times[rows]) == 0).any():
        caveats.append("some rows share a time in order, and are taken as they come in the data")
    return sample, rows, caveats


def as_times(order: Any) -> tuple[Floats, list[str]]:
    """Numbers that rise with time, and NaN where it is missing."""
    is_plain = isinstance(getattr(order, "dtype", None), np.dtype) and not np.ma.isMaskedArray(order)
    if is_plain and order.dtype.kind in "fiumM":
        return _numbered(np.asarray(order)), []
    codes, levels = code_labels(order, "order")
    names = levels.tolist()
    is_text = all(isinstance(name, str) for name in names) and names == sorted(names)
    doubtful = is_text and not all(map(_ISO_DATE.match, names))
    return np.where(codes < 0, np.nan, codes), ["order holds text, taken in alphabetical order"] if doubtful else []


def _numbered(times: NDArray[Any]) -> Floats:
    if times.dtype.kind == "f":
        return times.astype(float)
    # Nanoseconds since 1970 need more digits than a float has.
    return np.where(np.isnan(times), np.nan, np.unique(times, return_inverse=True)[1].reshape(times.shape))


def _eigenvalues(codes: Codes, sizes: Ints) -> Floats:
    """d is the mean of these, weighted by independent χ² variables on one degree of freedom."""
    free = sizes[codes] > 1
    # Groups of one have residuals of 0, so a run of them acts as one row.
    codes = codes[free | np.append(True, free[:-1])]
    projection = np.eye(len(codes)) - (codes[:, None] == codes) / sizes[codes]
    return np.linalg.eigvalsh(np.diff(np.diff(projection, axis=0), axis=1))[len(sizes) - sizes.sum() :]


def _chance_positive(weights: Floats) -> float:
    """P(Σ weight χ²₁ > 0), by inverting its moment-generating function M.

    The integral of M(s)/s runs up the line through the saddle point, where it hardly oscillates, so a far tail keeps
    its relative accuracy.
    """
    if weights.max() <= 0 or weights.min() >= 0:
        return float(weights.max() > 0)
    weights = weights / weights.max()

    def log_integrand(s: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(-np.log(1 - s[:, None] * weights).sum(axis=1) / 2 - np.log(s))

    candidates = special.expit(np.arange(-9, 9, 0.1))
    saddle = candidates[np.argmin(log_integrand(candidates))]
    width, step = min(saddle, 1 - saddle) / math.sqrt(len(weights)), 0.125
    nodes = np.arange(step / 2, 40, step)
    with np.errstate(under="ignore"):
        heights = np.exp(log_integrand(saddle + 1j * width * np.sinh(nodes))).real * np.cosh(nodes)
    return float(np.clip(heights.sum() * width * step / math.pi, 0, 1))


def _beta_cdf(d: float, mean: float, variance: float) -> float:
    """Of the beta distribution on [0, 4] with this mean and variance."""
    total = mean * (4 - mean) / variance - 1
    return float(special.betainc(total * mean / 4, total * (1 - mean / 4), min(d / 4, 1)))
