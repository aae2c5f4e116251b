"""`oneway report`: the whole analysis of a file, with advice."""

from oneway._cli.inputs import add_file_options, load_data
from oneway._cli.keywords import name_or_number, probability
from oneway._cli.output import output_path, write_output
from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._cli.running import count, seed
from oneway._report import report
from oneway._report.page import require_extra
from oneway._report.report import form_of

_FORMS = {
    "html": "one page that holds its plots (needs the plot extra)",
    "markdown": "the text and tables, as Markdown",
    "json": "every result, as JSON",
}


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "report",
        run,
        "plots, tables, checks of the assumptions and advice, as text, HTML, Markdown or JSON",
        "oneway report examples/etch.csv",
        "oneway report examples/etch.csv -o etch.html",
        "oneway report examples/trial.csv -y pain -g arm --transform log --order day --seed 1 -o trial.md",
    )
    add_file_options(parser)
    analysis = parser.add_argument_group("analysis")
    analysis.add_argument(
        "--transform",
        type=name_or_number,
        metavar="HOW",
        help="log, sqrt, freeman-tukey, reciprocal, reciprocal-sqrt, arcsine, or a Box-Cox power such as -0.5",
    )
    analysis.add_argument("--offset", type=float, default=0.0, metavar="X", help="added to the response first")
    analysis.add_argument("--order", metavar="COLUMN", help="run numbers or ISO dates (default: the order of the rows)")
    analysis.add_argument(
        "--confidence-level",
        type=probability,
        default=0.95,
        metavar="P",
        help="of the intervals; tests are judged at 1 - P (default 0.95)",
    )
    analysis.add_argument(
        "-n", "--n-resamples", type=count, metavar="N", help="random arrangements (default 99999; fewer for large data)"
    )
    analysis.add_argument("--seed", type=seed, metavar="S", help="by default a fresh one, which the report shows")
    analysis.add_argument("--workers", type=count, metavar="W", help="threads for the permutation test")
    output = parser.add_argument_group("output")
    forms = output.add_mutually_exclusive_group()
    for form, meaning in _FORMS.items():
        forms.add_argument(f"--{form}", dest="format", action="store_const", const=form, help=meaning)
    output.add_argument(
        "-o",
        "--output",
        type=output_path,
        metavar="FILE",
        help="write here, whole or not at all; .html, .md, .json and .txt set the format",
    )


def run(arguments: Arguments) -> None:
    form = arguments.format or form_of(arguments.output or "")
    if form == "html":
        require_extra()
    data = load_data(arguments, arguments.order)
    result = report(
        data,
        transform=arguments.transform,
        offset=arguments.offset,
        order=None if arguments.order is None else data.numbers(arguments.order),
        confidence_level=arguments.confidence_level,
        n_resamples=arguments.n_resamples,
        rng=arguments.seed,
        workers=arguments.workers,
    )
    write_output(result._written(form), arguments)
