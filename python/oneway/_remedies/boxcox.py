"""The Box-Cox power, chosen within groups."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args

import numpy as np
from scipy import special

from oneway._core.checks import PowerFamily
from oneway._data import Sample, as_sample
from oneway._diagnostics.caveats import require_spread, sentences, warned
from oneway._diagnostics.variance import bartlett_terms
from oneway._display import Column, Result, Table, View, missing_note, number, one_row, percent
from oneway._errors import DataError, listed, require_choice, require_probability
from oneway._machine import thread_count
from oneway._remedies.transform import as_finite
from oneway._types import Floats, Frame, Labels, NanPolicy, Response

Criterion = Literal["likelihood", "bartlett"]
# A function of λ that is least at the best λ, and rises from there about as χ² on one degree of freedom.
Deviance = Callable[[float], float]

_ROUND_POWERS = (-1.0, -0.5, 0.0, 0.5, 1.0, 2.0)
_SCAN_POINTS, _PROFILE_POINTS, _INTERVAL_POINTS = 21, 49, 17
_MOST_DOUBLINGS = 40
_MOST_POWER = 1e6
# A deviance that moves less than this over the whole search does not depend on λ.
_FLAT = 1e-9
_WITHOUT_SPREAD = {
    "likelihood": "yet pulls on λ, the more so the farther it lies from the rest; compare the fit without it",
    "bartlett": "and is left out",
}


@dataclass(frozen=True, repr=False, eq=False)
class BoxCox(Result):
    """The best Box-Cox power, with its interval and profile. `to_frame` gives the profile.

    Attributes
    ----------
    lmbda, low, high : float
        The best power and its interval at `confidence_level`. An end that the data do not set is infinite.
    suggested : float
        For `transform`: the nearest to `lmbda` of -1, -½, 0, ½, 1 and 2 inside the interval, or, if it holds none of
        them, `lmbda` to as few decimals as stay inside. If the interval holds 1, no transformation is needed.
    at_edge : bool
        Whether `lmbda` is only the end of the search.
    grid, profile : ndarray
        Rising powers, and at each the log-likelihood or Bartlett's statistic.
    threshold : float
        The height of the profile at the ends of the interval.
    criterion, offset, confidence_level
        As passed.
    caveats : tuple of str
        What makes the answer suspect; each was also a warning.
    n_missing : int
        Rows left out.
    """

    lmbda: float
    low: float
    high: float
    suggested: float
    at_edge: bool
    grid: Floats
    profile: Floats
    threshold: float
    criterion: str
    offset: float
    confidence_level: float
    caveats: tuple[str, ...]
    n_missing: int

    def _table(self) -> Table:
        return Table([Column("grid", self.grid), Column("profile", self.profile)])

    def _estimate(self) -> str:
        """The power and its interval in a phrase, to as many decimals as the interval's width calls for."""
        decimals = next((digits for digits in range(2, 6) if self.high - self.low >= 3 * 10**-digits), 6)
        best, low, high = (f"{power:z.{decimals}f}" for power in (self.lmbda, self.low, self.high))
        return f"λ = {best}, {percent(self.confidence_level)} interval {low} to {high}"

    def _tidy(self) -> Table:
        return one_row(*((name, getattr(self, name)) for name in ("lmbda", "low", "high", "suggested")))

    def _view(self) -> View:
        table = self._tidy()
        verdict = "holds 1: no transformation is needed" if self.low <= 1 <= self.high else "leaves out 1"
        notes = [f"The {percent(self.confidence_level)} interval {verdict}."]
        if self.offset:
            notes.append(f"An offset of {number(self.offset)} was added first; pass it to transform too.")
        title = "maximum likelihood" if self.criterion == "likelihood" else "least Bartlett statistic"
        return View(
            f"Box-Cox power by {title}", [table], notes + sentences(self.caveats) + missing_note(self.n_missing)
        )


def boxcox(
    y: Response,
    groups: Labels | None = None,
    criterion: Criterion = "likelihood",
    offset: float = 0,
    *,
    bounds: tuple[float, float] = (-10, 10),
    confidence_level: float = 0.95,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> BoxCox:
    """Find the power of a positive response that best fits the one-way model.

    Use it when the residuals are skewed or the spread changes with the mean. If the interval from `low` to `high` holds
    1, the data can stay as they are; otherwise analyse ``transform(y, result.suggested)``. A power near 0 is the
    logarithm. Each group keeps its own mean, so differences between groups are not mistaken for skew.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`.
    criterion : {"likelihood", "bartlett"}
        Aim at normal errors of equal variance, or at equal variance alone, by the least Bartlett statistic.
    offset : float
        Added to the response first, to make it positive.
    bounds : pair of floats
        Where to search for `lmbda`. Its interval may reach beyond them.
    confidence_level : float

    Examples
    --------
    >>> result = ow.boxcox({"a": [1, 2, 2, 4], "b": [9, 14, 22, 41], "c": [90, 170, 260, 380]})
    >>> round(result.lmbda, 2), round(result.low, 2), round(result.high, 2), result.suggested
    (-0.02, -0.25, 0.21, 0.0)
    """
    require_choice("criterion", criterion, get_args(Criterion))
    require_probability("confidence_level", confidence_level)
    offset, bounds = as_finite("offset", offset), _as_bounds(bounds)
    sample = as_sample(y, groups, data, nan_policy)
    _require_positive(sample, offset)
    require_spread(sample.stats, "the Box-Cox power")
    family = PowerFamily(sample.values, sample.codes, len(sample.levels), offset, thread_count())
    deviance = cache((_likelihood if criterion == "likelihood" else _bartlett)(family, sample))

    best = _minimise(deviance, bounds)
    ceiling = deviance(best) + float(special.chdtri(1, 1 - confidence_level))
    low = -math.inf if best == bounds[0] else _crossing(deviance, best, ceiling, -1)
    high = math.inf if best == bounds[1] else _crossing(deviance, best, ceiling, 1)
    grid = _grid(
        best, max(low, bounds[0]) if math.isinf(low) else low, min(high, bounds[1]) if math.isinf(high) else high
    )
    heights = np.array([*map(deviance, grid), ceiling])
    if criterion == "likelihood":
        n = int(sample.stats.n.sum())
        heights = -heights / 2 - n * (math.log(2 * math.pi * math.e / n) / 2 + family.log_geometric_mean)

    caveats = []
    if best in bounds:
        caveats.append(f"λ = {best:g} lies at the edge of the search: no power within the bounds is best")
    if (flat := ~(sample.stats.sd > 0)).any():
        caveats.append(f"group {listed(sample.levels[flat])} has no spread {_WITHOUT_SPREAD[criterion]}")
    return BoxCox(
        lmbda=best,
        low=low,
        high=high,
        suggested=_round_power(best, low, high),
        at_edge=best in bounds,
        grid=grid,
        profile=heights[:-1],
        threshold=float(heights[-1]),
        criterion=criterion,
        offset=offset,
        confidence_level=float(confidence_level),
        caveats=warned(caveats),
        n_missing=sample.stats.n_missing,
    )


def _as_bounds(bounds: Any) -> tuple[float, float]:
    ends = [as_finite("each of bounds", end) for end in bounds] if np.iterable(bounds) else []
    if len(ends) != 2 or not -_MOST_POWER <= ends[0] < ends[1] <= _MOST_POWER:
        raise DataError(f"bounds must be a lower and a higher power, within ±{_MOST_POWER:,.0f}; got {bounds!r}")
    return ends[0], ends[1]


def _require_positive(sample: Sample, offset: float) -> None:
    values = sample.values[sample.used]
    if values.min() <= -offset:
        place = sample._locate((sample.values <= -offset) & sample.used)
        raise DataError(f"Box-Cox needs positive values, but {place} is not; pass an offset above {0 - values.min():g}")
    if math.isinf(float(values.max()) + offset):
        raise DataError(f"an offset of {offset:g} makes the response overflow")


def _likelihood(family: PowerFamily, sample: Sample) -> Deviance:
    """N log SSE. Dividing the response by its geometric mean has removed the Jacobian."""
    n, varies, threads = int(sample.stats.n.sum()), sample.stats.sd > 0, thread_count()
    return lambda power: n * float(np.logaddexp.reduce(family.log_squares(power, threads)[varies]))


def _bartlett(family: PowerFamily, sample: Sample) -> Deviance:
    varies, threads = sample.stats.sd > 0, thread_count()
    df = sample.stats.n[varies].astype(float) - 1
    if len(df) < 2:
        raise DataError(f"Bartlett's criterion needs two groups that vary; only {listed(sample.levels[varies])} does")

    def statistic(power: float) -> float:
        uncorrected, correction = bartlett_terms(df, family.log_squares(power, threads)[varies] - np.log(df))
        return uncorrected / correction

    return statistic


def _minimise(deviance: Deviance, bounds: tuple[float, float]) -> float:
    """A scan comes first because Bartlett's statistic may dip more than once."""
    from scipy import optimize

    scan = np.linspace(*bounds, _SCAN_POINTS).tolist()
    heights = [deviance(power) for power in scan]
    if max(heights) - min(heights) < _FLAT:
        return min(max(1.0, bounds[0]), bounds[1])
    at = int(np.argmin(heights))
    around = scan[max(at - 1, 0)], scan[min(at + 1, len(scan) - 1)]
    found = optimize.minimize_scalar(deviance, bounds=around, method="bounded", options={"xatol": 1e-9})
    # The search stops just short of an edge, where rounding alone may make it look better than the edge.
    is_scan_point = scan[at] in bounds and heights[at] - found.fun < _FLAT * max(1.0, abs(found.fun) * 1e-5)
    return float(scan[at] if is_scan_point else found.x)


def _crossing(deviance: Deviance, best: float, ceiling: float, direction: int) -> float:
    """Where the deviance rises through the ceiling on one side of the best power."""
    from scipy import optimize

    inner = best
    for doubling in range(_MOST_DOUBLINGS):
        outer = best + direction * 2.0**doubling / 16
        if deviance(outer) > ceiling:
            return float(optimize.brentq(lambda power: deviance(power) - ceiling, inner, outer, xtol=1e-10))
        if abs(outer) > _MOST_POWER:
            break
        inner = outer
    return direction * math.inf


def _grid(best: float, low: float, high: float) -> Floats:
    """Wide enough to show the usual powers, and fine enough to show a narrow interval."""
    margin = (high - low) / 4
    wide = np.linspace(min(-2, low - margin), max(2, high + margin), _PROFILE_POINTS)
    return np.unique(np.concatenate([wide, np.linspace(low, high, _INTERVAL_POINTS), [best]]))


def _round_power(best: float, low: float, high: float) -> float:
    candidates = [*sorted(_ROUND_POWERS, key=lambda power: abs(power - best)), *(round(best, d) for d in range(1, 9))]
    return next((power for power in candidates if low <= power <= high), best)
