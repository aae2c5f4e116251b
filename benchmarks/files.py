"""`oneway anova` on a long CSV file: its time beside `pandas.read_csv`, and its memory as the file grows tenfold.

python benchmarks/files.py [ROWS]
"""

import io
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import oneway as ow
from oneway._cli.main import main as command
from timing import compare, peak_megabytes, seconds

BLOCK_ROWS = 100_000
HEADER = b"group,y\n"

# The longer file is piped in, so that it needs no disk.
PIPED = """
import subprocess, sys
from oneway._cli.main import main
with subprocess.Popen(["cat", *[{path!r}] * {copies}], stdout=subprocess.PIPE, text=True) as cat:
    sys.stdin = cat.stdout
    assert main(["anova", "-"]) == 0
"""


def write_file(path: Path, rows: int, style: str) -> None:
    rng = np.random.default_rng(0)
    pairs = zip(rng.integers(0, 10, BLOCK_ROWS).tolist(), rng.normal(50, 10, BLOCK_ROWS).tolist(), strict=True)
    block = "".join(f"group {label},{value:{style}}\n" for label, value in pairs).encode()
    with path.open("wb") as file:
        file.writelines([HEADER, *[block] * (rows // BLOCK_ROWS)])


def analyse(path: Path) -> None:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as messages:
        if command(["anova", str(path)]):
            raise RuntimeError(messages.getvalue())


def main(rows: int = 10_000_000) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.csv"
        for digits, style in {"17 digits": ".17g", "4 decimals": ".4f"}.items():
            write_file(path, rows, style)
            pandas = {"pandas.read_csv": seconds(partial(pd.read_csv, path), 1)}
            compare(f"oneway anova, {rows:,} rows, {digits}", seconds(partial(analyse, path), 1), **pandas)
            compare(f"ow.read, {rows:,} rows, {digits}", seconds(partial(ow.read, path), 1), **pandas)
        for copies in (1, 10):
            peak = peak_megabytes(PIPED.format(path=str(path), copies=copies))
            print(f"{f'oneway anova, {rows * copies:,} rows, peak memory':58}{peak:7.0f} MB", flush=True)


if __name__ == "__main__":
    main(*(int(float(argument)) for argument in sys.argv[1:]))
