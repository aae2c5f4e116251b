"""Options that stand for a function's keyword arguments. Their choices and defaults are the function's own."""

import inspect
from argparse import ArgumentTypeError
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeVar, get_args, get_origin

from oneway._cli.parser import Arguments, Parser
from oneway._cli.running import count
from oneway._errors import DataError, listed

T = TypeVar("T")


@dataclass(frozen=True)
class Keyword:
    """`--name` for the parameter `name`, with further `settings` for argparse.

    `resolve` turns what was typed into the argument, given the data. The value of a keyword that `is_column` is read
    from the file with the data.
    """

    name: str
    help: str
    settings: dict[str, Any] = field(default_factory=dict)
    resolve: Callable[[Any, Any], Any] | None = None
    is_column: bool = False
    short: str | None = None


def add_keywords(parser: Parser, function: Callable[..., Any], keywords: Sequence[Keyword]) -> None:
    group = parser.add_argument_group("analysis")
    parameters = inspect.signature(function).parameters
    for keyword in keywords:
        default, kind = parameters[keyword.name].default, parameters[keyword.name].annotation
        choices: dict[str, Any] = {"choices": get_args(kind)} if get_origin(kind) is Literal else {}
        shown = f" (default {default})" if type(default) in (str, int, float) else ""
        flags = filter(None, [keyword.short, f"--{keyword.name.replace('_', '-')}"])
        group.add_argument(*flags, help=keyword.help + shown, default=None, **choices, **keyword.settings)


def given(keywords: Sequence[Keyword], arguments: Arguments, data: Any) -> dict[str, Any]:
    """The keyword arguments that the command line sets."""
    typed = [(keyword, getattr(arguments, keyword.name)) for keyword in keywords]
    return {k.name: k.resolve(value, data) if k.resolve else value for k, value in typed if value is not None}


def with_defaults(inner: Callable[..., T], function: Callable[..., Any]) -> Callable[..., T]:
    """`inner`, which has some of the parameters of `function`, made to take its arguments as `function` does."""

    def call(*positional: Any, **named: Any) -> T:
        bound = inspect.signature(function).bind(*positional, **named)
        bound.apply_defaults()
        return inner(**{name: bound.arguments[name] for name in inspect.signature(inner).parameters})

    return call


def columns(keywords: Sequence[Keyword], arguments: Arguments) -> list[str | None]:
    return [getattr(arguments, keyword.name) for keyword in keywords if keyword.is_column]


def probability(text: str) -> float:
    if not 0 < (value := _number(text)) < 1:
        raise ArgumentTypeError(f"{text} does not lie strictly between 0 and 1")
    return value


def name_or_number(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


def _number(text: str) -> float:
    try:
        return float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        raise ArgumentTypeError(f"{text!r} is not a number such as 0.5 or 1/3") from None


def level(text: str, data: Any) -> Any:
    """The label that is written so, which may be a number."""
    for found in data.levels:
        if str(found) == text.strip():
            return found
    raise DataError(f"there is no group {text!r}; the groups are {listed(data.levels)}")


def per_group(text: str, data: Any) -> list[float] | dict[Any, float]:
    """`1,-1/2,-1/2` in the order of the levels, or `low=1,high=-1`."""
    entries = [entry.rpartition("=") for entry in text.split(",")]
    try:
        numbers = [_number(number) for _, _, number in entries]
    except ArgumentTypeError as error:
        raise DataError(f"in the weights {text!r}, {error}") from None
    labels = [level(label, data) for label, sign, _ in entries if sign]
    if labels and len(set(labels)) < len(numbers):
        raise DataError(f"the weights {text!r} must each name a different group, or else name none")
    return dict(zip(labels, numbers, strict=True)) if labels else numbers


CONFIDENCE_LEVEL = Keyword("confidence_level", "of the intervals", {"type": probability, "metavar": "P"})
N_RESAMPLES = Keyword("n_resamples", "permutations to draw, such as 1e7", {"type": count, "metavar": "N"}, short="-n")
