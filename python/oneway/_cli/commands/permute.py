"""`oneway permute`: the permutation test of a file."""

from oneway._cli.inputs import add_file_options, load_data
from oneway._cli.keywords import CONFIDENCE_LEVEL, N_RESAMPLES, Keyword, add_keywords, columns, given, with_defaults
from oneway._cli.output import emit
from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._cli.running import add_run_options, count, resources, run_job
from oneway._cli.subsets import add_by_option, analyse_file
from oneway._engine import Job, as_seed, run
from oneway._errors import DataError
from oneway._files import FileData
from oneway._resampling.permutation import permutation_job, permutation_test
from oneway._resampling.result import PermutationTest

_KEYWORDS = (
    Keyword("statistic", "welch allows unequal variances, kruskal compares ranks, brown-forsythe spreads"),
    Keyword("method", "auto is exact where that is quick, else monte-carlo; splitting reaches a tiny p"),
    N_RESAMPLES,
    Keyword(
        "blocks",
        "labels move only within the blocks in this column",
        {"metavar": "COLUMN"},
        lambda column, data: data.labels(column),
        is_column=True,
    ),
    Keyword("stop_after", "the hits at which the sequential method stops", {"type": count, "metavar": "H"}),
    Keyword("keep_null", "put each arrangement's statistic in the JSON", {"action": "store_true"}),
    CONFIDENCE_LEVEL,
)


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "permute",
        permute,
        "the permutation test, exact or sampled, of one response or many",
        "oneway permute examples/etch.csv",
        "oneway permute examples/etch.csv --method monte-carlo -n 1e6 --seed 1 --json",
        "oneway permute examples/trial.csv -y pain sleep -g arm --blocks site --statistic kruskal",
    )
    add_file_options(parser, many=True)
    add_by_option(parser)
    add_keywords(parser, permutation_test, _KEYWORDS)
    add_run_options(parser)


def permute(arguments: Arguments) -> None:
    seed, kept = as_seed(arguments.seed), columns(_KEYWORDS, arguments)
    make_job = with_defaults(permutation_job, permutation_test)

    def job_of(data: FileData) -> Job[PermutationTest]:
        return make_job(data, rng=seed, workers=arguments.workers, **given(_KEYWORDS, arguments, data))

    if arguments.by is None:
        run_job(arguments, lambda: job_of(load_data(arguments, *kept)))
        return
    if arguments.shard is not None:
        raise DataError("--shard does not combine with --by; shard each subset's own file")
    with resources(arguments) as where:
        emit(analyse_file(arguments, lambda data: run(job_of(data), **where), *kept), arguments)
