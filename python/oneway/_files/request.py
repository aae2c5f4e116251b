"""What the user asked to be read, and the notes on what had to be guessed."""

import codecs
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import IO, Any, TypeAlias

from oneway._errors import DataError, as_count, require_choice

File: TypeAlias = str | os.PathLike[str] | IO[Any]
ColumnName: TypeAlias = str | int

LAYOUTS = ("long", "wide", "rows")
ALL_NUMERIC = "*"
_FLAGS = {
    "response": "-y",
    "group": "-g",
    "header": "--header, --no-header",
    "row_names": "--no-row-names",
    "comments": "--no-comments",
}


@dataclass
class Request:
    """The arguments of `read`. None leaves a matter to be guessed."""

    file: File
    response: ColumnName | Sequence[ColumnName] | None = None
    group: ColumnName | None = None
    layout: str = "long"
    keep: Sequence[ColumnName] = ()
    sheet: ColumnName | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip: int | None = None
    footer: int | None = None
    missing: Sequence[str] = ()
    row_names: bool | None = None
    comments: bool = True
    from_command: bool = False
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        require_choice("layout", self.layout, LAYOUTS)
        self.keep = as_list(self.keep)
        self.missing = [str(word).strip() for word in as_list(self.missing)]
        self.skip = None if self.skip is None else as_count("skip", self.skip, 0)
        self.footer = None if self.footer is None else as_count("footer", self.footer, 0)
        self.decimal = {"point": ".", "comma": ","}.get(self.decimal or "", self.decimal)
        if self.decimal not in (None, ".", ","):
            raise DataError(f"decimal must be '.' or ','; got {self.decimal!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise DataError(f"header must be True or False (skip= passes over lines above it); got {self.header!r}")
        if not isinstance(self.comments, bool) or not isinstance(self.row_names, bool | None):
            raise DataError(f"row_names and comments must be True or False; got {self.row_names!r}, {self.comments!r}")
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
                codecs.getincrementaldecoder(self.encoding)
            except (LookupError, UnicodeError):
                raise DataError(f"there is no text encoding called {self.encoding!r}") from None
        if self.layout == "rows" and self.row_names:
            raise DataError(
                f"in the rows layout a row starts with its label, so {self.option('row_names', True)} does not apply"
            )
        if self.layout == "wide" and self.group is not None:
            raise DataError(f"in the wide layout each column is a group, so {self.option('group')} does not apply")

    @property
    def responses(self) -> list[ColumnName]:
        return as_list(self.response)

    def option(self, name: str, value: object = None) -> str:
        """How this user would set an option, for a message."""
        if not self.from_command:
            return f"{name}={'' if value is None else repr(value)}"
        if isinstance(value, bool):
            return f"--{'' if value else 'no-'}{name.replace('_', '-')}"
        return _FLAGS.get(name, f"--{name}") + ("" if value is None else f" {value}")

    def guess(self, text: str, *options: str) -> None:
        """Note a guess, with the options that override it."""
        note = f"{text} ({', '.join(map(self.option, options))})" if options else text
        if note not in self.notes:
            self.notes.append(note)


def as_list(items: Any) -> list[Any]:
    return [] if items is None else [items] if isinstance(items, str) or not hasattr(items, "__iter__") else list(items)


def quoted(text: str) -> str:
    """A cell or line, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
