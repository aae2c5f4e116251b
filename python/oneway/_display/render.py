"""A view as terminal text, Markdown or HTML."""

import html
import re
import textwrap
import unicodedata

from oneway._display.formats import label
from oneway._display.view import Table, View

_LINE = 100


def _width(text: str) -> int:
    """Terminal cells taken: none for an accent, two for an East Asian character."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _text_table(table: Table) -> str:
    rows = [[label(column.name) for column in table.columns], *table.cells()]
    widths = [max(map(_width, cells)) for cells in zip(*rows, strict=True)]

    def line(row: list[str]) -> str:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        pairs = zip(table.columns, row, gaps, strict=True)
        return "  ".join(cell + gap if column.is_text else gap + cell for column, cell, gap in pairs).rstrip()

    return "\n".join(filter(None, [label(table.caption), *map(line, rows), table.footer()]))


def as_text(view: View) -> str:
    notes = "\n".join(textwrap.fill(label(note), _LINE, break_on_hyphens=False) for note in view.notes)
    return "\n\n".join(filter(None, [label(view.title), *map(_text_table, view.tables), notes]))


def escape_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", label(text))


def _markdown_table(table: Table) -> str:
    header = [escape_markdown(column.name) for column in table.columns]
    rule = [":--" if column.is_text else "--:" for column in table.columns]
    rows = [header, rule, *([escape_markdown(cell) for cell in row] for row in table.cells())]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join(filter(None, [escape_markdown(table.caption), grid, table.footer()]))


def as_markdown(view: View) -> str:
    parts = [f"## {escape_markdown(view.title)}", *map(_markdown_table, view.tables), *map(escape_markdown, view.notes)]
    return "\n\n".join(parts)


def _element(tag: str, text: str, attributes: str = "") -> str:
    return f"<{tag}{attributes}>{html.escape(label(text))}</{tag}>" if text or tag in ("td", "th") else ""


def html_table(table: Table) -> str:
    styles = [f' style="text-align:{"left" if column.is_text else "right"}"' for column in table.columns]

    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(_element(tag, cell, style) for cell, style in zip(cells, styles, strict=True)) + "</tr>"

    head = row("th", [column.name for column in table.columns])
    body = "\n".join(row("td", cells) for cells in table.cells())
    grid = f"<table>{_element('caption', table.caption)}\n<thead>{head}</thead>\n<tbody>\n{body}\n</tbody></table>"
    return grid + _element("p", table.footer())


def as_html(view: View) -> str:
    parts = [f"<p>{_element('strong', view.title)}</p>", *map(html_table, view.tables)]
    # The classes stop a notebook from reading "$5 or $10" as mathematics.
    opening = '<div class="oneway tex2jax_ignore mathjax_ignore">'
    return "\n".join([opening, *parts, *(_element("p", note) for note in view.notes), "</div>"])
