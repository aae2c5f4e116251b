"""The options that describe a planned study, for `power`, `sample-size` and `simulate`."""

import ast
from argparse import ArgumentTypeError
from typing import Any

from oneway._cli.keywords import name_or_number
from oneway._cli.messages import note
from oneway._cli.output import protect
from oneway._cli.parser import Arguments, Parser
from oneway._cli.running import count
from oneway._errors import DataError
from oneway._files import read
from oneway._model.residuals import residuals
from oneway._planning.laws import NAMED_LAWS
from oneway._planning.model import TRANSFORMS


def numbers(text: str) -> list[float]:
    """The type of an option such as `--means 10,12,15`."""
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a list of numbers, such as 10,12.5,15") from None


def add_design_options(parser: Parser, *, sizes: bool = True, effect_size: bool = True) -> Any:
    """Returns the group that holds `--means`, `--sd`, `--alpha`, and perhaps `-n`, `--effect-size` and `-k`."""
    design = parser.add_argument_group("study")
    design.add_argument("--means", type=numbers, metavar="M,M,...", help="the true mean of each group")
    design.add_argument("--sd", type=numbers, default=1, metavar="SD", help="within groups (default 1)")
    if sizes:
        design.add_argument("-n", type=numbers, required=True, metavar="N", help="one size for all groups, or one each")
    if effect_size:
        design.add_argument("--effect-size", type=numbers, metavar="F", help="Cohen's f, in place of --means")
        design.add_argument("-k", type=count, metavar="K", help="the number of groups, without --means")
    design.add_argument("--alpha", type=float, default=0.05, metavar="A", help="the level of the test (default 0.05)")
    return design


def add_simulation_options(parser: Parser) -> None:
    """What `simulation_arguments` reads."""
    model = parser.add_argument_group(
        "simulation", "--sd may be one for each group. A LAW is a SciPy distribution, such as 't(5)'."
    )
    source = model.add_mutually_exclusive_group()
    source.add_argument(
        "--errors",
        type=lambda text: text if text in NAMED_LAWS else _distribution(text),
        default="normal",
        metavar="LAW",
        help=f"their shape; or one of {', '.join(NAMED_LAWS)} (default normal)",
    )
    source.add_argument("--pilot", metavar="FILE", help="resample the residuals of these data")
    source.add_argument(
        "--populations", type=_distribution, nargs="+", metavar="LAW", help="one for each group, in place of --means"
    )
    model.add_argument("-y", "--response", metavar="COLUMN", help="of --pilot")
    model.add_argument("-g", "--group", metavar="COLUMN", help="of --pilot")
    model.add_argument("--autocorrelation", type=float, default=0, metavar="R", help="of AR(1) errors within groups")
    model.add_argument(
        "--transform", type=name_or_number, metavar="HOW", help=f"a Box-Cox λ, or {', '.join(TRANSFORMS)}"
    )
    model.add_argument("--n-simulations", type=count, default=100_000, metavar="B", help="data sets (default 1e5)")
    model.add_argument(
        "--n-resamples", type=count, default=999, metavar="B", help="for the permutation test (default 999)"
    )
    model.add_argument(
        "--confidence-level", type=float, default=0.95, metavar="P", help="of Monte-Carlo intervals (default 0.95)"
    )


def simulation_arguments(arguments: Arguments) -> dict[str, Any]:
    """The keyword arguments that `simulate` and `sample_size` share."""
    names = "means", "sd", "alpha", "populations", "autocorrelation", "transform", "n_simulations", "n_resamples"
    shared = {name: getattr(arguments, name) for name in (*names, "confidence_level")}
    return shared | {"errors": _errors(arguments), "rng": arguments.seed}


def _errors(arguments: Arguments) -> Any:
    if arguments.pilot is None:
        if arguments.response or arguments.group:
            raise DataError("-y and -g name columns of --pilot, which is not given")
        return arguments.errors
    protect(arguments.pilot, "the pilot data", arguments)
    data = read(arguments.pilot, arguments.response, arguments.group)
    for guess in data.notes:
        note(guess)
    return residuals(data)


def _distribution(text: str) -> Any:
    """A name from `scipy.stats` with plain numbers as its arguments. Nothing in `text` is evaluated."""
    from scipy import stats

    try:
        call = ast.parse(text.strip() + ("" if "(" in text else "()"), mode="eval").body
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name):
            family = getattr(stats, call.func.id, None)
            positional = [_number(node) for node in call.args]
            named: dict[str, Any] = {str(word.arg): _number(word.value) for word in call.keywords}
            if isinstance(family, stats.rv_continuous | stats.rv_discrete):
                return family(*positional, **named)
    except (SyntaxError, ValueError, TypeError):
        pass
    raise ArgumentTypeError(f"{text!r} is not a SciPy distribution with its parameters, such as 't(5)' or 'poisson(3)'")


def _number(node: ast.expr) -> float:
    value = float(ast.unparse(node))
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
