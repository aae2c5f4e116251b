"""Where the table starts, and what its columns are called."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oneway._core.text import Records
from oneway._errors import DataError, warn
from oneway._files.head import Head
from oneway._files.notation import is_number
from oneway._files.records import row_texts
from oneway._files.request import ALL_NUMERIC, Request, quoted

GROUP_WORDS = re.compile(r"g|grp|groups?|treatments?|trt|levels?|factor|condition|category|label|dose|arm")
_MOST_TITLES, _COLUMNS_SEEN = 60, 200
_UNITS = re.compile(r"[(\[].*[)\]]|[-=_:+]*")
_TYPO = re.compile(r"[-+]?(?=.*\d)(?:[\dOolI]*[.,]+[\dOolI.,]+\D?|\d[\dOolI]+|\d+\D\d+)")


@dataclass(frozen=True)
class Header:
    """`names` is empty if there is no header. `start` is the first record of data, and `top` the table's first line."""

    names: list[str]
    start: int
    top: int


def folded(name: object) -> str:
    """A name or label apart from its letter case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def find_header(records: Records, request: Request, unit: str) -> Header:
    rows = np.flatnonzero(records.is_comment == 0)
    if len(rows) == 0:
        raise DataError("the file holds no data" + (", only comments" if len(records.line) else ""))
    search = _Search(Head(records, rows, request, _COLUMNS_SEEN), request, unit)
    header, start = search.locate()
    first = int(rows[start]) if start < len(rows) else len(records.line)
    names = [] if header is None else search.head.row(header)
    top = search.head.line(start if header is None else header)
    if header is None and request.header is None and (names := _commented_names(records, first)):
        top = int(records.line[first - 1])
    if request.header is None:
        request.guess(f"{unit} {top} is the header" if names else "there is no header", "header")
    if request.skip is None and records.line[0] < top:
        request.guess(f"the table starts at {unit} {top}, below titles or comments", "skip")
    unnamed = [] if header is None else [""] * int(records.width[rows[header]] - len(names))
    return Header([" ".join(name.split()) for name in names] + unnamed, first, top)


def _commented_names(records: Records, first: int) -> list[str]:
    """NumPy and gnuplot write the header as a comment."""
    if first == 0 or not records.is_comment[first - 1]:
        return []
    names = row_texts(records, first - 1)
    if names[0] != "#" or len(names) > records.width[first]:
        names[:1] = [name] if (name := names[0].lstrip("# ")) else []
    return names if len(names) == records.width[first] and not any(map(is_number, names)) else []


class _Search:
    """Tells titles, the header and data apart. A row of data with a typo must never pass for one of the others."""

    def __init__(self, head: Head, request: Request, unit: str) -> None:
        self.head, self._request, self._unit = head, request, unit
        self._rows = range(min(len(head), _MOST_TITLES))
        lower = slice(min(len(head) // 2, _MOST_TITLES), None)
        numbers = head.is_number[lower].sum(axis=0)
        self._numeric = numbers >= head.is_text[lower].sum(axis=0)
        self._numeric &= head.is_number.any(axis=0) | (request.layout != "long")
        self._numeric[0] &= request.layout != "rows"
        self._has_number = (head.is_number & self._numeric).any(axis=1)
        self._filled = head.is_filled.sum(axis=1)
        self._usual = int(np.median(self._filled[lower]))

    def locate(self) -> tuple[int | None, int]:
        """The header's row, if any, and the first row of data."""
        request = self._request
        if request.header is not False and (named := self._row_with_requested_names()) is not None:
            return named, self._past_units(named + 1)
        if request.skip is not None and request.header is not None:
            return (0, 1) if request.header else (None, 0)
        start = self._first_data()
        if start is None:
            return (None, 0) if request.header is False else (0, 1)
        above = [row for row in range(start) if self._could_name(row)]
        if above and request.header is not False:
            if request.header is None and self._has_usual_numbers(above[-1]):
                self._warn_of_doubt(above[-1], True)
            elif self._has_rival(above[-1]):
                rival, chosen = (f"{self._unit} {self.head.line(row)}" for row in (above[-1] - 1, above[-1]))
                remedy = (
                    f"if it is data with a fault, pass {request.option('skip')} and {request.option('header', True)}"
                )
                warn(f"{chosen} is read as the header, though {rival} looks like one too; {remedy}")
            return above[-1], self._past_units(above[-1] + 1)
        if request.header or (request.header is None and self._has_numbers_for_names(start)):
            return start, start + 1
        return None, 0 if request.skip is not None else start

    def _row_with_requested_names(self) -> int | None:
        asked = [*self._request.responses, self._request.group, *self._request.keep]
        names = {folded(name) for name in asked if isinstance(name, str) and not is_number(name)} - {ALL_NUMERIC}
        if not names:
            return None
        # A title may repeat a name, so the search runs up from the data.
        start = self._first_data()
        for row in reversed(self._rows[: None if start is None else start + 1]):
            if self._filled[row] > 1 and names <= set(map(folded, self.head.row(row))) and not self._recurs(row):
                return row
        return None

    @cached_property
    def _labels(self) -> list[tuple[list[str], Counter[str]]]:
        """The columns with labels, and how often each label stands beside a number."""
        head, found = self.head, []
        for index in range(min(head.width, 20)):
            is_label = head.is_filled[:, index] & (head.is_text[:, index] | ~self._numeric[index])
            cells = [cell if flag else "" for cell, flag in zip(head.column(index), is_label, strict=True)]
            counts = Counter(cell for cell, flag in zip(cells, self._has_number, strict=True) if cell and flag)
            if counts:
                found.append((cells, counts))
        return found

    @cached_property
    def _labels_repeat(self) -> bool:
        return any(len(counts) < counts.total() for _, counts in self._labels)

    def _recurs(self, row: int) -> bool:
        """Whether one of the row's labels also stands beside a number in another row."""
        return any(counts[cells[row]] > self._has_number[row] for cells, counts in self._labels)

    def _words(self, row: int) -> list[str]:
        """The row's text in columns of numbers."""
        cells = self.head.row(row)
        return [cells[index] for index in np.flatnonzero(self.head.is_text[row] & self._numeric)]

    def _is_data(self, row: int) -> bool:
        numbers, words = int((self.head.is_number[row] & self._numeric).sum()), self._words(row)
        if self._filled[row] > 1 and self._recurs(row):
            return True
        if words:
            is_mistyped = all(map(_TYPO.fullmatch, words)) and (numbers > 0 or len(words) == 1)
            is_like_data = self._request.layout != "wide" and self._has_usual_numbers(row)
            return self._filled[row] > 1 and (is_mistyped or is_like_data or (numbers > 0 and self._follows_names(row)))
        if self._request.layout == "wide" or self._follows_names(row):
            return numbers > 0 or not self.head.is_text[row].any()
        return numbers > 0 and self._filled[row] > 1

    def _has_usual_numbers(self, row: int) -> bool:
        """Whether the row has numbers in columns of numbers, and most of them are like those below."""
        places = np.flatnonzero(self.head.is_number[row] & self._numeric)
        if self._request.layout == "rows" or len(places) == 0:
            return len(places) > 0
        return 2 * int(self.head.outliers(row)[places].sum()) < len(places)

    def _follows_names(self, row: int) -> bool:
        """Whether the row above is text from edge to edge, and as wide as this one."""
        above = row - 1
        is_wide = row > 0 and self._filled[above] >= max(2, self._usual, self._filled[row])
        return bool(
            is_wide and not self.head.is_number[above].any() and self.head.line(above) + 1 == self.head.line(row)
        )

    def _has_rival(self, row: int) -> bool:
        """Whether the row above is bare names, not a title in prose."""
        if not self._follows_names(row) or any(GROUP_WORDS.fullmatch(folded(cell)) for cell in self.head.row(row)):
            return False
        return (
            self._filled[row - 1] == self._filled[row]
            and all(map(str.isidentifier, self.head.row(row - 1)))
            and self._usual < 3
        )

    def _could_name(self, row: int) -> bool:
        is_wide = self._filled[row] >= max(2, (self._usual + 1) // 2)
        is_units = row > 0 and self._is_units(row)
        return bool(is_wide and (self._words(row) or self._usual > self._filled[row]) and not is_units)

    def _is_units(self, row: int) -> bool:
        is_unlabelled = not (self.head.is_filled[row] & ~self._numeric).any() and self._labels_repeat
        words = self._words(row)
        is_words = is_unlabelled and 0 < len(words) == self._filled[row] and not any(map(_TYPO.fullmatch, words))
        return is_words or all(map(_UNITS.fullmatch, self.head.row(row)))

    def _past_units(self, row: int) -> int:
        while row < len(self.head) - 1 and self._is_units(row):
            self._request.guess(f"{self._unit} {self.head.line(row)} holds units or a rule, not data", "skip")
            row += 1
        return row

    def _first_data(self) -> int | None:
        start = next((row for row in self._rows if self._is_data(row)), None)
        if start is None:
            return None
        # Settings such as `Run,2` above the header look like data, but their labels stand nowhere else.
        for row in self._rows[start:-1]:
            if not self.head.is_text[row, 0] or self._recurs(row) or self._request.layout == "rows":
                break
            if self._is_full_header(row):
                return row + 1
        return start

    def _is_full_header(self, row: int) -> bool:
        is_names = self._filled[row] >= self._usual and not self.head.is_number[row].any() and not self._is_data(row)
        return bool(is_names and self._could_name(row) and (self._recurs(row + 1) or self.head.is_number[row + 1, 0]))

    def _has_numbers_for_names(self, row: int) -> bool:
        """A header of doses, years or replicate numbers looks like data. Where it may be either, say so."""
        cells, layout = self.head.row(row), self._request.layout
        first = folded(cells[0])
        if layout == "wide":
            is_header, is_doubtful = _stands_out(self.head, row)
        elif (GROUP_WORDS.fullmatch(first) and len(first) > 1) or not first:
            is_header, is_doubtful = not self._recurs(row) and (layout == "rows" or bool(first)), False
        elif layout == "rows":
            is_header, is_doubtful = _numbers_replicates(self.head, row)
        else:
            is_header, is_doubtful = False, self._labels_repeat and not self._recurs(row)
        if is_doubtful:
            self._warn_of_doubt(row, is_header)
        return is_header

    def _warn_of_doubt(self, row: int, is_header: bool) -> None:
        line = f"{self._unit} {self.head.line(row)}, {quoted(' '.join(self.head.row(row)))},"
        warn(
            f"{line} may be a header or data and is read as {'the header' if is_header else 'data'}; "
            f"if that is wrong, pass {self._request.option('header', not is_header)}"
        )


def _stands_out(head: Head, row: int) -> tuple[bool, bool]:
    """Whether a first row of numbers is taken for the groups' names, and whether it may be."""
    known = head.is_number[row] & (head.is_number[row + 1 :].sum(axis=0) > 1)
    first = head.values[row, known]
    rest = np.where(head.is_number, head.values, np.nan)[row + 1 :, known]
    if len(set(first)) < max(2, len(first)):
        return False, False
    with np.errstate(all="ignore"):
        steps = np.diff(first)
        is_ordered = (steps > 0).all() or (steps < 0).all()
        is_far = len(rest) > 2 and np.mean(head.outliers(row)[known]) >= 0.5
        is_rounder = (first % 1 == 0).all() and np.mean(rest[np.isfinite(rest)] % 1 != 0) > 0.7
        is_even = len(first) > 2 and np.ptp(steps) == 0 and np.mean(np.ptp(np.diff(rest), axis=1) == 0) < 0.2
    is_header = is_ordered and (is_far or (is_rounder and is_even))
    return bool(is_header), bool(is_far or is_even or (is_rounder and is_ordered))


def _numbers_replicates(head: Head, row: int) -> tuple[bool, bool]:
    """Whether a first row such as `Power,1,2,3` is taken for the header of a row per group, and whether it may be."""
    cells = head.row(row)[1:]
    if len(cells) < 3 or cells != [str(i + 1) for i in range(len(cells))]:
        return False, False
    below = head.is_number[row + 1 :]
    rest = head.values[row + 1 :, 1:][below[:, 1:]]
    is_header = len(below) > 1 and head.is_text[row, 0] and below[:, 0].all()
    return bool(is_header), bool(is_header or len(cells) > 4 or np.count_nonzero(rest % 1) > 0.7 * len(rest))
