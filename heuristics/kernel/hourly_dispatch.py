"""Least-cost dispatch of one hour, by a search over the marginal costs at which a segment begins or ends.

Each segment's output lies between `low` and `high`: 0 and 0 for a unit that is off.
"""

from ucverify.case import Floats
from ucverify.heuristics.kernel.jit import step, vectorised
from ucverify.heuristics.kernel.problem import CURVE, PRICE, RATE


@vectorised
def supply(segments: Floats, low: Floats, high: Floats, price: float) -> float:
    """MW that the segments give at a marginal cost of `price`."""
    total = 0.0
    for s in range(len(low)):
        total += _clip((price - segments[PRICE, s]) * segments[RATE, s], low[s], high[s])
    return total


@step
def dispatch_hour(
    segments: Floats, breakpoints: Floats, low: Floats, high: Floats, target: float, guess: int, output: Floats
) -> tuple[float, int]:
    """Share `target` MW among the segments, into `output`. Returns their cost and the breakpoint below the price.

    The search widens from `guess`, so the answer for a similar hour makes it short. Any guess gives the same result.
    """
    last = len(breakpoints) - 1
    below, above, given_below, given_above = -1, last + 1, 0.0, 0.0
    probe, stride = guess, 1
    while above - below > 1:
        given = supply(segments, low, high, breakpoints[probe])
        if given < target:
            below, given_below, probe = probe, given, probe + stride
        else:
            above, given_above, probe = probe, given, probe - stride
        stride *= 2
        if not below < probe < above:
            probe, stride = (below + above) >> 1, last + 1
    # Between two breakpoints every segment's output is linear in the price.
    share = (target - given_below) / (given_above - given_below) if below >= 0 and above <= last else 0.0
    below, above = max(below, 0), min(above, last)
    return _blend(segments, low, high, breakpoints[below], breakpoints[above], share, output), below


@vectorised
def _blend(
    segments: Floats, low: Floats, high: Floats, below: float, above: float, share: float, output: Floats
) -> float:
    cost = 0.0
    for s in range(len(low)):
        least = _clip((below - segments[PRICE, s]) * segments[RATE, s], low[s], high[s])
        most = _clip((above - segments[PRICE, s]) * segments[RATE, s], low[s], high[s])
        output[s] = mw = least + share * (most - least)
        cost += mw * (segments[PRICE, s] + segments[CURVE, s] * mw)
    return cost


@vectorised
def _clip(value: float, low: float, high: float) -> float:
    value = value if value > low else low
    return value if value < high else high
