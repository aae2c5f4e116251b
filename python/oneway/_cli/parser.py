"""How a command declares itself."""

import argparse
import re
import textwrap
from collections.abc import Callable
from typing import Any, NoReturn, TypeAlias

from oneway._errors import DataError

Arguments: TypeAlias = argparse.Namespace
Subparsers: TypeAlias = "argparse._SubParsersAction[Parser]"


class Parser(argparse.ArgumentParser):
    """A bad argument is bad input like any other: one line, and no usage text."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation in a script would break when a later option shares its start.
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings)
        # So that `--means -1,2` is a value, not an unknown option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise DataError(f"{message} (see `{self.prog} --help`)")


def add_command(
    subparsers: Subparsers, name: str, run: Callable[[Arguments], None], summary: str, *examples: str
) -> Parser:
    """A command that calls `run`. Its help ends with the `examples`, each a whole command line."""
    parser = subparsers.add_parser(
        name,
        help=summary.replace("%", "%%"),
        description=textwrap.fill(f"{summary[0].upper()}{summary[1:]}.", 78),
        epilog=epilog(*examples),
    )
    parser.set_defaults(run=run)
    return parser


def epilog(*examples: str) -> str:
    return "\n  ".join([f"example{'s' * (len(examples) > 1)}:", *examples])
