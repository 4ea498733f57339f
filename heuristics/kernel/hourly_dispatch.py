"""Least-cost dispatch of one hour, by a search over the marginal costs at which a segment begins or ends.

The compiler chooses the order of the vectorised sums, by the processor and by how the arrays are laid out. So a change
to either can move the last bit of a cost, and with it a tie in a seeded run.
"""

from math import inf
from typing import NamedTuple

from ucverify.case import Floats
from ucverify.heuristics.compiling.jit import inline, vectorised
from ucverify.heuristics.kernel.arrays import SLACK, Ints
from ucverify.heuristics.kernel.problem import Need
from ucverify.heuristics.kernel.segments import PRICE, QUADRATIC, RATE, Segments

NOT_AT_GUESS = -inf


class Loading(NamedTuple):
    """The MW of each segment in one hour. All three are 0 for a unit that is off."""

    low: Floats
    high: Floats
    output: Floats


@inline
def dispatch_hour(segments: Segments, loading: Loading, target: float, guess: int) -> tuple[float, int]:
    """Share `target` MW among the segments, within their limits, and write that into `loading.output`.

    The search gallops from the breakpoint `guess` and then bisects, so the answer for a similar hour makes it short.
    Any guess gives the same result.

    Returns:
        The segments' cost, and the index of the breakpoint below the marginal cost.
    """
    breakpoints = segments.breakpoints
    count = len(breakpoints)
    below = -1
    above = count
    supply_below = 0.0
    supply_above = 0.0
    probe = guess
    stride = 1
    while above - below > 1:
        supplied = supply(segments, loading, breakpoints[probe])
        if supplied < target:
            below = probe
            supply_below = supplied
            probe += stride
        else:
            above = probe
            supply_above = supplied
            probe -= stride
        stride *= 2
        if not below < probe < above:
            probe = (below + above) >> 1
            stride = count  # always overshoots, so from here on the search bisects

    # Between two breakpoints every segment's output is linear in the price.
    share = 0.0
    if below >= 0 and above < count:
        share = (target - supply_below) / (supply_above - supply_below)
    below = max(below, 0)
    above = min(above, count - 1)
    return _interpolate(segments, loading, breakpoints[below], breakpoints[above], share), below


@vectorised
def cost_at_guess(segments: Segments, words: Ints, bit: int, need: Need, guess: int) -> float:
    """The segments' cost in an hour without ramps, in one pass. Those run whose word has the `bit` set.

    Returns:
        `NOT_AT_GUESS`, unless the hour is served at a positive marginal cost between breakpoint `guess` and the next.
    """
    price = segments.coefficients[PRICE]
    quadratic = segments.coefficients[QUADRATIC]
    rate = segments.coefficients[RATE]
    price_below = segments.breakpoints[guess]
    price_above = segments.breakpoints[min(guess + 1, len(segments.breakpoints) - 1)]
    total_p_min = 0.0
    total_width = 0.0
    supply_below = 0.0
    supply_above = 0.0
    cost_below = 0.0
    for s in range(len(words)):
        on = 1.0 if words[s] & (1 << bit) else 0.0
        width = on * segments.width[s]
        total_p_min += on * segments.p_min[s]
        total_width += width
        mw = _clip((price_below - price[s]) * rate[s], 0.0, width)
        supply_below += mw
        supply_above += _clip((price_above - price[s]) * rate[s], 0.0, width)
        cost_below += mw * (price[s] + quadratic[s] * mw)

    target = need.least - total_p_min
    is_served = need.reserve_down <= target <= total_width - need.reserve + SLACK
    if not (is_served and price_below >= 0 and supply_below < target <= supply_above):
        return NOT_AT_GUESS
    # Between two breakpoints the marginal cost rises in a straight line, so the rest costs its mean.
    rest = target - supply_below
    mean_price = price_below + 0.5 * (price_above - price_below) * rest / (supply_above - supply_below)
    return float(cost_below + rest * mean_price)


@vectorised
def supply(segments: Segments, loading: Loading, marginal_cost: float) -> float:
    """The MW that the segments give at this marginal cost."""
    price = segments.coefficients[PRICE]
    rate = segments.coefficients[RATE]
    total = 0.0
    for s in range(len(loading.low)):
        total += _clip((marginal_cost - price[s]) * rate[s], loading.low[s], loading.high[s])
    return total


@vectorised
def _interpolate(segments: Segments, loading: Loading, price_below: float, price_above: float, share: float) -> float:
    """Set each output `share` of the way from that at one price to that at the other. Returns the cost."""
    price = segments.coefficients[PRICE]
    quadratic = segments.coefficients[QUADRATIC]
    rate = segments.coefficients[RATE]
    low, high, output = loading
    cost = 0.0
    for s in range(len(low)):
        least = _clip((price_below - price[s]) * rate[s], low[s], high[s])
        most = _clip((price_above - price[s]) * rate[s], low[s], high[s])
        mw = least + share * (most - least)
        output[s] = mw
        cost += mw * (price[s] + quadratic[s] * mw)
    return cost


@vectorised
def _clip(value: float, low: float, high: float) -> float:
    value = value if value > low else low
    return value if value < high else high
