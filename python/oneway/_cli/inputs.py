"""The options that say what to read, for every command that takes a file."""

import argparse

from oneway._cli.messages import note
from oneway._cli.output import protect
from oneway._cli.parser import Arguments, Parser
from oneway._errors import DataError
from oneway._files import FileData
from oneway._files.data import load
from oneway._files.request import ALL_NUMERIC, LAYOUTS, Request


def add_file_options(parser: Parser, *, many: bool = False) -> None:
    """FILE, its columns, and an option to override each guess. `many` offers several responses."""
    data = parser.add_argument_group("data", "A COLUMN is a name, or a number from 1. What is not given is guessed.")
    data.add_argument(
        "file", nargs="?", metavar="FILE", help="delimited text, a workbook or Parquet; - is standard input"
    )
    several = "; or several, as `-y a b`, `-y a,b` or `-y 2-9`" if many else ""
    data.add_argument("-y", "--response", action="extend", nargs="+", metavar="COLUMN", help=f"the response{several}")
    if many:
        data.add_argument("--all-numeric", action="store_true", help="take every numeric column as a response")
    data.add_argument("-g", "--group", metavar="COLUMN", help="the groups' labels")
    data.add_argument(
        "--layout",
        choices=LAYOUTS,
        default="long",
        help="a row per observation (long, the default), a column per group (wide), or a row per group",
    )
    data.add_argument("--sheet", help="of a workbook, by name or number")
    data.add_argument("--encoding", metavar="NAME", help="such as utf-8, utf-16 or cp1250")
    data.add_argument(
        "--delimiter", metavar="D", help="a character, or comma, semicolon, tab, space or spaces (two or more)"
    )
    data.add_argument("--decimal", metavar="MARK", help="point or comma; the other then separates thousands")
    data.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether the table starts with names")
    data.add_argument(
        "--row-names",
        action=argparse.BooleanOptionalAction,
        help="whether rows start with a name that the header lacks",
    )
    data.add_argument(
        "--no-comments", dest="comments", action="store_false", help="read lines that start with # as data"
    )
    data.add_argument("--skip", type=int, metavar="N", help="lines above the table")
    data.add_argument("--footer", type=int, metavar="N", help="rows of notes or totals at its end")
    data.add_argument(
        "--missing", action="append", default=[], metavar="WORD", help="a further word for a missing value"
    )


def file_request(arguments: Arguments, *keep: str | None) -> Request:
    """What the options ask for, with the further columns in `keep` that are not None."""
    file, responses = arguments.file, list(arguments.response or [])
    if file is None:
        # In `-y rate data.csv` the option has taken the file too.
        if len(responses) < 2:
            raise DataError("FILE is missing: name a file, or - for standard input")
        file = responses.pop()
    protect(file, "the data", arguments)
    if getattr(arguments, "all_numeric", False):
        if responses:
            raise DataError("give -y or --all-numeric, not both")
        responses = [ALL_NUMERIC]
    names = "group layout sheet encoding delimiter decimal header skip footer missing row_names comments"
    options = {name: getattr(arguments, name) for name in names.split()}
    columns = list(dict.fromkeys(column for column in keep if column is not None))
    return Request(file, responses or None, keep=columns, from_command=True, **options)


def load_data(arguments: Arguments, *keep: str | None) -> FileData:
    """The data, with its guesses noted. `data.labels(column)` and `data.numbers(column)` give the columns in `keep`."""
    request = file_request(arguments, *keep)
    data = load(request)
    note_guesses(request)
    return data


def note_guesses(request: Request) -> None:
    for guess in request.notes:
        note(guess)
