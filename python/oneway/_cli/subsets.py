"""`--by COLUMN`: one analysis for each subset of the rows, gathered in a tidy table."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from oneway._cli.inputs import file_request, load_data, note_guesses
from oneway._cli.parser import Arguments, Parser
from oneway._data import GroupStats
from oneway._data.labels import as_levels
from oneway._display import Result, plural
from oneway._errors import DataError, warn
from oneway._files import FileData
from oneway._files.stream import summarise, summarise_subsets
from oneway._files.subsets import Subsets

Data = TypeVar("Data")


def add_by_option(parser: Parser) -> None:
    parser.add_argument("--by", metavar="COLUMN", help="one analysis for each label in this column, in one table")


def analyse_file(arguments: Arguments, analyse: Callable[[FileData], Result], *keep: str | None) -> Result:
    """Load the data, with the further columns in `keep`, and analyse it whole or as `--by` asks."""
    by = getattr(arguments, "by", None)
    data = load_data(arguments, by, *keep)
    if by is None:
        return analyse(data)
    return analyse_subsets(by, data._subsets(by), analyse, int((data._column(by).codes < 0).sum()))


def analyse_summary(arguments: Arguments, analyse: Callable[[GroupStats], Result]) -> Result:
    """The same in constant memory, for an analysis that needs only the groups' statistics."""
    request = file_request(arguments, arguments.by)
    if arguments.by is None:
        stats = summarise(request)
        note_guesses(request)
        return analyse(stats)
    subsets, n_missing = summarise_subsets(request)
    note_guesses(request)
    return analyse_subsets(arguments.by, subsets, analyse, n_missing)


def analyse_subsets(
    by: str,
    subsets: Iterable[tuple[Any, Data]],
    analyse: Callable[[Data], Result],
    n_missing: int,
) -> Subsets:
    """A subset that fails has its error in the table; only if all fail does the command."""
    levels, results, errors = [], [], []
    for level, data in subsets:
        result, error = _attempt(analyse, data, f"{by} {level!r}")
        levels.append(level)
        results.append(result)
        errors.append(error)
    if all(errors):
        cause = f"{by} {levels[0]!r}: {errors[0]}" if errors else f"column {by!r} is empty"
        raise DataError(f"no subset can be analysed; {cause}")
    if n_missing:
        warn(f"{plural(n_missing, 'row')} with no {by} left out")
    return Subsets(by, as_levels(levels), tuple(results), tuple(errors), n_missing)


def _attempt(analyse: Callable[[Data], Result], data: Data, name: str) -> tuple[Result | None, str | None]:
    """Each warning says which subset it is about."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            result = analyse(data)
    except DataError as error:
        warn(f"{name} is not analysed: {error}")
        return None, str(error)
    for warning in caught:
        warnings.warn(f"{name}: {warning.message}", warning.category, stacklevel=1)
    return result, None
