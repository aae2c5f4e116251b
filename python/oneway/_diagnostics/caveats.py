"""How a check says that it cannot run, or that its answer is suspect."""

from collections.abc import Iterable

from oneway._data import GroupStats
from oneway._errors import DataError, listed, warn


def warned(caveats: Iterable[str]) -> tuple[str, ...]:
    """Warn of each caveat. The result keeps them too, since a warning is seen once and a result is passed on."""
    kept = tuple(caveats)
    for caveat in kept:
        warn(caveat)
    return kept


def sentences(caveats: Iterable[str]) -> list[str]:
    return [f"Caution: {caveat}." for caveat in caveats]


def lone_groups(stats: GroupStats) -> list[str]:
    """The caveat of a check that leaves out groups of one, whose residual is 0 whatever the errors."""
    lone = (stats.n == 1).reshape(len(stats.levels), -1).any(axis=1)
    where = "" if stats.responses is None else " of each response where that is so"
    return [f"group {listed(stats.levels[lone])} has one observation and is left out{where}"] if lone.any() else []


def require_spread(stats: GroupStats, what: str) -> None:
    if not (stats.sd > 0).any():
        raise DataError(f"the response is constant within every group, so {what} is undefined")


def require_residuals(stats: GroupStats, what: str) -> None:
    """With one degree of freedom, the design fixes the residuals but for their scale."""
    require_spread(stats, what)
    if stats.n.sum() - len(stats.levels) < 2:
        raise DataError(f"{what} needs at least two degrees of freedom for error, and there is one")
