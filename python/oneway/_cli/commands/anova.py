"""`oneway anova`: the F test of a file of any length."""

from functools import partial

from oneway._cli.inputs import add_file_options
from oneway._cli.keywords import CONFIDENCE_LEVEL, add_keywords, given
from oneway._cli.output import add_output_options, emit
from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._cli.subsets import add_by_option, analyse_summary
from oneway._model.anova import anova


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "anova",
        run,
        "the ANOVA table of a file of any length, read in constant memory",
        "oneway anova examples/etch.csv -y y -g group",
        "oneway anova examples/trial.csv --all-numeric -g arm --by site -o results.csv",
    )
    add_file_options(parser, many=True)
    add_by_option(parser)
    add_keywords(parser, anova, [CONFIDENCE_LEVEL])
    add_output_options(parser)


def run(arguments: Arguments) -> None:
    analyse = partial(anova, **given([CONFIDENCE_LEVEL], arguments, None))
    emit(analyse_summary(arguments, analyse), arguments)
