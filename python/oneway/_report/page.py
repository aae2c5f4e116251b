"""A report as one HTML file that needs nothing else."""

import re
from collections.abc import Sequence
from importlib import resources

from oneway._display.formats import label
from oneway._display.render import html_table
from oneway._report.findings import Findings
from oneway._report.pictures import pictures
from oneway._report.sections import provenance, sections, title
from oneway.plot._canvas import from_extra

# A browser would break a line at the hyphen of an option or an exponent.
_UNBROKEN = re.compile(r"(--(?:transform|offset) [-+.\w]{1,20}|--order|\d(?:\.\d{1,5})?e-\d{1,9})")


def require_extra() -> None:
    for module in ("matplotlib", "jinja2"):
        from_extra(module)


def as_page(findings: Findings, advice: Sequence[str]) -> str:
    require_extra()
    jinja = from_extra("jinja2")
    environment = jinja.Environment(autoescape=True, undefined=jinja.StrictUndefined, trim_blocks=True)
    environment.filters |= {"label": label, "table": html_table, "around_unbroken": _UNBROKEN.split}
    template = environment.from_string(resources.files(__package__).joinpath("page.html").read_text("utf-8"))
    page: str = template.render(
        title=title(findings),
        provenance=provenance(findings),
        advice=advice,
        sections=sections(findings),
        pictures=pictures(findings),
    )
    return f"{page}\n"
