"""Draw the README's picture, docs/images/etch.png, or write it to the path given."""

import io
import sys
from pathlib import Path

from matplotlib import style
from matplotlib.figure import Figure
from PIL import Image

import oneway as ow

ROOT = Path(__file__).resolve().parent.parent
LOOK = {"font.size": 9, "axes.spines.top": False, "axes.spines.right": False}


def draw() -> Figure:
    data = ow.read(ROOT / "examples" / "etch.csv")
    figure = Figure((9.6, 2.8), layout="constrained")
    first, second, third = figure.subplots(1, 3)
    ow.plot.box(data, ax=first).set(xlabel="power (W)", ylabel="etch rate (Å/min)", title="The data")
    ow.plot.qq(data, ax=second).set(title="Are the errors normal?")
    ow.plot.pairwise(data, ax=third).set(xlabel="difference, with Tukey's 95% interval", title="Which means differ?")
    return figure


def main(path: Path) -> None:
    drawn = io.BytesIO()
    with style.context(["default", LOOK]):
        draw().savefig(drawn, format="png", dpi=130)
    # A palette keeps the file small.
    Image.open(drawn).convert("RGB").quantize(128).save(path, optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "docs" / "images" / "etch.png")
