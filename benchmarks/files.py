"""`oneway anova` on a long CSV file: its time beside `pandas.read_csv`, and its memory as the file grows tenfold.

python benchmarks/files.py [ROWS]
"""

import io
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import oneway as ow
from oneway._cli.main import main as command
from timing import compare, peak_megabytes, seconds

BLOCK_ROWS = 100_000
# A header, the form of a row, and the number of groups.
SHAPES = {
    "17 digits": ("group,y\n", "group {0},{1:.17g}\n", 10),
    "1,000 numbered groups": ("group,y\n", "{0},{1:.2f}\n", 1_000),
    "quotes, CRLF": ('"group","site","y"\r\n', '"dose {0}","north",{1:.2f}\r\n', 10),
    "4 decimals": ("group,y\n", "group {0},{1:.4f}\n", 10),
}

# The longer file is piped in, so that it needs no disk.
PIPED = """
import subprocess, sys
from oneway._cli.main import main
with subprocess.Popen(["cat", *[{path!r}] * {copies}], stdout=subprocess.PIPE, text=True) as cat:
    sys.stdin = cat.stdout
    assert main(["anova", "-"]) == 0
"""


def write_file(path: Path, rows: int, header: str, row: str, groups: int) -> None:
    rng = np.random.default_rng(0)
    labels, values = rng.integers(0, groups, BLOCK_ROWS).tolist(), rng.normal(50, 10, BLOCK_ROWS).tolist()
    block = "".join(map(row.format, labels, values)).encode()
    with path.open("wb") as file:
        file.writelines([header.encode(), *[block] * (rows // BLOCK_ROWS)])


def analyse(path: Path) -> None:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as messages:
        if command(["anova", str(path), "-g", "group"]):
            raise RuntimeError(messages.getvalue())


def run_python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], capture_output=True, check=True)


def beside_pandas(job: str, ours: Callable[[], object], pandas: Callable[[], object]) -> None:
    """Turn by turn, so that a slow spell of the machine falls on both."""
    best = np.min([[seconds(ours, 1), seconds(pandas, 1)] for _ in range(2)], axis=0)
    compare(job, best[0], **{"pandas.read_csv": best[1]})


def main(rows: int = 10_000_000) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.csv"
        pandas = partial(pd.read_csv, path)
        for name, shape in SHAPES.items():
            write_file(path, rows, *shape)
            beside_pandas(f"oneway anova, {rows:,} rows, {name}", partial(analyse, path), pandas)
        beside_pandas(f"ow.read, {rows:,} rows, {name}", partial(ow.read, path), pandas)
        beside_pandas(
            f"oneway anova, {rows:,} rows, both with start-up",
            partial(run_python, "-m", "oneway", "anova", str(path)),
            partial(run_python, "-c", f"import pandas; pandas.read_csv({str(path)!r})"),
        )
        for copies in (1, 10):
            peak = peak_megabytes(PIPED.format(path=str(path), copies=copies))
            print(f"{f'oneway anova, {rows * copies:,} rows, peak memory':58}{peak:7.0f} MB", flush=True)


if __name__ == "__main__":
    main(*(int(float(argument)) for argument in sys.argv[1:]))
