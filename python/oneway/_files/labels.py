"""A column of labels: coded as it is read, then ordered and checked."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

import numpy as np

from oneway._core.labels import recode
from oneway._core.text import Coder, Notation, Records
from oneway._data.labels import as_levels
from oneway._errors import listed, warn
from oneway._files.header import folded
from oneway._files.notation import MISSING, UNREADABLE, is_number, loose_number
from oneway._files.request import Request
from oneway._types import Codes, Floats, Ints, Levels

_NEVER_LABELS = ("", ".", "NaN", "nan", "#N/A", "<NA>", "\\N")
# North America, or a value that is not available.
_MAYBE_LABELS = ("NA", "N/A", "n/a", "NULL", "null")
_PLAIN_NUMBER = re.compile(r"(0|-?[1-9][0-9]{0,17})|-?[0-9]+\.[0-9]+")


class LabelColumn:
    """Codes labels by first appearance. Labels that differ only in outer spaces or in Unicode's form are one."""

    def __init__(self, title: str, request: Request, missing: Sequence[str] = ()) -> None:
        self.title, self._request = title, request
        self.codes: dict[str, int] = {}
        self._missing = {*_NEVER_LABELS, *request.missing, *missing}
        self._coder, self._by_spelling = Coder(), np.empty(0, dtype=np.int32)
        self._spellings: dict[str, str] = {}
        self._padded: set[str] = set()

    def code(self, records: Records, rows: Ints, place: int) -> Codes:
        codes, new = self._coder.code(records, rows, place)
        if new:
            self._by_spelling = np.append(self._by_spelling, np.array([self._add(text) for text in new], np.int32))
        recode(codes, self._by_spelling, 1)
        return codes

    def rows(self) -> Ints:
        """How many cells had no label, and then how many had each code."""
        rows = np.zeros(len(self.codes) + 1, dtype=np.int64)
        np.add.at(rows, self._by_spelling + 1, self._coder.counts())
        return rows

    def _add(self, text: str) -> int:
        spelling = unicodedata.normalize("NFC", text.replace("\u200b", ""))
        label = spelling.strip()
        if label in self._missing:
            return -1
        if self._spellings.setdefault(label, spelling) != spelling:
            self._padded.add(label)
        return self.codes.setdefault(label, len(self.codes))

    def levels(self) -> Levels:
        """By code. They are numbers if all can be without changing how they are written, and else text."""
        numbers = [_plain_number(text) for text in self.codes]
        return as_levels(self.codes if None in numbers or len(set(numbers)) < len(numbers) else numbers)

    def order(self) -> list[int]:
        """The codes with numbers first, by value, and then text."""
        keys = [(value if math.isfinite(value := _ordinal(text)) else math.inf, text) for text in self.codes]
        return sorted(range(len(keys)), key=keys.__getitem__)

    def warn_of_lookalikes(self) -> None:
        if self._padded:
            padded = listed(sorted(self._padded))
            warn(f"in {self.title}, the spacing around {padded} varies; outer spaces are ignored")
        for difference, key in {"letter case or spacing": _squeezed, "how the number is written": _value}.items():
            if alike := _alike(list(self.codes), key):
                more = f" (and {len(alike) - 1:,} more such sets)" if len(alike) > 1 else ""
                warn(f"in {self.title}, {listed(alike[0])} differ only in {difference} but are kept apart{more}")
        for label in filter(self.codes.__contains__, _MAYBE_LABELS):
            option = self._request.option("missing", label)
            warn(f"in {self.title}, {label!r} is read as a label; if it stands for a missing one, pass {option}")
        hashed = [label for label in self.codes if label.startswith("#") and label[1:] in self.codes]
        if hashed:
            warn(f"in {self.title}, {listed(hashed)} is read as a label; a comment needs a space after its #")
        if strays := self._strays():
            warn(f"in {self.title}, {listed(strays)} stands once among labels that are numbers, and may be a typo")

    def _strays(self) -> list[str]:
        """Text that stands in one row, where the labels that repeat are all numbers."""
        rows = dict(zip(self.codes, self.rows()[1:].tolist(), strict=False))
        repeated = [label for label, count in rows.items() if count > 1]
        if len(repeated) < 2 or not all(map(is_number, repeated)):
            return []
        return [label for label, count in rows.items() if count == 1 and not is_number(label)]


def words_for_missing(labels: list[str], text: bytes) -> list[str]:
    """NA is no label among numbers, nor where it alone stands without quotes, as R writes it."""
    others = [label for label in dict.fromkeys(labels) if label not in _NEVER_LABELS + _MAYBE_LABELS][:20]
    are_quoted = all(f'"{label}"'.encode() in text for label in others)
    if others and all(map(is_number, others)):
        return list(_MAYBE_LABELS)
    return ["NA"] if others and are_quoted and b'"NA"' not in text else []


def numbers_of(levels: Levels) -> Floats:
    """Labels as numbers with one decimal mark, or as the seconds of ISO dates. Any other is infinite."""
    texts = [str(level) for level in levels]
    readers = [*(Notation(mark, False, "", MISSING).read for mark in ".,"), _seconds]
    best = np.full(len(texts), UNREADABLE)
    for reader in readers:
        if np.isinf(best).any():
            best = min(best, np.array([reader(text) for text in texts]), key=lambda values: np.isinf(values).sum())
    return best


def _seconds(text: str) -> float:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return math.nan if text.lower() in MISSING else UNREADABLE
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _plain_number(text: str) -> int | float | None:
    if not (match := _PLAIN_NUMBER.fullmatch(text)):
        return None
    number = int(text) if match[1] else float(text)
    return number if str(number) == text else None


def _ordinal(text: str) -> float:
    """Integers stay exact, as long identifiers need."""
    return _plain_number(text) or loose_number(text)


def _squeezed(label: str) -> object:
    return "".join(filter(str.isprintable, folded(label))).replace(" ", "").removesuffix(".")


def _value(label: str) -> object:
    return loose_number(label) if len(label) < 16 and is_number(label) else label


def _alike(labels: list[str], key: Callable[[str], object]) -> list[list[str]]:
    sets = defaultdict(list)
    for label in labels:
        sets[key(label)].append(label)
    return [members for members in sets.values() if len(members) > 1]
