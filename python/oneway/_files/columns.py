"""Which columns hold the response, the groups and whatever else was asked for."""

import difflib
import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from oneway._errors import DataError, listed, warn
from oneway._files.head import Head
from oneway._files.header import GROUP_WORDS, folded
from oneway._files.request import ALL_NUMERIC, ColumnName, Request

_RESPONSE_WORDS = re.compile(r"y|response|values?|score|outcome|result|measurement|yield")
_REMARK_WORDS = re.compile(r"notes?|remarks?|comments?")
_INDEX_WORDS = re.compile(r"|#|id|index|row|no\.?|nr\.?|obs\w*|rep|replic\w*|run|subject|case|sample|unnamed: 0")


class Columns:
    """The table's columns by place, from 0. R's row names stand before the first name and have no number."""

    def __init__(self, names: list[str], head: Head, request: Request) -> None:
        self.head, self._has_header = head, bool(names)
        self._offset = int(bool(request.row_names))
        if request.row_names is None and request.layout != "rows" and self._has_row_names(len(names)):
            self._offset = 1
            request.guess("the first cell of each row is its name, as R writes it", "row_names")
        names = [""] * self._offset + names if names else []
        usual = int(np.median(head.records.width[head.rows]))
        self.width = len(names) or (usual if request.layout == "long" else max(usual, head.width))
        self.names = names + [""] * (max(self.width, head.width) - len(names))
        self._places: dict[str, list[int]] = defaultdict(list)
        for place, name in enumerate(names):
            self._places[folded(name)].append(place)

    def _has_row_names(self, named: int) -> bool:
        filled, first = self.head.records.filled[self.head.rows], self.head.column(0)
        return named > 1 and np.mean(filled == named + 1) > 0.5 and len(set(first)) == len(first)

    def title(self, place: int) -> str:
        return (place < len(self.names) and self.names[place]) or f"column {place + 1 - self._offset}"

    def describe(self, place: int) -> str:
        return f"column {self.names[place]!r}" if place < len(self.names) and self.names[place] else self.title(place)

    def titles(self) -> str:
        return listed(self.title(place) for place in range(self._offset, self.width))

    def find(self, wanted: ColumnName) -> int:
        """By name, or else by number from 1."""
        key = folded(wanted)
        places = self._places.get(key, []) if isinstance(wanted, str) else []
        places = [place for place in places if self.names[place] == str(wanted).strip()] or places
        if len(places) > 1:
            numbers = listed(place + 1 - self._offset for place in places)
            raise DataError(f"columns {numbers} are all named {wanted!r}; give the number of the one you mean")
        if places:
            return places[0]
        if re.fullmatch(r"[0-9]{1,9}", key) and 1 <= int(key) <= len(self.names) - self._offset:
            return int(key) - 1 + self._offset
        if not self._has_header:
            raise DataError(
                f"there is no column {wanted!r}: the file has no header, so give a number from 1 to {self.width}"
            )
        near = difflib.get_close_matches(key, list(self._places)[:5_000], 1)
        hint = f" (did you mean {self.names[self._places[near[0]][0]]!r}?)" if near else ""
        raise DataError(f"there is no column {wanted!r}{hint}; the columns are {self.titles()}")

    def find_many(self, wanted: ColumnName) -> list[int]:
        """What names no one column may list several, as `a,b` or `2-9`."""
        if isinstance(wanted, str) and folded(wanted) not in self._places:
            if span := re.fullmatch(r"([0-9]+)-([0-9]+)", wanted.strip()):
                first, last = sorted(self.find(int(number[:18])) for number in span.groups())
                return list(range(first, last + 1))
            if "," in wanted:
                return [place for part in wanted.split(",") for place in self.find_many(part)]
        return [self.find(wanted)]

    def is_index(self, place: int) -> bool:
        """Whether it only names or numbers the rows."""
        if place < self._offset:
            return True
        if not self._has_header or not _INDEX_WORDS.fullmatch(folded(self.names[place])):
            return False
        cells = [cell for cell in self.head.column(place) if cell]
        is_unnamed_key = not self.names[place] and len(set(cells)) == len(cells)
        return is_unnamed_key or self.head.counts_rows(place)

    def occupied(self) -> list[int]:
        """Those with a name or with something in them."""
        has_cells = np.flatnonzero(self.head.is_filled.any(axis=0)[: self.width]).tolist()
        return sorted({*has_cells, *(place for place in range(self.width) if self.names[place])})


@dataclass(frozen=True)
class Roles:
    """Places of columns. `values` is empty where each row's values are all its cells after `group`."""

    values: list[int]
    group: int | None
    kept: list[int]
    many: bool = False


def assign_roles(columns: Columns, request: Request) -> Roles:
    kept = [columns.find(name) for name in request.keep]
    group = None if request.group is None else columns.find(request.group)
    every = request.responses == [ALL_NUMERIC]
    values = [] if every else list(dict.fromkeys(p for name in request.responses for p in columns.find_many(name)))
    if clash := {group, *kept} & set(values) or {group} & set(kept):
        raise DataError(f"{columns.describe(min(place or 0 for place in clash))} is given two roles")
    taken = {group, *kept, *values}
    free = [place for place in columns.occupied() if place not in taken]
    if request.layout == "wide":
        if not (values := values or _group_columns(columns, free, request)):
            raise DataError(f"there is no column of numbers; the columns are {columns.titles()}")
        return Roles(values, None, kept)
    if request.layout == "rows":
        return Roles(values, group if group is not None else (free or [0])[0], kept)
    if len(free) > (group is None) + (not values):
        free = [place for place in free if not columns.is_index(place)]
    if len(free) > (group is None) + (not values):
        free = sorted(set(free) - set(_remarks(columns, free)))
    if group is None:
        group = _guess_group(columns, free, bool(values), request)
        request.guess(f"the groups are in {columns.describe(group)}", "group")
    many = (
        every
        or len(values) > 1
        or not (request.from_command or isinstance(request.response, str | int | np.integer | None))
    )
    return Roles(
        values or _guess_responses(columns, [p for p in free if p != group], every, request), group, kept, many
    )


def _text_columns(columns: Columns, places: list[int]) -> list[int]:
    head = columns.head
    with_text = set(np.flatnonzero(head.is_text.any(axis=0)).tolist()) - set(head.numeric_columns.tolist())
    return [place for place in places if place in with_text]


def _remarks(columns: Columns, places: list[int]) -> list[int]:
    return [place for place in _text_columns(columns, places) if _REMARK_WORDS.fullmatch(folded(columns.names[place]))]


def _distinct_share(columns: Columns, place: int) -> float:
    cells = [cell for cell in columns.head.column(place) if cell]
    return len(set(cells)) / len(cells) if cells else 1


def _guess_group(columns: Columns, free: list[int], has_response: bool, request: Request) -> int:
    text = _text_columns(columns, free)
    named = [place for place in free if GROUP_WORDS.fullmatch(folded(columns.names[place]))]
    repeating = [place for place in text if _distinct_share(columns, place) < 1]
    # A remark that is the same in every row is no grouping, unless the file goes on past the head.
    varying = [p for p in repeating if len(set(columns.head.column(p)) - {""}) > 1 or len(columns.head) > 1_000]
    # With a column of text and another called "dose", either may be meant.
    likely = sorted({*varying, *named}) or repeating
    for candidates in (free if has_response else [], text if len(free) == 2 else [], likely):
        if len(candidates) == 1:
            return candidates[0]
    if not text and len(free) == 2:
        texts = np.pad(columns.head.is_text.sum(axis=0), (0, columns.width))
        for group, response in (free, free[::-1]):
            is_named = _RESPONSE_WORDS.fullmatch(folded(columns.names[response]))
            share, other = _distinct_share(columns, group), _distinct_share(columns, response)
            has_labels = texts[group] > 1 and texts[response] == 0
            if share <= 0.5 and (is_named or has_labels or (other > 0.5 and other >= 2 * share)):
                return group
    if len(columns.occupied()) < 2:
        raise DataError(
            f"the file has one column, {columns.titles()}; if it should have more, set {request.option('delimiter')}"
        )
    if not columns.head.is_number.any():
        raise DataError(f"there is no column of numbers; the columns are {columns.titles()}")
    wide, rows = request.option("layout", "wide"), request.option("layout", "rows")
    raise DataError(
        f"cannot tell which of {columns.titles()} holds the groups: name it with {request.option('group')}, "
        f"or pass {wide} if each column is a group, {rows} if each row is"
    )


def _guess_responses(columns: Columns, free: list[int], every: bool, request: Request) -> list[int]:
    text = _text_columns(columns, free)
    numeric = sorted(set(free) - set(text))
    if every and numeric:
        if text:
            request.guess(f"left out as text: {listed(map(columns.title, text))}", "response")
        return numeric
    # A lone column is taken even if it holds text, so that the error names the cell.
    found = free if len(free) == 1 else numeric
    if len(found) == 1:
        request.guess(f"the response is {columns.describe(found[0])}", "response")
        return found
    if not found:
        raise DataError(f"no column of numbers is left for the response; the columns are {columns.titles()}")
    everything = "--all-numeric" if request.from_command else request.option("response", ALL_NUMERIC)
    raise DataError(
        f"cannot tell which of {listed(map(columns.title, found))} is the response: name it with "
        f"{request.option('response')}, or take them all with {everything}"
    )


def _group_columns(columns: Columns, free: list[int], request: Request) -> list[int]:
    """In the wide layout: all but a first column that names the rows, and sums or notes beside the table."""
    if remarks := _remarks(columns, free):
        request.guess(f"left out as text: {listed(map(columns.title, remarks))}", "response")
        free = sorted(set(free) - set(remarks))
    if any(columns.names) and (unnamed := [place for place in free[1:] if not columns.names[place]]):
        remedy = f"to keep it, name the groups' columns with {request.option('response')}"
        warn(f"{columns.describe(unnamed[0])} has no name and is left out; {remedy}")
        free = sorted(set(free) - set(unnamed))
    if len(free) > 2 or (free and _text_columns(columns, free[:1])):
        first = free[0]
        is_text = bool(_text_columns(columns, [first]))
        if is_text and _distinct_share(columns, first) < 1:
            raise DataError(
                f"{columns.describe(first)} holds repeated labels, so the layout looks long, not wide; "
                f"if it is wide, name the groups' columns with {request.option('response')}"
            )
        if is_text or columns.is_index(first):
            request.guess(f"{columns.describe(first)} names the rows and is not a group", "response")
            return free[1:]
        if columns.head.counts_rows(first) and len(columns.head) > 4:
            warn(
                f"{columns.describe(first)} counts the rows but is read as a group; to leave it out, name the "
                f"groups' columns with {request.option('response')}"
            )
    return free
