"""Which character separates the cells."""

import re
from dataclasses import replace

import numpy as np

from oneway._core.text import Records
from oneway._errors import DataError, warn
from oneway._files.notation import UNREADABLE, is_number, loose_number
from oneway._files.records import Dialect, Text, row_texts
from oneway._files.request import Request

# In order of preference: the earlier a character stands, the less often it is part of a cell.
DIALECTS = {
    "tab": Dialect("\t"),
    "semicolon": Dialect(";"),
    "bar": Dialect("|"),
    "comma": Dialect(","),
    "space": Dialect(" "),
    "spaces": Dialect(" ", gap=2),
}
_SPOKEN = {"space": "runs of spaces", "spaces": "two or more spaces"}
_DECLARED = re.compile(rb'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
# Numbers still joined by a delimiter, as a wrong split leaves them.
_UNSPLIT = re.compile(r"[-+\d.]*\d[,;|\t ][-+\d.,;|\t ]*|.*[;|\t][-+]?[\d.,]+")
_ROWS, _COLUMNS = 200, 40


def find_dialect(text: Text, request: Request) -> Dialect:
    """Takes Excel's `sep=` line, and the lines that the request skips, off the text."""
    declared = _DECLARED.match(text.head)
    name = request.delimiter or (declared[1].decode() if declared else None)
    text.skip_lines(request.skip or bool(declared))
    if name is None:
        name = _best_delimiter(text, request)
        request.guess(f"cells are separated by {_SPOKEN.get(name, name + 's')}", "delimiter")
    dialect = DIALECTS.get("tab" if name == "\\t" else name) or Dialect(name)
    if len(dialect.delimiter) != 1 or not dialect.delimiter.isascii() or dialect.delimiter in '"\r\n\0':
        raise DataError(f"the delimiter must be one ASCII character or one of {', '.join(DIALECTS)}; got {name!r}")
    return replace(dialect, has_comments=request.comments)


def _best_delimiter(text: Text, request: Request) -> str:
    dialects = {name: replace(dialect, has_comments=request.comments) for name, dialect in DIALECTS.items()}
    splits = {name: dialect.split(text.head, text.line, text.is_last, _ROWS) for name, dialect in dialects.items()}
    tables = {name: _rows(records) for name, records in splits.items()}
    scores = {name: _score(rows, request.layout) for name, rows in tables.items()}
    if not any(scores.values()):
        # No split finds numbers. Any that finds columns lets a later step say what is wrong with them.
        return max(splits, key=lambda name: (np.sum(splits[name].filled > 1), name == "comma"))
    close = [name for name, score in scores.items() if score >= 0.7 * max(scores.values())]
    fits = {name: _fit(tables[name], request.layout) for name in close if "tab" not in close or name not in _SPOKEN}
    best = max(fits, key=fits.__getitem__)
    if best in ("comma", "space") and scores["comma"] == scores["space"] and fits[best][0] == 0:
        warn(
            f"commas and spaces both split the lines into columns, and {best}s are taken; "
            f"if that is wrong, pass {request.option('delimiter')}"
        )
    return best


def _rows(records: Records) -> list[list[str]]:
    return [row_texts(records, row, _COLUMNS) for row in np.flatnonzero(records.is_comment == 0).tolist()]


def _is_data(cells: list[str]) -> bool:
    return len(cells) > 1 and any(map(is_number, cells))


def _score(rows: list[list[str]], layout: str) -> float:
    """How many rows look like data that is rightly split."""
    data = list(filter(_is_data, rows))
    unsplit = sum(any(_UNSPLIT.fullmatch(cell[:200]) and not is_number(cell) for cell in cells) for cells in data)
    lone = sum(len(cells) == 1 and is_number(cells[0]) for cells in rows) if layout == "wide" and data else 0
    return len(data) - 0.7 * unsplit + lone


def _fit(rows: list[list[str]], layout: str) -> tuple[int, float]:
    """Breaks ties, as between `dose 1,5` and `Company 1,36`: by a header as wide as the data, then by fewer groups."""
    data = list(filter(_is_data, rows))
    lower = data[len(data) // 2 :]
    if layout == "rows":
        return all(loose_number(cell) != UNREADABLE for cells in lower for cell in cells[1:]), 0
    start = next(row for row, cells in enumerate(rows) if _is_data(cells) and len(cells) >= len(data[-1]))
    names, width = len(rows[start - 1]) if start else 0, max(map(len, lower))
    labels = len({cells[0] for cells in data})
    has_row_names = 1 < names == width - 1 and labels == len(data)
    return 2 if names >= width else has_row_names, 1 / labels if labels > 1 and layout == "long" else 0


def aligned(dialect: Dialect, text: Text, first_line: int, last_line: int, width: int) -> Dialect:
    """With the edges of the columns, if spaces line them up. Only then can a gap in a row be placed."""
    lines = text.head.splitlines()[first_line - text.line : last_line - text.line + 1][:_ROWS]
    token = re.compile(r'"[^"]*"|\S+' + r"(?: \S+)*" * (dialect.gap > 1))
    rows = [
        line.decode(errors="replace").expandtabs()
        for line in lines
        if not (dialect.has_comments and line.startswith(b"#"))
    ]
    full = [spans for row in rows if len(spans := [found.span() for found in token.finditer(row)]) == width]
    if not full:
        return dialect
    starts, ends = np.min(full, axis=0)[1:, 0], np.max(full, axis=0)[:-1, 1]
    return replace(dialect, edges=tuple(((starts + ends + 1) // 2).tolist())) if (starts > ends).all() else dialect
