"""Plots of the data, the residuals and the results.

Each draws on the Matplotlib axes given as `ax`, or on a new figure, and returns what it drew on. They need the ``plot``
extra, but for `stem_and_leaf`, which is text. Matplotlib is imported when the first plot is drawn.
"""

from oneway.plot._boxcox import boxcox
from oneway.plot._comparisons import means, pairwise
from oneway.plot._distribution import distribution
from oneway.plot._groups import box, spread
from oneway.plot._normal import histogram, qq, qq_by_group
from oneway.plot._power import power_curve
from oneway.plot._residuals import residuals, run_order
from oneway.plot._sheet import diagnostics
from oneway.plot._stem import stem_and_leaf

__all__ = [
    "box",
    "boxcox",
    "diagnostics",
    "distribution",
    "histogram",
    "means",
    "pairwise",
    "power_curve",
    "qq",
    "qq_by_group",
    "residuals",
    "run_order",
    "spread",
    "stem_and_leaf",
]
