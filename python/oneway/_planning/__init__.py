"""Power and sample size, by formula and by simulation."""

from oneway._planning.curve import PowerCurve, power_curve
from oneway._planning.formula import DetectableEffect, Power, detectable_effect, power
from oneway._planning.outcome import Simulation
from oneway._planning.simulation import simulate
from oneway._planning.size import SampleSize, sample_size

__all__ = [
    "DetectableEffect",
    "Power",
    "PowerCurve",
    "SampleSize",
    "Simulation",
    "detectable_effect",
    "power",
    "power_curve",
    "sample_size",
    "simulate",
]
