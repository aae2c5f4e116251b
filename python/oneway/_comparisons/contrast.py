"""Linear combinations of the group means."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from oneway._comparisons import procedures
from oneway._comparisons.procedures import Family, Procedure
from oneway._comparisons.result import PROCEDURE_NAMES, coverage_note
from oneway._comparisons.weights import as_weights
from oneway._data import GroupStats, as_stats
from oneway._data.inputs import holds_groups
from oneway._display import Column, Table, View, missing_note, number
from oneway._display.formats import label
from oneway._errors import DataError, listed, require_choice, require_probability
from oneway._model.inference import Estimates, estimate_fields, mean_differences, pooled_error, t_ratio, without_noise
from oneway._types import Floats, Frame, Labels, Levels, NanPolicy, Response

_PROCEDURES = {"t": procedures.unadjusted, "bonferroni": procedures.bonferroni, "scheffe": procedures.scheffe}
# Weights such as thirds sum to zero only as nearly as they were rounded.
_ZERO_SUM = 1e-9
_TERMS_SHOWN = 12


@dataclass(frozen=True, repr=False, eq=False)
class Contrast(Estimates):
    """A row for each linear combination of the means.

    Attributes
    ----------
    names : ndarray
        The rows' names, or their numbers from 0.
    weights, levels : ndarray
        A row of weights for each combination, with a column for each level.
    estimate, se, low, high, multiplier : ndarray
        The interval is ``estimate ± multiplier * se``.
    statistic, pvalue : ndarray
        The t ratio on `df` degrees of freedom, and its two-sided p-value as adjusted by `method`.
    method : str
        The method used; for ``best``, the one that it chose.
    """

    names: Levels
    weights: Floats
    levels: Levels
    multiplier: Floats
    df: int
    method: str

    def _view(self) -> View:
        table = Table([Column.of_labels("contrast", self.names), *self._columns()])
        shown = zip(self.names, self.weights[: table.most_rows], strict=False)
        notes = [f"{label(name)}: {self._formula(row)}" for name, row in shown]
        notes += [coverage_note(self.method, self.confidence_level, self.multiplier[0], self.df)]
        return View(f"Contrasts: {PROCEDURE_NAMES[self.method]}", [table], notes + missing_note(self.n_missing))

    def _table(self) -> Table:
        return Table([*self._view().tables[0].columns, Column("multiplier", self.multiplier)])

    def _formula(self, row: Floats) -> str:
        used = np.flatnonzero(row)
        terms = []
        for weight, level in zip(row[used[:_TERMS_SHOWN]], self.levels[used], strict=False):
            factor = "" if abs(weight) == 1 else f"{number(abs(weight))} "
            terms.append(f"{'+' if weight > 0 else '-'} {factor}[{label(level)}]")
        return " ".join(terms).removeprefix("+ ") + (" …" if len(used) > _TERMS_SHOWN else "")


def contrast(
    y: Response,
    groups: Labels | None = None,
    weights: Any = None,
    method: Literal["t", "bonferroni", "scheffe", "best"] = "t",
    *,
    confidence_level: float = 0.95,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> Contrast:
    """Estimate and test weighted sums of the group means.

    Use it for a question such as "do the treatments, on average, differ from the control?". An interval that leaves
    out 0, or equally a `pvalue` below ``1 - confidence_level``, says yes. It assumes equal variances.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, in any form that `anova` takes, with one response. A `GroupStats` is enough.
    weights : array-like or mapping
        A weight for each level in order, or a mapping from level to weight in which the rest are 0. For several
        combinations, a list of these or a mapping from a name to each. pandas objects are matched by their labels.
    method : {"t", "bonferroni", "scheffe", "best"}
        ``t`` is for one question, chosen before seeing the data, and ``bonferroni`` for several such. ``scheffe``
        holds for every contrast at once, so also for those that the data suggested; each row must sum to 0.
        ``best`` takes the narrowest that is valid for planned rows: Bonferroni, Scheffé if all are contrasts, or
        Tukey if all are pairs.
    confidence_level : float
        Of each interval for ``t``, and of all together otherwise.

    Examples
    --------
    >>> samples = {"control": [1, 2, 3], "low": [3, 5, 7], "high": [7, 8, 12]}
    >>> result = ow.contrast(samples, weights={"low": 0.5, "high": 0.5, "control": -1})
    >>> result.estimate, result.low.round(2), result.high.round(2)
    (array([5.]), array([1.54]), array([8.46]))
    """
    require_choice("method", method, [*_PROCEDURES, "best"])
    require_probability("confidence_level", confidence_level)
    if weights is None and holds_groups(y):
        groups, weights = None, groups
    stats = as_stats(y, groups, data, nan_policy)
    names, matrix = as_weights(weights, stats.levels)
    size = np.abs(matrix).max(axis=1)
    rows = matrix / size[:, None]
    is_contrast = np.abs(rows.sum(axis=1)) <= _ZERO_SUM * np.abs(rows).sum(axis=1)
    if method == "scheffe" and not is_contrast.all():
        raise DataError(
            f"Scheffé's method is for contrasts, but the weights in row {listed(names[~is_contrast])} do not sum "
            'to 0; method="t" and "bonferroni" take any linear combination'
        )
    error = pooled_error(stats)
    se = error.sd * np.sqrt(rows**2 @ (1 / stats.n)) * size
    estimate = without_noise(_combine(stats, matrix, is_contrast), se, np.abs(matrix) @ np.abs(stats.mean))
    family = Family(len(rows), len(stats.levels), error.df, 1 - confidence_level)
    candidates = _candidates(method, rows, is_contrast)
    chosen, procedure = procedures.narrowest(candidates, family)
    return Contrast(
        **estimate_fields(estimate, se, procedure.multiplier, procedure.pvalue(t_ratio(estimate, se))),
        confidence_level=float(confidence_level),
        n_missing=stats.n_missing,
        names=names,
        weights=matrix,
        levels=stats.levels,
        multiplier=np.full(len(rows), procedure.multiplier),
        df=error.df,
        method=chosen,
    )


def _combine(stats: GroupStats, matrix: Floats, is_contrast: NDArray[np.bool_]) -> Floats:
    """Each row is summed about a mean that takes part in it, so that an offset cancels exactly."""
    base = np.abs(matrix).argmax(axis=1)
    offsets = mean_differences(stats, base[:, None], np.arange(matrix.shape[1]))
    level = np.where(is_contrast, 0, matrix.sum(axis=1)) * stats.mean[base]
    return np.asarray((matrix * offsets).sum(axis=1) + level)


def _candidates(method: str, rows: Floats, is_contrast: NDArray[np.bool_]) -> dict[str, Callable[[Family], Procedure]]:
    if method != "best":
        return {method: _PROCEDURES[method]}
    valid: dict[str, Callable[[Family], Procedure]] = {"bonferroni": procedures.bonferroni}
    if is_contrast.all():
        valid["scheffe"] = procedures.scheffe
        if (np.count_nonzero(rows, axis=1) == 2).all():
            valid["tukey"] = procedures.tukey
    return valid
