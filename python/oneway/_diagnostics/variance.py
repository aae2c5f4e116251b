"""Tests of equal variance."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from scipy import special

from oneway import distributions
from oneway._data import GroupStats, Sample, as_sample, as_stats
from oneway._data.transforms import absolute_deviations
from oneway._diagnostics.caveats import lone_groups, require_spread, sentences, warned
from oneway._diagnostics.tables import statistic_table
from oneway._display import Result, View, missing_note, number
from oneway._errors import DataError, listed, require_choice
from oneway._model.anova import anova_table, per_response
from oneway._types import Floats, Frame, Labels, Levels, NanPolicy, PerResponse, Response
from oneway.distributions._f import f_sf

Method = Literal["brown-forsythe", "levene", "bartlett", "hartley"]

_EPSILON = np.finfo(float).eps


@dataclass(frozen=True, repr=False, eq=False)
class EqualVariance(Result):
    """A test of equal variance. With many responses, each number is an array with one entry per response.

    Attributes
    ----------
    statistic, pvalue
    df : tuple or number
        Between and within groups for Brown-Forsythe and Levene; k - 1 for Bartlett; of each variance for Hartley.
    method : str
    uncorrected, correction : float or None
        Bartlett's statistic is the first divided by the second.
    approximate : bool
        Whether Hartley's test had to take unequal groups as equal.
    groups : GroupStats
        Of the response itself.
    caveats : tuple of str
        What makes the answer suspect; each was also a warning.
    n_missing
        Rows left out.
    """

    statistic: PerResponse
    pvalue: PerResponse
    df: tuple[PerResponse, PerResponse] | PerResponse
    uncorrected: float | None
    correction: float | None
    approximate: bool
    method: str
    groups: GroupStats
    caveats: tuple[str, ...]
    n_missing: PerResponse
    responses: Levels | None

    def _view(self) -> View:
        tables = [statistic_table(self.statistic, self.df, self.pvalue, self.responses)]
        if self.responses is None:
            tables.append(self.groups._table())
        notes = []
        if self.correction is not None:
            notes.append(f"Uncorrected statistic {number(self.uncorrected)}, correction {number(self.correction)}.")
        if self.approximate:
            notes.append("Approximate: the groups differ in size, and df is their mean size less one.")
        notes += sentences(self.caveats) + missing_note(self.n_missing)
        return View(f"{self.method.title()} test of equal variance", tables, notes)


class _Test(NamedTuple):
    statistic: PerResponse
    pvalue: PerResponse
    df: Any
    uncorrected: float | None = None
    correction: float | None = None
    approximate: bool = False


def equal_variance(
    y: Response,
    groups: Labels | None = None,
    method: Method = "brown-forsythe",
    *,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> EqualVariance:
    """Test whether the groups share one variance.

    A small `pvalue` says that the spreads differ: turn to `welch`, or to `suggest_transform` if they grow with the
    mean. A large one in small groups shows little, so look at the standard deviations too. Groups of one say nothing
    about spread and are left out.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`. The first two methods take many responses; the last two take a `GroupStats`.
    method : {"brown-forsythe", "levene", "bartlett", "hartley"}
        The F test on absolute deviations from the group medians, which holds its level for skewed data; the same about
        the means; the likelihood-ratio test; or the largest variance over the smallest, meant for equal sizes. The
        last two need normal errors, and take heavy tails for unequal variances.

    Examples
    --------
    >>> samples = {"a": [9, 10, 10, 11, 12], "b": [2, 7, 10, 15, 19]}
    >>> result = ow.equal_variance(samples)
    >>> round(result.statistic, 3), result.df, round(result.pvalue, 3)
    (6.211, (1, 8), 0.037)
    >>> round(ow.equal_variance(samples, method="hartley").statistic, 2)
    34.08
    """
    require_choice("method", method, get_args(Method))
    if method in ("bartlett", "hartley"):
        stats = as_stats(y, groups, data, nan_policy)
        _require_two_spreads(stats)
        test = _bartlett(stats) if method == "bartlett" else _hartley(stats)
        flat = stats.levels[stats.sd == 0]
        caveats = [f"group {listed(flat)} is constant, so the statistic is infinite"] if len(flat) else []
    elif isinstance(y, GroupStats):
        raise DataError(
            f'the {method.title()} test needs the observations; a GroupStats serves "bartlett" and "hartley"'
        )
    else:
        sample = as_sample(y, groups, data, nan_policy, many=True)
        stats = sample.stats
        if stats.responses is None:
            _require_two_spreads(stats)
        test = _levene(sample, "mean" if method == "levene" else "median")
        caveats = _levene_caveats(test, stats)
    return EqualVariance(*test, method, stats, warned(lone_groups(stats) + caveats), stats.n_missing, stats.responses)


def bartlett_terms(df: Floats, log_variances: Floats) -> tuple[float, float]:
    """Σ df log(pooled variance / variance), and the correction that divides it."""
    relative = log_variances - log_variances.max()
    relative -= math.log(np.sum(df * np.exp(relative)) / df.sum())
    # The terms df (ratio - 1) add up to 0. With them no term is negative, so nothing cancels.
    uncorrected = np.sum(df * (np.expm1(relative) - relative))
    return float(uncorrected), float(1 + (np.sum(1 / df) - 1 / df.sum()) / (3 * (len(df) - 1)))


def _require_two_spreads(stats: GroupStats) -> None:
    if np.count_nonzero(stats.n > 1) < 2:
        only = listed(stats.levels[stats.n > 1])
        raise DataError(f"comparing variances needs two groups of two or more observations; the only one is {only}")
    require_spread(stats, "a test of equal variance")


def _bartlett(stats: GroupStats) -> _Test:
    df, sd = stats.n[stats.n > 1].astype(float) - 1, stats.sd[stats.n > 1]
    with np.errstate(divide="ignore"):
        uncorrected, correction = bartlett_terms(df, 2 * np.log(sd))
    if _equal_but_for_rounding(stats.sd, stats):
        uncorrected = 0.0
    statistic = uncorrected / correction
    return _Test(statistic, float(special.chdtrc(len(df) - 1, statistic)), len(df) - 1, uncorrected, correction)


def _hartley(stats: GroupStats) -> _Test:
    n, sd = stats.n[stats.n > 1], stats.sd[stats.n > 1]
    with np.errstate(divide="ignore", over="ignore"):
        statistic = 1.0 if _equal_but_for_rounding(stats.sd, stats) else float((sd.max() / sd.min()) ** 2)
    is_balanced = bool(n.min() == n.max())
    df = int(n[0]) - 1 if is_balanced else float(n.mean()) - 1
    return _Test(statistic, float(distributions.max_f_ratio.sf(statistic, len(n), df)), df, approximate=not is_balanced)


def _levene(sample: Sample, centre: Literal["median", "mean"]) -> _Test:
    """NaN where the deviations do not vary within any group: the denominator of F would be rounding noise."""
    stats, deviations = sample.stats, absolute_deviations(sample, centre).stats
    table = anova_table(replace(deviations, n=np.where(stats.n > 1, stats.n, 0)))
    varies = (stats.n > 2) & (deviations.sd > np.minimum(_rounding(stats), deviations.mean / 100))
    statistic = np.where(_equal_but_for_rounding(deviations.mean, stats), 0.0, table.statistic)
    statistic = np.where(varies.any(axis=0) & (table.df[0] > 0), statistic, np.nan)
    return _Test(per_response(statistic), per_response(f_sf(statistic, *table.df)), table.df)


def _levene_caveats(test: _Test, stats: GroupStats) -> list[str]:
    cause = "the absolute deviations are constant within every group, as they always are in groups of two"
    if stats.responses is not None:
        undefined = stats.responses[np.isnan(test.statistic)]
        return [f"in response {listed(undefined)} there are too few values, or {cause}"] if len(undefined) else []
    if math.isnan(test.statistic):
        raise DataError(f'{cause}, so the test is undefined; method="bartlett" can compare such groups')
    if np.count_nonzero(stats.n == 2) > np.count_nonzero(stats.n > 2):
        return ["most groups have two observations, whose deviations are always equal, so p may be too small"]
    return []


def _rounding(stats: GroupStats) -> Floats:
    """How far the rounding of a group's values can move a measure of its spread."""
    return np.asarray(2 * _EPSILON * (np.abs(stats.mean) + stats.sd))


def _equal_but_for_rounding(spreads: Floats, stats: GroupStats) -> Any:
    """Under a huge offset a real difference can be as small as rounding, so it must also be slight in itself."""
    counted = stats.n > 1
    greatest = np.max(spreads, axis=0, where=counted, initial=0)
    gap = greatest - np.min(spreads, axis=0, where=counted, initial=np.inf)
    return gap <= np.minimum(np.max(_rounding(stats), axis=0, where=counted, initial=0), math.sqrt(_EPSILON) * greatest)
