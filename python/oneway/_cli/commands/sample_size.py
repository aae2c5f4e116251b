"""`oneway sample-size`: the smallest groups that reach a power."""

from oneway._cli.output import emit
from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._cli.running import add_run_options, count, resources
from oneway._cli.study import add_design_options, add_simulation_options, numbers, simulation_arguments
from oneway._planning import sample_size
from oneway._planning.rules import TESTS
from oneway._planning.scenario import METHODS


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "sample-size",
        run,
        "the smallest groups that reach a power, by formula or by simulation",
        "oneway sample-size --means 10,12,15 --sd 4 --power 0.9",
        "oneway sample-size --means 10,12,15 --sd 2,4,6 --errors lognormal --test welch --seed 1",
    )
    design = add_design_options(parser, sizes=False)
    design.add_argument("--power", type=float, default=0.8, metavar="P", help="the power wanted (default 0.8)")
    design.add_argument("--allocation", type=numbers, metavar="R,R,...", help="the groups' relative sizes")
    design.add_argument("--test", default="f", help=f"one of {', '.join(TESTS)} (default f)")
    design.add_argument("--method", choices=METHODS, default="auto", help="auto takes the formula where it is exact")
    design.add_argument("--max-n", type=count, metavar="N", help="give up when the smallest group would be larger")
    add_simulation_options(parser)
    add_run_options(parser, shards=False)


def run(arguments: Arguments) -> None:
    names = "power", "effect_size", "k", "allocation", "test", "method", "max_n"
    question = {name: getattr(arguments, name) for name in names} | simulation_arguments(arguments)
    with resources(arguments) as where:
        emit(sample_size(**question, **where), arguments)
