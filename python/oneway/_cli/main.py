"""The entry point: runs a command, and turns what happens into an exit code."""

import codecs
import io
import os
import sys
import unicodedata
from collections.abc import Sequence

from oneway._cli.commands import analyses, anova, merge, permute, power, report, sample_size, simulate
from oneway._cli.messages import messages_on_success, say
from oneway._cli.parser import Parser, epilog
from oneway._errors import DataError
from oneway._version import __version__

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
_IN_ASCII = {"²": "^2", "…": "...", "−": "-", "–": "-", "×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "√": "sqrt "}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, by default this process's own, and return the exit code."""
    _survive_narrow_encodings()
    try:
        with messages_on_success():
            _run(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except OSError as error:
        say("error", f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error)
        if error.filename is None:
            _discard_output()
        return BAD_INPUT
    except (DataError, ImportError, MemoryError) as error:
        say("error", "there is not enough memory" if isinstance(error, MemoryError) else error)
        return BAD_INPUT
    return 0


def build_parser() -> Parser:
    parser = Parser(
        prog="oneway",
        description="One-way analysis of variance. `oneway COMMAND --help` describes a command.",
        epilog=epilog("oneway anova examples/etch.csv -y y -g group"),
    )
    parser.add_argument("--version", action="version", version=f"oneway {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (anova, permute, report, analyses, power, sample_size, simulate, merge):
        module.register(subparsers)
    return parser


def _run(argv: Sequence[str] | None) -> None:
    try:
        arguments = build_parser().parse_args(argv)
        arguments.run(arguments)
    finally:
        if sys.stdout is not None:
            sys.stdout.flush()


def _discard_output() -> None:
    """Python flushes standard output again as it exits, and would report the same failure."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def _survive_narrow_encodings() -> None:
    codecs.register_error("oneway.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="oneway.spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    """A character that the terminal lacks, in ASCII: ω² as omega^2, and a user's own letters as escapes."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    greek = unicodedata.name(character, "").partition("GREEK SMALL LETTER ")[2].lower().replace("lamda", "lambda")
    return _IN_ASCII.get(character) or greek or ascii(character)[1:-1], error.start + 1
