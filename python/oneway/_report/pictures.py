"""The plots of a report, as images that a page can hold."""

import base64
import io
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from oneway import plot
from oneway._data import Sample
from oneway._errors import warn
from oneway._report.attempts import Attempts
from oneway._report.findings import Findings
from oneway._report.sections import MOST_PAIRS
from oneway._resampling import permutation_test
from oneway.plot._canvas import from_extra, height_for
from oneway.plot._comparisons import pair_labels
from oneway.plot._labels import row_inches

# About as wide as a phone, so that the lettering is legible there without zooming.
_WIDTH, _HEIGHT, _DPI = 4.3, 3.0, 200
_STYLE = {"font.size": 9, "axes.spines.top": False, "axes.spines.right": False}
_ARRANGEMENTS = 9_999
# Past this many rows the arrangements are slow to draw, and their histogram is the F curve.
_MOST_PERMUTED = 10_000
_LEAST_FOR_HISTOGRAM = 50
_NO_FONT = "no installed font has some characters of the labels, so the plots show boxes for them; the tables do not"


class _Plan(NamedTuple):
    section: str
    caption: str
    draw: Callable[..., Any]
    row_inches: float = 0


class Picture(NamedTuple):
    """`png` is in base 64. If the plot could not be drawn it is None, and the caption says why."""

    section: str
    caption: str
    png: str | None


def pictures(findings: Findings) -> list[Picture]:
    if findings._sample is None:
        return [Picture("data", "The plots need the observations, which a report loaded from JSON lacks.", None)]
    # The page has its own look, whatever the caller's settings.
    with from_extra("matplotlib.style").context(["default", _STYLE]), warnings.catch_warnings(record=True) as caught:
        drawn = [_picture(plan) for plan in _plans(findings, findings._sample)]
    # Matplotlib warns once for each character that it has no font for.
    for message in dict.fromkeys(_NO_FONT if "Glyph" in str(w.message) else str(w.message) for w in caught):
        warn(message)
    return drawn


def _picture(plan: _Plan) -> Picture:
    def render() -> str:
        # A figure made without pyplot opens no window and leaves the caller's figures alone.
        size = _WIDTH, height_for(plan.row_inches, _HEIGHT)
        figure = from_extra("matplotlib.figure").Figure(size, layout="constrained")
        plan.draw(ax=figure.subplots())
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=_DPI, metadata={"Software": None})
        return base64.b64encode(image.getvalue()).decode()

    attempts = Attempts()
    png = attempts.run("plot", render)
    caption = plan.caption if png else f"A plot was not drawn: {attempts.skipped['plot']}."
    return Picture(plan.section, caption, png)


def _plans(findings: Findings, sample: Sample) -> Iterator[_Plan]:
    group_rows = row_inches(sample.levels)
    caption = "The observations of each group. A box spans the quartiles, its line is the median, a diamond the mean."
    yield _Plan("data", caption, partial(plot.box, sample), group_rows)
    if not np.isfinite(findings.anova.statistic):
        return
    if findings.permutation is not None and findings.n_used <= _MOST_PERMUTED:
        caption = (
            "F when the labels are shuffled. Where the bars follow the curve, normal theory gives a sound p-value."
        )
        yield _Plan("tests", caption, partial(_arrangements, sample, findings.seed))
    yield from _assumption_plans(findings, sample)
    for section in ("pairwise", "advised_pairwise"):
        if (result := getattr(findings, section)) is not None:
            caption = "Groups that share a letter are not shown to differ."
            yield _Plan(section, caption, partial(plot.means, result), group_rows)
            caption = "The interval of each difference. A filled mark is a pair that is shown to differ."
            pair_rows = row_inches(pair_labels(result, MOST_PAIRS)[1])
            yield _Plan(section, caption, partial(plot.pairwise, result, top=MOST_PAIRS), pair_rows)


def _assumption_plans(findings: Findings, sample: Sample) -> Iterator[_Plan]:
    stats, plan = findings.groups, partial(_Plan, "assumptions")
    yield plan("Residuals against group means. A funnel shows unequal spreads.", partial(plot.residuals, sample))
    caption = "Normal residuals follow the line. A bow shows skew, and an S heavy or light tails."
    yield plan(caption, partial(plot.qq, sample, confidence_level=findings.confidence_level))
    caption = "Residuals in sequence. A trend or long runs show errors that are not independent."
    yield plan(caption, partial(plot.run_order, sample, order=findings._times))
    if findings.n_used >= _LEAST_FOR_HISTOGRAM:
        yield plan("The residuals, with the normal curve of the same spread.", partial(plot.histogram, sample))
    is_positive = findings.transform == "none" and "variance" in findings.doubts and (stats.mean > 0).all()
    caption = "Spread against level. If one rises with the other, a transformation may even them out."
    yield plan(caption, partial(plot.spread, sample, log=bool(is_positive)))
    if findings.boxcox is not None and findings._checks.doubts:
        caption = (
            f"How well each power of {findings._subject} fits: 1 is no change, ½ the square root, 0 the logarithm."
        )
        yield plan(caption, partial(plot.boxcox, findings.boxcox))


def _arrangements(sample: Sample, seed: int, ax: Any) -> None:
    """The report's own test keeps no statistics, and may have counted billions. Its p-value is in the table."""
    drawn = permutation_test(sample, method="monte-carlo", n_resamples=_ARRANGEMENTS, keep_null=True, rng=seed)
    plot.distribution(drawn, ax=ax).set_title("")
