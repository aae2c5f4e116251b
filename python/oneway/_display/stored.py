"""Opening stored JSON."""

import json
import os
from pathlib import Path
from typing import Any

from oneway._display.result import Result
from oneway._display.revive import Misfit, revive
from oneway._errors import DataError


def read_object(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The JSON object in a file, in UTF-8 or, as some shells redirect it, UTF-16."""
    content = Path(path).expanduser().read_bytes()
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError):
        cause = "truncated or damaged" if content.lstrip()[:1] in (b"", b"{") else "not JSON"
        raise DataError(f"{path} is {cause}") from None
    if not isinstance(stored, dict):
        raise DataError(f"{path} was not written by oneway")
    return stored


def load(path: str | os.PathLike[str]) -> Any:
    """Open a result that `save` wrote, or that a command printed with ``--json``.

    Numbers come back with every bit. Labels that JSON has no type for, such as dates, come back as their text.
    Nothing in the file is run. For a file of observations, use `read`.

    Returns
    -------
    result
        Of the class that was saved: an `Anova`, a `GroupStats` and so on.

    Examples
    --------
    >>> ow.group_stats({"a": [1, 2], "b": [4, 6]}).save("monday.json")
    >>> both = ow.load("monday.json") + ow.group_stats({"a": [3], "b": [8]})
    >>> both.mean.tolist()
    [2.0, 6.0]
    """
    stored = read_object(path)
    if "result" not in stored:
        cause = "is a shard; `oneway merge` makes a result of shards" if "shard" in stored else "holds no result"
        raise DataError(f"{path} {cause}")
    try:
        result = revive(Result, stored)
    except (Misfit, RecursionError) as error:
        raise DataError(f"{path} cannot be loaded: {error}") from None
    try:
        repr(result)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        # Showing a result lines up all its columns, which is where fields that disagree come out.
        raise DataError(f"{path} is damaged: its fields do not fit together") from None
    return result
