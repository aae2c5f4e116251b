"""Which transformation evens out the variances, judged from how the spread follows the mean."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from oneway._data import GroupStats, as_sample, as_stats
from oneway._diagnostics.caveats import sentences, warned
from oneway._display import Column, Result, Table, View, missing_note, number
from oneway._errors import DataError, listed
from oneway._types import Floats, Frame, Labels, Levels, NanPolicy, Response

_POWERS = {"none": 1.0, "sqrt": 0.5, "log": 0.0, "reciprocal-sqrt": -0.5, "reciprocal": -1.0}
_HALF_STEP = 0.25
# A slope counts as different from a value when it lies this many standard errors away.
_MARGIN = 2
# Logarithms of means that lie closer than this may differ by rounding alone.
_LEAST_RANGE = 1e-12
_RATIOS = ("variance_over_mean", "sd_over_mean", "sd_over_mean_squared")


@dataclass(frozen=True, repr=False, eq=False)
class TransformGuide(Result):
    """How the groups' spreads follow their means.

    Attributes
    ----------
    levels, mean, sd : ndarray
    variance_over_mean, sd_over_mean, sd_over_mean_squared : ndarray
        The one that is steadiest across groups points to the square root, the logarithm or the reciprocal.
    slope, intercept, slope_se : float
        The least-squares line of log sd on log mean, in natural logarithms. NaN if there is no line.
    lmbda : float
        1 - slope, the power that evens out the variances.
    suggested : str
        A name that `transform` takes. It is "none" both when none is needed and when none fits.
    reason : str
        Why, in a sentence.
    caveats : tuple of str
        What makes the answer suspect; each was also a warning.
    n_missing : int
        Rows left out.
    """

    levels: Levels
    mean: Floats
    sd: Floats
    variance_over_mean: Floats
    sd_over_mean: Floats
    sd_over_mean_squared: Floats
    slope: float
    intercept: float
    slope_se: float
    lmbda: float
    suggested: str
    reason: str
    caveats: tuple[str, ...]
    n_missing: int

    def _tidy(self) -> Table:
        numbers = [Column(name, [getattr(self, name)]) for name in ("slope", "slope_se", "lmbda")]
        return Table([*numbers, Column.of_labels("suggested", [self.suggested])])

    def _view(self) -> View:
        columns = [Column(name, getattr(self, name)) for name in ("mean", "sd", *_RATIOS)]
        line = f"Slope of log sd on log mean: {number(self.slope)} (se {number(self.slope_se)})"
        notes = [f"{line}, so λ = {number(self.lmbda)}."] if math.isfinite(self.slope) else []
        notes += [
            f"Suggested: {self.suggested}. {self.reason}",
            *sentences(self.caveats),
            *missing_note(self.n_missing),
        ]
        return View("Spread against mean", [Table([Column.of_labels("group", self.levels), *columns])], notes)


class _Line(NamedTuple):
    slope: float = math.nan
    intercept: float = math.nan
    se: float = math.nan


def suggest_transform(
    y: Response, groups: Labels | None = None, *, data: Frame | None = None, nan_policy: NanPolicy = "omit"
) -> TransformGuide:
    """Suggest a transformation that evens out the variances of a positive response.

    Use it when the groups with larger means have larger spreads. If the sd grows as mean^slope, the power
    λ = 1 - slope makes it steady, and `suggested` is the named transformation nearest to that power. It is "none" when
    the slope is within two standard errors of 0, or when no named power fits; `reason` says which. With few groups
    the slope is rough, and `boxcox` makes fuller use of the data.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`, or a `GroupStats`. Constant groups and groups of one are left out of the line.

    Examples
    --------
    >>> table = ow.GroupStats.from_summary(n=10, mean=[5, 20, 80], sd=[1.1, 3.9, 17])
    >>> guide = ow.suggest_transform(table)
    >>> round(guide.slope, 2), guide.suggested
    (0.99, 'log')
    """
    sample = None if isinstance(y, GroupStats) else as_sample(y, groups, data, nan_policy)
    stats = as_stats(y, groups, data, nan_policy) if sample is None else sample.stats
    mean, sd, varies = stats.mean, stats.sd, stats.sd > 0
    line = log_log_line(stats)
    suggested, reason = _choose(line)

    caveats = []
    if not varies.all():
        caveats.append(f"group {listed(stats.levels[~varies])} has no spread and is left out of the line")
    if sample is not None and suggested != "none":
        least = sample.values[sample.used].min()
        if least < 0 or (least == 0 and _POWERS[suggested] <= 0):
            caveats.append(f"the least value is {number(least)}, so {suggested} needs an offset")
    with np.errstate(all="ignore"):
        ratios = sd / mean * sd, sd / mean, sd / mean / mean
    return TransformGuide(
        stats.levels, mean, sd, *ratios, *line, 1 - line.slope, suggested, reason, warned(caveats), stats.n_missing
    )


def log_log_line(stats: GroupStats) -> _Line:
    """Of log sd on log mean, through the groups that vary."""
    mean, varies = stats.mean, stats.sd > 0
    if (mean[varies] <= 0).any():
        names = listed(stats.levels[varies & (mean <= 0)])
        raise DataError(
            f"the log-log line needs positive means, which group {names} lacks; add an offset to the response"
        )
    return _fit(np.log(mean[varies]), np.log(stats.sd[varies]), stats.n[varies].astype(float) - 1)


def _fit(log_mean: Floats, log_sd: Floats, df: Floats) -> _Line:
    """The standard error is the larger of what normal errors imply and what the scatter about the line shows."""
    if len(df) < 2 or np.ptp(log_mean) < _LEAST_RANGE:
        return _Line()
    x = log_mean - log_mean.mean()
    influence = x / np.sum(x * x)
    slope = np.sum(influence * (log_sd - log_sd.mean()))
    scatter = np.sum((log_sd - log_sd.mean() - slope * x) ** 2) / max(len(df) - 2, 1)
    variance = max(np.sum(influence**2 * special.polygamma(1, df / 2) / 4), scatter * np.sum(influence**2))
    return _Line(float(slope), float(log_sd.mean() - slope * log_mean.mean()), math.sqrt(variance))


def _choose(line: _Line) -> tuple[str, str]:
    if math.isnan(line.slope):
        return "none", "A slope needs two groups that vary and differ in mean."
    power = 1 - line.slope
    nearest = min(_POWERS, key=lambda name: abs(_POWERS[name] - power))
    if abs(line.slope) < max(_MARGIN * line.se, _HALF_STEP):
        return "none", "The spread does not clearly follow the mean."
    if nearest == "none" or abs(_POWERS[nearest] - power) > _HALF_STEP + _MARGIN * line.se:
        return "none", "The spread follows the mean, but no named transformation fits; try boxcox or welch."
    return nearest, f"Its power, {_POWERS[nearest]:g}, is the nearest to λ."
