"""`oneway anova`: the F test of a file of any length."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from oneway._cli.inputs import add_file_options, file_request, note_guesses
from oneway._cli.output import add_output_options, emit
from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._cli.subsets import Subsets, add_by_option, analyse_subsets
from oneway._display import Column, Result, Table
from oneway._errors import require_probability
from oneway._files.stream import summarise, summarise_subsets
from oneway._model.anova import Anova, anova


@dataclass(frozen=True, repr=False, eq=False)
class AnovaSubsets(Subsets):
    """A row for each subset, or for each of its responses."""

    def _rows_of(self, result: Anova) -> Table:
        numbers = {
            "n": result.groups.n.sum(axis=0),
            "n_missing": result.n_missing,
            "df_between": result.df[0],
            "df_within": result.df[1],
            **{name: getattr(result, name) for name in ("statistic", "pvalue", "r_squared", "omega_squared")},
        }
        names = [] if result.responses is None else [Column.of_labels("response", result.responses)]
        return Table(names + [Column(name, np.atleast_1d(values)) for name, values in numbers.items()])


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "anova",
        run,
        "the ANOVA table of a file of any length, read in constant memory",
        "oneway anova examples/etch.csv -y y -g group",
        "oneway anova trial.csv.gz --all-numeric -g arm --by site -o results.csv",
    )
    add_file_options(parser, many=True)
    add_by_option(parser)
    parser.add_argument(
        "--confidence-level",
        type=float,
        default=0.95,
        metavar="P",
        help="of the effect sizes' intervals (default 0.95)",
    )
    add_output_options(parser)


def run(arguments: Arguments) -> None:
    require_probability("--confidence-level", arguments.confidence_level)
    request = file_request(arguments, arguments.by)
    analyse = partial(anova, confidence_level=arguments.confidence_level)
    result: Result
    if arguments.by is None:
        stats = summarise(request)
        note_guesses(request)
        result = analyse(stats)
    else:
        subsets, n_missing = summarise_subsets(request)
        note_guesses(request)
        result = analyse_subsets(arguments.by, subsets, analyse, n_missing, AnovaSubsets)
    emit(result, arguments)
