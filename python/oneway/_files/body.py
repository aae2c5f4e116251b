"""Which records below the header are data: not comments, repeated headers, totals or closing notes."""

import re

import numpy as np
from numpy.typing import NDArray

from oneway._core.text import Records
from oneway._errors import DataError, warn
from oneway._files.columns import Columns, Roles
from oneway._files.header import folded
from oneway._files.notation import UNREADABLE, is_number, loose_number
from oneway._files.records import Dialect, cells_at, row_texts
from oneway._files.request import Request, quoted
from oneway._types import Ints

_MOST_NOTES = 12
_RULE = re.compile(r"[-=_`*]{3,}")
_SUMMARY = re.compile(r"(grand |overall )?(totals?|sums?|means?|averages?|avg|median|sd|st\.? ?dev|variance|count):?")


def footer_rows(records: Records, rows: Ints, request: Request) -> int:
    """How many of the last rows are notes or totals."""
    if request.footer is not None:
        return min(request.footer, len(rows))
    tail = [row_texts(records, row, 100) for row in rows[-_MOST_NOTES - 200 :]]
    count = 0
    while count < min(_MOST_NOTES, len(tail) - 2) and _is_closing(tail[-1 - count], tail[: -1 - count]):
        count += 1
    return count


def _is_closing(cells: list[str], above: list[list[str]]) -> bool:
    filled = [cell for cell in cells if cell] or [""]
    text, labels = filled[0], {cell for row in above for cell in row if cell}
    if text in labels or loose_number(text) != UNREADABLE:
        return False
    if _SUMMARY.fullmatch(folded(text)) or _RULE.fullmatch("".join(cells)):
        return True
    # `b;4.5` under rows like `b,4.1` is data with a typo, and so is a lone `3.O`.
    start = re.sub(r"[\s,;:|]*[-+]?[\d.,]+$", "", text)
    is_prose = len(re.findall(r"[^\W\d]", text)) > 2 and start not in labels
    return is_prose and len(filled) == 1 and cells[0] == text and not is_number(start)


class Body:
    """Sifts each block, and refuses a row whose cells cannot be matched to the columns."""

    def __init__(self, columns: Columns, roles: Roles, dialect: Dialect, request: Request, unit: str) -> None:
        self._columns, self._roles, self._dialect, self._request, self._unit = columns, roles, dialect, request, unit
        self._names = [name for name in columns.names if name]
        self._has_warned = False

    def rows(self, records: Records, start: int, is_last: bool) -> Ints:
        rows = np.arange(start, len(records.line))
        if records.has_comments and (is_comment := records.is_comment[start:]).any():
            self._report_comments()
            rows = rows[~is_comment]
        if is_last and (count := footer_rows(records, rows, self._request)):
            self._report_footer(records, rows[-count:])
            rows = rows[:-count]
        return rows

    def _report_comments(self) -> None:
        self._request.guess(f"{self._unit}s that start with # are comments", "comments")

    def _report_footer(self, records: Records, rows: Ints) -> None:
        if self._request.footer is None:
            text = quoted(" ".join(filter(None, row_texts(records, rows[0], 100))))
            note = f"left out as notes or totals: everything from {self._unit} {records.line[rows[0]]:,}, {text}"
            if any(is_number(cell) for row in rows for cell in row_texts(records, row, 100)):
                warn(f"{note}; to keep it, pass {self._request.option('footer', 0)}")
            else:
                self._request.guess(note, "footer")

    def is_aside(self, records: Records, row: int) -> bool:
        """Whether a row that does not read as data is a comment, or the header again, as in joined files."""
        cells = [" ".join(cell.split()) for cell in row_texts(records, row) if cell]
        if cells == self._names:
            self._request.guess("the header is repeated, and its repeats are left out")
            return True
        is_hashed = self._dialect.has_comments and bool(re.match(r"#[^\W\d]", cells[0])) and not cells[0].isupper()
        is_prose = (len(cells) == 1 or self._dialect.delimiter == " ") and len(cells) != self._columns.width
        if is_comment := is_hashed and is_prose:
            self._report_comments()
        return is_comment

    def without_misfits(self, records: Records, rows: Ints) -> Ints:
        """The rows with a usable number of cells. Any other must be an aside."""
        layout, columns = self._request.layout, self._columns
        if layout == "rows":
            return rows
        # An unnamed column beyond the header could be the second half of `1,5` or of `low dose`.
        is_split = self._dialect.delimiter in ", " and self._unit == "line"
        most = columns.width if is_split or layout == "wide" else max(columns.width, columns.head.width)
        if records.least_width >= columns.width and records.most_filled <= most:
            return rows
        width, misfit = records.width[rows], records.filled[rows] > most
        is_loose = self._dialect.delimiter == " " and not self._dialect.edges
        if layout == "wide":
            if is_loose and (width < columns.width).any():
                self._warn_of_gaps(records, rows[int((width < columns.width).argmax())])
        elif (short := width < columns.width).any():
            misfit |= short & self._is_unreadable(records, rows, is_loose)
        for row in rows[misfit]:
            if not self.is_aside(records, row):
                raise self._misfit(records, row, most)
        return rows[~misfit] if misfit.any() else rows

    def _is_unreadable(self, records: Records, rows: Ints, is_loose: bool) -> NDArray[np.bool_]:
        """A short row may have lost empty cells from its end. It must at least reach a label that full rows share."""
        width, group = records.width[rows], self._roles.group or 0
        lacks_value = width <= max(self._roles.values)
        unreadable = (width <= group) | (is_loose & (width > 1))
        if (doubtful := lacks_value & ~unreadable).any():
            labels = np.array(records.texts(cells_at(records, rows, [group]).ravel()), dtype=object)
            known = set(labels[~lacks_value])
            unreadable[doubtful] = [label not in known for label in labels[doubtful]]
        return np.asarray(unreadable)

    def _warn_of_gaps(self, records: Records, row: int) -> None:
        if not self._has_warned:
            self._has_warned = True
            warn(
                f"line {records.line[row]:,} is short and the columns are not aligned, so its values go to the first "
                "groups; if they belong to others, mark each gap with NA"
            )

    def _misfit(self, records: Records, row: int, width: int) -> DataError:
        cells = row_texts(records, row)
        causes = {",": "; a cell that holds a comma needs quotes", " ": "; a cell that holds a space needs quotes"}
        cause = causes.get(self._dialect.delimiter, "") if len(cells) > width and self._unit == "line" else ""
        return DataError(
            f"{self._unit} {records.line[row]:,} has {len(cells):,} cell{'s' * (len(cells) != 1)} where the table has "
            f"{width:,} columns: {quoted(self._dialect.delimiter.join(cells))}{cause}"
        )
