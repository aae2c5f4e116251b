"""What the command says on standard error, a line at a time."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from oneway._display.formats import label


class _Note(UserWarning):
    """Travels with the warnings, so that both keep their order."""


def note(text: str) -> None:
    """Tell the user of a guess or a step, once the command has succeeded."""
    warnings.warn(text, _Note, stacklevel=2)


def say(kind: str, text: object) -> None:
    if sys.stderr is not None:
        print(f"oneway: {kind}: {label(' '.join(str(text).splitlines()))}", file=sys.stderr)


@contextmanager
def messages_on_success() -> Iterator[None]:
    """Notes and warnings are held back, so that a command that fails says one thing: why."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for kind, text in dict.fromkeys(("note" if w.category is _Note else "warning", str(w.message)) for w in caught):
        say(kind, text)
