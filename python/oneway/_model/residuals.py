"""Residuals of the fitted group means."""

from typing import Literal, get_args

import numpy as np

from oneway._core import summary as core
from oneway._data import GroupStats, Sample, as_sample
from oneway._data.numbered import Numbered, as_numbered
from oneway._data.stats import to_core
from oneway._errors import listed, require_choice, warn
from oneway._machine import thread_count
from oneway._types import Floats, Frame, Labels, NanPolicy, Response

# In the order of the C++ enumeration.
Kind = Literal["raw", "semistudentized", "studentized", "deleted", "rstudent"]


def residuals(
    y: Response,
    groups: Labels | None = None,
    kind: Kind = "raw",
    *,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
) -> Floats:
    """Each observation's distance from its group's mean.

    Plot them to check the model. The result has the input's shape and order, with NaN in rows left out and, for
    the last three kinds, in a group of one.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`.
    kind : {"raw", "semistudentized", "studentized", "deleted", "rstudent"}
        e = y - mean; e / √MSE; e / √(MSE (1 - 1/n)), which has unit variance; y minus its group's mean without
        it; or the last over its own standard error (see `rstudent`).

    Examples
    --------
    >>> ow.residuals([1, 2, 6, 4, 6], ["a", "a", "a", "b", "b"])
    array([-2., -1.,  3., -1.,  1.])
    """
    require_choice("kind", kind, get_args(Kind))
    sample = as_numbered(y, groups, data, nan_policy) or as_sample(y, groups, data, nan_policy, many=True)
    if kind not in ("raw", "deleted"):
        _warn_if_unscalable(sample.stats, kind)
    return residuals_of(sample, kind)


def rstudent(
    y: Response, groups: Labels | None = None, *, data: Frame | None = None, nan_policy: NanPolicy = "omit"
) -> Floats:
    """Studentized deleted residuals: how far each observation lies from what the others predict.

    Under the model each follows Student's t with N - k - 1 degrees of freedom, and an outlier cannot hide by
    inflating its own yardstick. `outliers` tests the largest.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, as for `anova`.

    Examples
    --------
    >>> ow.rstudent([1, 2, 3, 4, 5, 16], ["a", "a", "a", "b", "b", "b"]).round(2)
    array([-0.22,  0.  ,  0.22, -1.16, -0.82, 10.29])
    """
    return residuals(y, groups, kind="rstudent", data=data, nan_policy=nan_policy)


def residuals_of(sample: Sample | Numbered, kind: Kind = "raw") -> Floats:
    """Residuals of a checked sample, without warnings."""
    code, k, threads = get_args(Kind).index(kind), len(sample.stats.levels), thread_count()
    if isinstance(sample, Numbered):
        table = core.residuals_numbered(sample.values, sample.labels, sample.summary, k + 1, code, threads)
    else:
        table = core.residuals(sample.values, sample.codes, to_core(sample.stats), k, code, threads)
    return table[0] if sample.values.ndim == 1 else table.T


def _warn_if_unscalable(stats: GroupStats, kind: Kind) -> None:
    flat = ~(stats.sd > 0).any(axis=0)
    if flat.any():
        subject = "the response" if stats.responses is None else f"response {listed(stats.responses[flat])}"
        warn(f"{subject} is constant within every group, so {kind} residuals are undefined")
    elif kind == "rstudent" and np.maximum(stats.n - 1, 0).sum(axis=0).min() < 2:
        warn("deleting an observation leaves no degrees of freedom for error, so rstudent is undefined")
