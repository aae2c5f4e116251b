"""The checks of the assumptions on one scale, and which of them are in doubt."""

import math
from dataclasses import dataclass

import numpy as np

from oneway._data import GroupStats, Sample
from oneway._diagnostics import EqualVariance, Normality, Outliers, equal_variance, normality, outliers
from oneway._diagnostics.normality_nulls import ROYSTON_LIMIT
from oneway._report.attempts import Attempts

MOST_ROWS_LISTED = 10
# Ratios of the largest sd to the smallest. Below the first, the F test hardly notices, however significant the
# difference. Above the second, Bartlett's test is heard too: in small groups Brown-Forsythe's has little power.
SLIGHT_RATIO, WIDE_RATIO = 1.1, 2.0


@dataclass(frozen=True)
class Checks:
    """A check that could not run is None, and raises no doubt."""

    equal_variance: EqualVariance | None
    bartlett: EqualVariance | None
    normality: Normality | None
    outliers: Outliers | None
    groups: GroupStats
    alpha: float

    @classmethod
    def of(cls, sample: Sample, alpha: float, attempts: Attempts) -> "Checks":
        is_large = sample.stats.n.sum() > ROYSTON_LIMIT
        return cls(
            attempts.run("equal_variance", lambda: equal_variance(sample)),
            attempts.run("bartlett", lambda: equal_variance(sample, method="bartlett")),
            attempts.run("normality", lambda: normality(sample, method="correlation" if is_large else "shapiro")),
            attempts.run("outliers", lambda: outliers(sample, alpha=alpha, top=MOST_ROWS_LISTED)),
            sample.stats,
            alpha,
        )

    @property
    def sd_ratio(self) -> float:
        """The largest over the smallest."""
        sd = self.groups.sd[self.groups.n > 1]
        if len(sd) < 2 or sd.max() == 0:
            return math.nan
        with np.errstate(divide="ignore", over="ignore"):
            return float(sd.max() / sd.min())

    @property
    def variance_evidence(self) -> EqualVariance | None:
        """The test that puts equal variances in doubt, if one does."""
        for test, least_ratio in ((self.equal_variance, SLIGHT_RATIO), (self.bartlett, WIDE_RATIO)):
            if test is not None and test.pvalue < self.alpha and self.sd_ratio > least_ratio:
                return test
        return None

    def outliers_explain_spread(self, sample: Sample) -> bool:
        """Whether the spreads would pass without the outliers. They are set aside for this question alone."""
        if self.outliers is None or self.outliers.n_outliers == 0:
            return False
        values = sample.values.copy()
        values[self.outliers.index[: self.outliers.n_outliers]] = np.nan
        rest = Checks.of(sample._with_values(values), self.alpha, Attempts())
        return rest.bartlett is not None and rest.variance_evidence is None

    @property
    def doubts(self) -> tuple[str, ...]:
        found = {
            "variance": self.variance_evidence is not None,
            "normality": self.normality is not None and self.normality.pvalue < self.alpha,
            "outliers": self.outliers is not None and self.outliers.n_outliers > 0,
        }
        return tuple(name for name, is_doubted in found.items() if is_doubted)
