"""Users' text on a plot: as typed, and within the room there is."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any, Literal

from oneway._display.formats import label
from oneway._types import Levels
from oneway.plot._canvas import Axes, Style, from_extra

LINE_CHARACTERS = 24
_TITLE_CHARACTERS = 44
_MOST_COLUMNS = 12
_LEAST_POINTS = 6.5
_ROW_INCHES = {1: 0.2, 2: 0.34}
# In units of the font size: a character's mean width, and a line's height.
_CHARACTER, _LINE = 0.62, 1.25
# The share of its place that axes keep once their labels have room.
_USABLE = 0.95
# For Chinese, Japanese and Korean, which Matplotlib's own font lacks.
_FALLBACK_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Zen Hei", "Droid Sans Fallback"),
    *("Arial Unicode MS", "Hiragino Sans", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
)


@cache
def _installed_fallbacks() -> list[str]:
    installed = {font.name for font in from_extra("matplotlib.font_manager").fontManager.ttflist}
    return [name for name in _FALLBACK_FONTS if name in installed]


def as_typed() -> Style:
    """Text properties under which `$5 or $10` is neither mathematics nor TeX."""
    family = [*from_extra("matplotlib").rcParams["font.family"], *_installed_fallbacks()]
    return {"parse_math": False, "usetex": False, "family": family}


def shortened(value: Any, width: int = LINE_CHARACTERS) -> str:
    """Both ends stay, since labels tend to differ at one of them."""
    text = label(value)
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-((width - 1) // 2) :]}"


def fitted(levels: Sequence[Any] | Levels, lines: int = 1, width: int = LINE_CHARACTERS) -> list[str]:
    """Labels within one line or two, and still unlike each other."""

    def fit(text: str) -> str:
        wrapped = [text] if len(text) <= width else textwrap.wrap(text, width)
        if len(wrapped) <= lines:
            return "\n".join(wrapped)
        return shortened(text, width) if lines == 1 else f"{text[:width]}…\n{text[-width:]}"

    texts = [label(level) for level in levels]
    sources = defaultdict(set)
    for text in texts:
        sources[fit(text)].add(text)
    names: dict[str, str] = {}
    for short, alike in sources.items():
        names |= dict.fromkeys(alike, short) if len(alike) == 1 else _told_apart(sorted(alike), lines, width)
    return [names[text] for text in texts]


def _told_apart(texts: list[str], lines: int, width: int) -> dict[str, str]:
    """Of sorted texts: each one's start, and the stretch where they part. If that is not enough, a number too."""
    head, joint = (width // 3, "…") if lines == 1 else (width, "…\n")
    room = lines * width - head - 2
    shared = next((i for i, (a, b) in enumerate(zip(texts[0], texts[-1], strict=False)) if a != b), len(texts[0]))
    start = max(shared - room // 2, 0)
    names = [f"{text[:head]}{joint}{text[start : start + room]}{'…' * (len(text) > start + room)}" for text in texts]
    if len(set(names)) < len(names):
        names = [f"{name} #{number}" for number, name in enumerate(names, 1)]
    return dict(zip(texts, names, strict=True))


def name_axes(ax: Axes, x: str, y: str, title: str = "") -> None:
    ax.set_xlabel(shortened(x, _TITLE_CHARACTERS), **as_typed())
    ax.set_ylabel(shortened(y, _TITLE_CHARACTERS), **as_typed())
    ax.set_title(title, fontsize="medium", **as_typed())


def add_legend(ax: Axes, handles: Sequence[Any], texts: Sequence[str], **settings: Any) -> None:
    """The texts are set afterwards because Matplotlib hides one that starts with an underscore."""
    look: Style = {"fontsize": "small", "frameon": False}
    legend = ax.legend(handles, ["-"] * len(texts), **look | settings)
    for item, text in zip(legend.get_texts(), texts, strict=True):
        item.set(text=text, **as_typed())


def row_inches(levels: Sequence[Any] | Levels) -> float:
    """The height that these labels need, one above another."""
    return len(levels) * _ROW_INCHES[1 + any(len(label(level)) > LINE_CHARACTERS for level in levels)]


def _points(ax: Axes) -> tuple[float, float, float]:
    """The width and height of the axes, and the size of a tick label."""
    size = from_extra("matplotlib").rcParams["ytick.labelsize"]
    font = from_extra("matplotlib.font_manager").FontProperties(size=size).get_size_in_points()
    scale = 72 / ax.figure.dpi
    return ax.bbox.width * scale * _USABLE, ax.bbox.height * scale, font


def place_groups(ax: Axes, levels: Levels) -> Literal["x", "y"]:
    """Name the groups at 0, 1, …: along the bottom if they fit there, and else down the side. Returns that axis."""
    width, _, font = _points(ax)
    texts = [label(level) for level in levels]
    if len(texts) <= _MOST_COLUMNS and len(texts) * (max(map(len, texts)) + 1) * _CHARACTER * font <= width:
        ax.set_xticks(range(len(texts)), texts, **as_typed())
        ax.set_xlim(-0.6, len(texts) - 0.4)
        return "x"
    label_rows(ax, fitted(levels, lines_per_row(ax, len(levels))))
    return "y"


def lines_per_row(ax: Axes, rows: int) -> int:
    return 2 if _points(ax)[1] / rows >= 2 * _LINE * _LEAST_POINTS else 1


def row_style(ax: Axes, texts: Sequence[str]) -> tuple[float, int]:
    """The font size at which these rows do not touch, and the step between those that can be labelled at all."""
    _, height, font = _points(ax)
    room = height / len(texts) / _LINE / (1 + any("\n" in text for text in texts))
    return min(max(room, _LEAST_POINTS), font), math.ceil(_LEAST_POINTS / room)


def label_rows(ax: Axes, texts: Sequence[str]) -> None:
    """Rows 0, 1, … from the top."""
    size, step = row_style(ax, texts)
    ax.set_yticks(range(0, len(texts), step), texts[::step], fontsize=size, linespacing=1.0, **as_typed())
    ax.set_ylim(len(texts) - 0.4, -0.6)
    ax.locator_params(axis="x", nbins=5)


def oriented(axis: Literal["x", "y"], along: Any, across: Any) -> tuple[Any, Any]:
    """(x, y), when the groups lie along this axis."""
    return (along, across) if axis == "x" else (across, along)
