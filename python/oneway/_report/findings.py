"""Every analysis of a report, run on one response."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from oneway._comparisons import Pairwise, pairwise
from oneway._comparisons.pairwise import Method
from oneway._data import GroupStats, Sample
from oneway._diagnostics import EqualVariance, Independence, Normality, Outliers, independence
from oneway._diagnostics.order_statistics import rows_by_group
from oneway._display import Result
from oneway._errors import DataError
from oneway._files import FileData
from oneway._model import Anova, anova
from oneway._remedies import BoxCox, Kruskal, Welch, kruskal, welch
from oneway._report.attempts import Attempts
from oneway._report.checks import MOST_ROWS_LISTED, Checks
from oneway._report.scale import Scale, find_remedy, profile
from oneway._resampling import PermutationTest, permutation_test
from oneway._types import Floats, Ints
from oneway._version import __version__

# From this size of the smallest group, the F test is little affected by the shape of the errors.
LARGE_GROUP = 50
_MOST_COMPARED = 100


@dataclass(frozen=True, repr=False, eq=False)
class Findings(Result):
    """The numbers of a `Report`, which describes them."""

    version: str
    seed: int
    file: str | None
    response: str
    group: str
    transform: str | float
    offset: float
    confidence_level: float
    n_used: int
    n_missing: int
    row_unit: str
    missing_rows: Ints
    farthest_rows: Ints
    has_order: bool
    doubts: tuple[str, ...]
    advised_test: str | None
    advised_transform: str | float | None
    advised_offset: float | None
    remaining_doubts: tuple[str, ...] | None
    anova: Anova
    permutation: PermutationTest | None
    welch: Welch | None
    kruskal: Kruskal | None
    equal_variance: EqualVariance | None
    bartlett: EqualVariance | None
    normality: Normality | None
    independence: Independence | None
    outliers: Outliers | None
    boxcox: BoxCox | None
    pairwise: Pairwise | None
    advised_pairwise: Pairwise | None
    skipped: dict[str, str]
    cautions: dict[str, tuple[str, ...]]
    # For the pictures alone. A stored report does not hold them.
    _sample: Sample | None = None
    _times: Floats | None = None

    _derived: ClassVar[tuple[str, ...]] = ("groups", "outlier_rows")

    @property
    def groups(self) -> GroupStats:
        return self.anova.groups

    @property
    def outlier_rows(self) -> Ints:
        return self.farthest_rows[: self.outliers.n_outliers if self.outliers else 0]

    @property
    def _checks(self) -> Checks:
        tests = self.equal_variance, self.bartlett, self.normality, self.outliers
        return Checks(*tests, self.groups, 1 - self.confidence_level)

    @property
    def _subject(self) -> str:
        """The response, in a sentence."""
        return "the response" if self.response == "response" else self.response

    @property
    def _scale(self) -> Scale:
        return Scale(self.transform, self.offset)


def gather(
    original: Sample,
    scale: Scale,
    times: Floats | None,
    confidence_level: float,
    n_resamples: int,
    seed: int,
    workers: int | None,
) -> dict[str, Any]:
    """The fields of `Findings`."""
    sample, alpha, attempts = scale.apply(original), 1 - confidence_level, Attempts()
    table = anova(sample, confidence_level=confidence_level)
    checks = Checks.of(sample, alpha, attempts)
    analyses: dict[str, Callable[[], Any]] = {
        "permutation": lambda: permutation_test(sample, n_resamples=n_resamples, rng=seed, workers=workers),
        "welch": lambda: welch(sample),
        "kruskal": lambda: kruskal(sample),
        "independence": lambda: _independence(sample, times),
        "boxcox": lambda: profile(original, scale, confidence_level),
        "pairwise": lambda: _compare(sample, "tukey", confidence_level),
    }
    results = {name: attempts.run(name, analysis) for name, analysis in analyses.items()}
    remedy = find_remedy(original, scale, checks, results["boxcox"])
    test, method = _advised_methods(checks, sample)
    if method is not None and results["pairwise"] is not None:
        results["advised_pairwise"] = attempts.run(
            "advised_pairwise", lambda: _compare(sample, method, confidence_level)
        )
    is_correlated = results["independence"] is not None and results["independence"].pvalue < alpha
    is_testable = np.isfinite(table.statistic) and (test == "anova" or results[test] is not None)
    return {
        "version": __version__,
        "seed": seed,
        "file": sample.file if isinstance(sample, FileData) else None,
        "response": original.response_name,
        "group": original.group_name,
        "transform": scale.how,
        "offset": scale.offset,
        "confidence_level": confidence_level,
        "n_used": int(sample.stats.n.sum()),
        "n_missing": sample.stats.n_missing,
        "row_unit": sample.row_unit if isinstance(sample, FileData) else "index",
        "missing_rows": _row_numbers(sample, np.flatnonzero(~sample.used)[:MOST_ROWS_LISTED]),
        "farthest_rows": _row_numbers(sample, checks.outliers.index if checks.outliers else np.empty(0, np.int64)),
        "has_order": times is not None,
        "doubts": checks.doubts + ("independence",) * is_correlated,
        "advised_test": test if is_testable else None,
        "advised_transform": remedy and remedy.scale.how,
        "advised_offset": remedy and remedy.scale.offset,
        "remaining_doubts": remedy and remedy.doubts,
        "anova": table,
        **{name: getattr(checks, name) for name in ("equal_variance", "bartlett", "normality", "outliers")},
        **{"advised_pairwise": None} | results,
        "skipped": attempts.skipped,
        "cautions": attempts.cautions,
        # The plots are drawn later, and the values may be the caller's own array.
        "_sample": replace(sample, values=sample.values.copy(), response_name=scale.formula(original.response_name)),
        "_times": times,
    }


def _row_numbers(sample: Sample, index: Ints) -> Ints:
    """Where the user finds these observations: in the file, if they came from one."""
    return sample.rows[index] if isinstance(sample, FileData) else index


def _advised_methods(checks: Checks, sample: Sample) -> tuple[str, Method | None]:
    """The test to read on this scale, and the comparisons that go with it if they are not Tukey's."""
    doubts, stats = checks.doubts, sample.stats
    if "variance" in doubts:
        return ("kruskal", "dunn") if checks.outliers_explain_spread(sample) else ("welch", "games-howell")
    if "outliers" in doubts and stats.n.min() < LARGE_GROUP:
        return "kruskal", "dunn"
    if "normality" in doubts and stats.n.min() < LARGE_GROUP:
        return "permutation", "dunn"
    return "anova", None


def _compare(sample: Sample, method: Method, confidence_level: float) -> Pairwise:
    if len(sample.levels) > _MOST_COMPARED:
        raise DataError(f"a report compares up to {_MOST_COMPARED} groups; pairwise takes more, or a control")
    return pairwise(sample, method=method, confidence_level=confidence_level)


def _independence(sample: Sample, times: Floats | None) -> Independence:
    if times is None:
        values, codes = sample.values[sample.used], sample.codes[sample.used]
        rows = rows_by_group(codes)
        same_group = codes[rows[1:]] == codes[rows[:-1]]
        earlier, later = values[rows[:-1]][same_group], values[rows[1:]][same_group]
        if (later >= earlier).all() != (later <= earlier).all():
            raise DataError("the rows are sorted by the response, so their order says nothing")
    return independence(sample, order=times)
