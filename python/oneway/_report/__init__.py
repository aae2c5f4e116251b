"""The whole analysis in one call: run everything, judge the checks, advise, and lay it out."""

from oneway._report.report import Report, report

__all__ = ["Report", "report"]
