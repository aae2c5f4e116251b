"""`--by COLUMN`: one analysis for each subset of the rows, gathered in a tidy table."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from oneway._cli.inputs import load_data
from oneway._cli.parser import Arguments, Parser
from oneway._data.labels import as_levels
from oneway._display import Column, Result, Table, View, p_value, plural
from oneway._errors import DataError, warn
from oneway._files import FileData
from oneway._types import Levels

Data = TypeVar("Data")


@dataclass(frozen=True, repr=False, eq=False)
class Subsets(Result):
    """For each of `levels`, its result or else its error. `n_missing` counts the rows that are in no subset."""

    by: str
    levels: Levels
    results: tuple[Result | None, ...]
    errors: tuple[str | None, ...]
    n_missing: int

    def _rows_of(self, result: Any) -> Table:
        """One subset's rows in the tidy table."""
        table: Table = result._table()
        return table

    def _view(self) -> View:
        tables = [Table([]) if result is None else self._rows_of(result) for result in self.results]
        heights = [len(table.columns[0].values) if table.columns else 1 for table in tables]

        def repeated(name: str, values: Iterable[Any]) -> Column:
            return Column.of_labels(name, [v for v, height in zip(values, heights, strict=True) for _ in range(height)])

        def stacked(model: Column) -> Column:
            parts = [{column.name: column.values for column in table.columns}.get(model.name) for table in tables]
            filled = [[None] * height if part is None else part for part, height in zip(parts, heights, strict=True)]
            return replace(model, values=[value for part in filled for value in part], write=_shared(model))

        models = {column.name: column for table in tables for column in table.columns}
        columns = [
            repeated(f"by_{self.by}" if self.by in models else self.by, self.levels),
            *map(stacked, models.values()),
        ]
        columns += [repeated("error", self.errors)] if any(self.errors) else []
        title = next(result for result in self.results if result is not None)._view().title
        return View(f"{title}, by {self.by}", [Table(columns, most_rows=sum(heights))])


def _shared(model: Column) -> Callable[[Any], str]:
    """A writer for all subsets: one result's writer of p-values may hold that result's logarithm."""
    if model.is_text:
        return model.write
    write = p_value if model.name.startswith("pvalue") else model.write
    return lambda value: "" if value is None else write(value)


def add_by_option(parser: Parser) -> None:
    parser.add_argument("--by", metavar="COLUMN", help="one analysis for each label in this column, in one table")


def analyse_file(arguments: Arguments, analyse: Callable[[FileData], Result], *keep: str | None) -> Result:
    """Load the data, with the further columns in `keep`, and analyse it whole or as `--by` asks."""
    by = getattr(arguments, "by", None)
    data = load_data(arguments, by, *keep)
    if by is None:
        return analyse(data)
    return analyse_subsets(by, data._subsets(by), analyse, int((data._column(by).codes < 0).sum()))


def analyse_subsets(
    by: str,
    subsets: Iterable[tuple[Any, Data]],
    analyse: Callable[[Data], Result],
    n_missing: int,
    kind: type[Subsets] = Subsets,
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
    return kind(by, as_levels(levels), tuple(results), tuple(errors), n_missing)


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
