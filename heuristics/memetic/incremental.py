"""Incremental pricing: stage a move's drafts, price the hours that they touch, then accept the move or discard it."""

from typing import NamedTuple

from ucverify.heuristics.compiling.jit import inline, subroutine
from ucverify.heuristics.kernel.arrays import SLACK
from ucverify.heuristics.memetic.state import Move, State
from ucverify.heuristics.memetic.switch_lists import Span, copy_list, is_run
from ucverify.heuristics.memetic.tables import INITIAL_RUN, NEW_RUN, OFF_PHASE, Phase, Tables, UnitPhases


class _Point(NamedTuple):
    """An output, and its fuel cost."""

    power: float
    fuel: float


class _Range(NamedTuple):
    """The ends of a phase's output. They are values and not a record, so that clipping to them takes no branch."""

    least: _Point
    most: _Point


@subroutine
def stage(tables: Tables, state: State, move: Move, slot: int, hours: Span, touched: int) -> int:
    """Note the phases that a slot's draft changes in these hours.

    Returns:
        The number of touched hours, of which there were `touched` before.
    """
    u = move.slots[slot].unit
    draft = move.drafts[slot]
    own_phases = tables.unit_phases[u]
    period = 0
    for t in range(hours.begin, hours.end):
        while draft[period + 1] <= t:
            period += 1
        phase = own_phases.first if is_run(period) else OFF_PHASE
        if own_phases.depth > 1 and is_run(period):
            phase += _phase_in_run(own_phases, t, draft[period], draft[period + 1])
        if phase == state.phase[u, t]:
            continue
        count = move.change_count[t]
        change = move.changes[t, count]
        change.unit = u
        change.old = state.phase[u, t]
        change.new = phase
        move.change_count[t] = count + 1
        if count == 0:
            move.touched[touched] = t
            touched += 1
    return touched


@inline
def _phase_in_run(own_phases: UnitPhases, t: int, start: int, stop: int) -> int:
    """Which of its own phases a ramped unit is in, in hour `t` of the run [start, stop)."""
    depth = own_phases.depth
    far = depth - 1
    since_start = min(t - max(start, 0), far)
    until_stop = min(stop - 1 - t, far)
    kind = INITIAL_RUN if start < 0 and since_start < far else NEW_RUN
    return (kind * depth + since_start) * depth + until_stop


@inline
def price_margins(tables: Tables, state: State, move: Move, t: int) -> None:
    """Work out the hour's margins after the move, and the shortage and ramp cost that follow from them.

    For the fuel cost it gives a quick floor: that cost is convex, so it lies above any tangent.
    """
    before = state.hours[t]
    capacity = before.capacity_margin
    reserve = before.reserve_margin
    room = before.room_margin
    reachable = before.reachable_margin
    for n in range(move.change_count[t]):
        change = move.changes[t, n]
        old = tables.phases[change.old]
        new = tables.phases[change.new]
        reach = state.reach[change.unit, t]
        capacity += new.capacity - old.capacity
        reachable += _lesser(new.ceiling, reach) - _lesser(old.ceiling, reach)
        reserve += new.most_reserve - old.most_reserve
        room -= new.floor - old.floor

    after = move.hours[t]
    after.capacity_margin = capacity
    after.reserve_margin = reserve
    after.room_margin = room
    after.reachable_margin = reachable
    shortage = -_lesser(_lesser(capacity, reserve), room)
    after.shortage = shortage if shortage > SLACK else 0.0
    out_of_reach = -reachable if reachable < 0 else 0.0
    after.ramp_cost = state.weights[t].ramp_price * out_of_reach
    k = before.grid_point
    supply = _supply_at(tables, state, move, t, k)
    after.fuel = supply.fuel + tables.prices[k] * (tables.demand[t] - supply.power)


@inline
def price_fuel(tables: Tables, state: State, move: Move, t: int) -> None:
    """Work out the hour's fuel cost after the move. `price_margins` must have run.

    It walks the grid to the two points between which supply meets demand. Between them the cost is a parabola.
    """
    demand = tables.demand[t]
    after = move.hours[t]
    # The renewables give way as far as it takes to keep the downward reserve.
    room = after.room_margin if after.room_margin > 0 else 0.0
    curtailed = tables.curtailable[t] - _lesser(room, tables.curtailable[t])
    k = state.hours[t].grid_point
    here = _curtail(tables, _supply_at(tables, state, move, t, k), k, curtailed)
    step = 1 if here.power < demand else -1
    last = len(tables.prices) - 1 if here.power < demand else 0
    while k != last:
        there = _curtail(tables, _supply_at(tables, state, move, t, k + step), k + step, curtailed)
        if (there.power - demand) * step > 0:
            share = (demand - here.power) / (there.power - here.power)
            bend = 0.5 * (there.power - here.power) * (tables.prices[k + step] - tables.prices[k])
            here = _Point(demand, here.fuel + share * (there.fuel - here.fuel - (1 - share) * bend))
            k += step if share > 0.5 else 0  # the nearer of the two
            break
        k += step
        here = there

    missed = abs(demand - here.power)
    if missed > SLACK and missed > after.shortage:
        after.shortage = missed
    after.fuel = here.fuel + tables.prices[k] * (demand - here.power)
    after.grid_point = k


@inline
def accept(tables: Tables, state: State, move: Move, slots: int, touched: int) -> None:
    """Make a staged and priced move part of the commitment."""
    for slot in range(slots):
        u = move.slots[slot].unit
        state.switching_cost[u] = move.slots[slot].switching_cost
        copy_list(move.drafts[slot], state.switches[u])
    for h in range(touched):
        t = move.touched[h]
        for n in range(move.change_count[t]):
            change = move.changes[t, n]
            u = change.unit
            old_range = _range_of(tables.phases[change.old])
            new_range = _range_of(tables.phases[change.new])
            state.phase[u, t] = change.new
            for k in range(len(tables.prices)):
                unlimited = _Point(tables.output[u, k], tables.fuel[u, k])
                old = _clipped(unlimited, old_range)
                new = _clipped(unlimited, new_range)
                state.total_output[t, k] = state.total_output[t, k] - old.power + new.power
                state.total_fuel[t, k] = state.total_fuel[t, k] - old.fuel + new.fuel
        state.hours[t] = move.hours[t]
        move.change_count[t] = 0


@inline
def discard(move: Move, touched: int) -> None:
    """Forget a staged move."""
    for h in range(touched):
        move.change_count[move.touched[h]] = 0


@inline
def _supply_at(tables: Tables, state: State, move: Move, t: int, k: int) -> _Point:
    """The hour's total output and fuel cost at grid point `k`, after the move."""
    power = state.total_output[t, k]
    fuel = state.total_fuel[t, k]
    for n in range(move.change_count[t]):
        change = move.changes[t, n]
        unlimited = _Point(tables.output[change.unit, k], tables.fuel[change.unit, k])
        old = _clipped(unlimited, _range_of(tables.phases[change.old]))
        new = _clipped(unlimited, _range_of(tables.phases[change.new]))
        power += new.power - old.power
        fuel += new.fuel - old.fuel
    return _Point(power, fuel)


@inline
def _curtail(tables: Tables, supply: _Point, k: int, curtailed: float) -> _Point:
    """The supply at grid point `k`, with so many MW less from the renewables if they give any there."""
    return _Point(supply.power - (curtailed if k >= tables.renewables_from else 0.0), supply.fuel)


@inline
def _range_of(phase: Phase) -> _Range:
    return _Range(_Point(phase.least, phase.least_fuel), _Point(phase.most, phase.most_fuel))


@inline
def _clipped(point: _Point, limits: _Range) -> _Point:
    if point.power < limits.least.power:
        point = limits.least
    if point.power >= limits.most.power:
        point = limits.most
    return point


@inline
def _lesser(a: float, b: float) -> float:
    """`min` without its test for NaN."""
    return a if a < b else b
