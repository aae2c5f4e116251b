"""One sheet of an Excel or OpenDocument workbook as comma-separated text, with a line for each of its rows."""

import csv
import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from oneway._errors import DataError, listed
from oneway._files.request import Request
from oneway._files.workbook_size import require_modest_size

_BATCH_CELLS = 200_000


def sheet_text(content: io.BytesIO, request: Request) -> Iterator[bytes]:
    require_modest_size(content)
    try:
        import python_calamine as calamine
    except ImportError:
        raise DataError("reading a workbook needs the files extra: pip install 'oneway[files]'") from None
    try:
        content.seek(0)
        sheet = _choose_sheet(calamine.CalamineWorkbook.from_filelike(content), request)
        rows = sheet.to_python(skip_empty_area=False)
    except BaseException as error:
        # A panic in the library's Rust code is not an Exception.
        if not isinstance(error, calamine.CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise DataError(f"the workbook cannot be read: {error}") from None
    _fill_merged(rows, getattr(sheet, "merged_cell_ranges", None) or [], request.layout)
    return _pieces(iter(rows), max(1, _BATCH_CELLS // len(rows[0])) if rows else 1)


def _choose_sheet(workbook: Any, request: Request) -> Any:
    names = workbook.sheet_names
    if request.sheet is not None:
        wanted = str(request.sheet).strip().casefold()
        by_name = [name for name in names if isinstance(request.sheet, str) and name.strip().casefold() == wanted]
        found = by_name + [name for number, name in enumerate(names, 1) if str(number) == wanted]
        if not found:
            raise DataError(f"there is no sheet {request.sheet!r}; the sheets are {listed(names)}")
        return workbook.get_sheet_by_name(found[0])
    shown = [about.name for about in workbook.sheets_metadata if str(about.visible).endswith(".Visible")]
    for name in shown:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.height > 1 and sheet.width > 1:
            if len(names) > 1:
                request.guess(f"read sheet {name!r}, of {listed(names)}", "sheet")
            return sheet
    raise DataError(f"no visible sheet holds a table; the sheets are {listed(names)}")


def _fill_merged(rows: list[list[Any]], ranges: list[Any], layout: str) -> None:
    """A label merged down a column belongs to each of its rows. A number merged so is still one observation."""
    for (top, left), (bottom, _) in ranges:
        *before, cell = rows[top][: left + 1] if top < len(rows) and left < len(rows[top]) else [""]
        if layout != "wide" and cell != "" and (isinstance(cell, str) or not any(before)):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = cell


def _pieces(rows: Iterator[list[Any]], batch_rows: int) -> Iterator[bytes]:
    while batch := list(islice(rows, batch_rows)):
        text = io.StringIO()
        csv.writer(text).writerows([_as_typed(cell) for cell in row] for row in batch)
        yield text.getvalue().encode(errors="replace")


def _as_typed(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return " ".join(str(cell).splitlines())
