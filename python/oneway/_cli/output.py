"""A result as text, JSON or CSV, on standard output or in a file."""

import csv
import io
import math
import os
import re
from argparse import ArgumentTypeError
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from oneway._atomic import write_whole
from oneway._cli.messages import as_options, note
from oneway._cli.parser import Arguments, Parser
from oneway._display import Result, Table
from oneway._display.render import as_text
from oneway._errors import DataError

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[-+][0-9]+([.,][0-9]+)?")
# Suffixes that promise something other than the text that is written.
_OTHER_FORMATS = ("gz", "htm", "html", "md", "ods", "parquet", "pdf", "tsv", "xls", "xlsx")


def add_output_options(parser: Parser) -> None:
    """`--json`, `--csv` and `-o`, which set `format` and `output`."""
    output = parser.add_argument_group("output")
    formats = output.add_mutually_exclusive_group()
    formats.add_argument("--json", dest="format", action="store_const", const="json", help="the whole result, as JSON")
    formats.add_argument("--csv", dest="format", action="store_const", const="csv", help="the main table, as CSV")
    output.add_argument(
        "-o",
        "--output",
        type=output_path,
        metavar="FILE",
        help="write here, whole or not at all; .json and .csv set the format",
    )


def output_path(text: str) -> str:
    """Refuses before the work, not after it, a path that cannot be written."""
    path = Path(os.path.expanduser(text))
    if os.path.isdir(path):
        raise ArgumentTypeError(f"{text!r} is a folder")
    if not os.path.isdir(path.parent):
        raise ArgumentTypeError(f"there is no folder {str(path.parent)!r}")
    return text


def emit(result: Result, arguments: Arguments) -> None:
    """Write the result as the output options ask."""
    form = arguments.format or Path(arguments.output or "").suffix.lower().lstrip(".")
    if form == "json":
        write_output(result._json(), arguments)
    elif form == "csv":
        write_output(as_csv(result._table()), arguments)
        if (seed := getattr(result, "seed", None)) not in (None, getattr(arguments, "seed", None)):
            note(f"the seed was {seed}")
    else:
        if form in _OTHER_FORMATS:
            note(f"{arguments.output} is plain text; only .json and .csv set the format")
        view = result._view()
        if view.tables and view.tables[0].footer():
            note("--csv and --json give every row")
        write_output(as_text(replace(view, notes=list(map(as_options, view.notes)))) + "\n", arguments)


def write_output(text: str, arguments: Arguments) -> None:
    """To `arguments.output` if there is one, and else to standard output."""
    if arguments.output in (None, "-"):
        print(text, end="")
    else:
        write_whole(arguments.output, text)


def protect(source: str, what: str, arguments: Arguments) -> None:
    """Refuse an output file that is the input `source`."""
    paths = [os.path.expanduser(path) for path in (source, getattr(arguments, "output", None)) if path]
    if len(paths) == 2 and all(map(os.path.isfile, paths)) and os.path.samefile(*paths):
        raise DataError(f"-o {arguments.output} would overwrite {what}")


def as_csv(table: Table) -> str:
    """Every row, with numbers in full."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_cell(column.name) for column in table.columns)
    writer.writerows(zip(*(map(_cell, column.values) for column in table.columns), strict=True))
    return text.getvalue()


def _cell(value: Any) -> str:
    """An apostrophe keeps a spreadsheet from running a label such as =2+3."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int | float):
        return repr(value)
    text = str(value)
    guard = "'" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else ""
    return guard + text.replace("\r\n", "\n").replace("\r", "\n")
