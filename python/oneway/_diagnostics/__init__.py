"""Checks of the model's assumptions."""

from oneway._diagnostics.independence import Independence, independence
from oneway._diagnostics.normality import Normality, normality
from oneway._diagnostics.outliers import Outliers, outliers
from oneway._diagnostics.variance import EqualVariance, equal_variance

__all__ = [
    "EqualVariance",
    "Independence",
    "Normality",
    "Outliers",
    "equal_variance",
    "independence",
    "normality",
    "outliers",
]
