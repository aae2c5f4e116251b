"""The results of one analysis of each subset of a file's rows, as a tidy table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from oneway._display import Column, Result, Table, View, p_value
from oneway._types import Levels


@dataclass(frozen=True, repr=False, eq=False)
class Subsets(Result):
    """For each of `levels`, its result or else its error. `n_missing` counts the rows that are in no subset."""

    by: str
    levels: Levels
    results: tuple[Result | None, ...]
    errors: tuple[str | None, ...]
    n_missing: int

    @property
    def seed(self) -> int | None:
        """Every subset that is sampled has the same."""
        return next((seed for result in self.results if (seed := getattr(result, "seed", None)) is not None), None)

    def _view(self) -> View:
        tables = [Table([]) if result is None else result._tidy() for result in self.results]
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
        notes = [] if self.seed is None else [f"Seed {self.seed}."]
        return View(f"{title}, by {self.by}", [Table(columns, most_rows=sum(heights))], notes)


def _shared(model: Column) -> Callable[[Any], str]:
    """A writer for all subsets: one result's writer of p-values may hold that result's logarithm."""
    if model.is_text:
        return model.write
    write = p_value if model.name.startswith("pvalue") else model.write
    return lambda value: "" if value is None else write(value)
