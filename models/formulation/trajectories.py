"""The hours after a start and before a stop, in which a unit cannot reach full output.

Rows that know these trajectories are much tighter (Knueven, Ostrowski and Watson, 2020). Outputs are MW above minimum.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ucverify.models.formulation.commitment import Status
from ucverify.models.formulation.groups import UnitType
from ucverify.models.formulation.pyomo_types import Expression

_LEAST_WEIGHT = 1e-9


class Weights(NamedTuple):
    """The terms that starts and stops add to one inequality."""

    starts: tuple[float, ...]  # of a start 0, 1, .. hours ago
    stops: tuple[float, ...]  # of a stop 1, 2, .. hours ahead

    def sum_at(self, status: Status, t: int) -> Expression:
        terms = [weight * status.start[t - ago] for ago, weight in enumerate(self.starts) if weight and ago <= t]
        stops_ahead = status.stop[t + 1 : t + 1 + len(self.stops)]
        terms += [weight * stop for weight, stop in zip(self.stops, stops_ahead, strict=False) if weight]
        return sum(terms)


def trajectory(unit: UnitType, first: float, ramp: float, hours: int) -> list[float]:
    """The ceilings in the hours next to a start or a stop, while they are below full output."""
    ceilings: list[float] = []
    ceiling = max(first, 0.0)
    while ceiling < unit.span and len(ceilings) < min(unit.min_up, hours):
        ceilings.append(ceiling)
        ceiling += ramp
    return ceilings


def weighted_rows(
    unit: UnitType, rising: Sequence[float], falling: Sequence[float], weigh: Callable[[float], float]
) -> list[Weights]:
    """Rows that weigh each ceiling after a start and before a stop, and never count one unit twice."""
    starts = tuple(weight for weight in map(weigh, rising) if weight > _LEAST_WEIGHT)
    stops = tuple(weight for weight in map(weigh, falling) if weight > _LEAST_WEIGHT)
    most_terms = unit.min_up  # a run of min_up hours or more meets at most one of this many
    if len(starts) + len(stops) <= most_terms:
        return [Weights(starts, stops)]
    if most_terms == 1:  # a run of one hour is held to the lower of its two ceilings
        return [
            Weights(starts, (max(stops[0] - starts[0], 0.0),)),
            Weights((max(starts[0] - stops[0], 0.0),), stops),
        ]
    mostly_starts = min(len(starts), most_terms - 1)
    mostly_stops = most_terms - min(len(stops), most_terms - 1)
    rows = (Weights(starts[:count], stops[: most_terms - count]) for count in (mostly_starts, mostly_stops))
    return list(dict.fromkeys(rows))
