"""Labels are drawn as typed, and stay legible when they are many and long."""

import itertools

import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.text import Text

import oneway as ow

TYPED = ["$5 or $10", r"$\nope{$", "_hidden", "<script>"]
PLOTS = {
    "box": ow.plot.box,
    "spread": ow.plot.spread,
    "means": ow.plot.means,
    "pairwise": ow.plot.pairwise,
    "panels": lambda y, g: ow.plot.qq_by_group(y, g).flat[0],
    "overlay": lambda y, g: ow.plot.qq_by_group(y, g, ax=plt.subplots()[1]),
    "against": lambda y, g: ow.plot.residuals(y, g, g),
}


def data(levels):
    g = np.repeat(np.array(levels, dtype=object), 4)
    return np.random.default_rng(0).normal(size=len(g)) + np.arange(len(g)) / 8, g


@pytest.mark.parametrize("name", PLOTS)
def test_labels_are_drawn_as_typed(name):
    figure = PLOTS[name](*data(TYPED)).figure
    # Read as mathematics, the second label would raise an error here.
    figure.canvas.draw()
    for level in TYPED:
        holders = [text for text in figure.findobj(Text) if level in text.get_text() and text.get_visible()]
        assert holders and not any(text.get_parse_math() for text in holders)


def test_the_names_of_columns_are_drawn_as_typed():
    y, g = data(["a", "b"])
    ax = ow.plot.box("$ per $100", "a$_b_$", data={"$ per $100": y, "a$_b_$": g})
    ax.figure.canvas.draw()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("a$_b_$", "$ per $100")
    assert not ax.yaxis.label.get_parse_math()


@pytest.mark.parametrize("name", ["box", "means", "pairwise"])
@pytest.mark.parametrize("is_given", [False, True], ids=["own figure", "given axes"])
@pytest.mark.parametrize(
    "levels",
    [
        [f"Congenic strain with a very long description, line {i}" for i in range(21)],
        [f"{'long ' * 8}{i}{' and long' * 8}" for i in range(5)],
        list(range(300)),
    ],
    ids=["21 long", "alike at both ends", "300"],
)
def test_labels_neither_touch_nor_leave_the_figure_nor_become_alike(name, is_given, levels):
    if len(levels) > 100 and name != "box":
        levels = levels[:60]
    ax = getattr(ow.plot, name)(*data(levels), ax=plt.subplots(layout="constrained")[1] if is_given else None)
    ax.figure.draw_without_rendering()
    ticks = ax.get_yticklabels()
    boxes = [tick.get_window_extent() for tick in ticks]
    assert len(ticks) >= min(len(levels), 21)
    assert len({tick.get_text() for tick in ticks}) == len(ticks)
    assert not any(upper.overlaps(lower) for upper, lower in itertools.pairwise(boxes))
    assert min(box.x0 for box in boxes) >= 0
    assert ax.get_position().width > 0.5
