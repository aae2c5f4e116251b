"""Distributions of the statistics that compare groups."""

__all__: list[str] = []
