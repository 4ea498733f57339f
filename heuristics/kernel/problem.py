"""A case as the arrays that compiled code reads. Hours count from 0, and a limit that is absent is `NO_LIMIT`."""

from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Case, Floats, Quadratic, Unit
from ucverify.errors import NoAnswerError

Ints = NDArray[np.int64]
Records = NDArray[Any]
Record = Any  # one of them, whose fields compiled code reads as attributes

NO_LIMIT = 1e15
SLACK = 1e-7
"""MW by which a sum may miss its target through rounding; a tenth of what the checker allows our schedules."""

UNIT = np.dtype(
    [
        ("p_min", "f8"),
        ("p_max", "f8"),
        ("base_cost", "f8"),  # of an hour at p_min
        ("stop_cost", "f8"),
        ("initial_power", "f8"),  # negative: not given
        ("ramp_up", "f8"),
        ("ramp_down", "f8"),
        ("first_power", "f8"),  # most output and reserve in a run's first hour: start-up limit and ramp together
        ("last_power", "f8"),  # most output in a run's last hour: shut-down limit and ramp together
        ("shutdown_limit", "f8"),  # most output and reserve in a run's last hour
        ("min_up", "i8"),  # the whole horizon if the unit cannot stop
        ("min_down", "i8"),  # the whole horizon if it cannot start
        ("initial_hours", "i8"),
        ("on_until", "i8"),  # on before this hour: must-run, minimum up time, or ramping down from initial_power
        ("off_until", "i8"),  # off before this hour
        ("first_stop", "i8"),  # the earliest end of a run that carries on from before the horizon
        ("lead", "i8"),  # hours at the start of a run in which p_max is out of reach
        ("lag", "i8"),  # the same at its end
        ("ramped", "i8"),  # whether any ramp, start-up or shut-down limit can bind
    ]
)

# The rows of `Problem.segments`. x MW of a segment cost x * (PRICE + CURVE * x) above the unit's base cost.
# OFFSET is the output at which it begins. RATE is the MW that it gives for each $/MWh above PRICE.
# FLOOR is p_min in a unit's first segment and 0 in the others.
OFFSET, WIDTH, PRICE, CURVE, RATE, FLOOR = range(6)


class Problem(NamedTuple):
    """Renewables appear only through `least` and `most`, the limits of the thermal units' total output."""

    units: Records  # of UNIT
    start_after: Ints  # units by start categories, padded; the first column is 0
    start_cost: Floats
    segments: Floats  # six rows by all the units' segments; each unit has one at least
    owner: Ints  # each segment's unit, ascending
    breakpoints: Floats  # every marginal cost at which a segment begins or ends, ascending
    least: Floats  # demand less the most that renewables can give
    most: Floats  # demand less the least that they must give
    reserve: Floats
    order: Ints  # the priority list: units by loss over the horizon per MW of capacity, least first
    loss: Floats  # units by hours + 1: running sum of an hour's cost less its output's worth at the usual price
    ramped: bool


def compile_problem(case: Case) -> Problem:
    """The arrays of a normalised case. Raises `NoAnswerError` if a must-run unit cannot run."""
    units = np.array([_record(unit, case.hours) for unit in case.units], dtype=UNIT)
    pieces = [_segments(unit) for unit in case.units]
    owner = np.repeat(np.arange(len(pieces), dtype=np.int64), [len(piece) for piece in pieces])
    offset, width, price, curve = np.array([segment for piece in pieces for segment in piece]).T
    # A straight segment gets a slope too small to matter, so that output is continuous in the price.
    end = price + np.maximum(2 * curve * width, 1e-12 * np.maximum(1, np.abs(price)))
    floor = np.where(np.diff(owner, prepend=-1) > 0, units["p_min"][owner], 0.0)
    segments = np.array([offset, width, price, curve, width / (end - price), floor])
    breakpoints = np.unique([*price, *end, price.min() - 1, end.max() + 1])

    low, high = case.renewable_limits
    least, most = np.array(case.demand) - high.sum(axis=0), np.array(case.demand) - low.sum(axis=0)
    full_cost = units["base_cost"] + np.bincount(owner, width * (price + curve * width))
    order = _ranked(full_cost, units)
    after, cost = _starts(case.units)
    loss = np.zeros((len(units), case.hours + 1))
    problem = Problem(
        units,
        after,
        cost,
        segments,
        owner,
        breakpoints,
        least,
        most,
        case.required_reserve,
        order,
        loss,
        case.has_ramps,
    )
    for hour in range(case.hours):
        loss[:, hour + 1] = loss[:, hour] + _hourly_loss(problem, hour)
    # The list that set the usual prices ranks units at full output, where the last ones committed never run.
    return problem._replace(order=_ranked(loss[:, -1], units))


def _ranked(cost: Floats, units: Records) -> Ints:
    """The units by cost per MW of capacity, cheapest first."""
    return np.argsort(cost / np.maximum(units["p_max"], SLACK), kind="stable").astype(np.int64)


def _record(unit: Unit, hours: int) -> tuple[float, ...]:
    limits = (unit.ramp_up, unit.ramp_down, unit.startup_limit, unit.shutdown_limit)
    up, down, startup, shutdown = (NO_LIMIT if limit is None else limit for limit in limits)
    first, last = min(startup, unit.p_min + up, unit.p_max), min(shutdown, unit.p_min + down, unit.p_max)
    starts, stops = first >= unit.p_min - SLACK, last >= unit.p_min - SLACK
    was_on = unit.initial_hours > 0

    def steps(distance: float, ramp: float) -> int:
        return 0 if distance <= SLACK else ceil(min(hours, (distance - SLACK) / max(ramp, 1e-12)))

    on_until = off_until = 0
    if was_on:
        on_until = min(hours, max(0, unit.min_up - unit.initial_hours, steps((unit.initial_power or 0) - last, down)))
        if not stops and (on_until or unit.initial_power is not None):
            on_until = hours
    else:
        off_until = min(hours, max(0, unit.min_down + unit.initial_hours)) if starts else hours
    if unit.must_run:
        if off_until:
            raise NoAnswerError(f"no feasible schedule: {unit.name} must run, but cannot start in hour 1")
        on_until = hours
    fuel, p = unit.fuel, unit.p_min
    return (
        unit.p_min, unit.p_max,
        fuel.constant + p * (fuel.linear + p * fuel.quadratic) if isinstance(fuel, Quadratic) else fuel.points[0][1],
        unit.stop_cost, unit.initial_power if was_on and unit.initial_power is not None else -1.0,
        up, down, first, last, shutdown,
        min(unit.min_up, hours) if stops else hours, min(unit.min_down, hours) if starts else hours,
        unit.initial_hours, on_until, off_until, on_until if stops else hours,
        steps(unit.p_max - first, up), steps(unit.p_max - last, down), unit.has_ramps,
    )  # fmt: skip


def _segments(unit: Unit) -> list[tuple[float, float, float, float]]:
    """Offset, width, price and curve of each piece of the fuel curve."""
    fuel = unit.fuel
    if isinstance(fuel, Quadratic):
        return [(unit.p_min, unit.p_max - unit.p_min, fuel.linear + 2 * fuel.quadratic * unit.p_min, fuel.quadratic)]
    edges = [unit.p_min, *(mw for mw, _ in fuel.points[1:-1]), unit.p_max]  # published ends carry rounding noise
    slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(fuel.points)] or [0.0]
    return [
        (left, max(0.0, right - left), slope, 0.0) for (left, right), slope in zip(pairwise(edges), slopes, strict=True)
    ]


def _starts(units: tuple[Unit, ...]) -> tuple[Ints, Floats]:
    shape = len(units), max(1, *(len(unit.starts) for unit in units))
    after, cost = np.full(shape, np.iinfo(np.int64).max), np.zeros(shape)
    for row, unit in enumerate(units):
        for column, start in enumerate(unit.starts):
            after[row, column], cost[row, column] = start.after, start.cost
    after[:, 0] = 0
    return after, cost


def _hourly_loss(problem: Problem, hour: int) -> Floats:
    """What each unit loses by running at the hour's usual price: the marginal cost when the priority list serves it."""
    units, segments, order = problem.units, problem.segments, problem.order
    on = units["on_until"] > hour
    free = order[~on[order] & (units["off_until"][order] <= hour)]
    lacking = problem.least[hour] + problem.reserve[hour] - units["p_max"][on].sum()
    on[free[np.cumsum(units["p_max"][free]) - units["p_max"][free] < lacking]] = True

    def output(price: float) -> Floats:
        return np.asarray(np.clip((price - segments[PRICE]) * segments[RATE], 0, segments[WIDTH]))

    running, target = on[problem.owner], problem.least[hour] - units["p_min"][on].sum()
    low, high = 0.0, max(0.0, problem.breakpoints[-1])
    for _ in range(20):
        price = (low + high) / 2
        low, high = (price, high) if output(price)[running].sum() < target else (low, price)
    mw = output(low)
    above = np.bincount(problem.owner, mw * (segments[PRICE] + segments[CURVE] * mw - low))
    return np.asarray(units["base_cost"] - low * units["p_min"] + above)
