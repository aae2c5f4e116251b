"""The analysis-of-variance table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from oneway._data import GroupStats, as_stats
from oneway._data.stats import sums_of_squares
from oneway._display import Column, Result, Table, View, missing_note, number, p_value
from oneway._errors import listed, require_probability, warn
from oneway._types import Frame, Labels, Levels, NanPolicy, PerResponse, Response
from oneway.distributions._f import f_logsf, f_sf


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
    r_squared, adjusted_r_squared, omega_squared
        The share of variance that the groups explain: in this sample (also called η²), and two nearly unbiased
        estimates for the population, which are negative when F < 1.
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

    def _view(self) -> View:
        if self.responses is not None:
            return View("One-way ANOVA", [self._by_response(self.responses)], missing_note(self.n_missing))
        table = Table(
            [
                Column.of_labels("source", ["between", "within", "total"]),
                Column("df", [*self.df, sum(self.df)]),
                Column("ss", [self.ss_between, self.ss_within, self.ss_total]),
                Column("ms", [self.ms_between, self.ms_within, None]),
                Column("statistic", [self.statistic, None, None]),
                Column("pvalue", [self.pvalue, None, None], lambda p: p_value(p, self.log_pvalue)),
            ]
        )
        shares = f"R² = {number(self.r_squared)}, ω² = {number(self.omega_squared)}."
        return View("One-way ANOVA", [table, self.groups._table()], [shares, *missing_note(self.n_missing)])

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
        numbers = {
            "statistic": f,
            "pvalue": f_sf(f, df1, df2),
            "log_pvalue": f_logsf(f, df1, df2),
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
