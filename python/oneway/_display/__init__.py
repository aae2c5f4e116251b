"""How results show themselves. Nothing here knows or computes a statistic."""

from oneway._display.formats import number, p_value, percent, plural
from oneway._display.result import Result
from oneway._display.view import Column, Table, View, missing_note, one_row

__all__ = ["Column", "Result", "Table", "View", "missing_note", "number", "one_row", "p_value", "percent", "plural"]
