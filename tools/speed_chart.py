"""Draw docs/images/speed.png from the first table of docs/performance.md, where alone the figures stand."""

import re
from pathlib import Path

from matplotlib.figure import Figure

DOCS = Path(__file__).parent.parent / "docs"


def main() -> None:
    table = (DOCS / "performance.md").read_text().split("|---")[1].split("\n\n")[0]
    rows = re.findall(r"^\| (.+?) \| .+? \| ([\d,.]+)× \| ([\d,.]+)× \|", table, re.MULTILINE)
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    for column, (name, shift) in enumerate({"AVX-512": -0.2, "AVX2": 0.2}.items(), start=1):
        ratios = [float(row[column].replace(",", "")) for row in rows]
        bars = axes.barh([i + shift for i in range(len(rows))], [r - 1 for r in ratios], 0.38, left=1, label=name)
        axes.bar_label(bars, [f"{row[column]}×" for row in rows], padding=2, fontsize=7)
    axes.set_yticks(range(len(rows)), [row[0].replace("`", "") for row in rows])
    axes.set(xscale="log", xlim=(1, None), xlabel="times as fast as the peer")
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(DOCS / "images" / "speed.png", dpi=100)


if __name__ == "__main__":
    main()
