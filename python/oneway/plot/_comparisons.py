"""Pairwise intervals, and means with their letters."""

import numpy as np

from oneway import _comparisons
from oneway._comparisons.result import PROCEDURE_NAMES, Pairwise
from oneway._data.inputs import require_alone
from oneway._display import percent
from oneway._errors import as_count
from oneway._model.inference import mean_margins
from oneway._types import Floats, Frame, Ints, Labels, NanPolicy, Response
from oneway.plot._canvas import DATA, GUIDE, QUIET, Axes, axes_for
from oneway.plot._labels import (
    LINE_CHARACTERS,
    as_typed,
    fitted,
    label_rows,
    lines_per_row,
    name_axes,
    oriented,
    place_groups,
    row_inches,
    row_style,
)

_SHORT_NAMES = {"lsd": "Fisher's LSD", "dunn": "Dunn", "permutation": "Permutation"}


def _as_pairwise(y: Response, groups: Labels | None, data: Frame | None, nan_policy: NanPolicy) -> Pairwise:
    if not isinstance(y, Pairwise):
        return _comparisons.pairwise(y, groups, data=data, nan_policy=nan_policy)
    require_alone(groups, data, "the result of pairwise")
    return y


def pair_labels(result: Pairwise, top: int | None) -> tuple[Ints, list[str]]:
    """The rows to draw, in their own order, and the whole text of each."""
    rows = result._strongest(len(result.pvalue) if top is None else as_count("top", top))
    return rows, [f"{result.second[row]} − {result.first[row]}" for row in rows]


def pairwise(
    y: Response,
    groups: Labels | None = None,
    *,
    top: int | None = 30,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Draw the interval of each pairwise difference.

    A pair that is shown to differ has a filled, coloured mark, and the others an open, grey one. With Holm's and
    Dunn's methods a filled mark's interval may just reach 0, since the intervals are Bonferroni's.

    Parameters
    ----------
    y, groups, data, nan_policy
        The result of `oneway.pairwise`, for any method; or data, for Tukey's.
    top : int or None
        Of more pairs than this, draw those with the smallest p-values. None draws all.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> result = ow.pairwise({"a": [1, 2, 3], "b": [3, 5, 7], "c": [7, 8, 12]}, method="dunnett")
    >>> [tick.get_text() for tick in ow.plot.pairwise(result).get_yticklabels()]
    ['b − a', 'c − a']
    """
    result = _as_pairwise(y, groups, data, nan_policy)
    rows, texts = pair_labels(result, top)
    ax = axes_for(ax, row_inches(texts))
    if max(map(len, texts)) > LINE_CHARACTERS:
        two_lines = lines_per_row(ax, len(rows)) == 2
        short = fitted(result.levels, width=LINE_CHARACTERS if two_lines else LINE_CHARACTERS // 2)
        names, joint = dict(zip(result.levels, short, strict=True)), "\n− " if two_lines else " − "
        texts = [names[result.second[row]] + joint + names[result.first[row]] for row in rows]
    label_rows(ax, texts)
    differs = result.pvalue[rows] < 1 - result.confidence_level
    for chosen, colour, fill in ((differs, DATA, DATA), (~differs, QUIET, ax.get_facecolor())):
        places, part = np.flatnonzero(chosen), rows[chosen]
        ax.hlines(places, result.low[part], result.high[part], color=colour)
        ax.plot(result.estimate[part], places, "o", color=colour, markerfacecolor=fill, markersize=5)
    ax.axvline(0, **GUIDE)
    title = _title(result)
    if len(rows) < len(result.pvalue):
        title += f"\nthe {len(rows):,} smallest p of {len(result.pvalue):,} pairs"
    name_axes(ax, f"difference of {'mean ranks' if result.method == 'dunn' else 'means'}", "", title)
    return ax


def _title(result: Pairwise) -> str:
    return f"{_SHORT_NAMES.get(result.method, PROCEDURE_NAMES[result.method])}, {percent(result.confidence_level)}"


def means(
    y: Response,
    groups: Labels | None = None,
    *,
    data: Frame | None = None,
    nan_policy: NanPolicy = "omit",
    ax: "Axes | None" = None,
) -> Axes:
    """Draw each group's mean with its interval and its letters.

    Groups that share a letter are not shown to differ. Read that from the letters, not from whether intervals overlap:
    each is a t interval for one mean, from the pooled variance or, for Games-Howell, from the group's own. Dunn's
    method draws mean ranks, without intervals, and comparisons with a control have no letters.

    Parameters
    ----------
    y, groups, data, nan_policy
        The result of `oneway.pairwise`, for any method; or data, for Tukey's.
    ax : Axes, optional
        Where to draw; by default, on a new figure.

    Examples
    --------
    >>> ax = ow.plot.means({"low": [1, 2, 3], "middle": [3, 5, 7], "high": [7, 8, 12]})
    >>> [letters.get_text() for letters in ax.texts]
    ['b', 'ab', 'a']
    """
    result = _as_pairwise(y, groups, data, nan_policy)
    stats, is_ranks = result.groups, result.method == "dunn"
    margins = np.zeros(len(stats.n))
    if not is_ranks:
        margins = np.nan_to_num(mean_margins(stats, result.confidence_level, pooled=result.method != "games-howell"))
    ax = axes_for(ax, row_inches(stats.levels))
    axis, places = place_groups(ax, stats.levels), np.arange(len(stats.n))
    (ax.vlines if axis == "x" else ax.hlines)(places, stats.mean - margins, stats.mean + margins, color=DATA)
    ax.plot(*oriented(axis, places, stats.mean), "o", color=DATA, markersize=5)
    if result.letters is not None:
        _draw_letters(ax, axis, result.letters.tolist(), stats.mean + margins)
    name = "mean rank" if is_ranks else f"mean, with {percent(result.confidence_level)} interval"
    name_axes(ax, *oriented(axis, "", name), "" if result.letters is None else f"Letters: {_title(result)}")
    return ax


def _draw_letters(ax: Axes, axis: str, letters: list[str], tops: Floats) -> None:
    """Above the intervals, or in a column to the right of the rows."""
    style = {"textcoords": "offset points", **as_typed()}
    if axis == "x":
        ax.margins(y=0.12)
        for place, text in enumerate(letters):
            ax.annotate(text, (place, tops[place]), (0, 4), ha="center", **style)
        return
    size, step = row_style(ax, letters)
    for place in range(0, len(letters), step):
        ax.annotate(letters[place], (1, place), (5, 0), ax.get_yaxis_transform(), va="center", fontsize=size, **style)
