"""`oneway simulate`: how often tests reject under a model."""

from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._cli.running import add_run_options, run_job
from oneway._cli.study import add_design_options, add_simulation_options, simulation_arguments
from oneway._planning.rules import TESTS
from oneway._planning.simulation import simulation_job


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "simulate",
        run,
        "the power or the true size of tests under any model, by simulation",
        "oneway simulate --means 10,12,15 --sd 4 -n 20 --errors lognormal --tests f,kruskal",
        "oneway simulate --means 0,0,0 --sd 4,2,1 -n 5,10,20 --tests f,welch --seed 1",
        "oneway simulate --populations 'poisson(2)' 'poisson(4)' -n 12 --transform sqrt",
    )
    design = add_design_options(parser, effect_size=False)
    design.add_argument(
        "--tests",
        type=lambda text: [name.strip() for name in text.split(",")],
        default="f",
        metavar="T,T,...",
        help=f"any of {', '.join(TESTS)} (default f)",
    )
    design.add_argument("--keep-statistics", action="store_true", help="put every statistic in the JSON")
    add_simulation_options(parser)
    add_run_options(parser)


def run(arguments: Arguments) -> None:
    own = {name: getattr(arguments, name) for name in ("n", "tests", "keep_statistics")}
    run_job(arguments, lambda: simulation_job(**own, **simulation_arguments(arguments)))
