"""One-way analysis of variance on a vectorised, threaded C++ core."""

from oneway import distributions, plot
from oneway._comparisons import Contrast, Pairwise, contrast, pairwise
from oneway._data import GroupStats, group_stats
from oneway._diagnostics import (
    EqualVariance,
    Independence,
    Normality,
    Outliers,
    equal_variance,
    independence,
    normality,
    outliers,
)
from oneway._display.stored import load
from oneway._errors import DataError, DataWarning
from oneway._files import FileData, read
from oneway._machine import build_info
from oneway._model import Anova, Coefficients, Effects, anova, coefficients, effects, residuals, rstudent
from oneway._planning import (
    DetectableEffect,
    Power,
    PowerCurve,
    SampleSize,
    Simulation,
    detectable_effect,
    power,
    power_curve,
    sample_size,
    simulate,
)
from oneway._remedies import (
    BoxCox,
    Kruskal,
    RankAnova,
    TransformGuide,
    WeightedAnova,
    Welch,
    boxcox,
    kruskal,
    rank_anova,
    suggest_transform,
    transform,
    weighted_anova,
    welch,
)
from oneway._report import Report, report
from oneway._resampling import PermutationTest, permutation_test
from oneway._version import __version__

__all__ = [
    "Anova",
    "BoxCox",
    "Coefficients",
    "Contrast",
    "DataError",
    "DataWarning",
    "DetectableEffect",
    "Effects",
    "EqualVariance",
    "FileData",
    "GroupStats",
    "Independence",
    "Kruskal",
    "Normality",
    "Outliers",
    "Pairwise",
    "PermutationTest",
    "Power",
    "PowerCurve",
    "RankAnova",
    "Report",
    "SampleSize",
    "Simulation",
    "TransformGuide",
    "WeightedAnova",
    "Welch",
    "__version__",
    "anova",
    "boxcox",
    "build_info",
    "coefficients",
    "contrast",
    "detectable_effect",
    "distributions",
    "effects",
    "equal_variance",
    "group_stats",
    "independence",
    "kruskal",
    "load",
    "normality",
    "outliers",
    "pairwise",
    "permutation_test",
    "plot",
    "power",
    "power_curve",
    "rank_anova",
    "read",
    "report",
    "residuals",
    "rstudent",
    "sample_size",
    "simulate",
    "suggest_transform",
    "transform",
    "weighted_anova",
    "welch",
]
