"""Single values as text."""

import math
import numbers
import sys
from typing import Any


def number(value: Any) -> str:
    """A count in full, and any other number to six significant digits. None is an empty cell."""
    if value is None:
        return ""
    if isinstance(value, numbers.Integral):
        return f"{int(value):,}"
    return "NaN" if math.isnan(value) else f"{value + 0.0:.6g}"


def p_value(value: Any, log: float | None = None) -> str:
    """Four significant digits, and never 0: one that underflows is shown from its natural `log`, or as a bound."""
    if value is None or math.isnan(value):
        return number(value)
    if value >= sys.float_info.min:
        return f"{value:.4g}"
    if log is None or math.isinf(log):
        return "<1e-307"
    exponent, fraction = divmod(log / math.log(10), 1)
    return f"{min(10**fraction, 9.99):.3g}e{exponent:.0f}"


def label(value: Any) -> str:
    """Users' text as typed, but for control characters, which would break a table or command a terminal."""
    text = "" if value is None else str(value)
    return text if text.isprintable() else "".join(c if c.isprintable() or c == "\xa0" else repr(c)[1:-1] for c in text)


def percent(fraction: float) -> str:
    return f"{100 * fraction:.10g}%"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
