"""A unit-commitment problem: frozen data, validated on construction. Power in MW, money in $, time in hours."""

from ucverify.case.fuel import Piecewise, Quadratic
from ucverify.case.renewables import Renewable
from ucverify.case.starts import ExponentialStart, Start, StartCosts, dearest_start
from ucverify.case.system import MAX_HOURS, MAX_UNITS, Case, once_per_case
from ucverify.case.units import Unit, reachable_starts
from ucverify.case.values import Bools, Floats

__all__ = [
    "MAX_HOURS",
    "MAX_UNITS",
    "Bools",
    "Case",
    "ExponentialStart",
    "Floats",
    "Piecewise",
    "Quadratic",
    "Renewable",
    "Start",
    "StartCosts",
    "Unit",
    "dearest_start",
    "once_per_case",
    "reachable_starts",
]
