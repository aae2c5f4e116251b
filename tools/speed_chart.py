"""Draw docs/images/speed.png from the first table of docs/performance.md, where alone the figures stand."""

import re
from pathlib import Path

from matplotlib.figure import Figure

DOCS = Path(__file__).parent.parent / "docs"


def main() -> None:
    table = (DOCS / "performance.md").read_text().split("\n|---")[1].split("\n\n")[0]
    rows = re.findall(r"^\| (.+?) \| .+? \| ([\d,.]+)× \|", table, re.MULTILINE)
    if not rows:
        raise SystemExit("the first table of docs/performance.md has no ratios")
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(range(len(rows)), [float(ratio.replace(",", "")) - 1 for _, ratio in rows], left=1)
    axes.bar_label(bars, [f"{ratio}×" for _, ratio in rows], padding=2, fontsize=8)
    axes.set_yticks(range(len(rows)), [row[0].replace("`", "") for row in rows])
    axes.set(xscale="log", xlim=(1, None), xlabel="times as fast as the peer")
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "images" / "speed.png", dpi=100)


if __name__ == "__main__":
    main()
