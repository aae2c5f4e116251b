"""The size that a zipped workbook would take in memory, checked before it is loaded."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO

from oneway._errors import DataError, listed, warn
from oneway._files import limits

_EXCEL_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_EXCEL_ERROR = re.compile(rb'<c r="(\w+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>(?!#N/A)')
_OPEN_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^>]*)>")
_REPEATED = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,18})')


def require_modest_size(content: io.BytesIO) -> None:
    """One stray cell in a far corner makes a small file a huge rectangle, and the loader would abort the process."""
    if not zipfile.is_zipfile(content):
        return
    try:
        with zipfile.ZipFile(content) as archive:
            names = archive.namelist()
            if not any(name == "content.xml" or name.startswith("xl/") for name in names):
                raise DataError(f"the file is a zip archive of {listed(names)}, not a workbook; unpack it first")
            if (size := sum(member.file_size for member in archive.infolist())) > limits.EXPANDED_BYTES:
                raise DataError(f"the workbook expands to {size:,} bytes; the limit is {limits.EXPANDED_BYTES:,}")
            for name in names:
                if name == "content.xml":
                    _check_open_document(archive.open(name))
                elif re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
                    _check_excel_sheet(archive.open(name))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, UnicodeError) as error:
        raise DataError(f"the workbook cannot be read: {error}") from None


def _whole_rows(member: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := member.read(1 << 22):
        rows, end, rest = (rest[-limits.CELL_BYTES :] + chunk).rpartition(b"row>")
        yield rows + end if end else rest
    yield rest


def _require_extent(rows: int, columns: int) -> None:
    if rows * columns > limits.SHEET_CELLS:
        raise DataError(
            f"a sheet reaches to row {rows:,} and column {columns:,}; the limit is {limits.SHEET_CELLS:,} cells"
        )


def _check_excel_sheet(member: IO[bytes]) -> None:
    rows, columns, errors = 0, 0, []
    for xml in _whole_rows(member):
        cells = _EXCEL_CELL.findall(xml)
        rows = max([rows, *(int(digits[:18]) for digits in {digits for _, digits in cells})])
        for letters in {letters[:8] for letters, _ in cells}:
            columns = max(columns, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))
        _require_extent(rows, columns)
        errors += _EXCEL_ERROR.findall(xml) if b't="e"' in xml else []
    if errors:
        warn(f"the workbook has formula errors, which read as empty cells, in {listed(map(bytes.decode, errors))}")


def _check_open_document(member: IO[bytes]) -> None:
    row = column = columns = 0
    for xml in _whole_rows(member):
        for tag, attributes in _OPEN_TAG.findall(xml):
            count = int(found[1]) if (found := _REPEATED.search(attributes)) else 1
            if tag == b"table":
                row = columns = 0
            elif tag == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value" in attributes:
                    columns = max(columns, column)
                    _require_extent(row, columns)
