"""The analysis-of-variance table."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from oneway._data import GroupStats, as_stats
from oneway._data.stats import sums_of_squares
from oneway._display import Column, Result, Table, View, missing_note, number, p_value, percent
from oneway._errors import listed, require_probability, warn
from oneway._model.effect_size import explained_share_limits
from oneway._types import Floats, Frame, Labels, Levels, NanPolicy, PerResponse, Response
from oneway.distributions._f import f_sf_and_log


@dataclass(frozen=True, repr=False, eq=False)
class Anova(Result):
    """The ANOVA table. With many responses, each number is an array with one entry per response.

    Attributes
    ----------
    statistic, pvalue, log_pvalue
        F, its upper tail, and the tail's natural logarithm, which stays finite where `pvalue` underflows.
    df : tuple
        Degrees of freedom between and within groups.
    ss_between, ss_within, ss_total, ms_between, ms_within
        Sums of squares and mean squares.
    r_squared, eta_squared
        Two names for the share of this sample's variance that the groups explain.
    adjusted_r_squared, omega_squared
        Nearly unbiased estimates of that share in the population. They are negative when F < 1.
    eta_squared_low, eta_squared_high, omega_squared_low, omega_squared_high
        The noncentral-F interval for the population's share, at `confidence_level`. η² and ω² estimate that one
        quantity, so they have the same interval.
    groups : GroupStats
    n_missing
        Rows left out.
    """

    statistic: PerResponse
    pvalue: PerResponse
    log_pvalue: PerResponse
    df: tuple[PerResponse, PerResponse]
    ss_between: PerResponse
    ss_within: PerResponse
    ss_total: PerResponse
    ms_between: PerResponse
    ms_within: PerResponse
    r_squared: PerResponse
    adjusted_r_squared: PerResponse
    omega_squared: PerResponse
    confidence_level: float
    groups: GroupStats
    n_missing: PerResponse
    responses: Levels | None

    _derived: ClassVar[tuple[str, ...]] = (
        "eta_squared",
        "eta_squared_low",
        "eta_squared_high",
        "omega_squared_low",
        "omega_squared_high",
    )

    @property
    def eta_squared(self) -> PerResponse:
        return self.r_squared

    @property
    def eta_squared_low(self) -> PerResponse:
        return per_response(self._share_limits[0])

    @property
    def eta_squared_high(self) -> PerResponse:
        return per_response(self._share_limits[1])

    @property
    def omega_squared_low(self) -> PerResponse:
        return self.eta_squared_low

    @property
    def omega_squared_high(self) -> PerResponse:
        return self.eta_squared_high

    @cached_property
    def _share_limits(self) -> Floats:
        limits = explained_share_limits(self.statistic, *self.df, self.confidence_level)
        limits.flags.writeable = False
        return limits

    def _view(self) -> View:
        table = Table([replace(c, name="F") if c.name == "statistic" else c for c in self._table().columns])
        if self.responses is not None:
            return View("One-way ANOVA", [table], missing_note(self.n_missing))
        shares = f"R² = η² = {number(self.r_squared)}, ω² = {number(self.omega_squared)}"
        limits = f"{number(self.eta_squared_low)} to {number(self.eta_squared_high)}"
        note = f"{shares}; {percent(self.confidence_level)} interval {limits}."
        return View("One-way ANOVA", [table, self.groups._table()], [note, *missing_note(self.n_missing)])

    def _table(self) -> Table:
        return self._by_source() if self.responses is None else self._by_response(self.responses)

    def _tidy(self) -> Table:
        numbers = {
            "n": self.groups.n.sum(axis=0),
            "n_missing": self.n_missing,
            "df_between": self.df[0],
            "df_within": self.df[1],
            **{name: getattr(self, name) for name in ("statistic", "pvalue", "r_squared", "omega_squared")},
        }
        names = [] if self.responses is None else [Column.of_labels("response", self.responses)]
        return Table(names + [Column(name, np.atleast_1d(values)) for name, values in numbers.items()])

    def _by_source(self) -> Table:
        return Table(
            [
                Column.of_labels("source", ["between", "within", "total"]),
                Column("df", [*self.df, sum(self.df)]),
                Column("ss", [self.ss_between, self.ss_within, self.ss_total]),
                Column("ms", [self.ms_between, self.ms_within, None]),
                Column("statistic", [self.statistic, None, None]),
                Column("pvalue", [self.pvalue, None, None], lambda p: p_value(p, self.log_pvalue)),
            ]
        )

    def _by_response(self, responses: Levels) -> Table:
        return Table(
            [
                Column.of_labels("response", responses),
                Column("df_between", self.df[0]),
                Column("df_within", self.df[1]),
                Column("statistic", self.statistic),
                Column("pvalue", self.pvalue, p_value),
                Column("r_squared", self.r_squared),
            ]
        )


def anova(
    y: Response,
    groups: Labels | None = None,
    *,
    data: Frame | None = None,
    confidence_level: float = 0.95,
    nan_policy: NanPolicy = "omit",
) -> Anova:
    """Test whether the groups share one mean, by the classical F test.

    It assumes independent errors of equal variance, and roughly normal ones if the groups are small. A small
    `pvalue` says that some means differ; `pairwise` says which. For unequal variances use `welch`.

    Parameters
    ----------
    y : array-like, str, mapping, list of samples or GroupStats
        The response; a matrix of observations by responses; the name of a column of `data`, or a list of names;
        or, without `groups`, one sample per group.
    groups : array-like or str
        A label for each row (strings, numbers or categories), or the name of a column of `data`.
    data : data frame or mapping, optional
        A pandas, Polars or PyArrow table, or a mapping of columns.
    confidence_level : float
        Of the effect-size intervals.
    nan_policy : {"omit", "raise"}
        Whether rows with a missing value or label are left out and counted, or refused.

    Examples
    --------
    >>> result = ow.anova({"a": [1, 2, 4], "b": [3, 5, 6], "c": [7, 8, 11]})
    >>> round(result.statistic, 3), result.df, round(result.pvalue, 4)
    (10.259, (2, 6), 0.0116)
    """
    require_probability("confidence_level", confidence_level)
    stats = as_stats(y, groups, data, nan_policy, many=True)
    result = anova_table(stats, confidence_level)
    warn_if_degenerate(result.statistic, stats.responses)
    return result


def anova_table(stats: GroupStats, confidence_level: float = 0.95) -> Anova:
    """The table of checked statistics, without warnings."""
    between, within, ratio = sums_of_squares(stats)
    total, k = stats.n.sum(axis=0), (stats.n > 0).sum(axis=0)
    df1, df2 = np.maximum(k - 1, 0), total - k
    with np.errstate(all="ignore"):
        f = ratio * df2 / df1
        unexplained = 1 / (1 + ratio)
        r_squared = 1 / (1 + 1 / ratio)
        pvalue, log_pvalue = f_sf_and_log(f, df1, df2)
        numbers = {
            "statistic": f,
            "pvalue": pvalue,
            "log_pvalue": log_pvalue,
            "ss_between": between,
            "ss_within": within,
            "ss_total": between + within,
            "ms_between": between / df1,
            "ms_within": within / df2,
            "r_squared": r_squared,
            "adjusted_r_squared": r_squared - unexplained * df1 / df2,
            "omega_squared": (r_squared - unexplained * df1 / df2) / (1 + unexplained / df2),
        }
    return Anova(
        **{name: per_response(value) for name, value in numbers.items()},
        df=(per_response(df1), per_response(df2)),
        confidence_level=float(confidence_level),
        groups=stats,
        n_missing=stats.n_missing,
        responses=stats.responses,
    )


def per_response(value: Any) -> PerResponse:
    """A plain Python number for one response; an array stays one."""
    return value.item() if value.ndim == 0 else value


def warn_if_degenerate(statistic: PerResponse, responses: Levels | None) -> None:
    """Say why an F ratio is NaN or infinite."""
    causes = {
        "is constant, so the statistic is undefined": np.isnan(statistic),
        "is constant within every group, so the statistic is infinite": np.isinf(statistic),
    }
    for cause, applies in causes.items():
        if responses is None and applies:
            warn(f"the response {cause}")
        elif responses is not None and applies.any():
            cause = cause.replace("constant, ", "constant or has too few values, ")
            warn(f"response {listed(responses[applies])} {cause}")
