"""`oneway power`: the F test's power, its curve, or the effect that it can detect, by formula."""

from oneway._cli.output import add_output_options, emit
from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._cli.study import add_design_options
from oneway._errors import DataError
from oneway._planning import detectable_effect, power, power_curve


def register(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "power",
        run,
        "the power of the F test or its smallest detectable effect, for normal errors of one variance",
        "oneway power --means 10,12,15 --sd 4 -n 20",
        "oneway power --effect-size 0.25 -k 4 -n 10,20,40,80 --curve",
        "oneway power -k 3 -n 20 --sd 4 --power 0.9",
    )
    question = add_design_options(parser).add_mutually_exclusive_group()
    question.add_argument("--curve", action="store_true", help="take -n and --effect-size as lists of values to try")
    question.add_argument("--power", type=float, metavar="P", help="find the smallest effect that has this power")
    add_output_options(parser)


def run(arguments: Arguments) -> None:
    design = {name: getattr(arguments, name) for name in ("n", "k", "sd", "alpha")}
    effect = {"means": arguments.means, "effect_size": arguments.effect_size}
    if arguments.curve:
        emit(power_curve(**design, **effect, method="formula"), arguments)
    elif arguments.power is None:
        emit(power(**design, **effect), arguments)
    elif arguments.means or arguments.effect_size:
        raise DataError("--power finds the effect, so it takes no --means or --effect-size; see `oneway sample-size`")
    else:
        emit(detectable_effect(**design, power=arguments.power), arguments)
