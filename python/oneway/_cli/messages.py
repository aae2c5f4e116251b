"""What the command says on standard error, a line at a time."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from oneway._display.formats import label

# A keyword argument in a function's message, outside the quotes that hold users' own text.
_KEYWORD = re.compile(
    r"""(?<!\w)'[^']*'|\b(method|statistic|criterion)="([a-z-]+)"|"""
    r"""(?<![\w./-])(keep_null|stop_after|n_resamples|(?:offset|bounds)=)(?![\w/]|\.\w)"""
)


class _Note(UserWarning):
    """Travels with the warnings, so that both keep their order."""


def note(text: str) -> None:
    """Tell the user of a guess or a step, once the command has succeeded."""
    warnings.warn(text, _Note, stacklevel=2)


def as_options(text: str) -> str:
    """A function's advice in the command's terms: method="exact" as --method exact."""

    def option(match: re.Match[str]) -> str:
        if match[1]:
            return f"--{match[1]} {match[2]}"
        return f"--{match[3].rstrip('=').replace('_', '-')}" if match[3] else match[0]

    return _KEYWORD.sub(option, text)


def say(kind: str, text: object) -> None:
    if sys.stderr is not None:
        print(f"oneway: {kind}: {label(as_options(' '.join(str(text).splitlines())))}", file=sys.stderr)


@contextmanager
def messages_on_success() -> Iterator[None]:
    """Notes and warnings are held back, so that a command that fails says one thing: why."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for kind, text in dict.fromkeys(("note" if w.category is _Note else "warning", str(w.message)) for w in caught):
        say(kind, text)
