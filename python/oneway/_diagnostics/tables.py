"""The table in which a test shows its statistic."""

from typing import Any

import numpy as np

from oneway._display import Column, Table, p_value
from oneway._types import Levels, PerResponse


def statistic_table(statistic: PerResponse, df: Any, pvalue: PerResponse, responses: Levels | None) -> Table:
    """A row per response. `df` is a pair for an F ratio."""
    degrees = dict(zip(("df_between", "df_within"), df, strict=True)) if isinstance(df, tuple) else {"df": df}
    names = [] if responses is None else [Column.of_labels("response", responses)]
    numbers = [Column(name, np.atleast_1d(value)) for name, value in (degrees | {"statistic": statistic}).items()]
    return Table([*names, *numbers, Column("pvalue", np.atleast_1d(pvalue), p_value)])
