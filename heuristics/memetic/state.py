"""One commitment's cost, kept up to date as units change: stage the drafts, price their hours, then commit or drop."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucverify.case import Bools, Floats
from ucverify.heuristics.kernel.jit import inline, lean_kernel
from ucverify.heuristics.kernel.problem import NO_LIMIT, SLACK, Ints, Problem
from ucverify.heuristics.memetic.switch_lists import NEVER, SLOTS, new_lists, switching_cost, transcribe
from ucverify.heuristics.memetic.tables import CEILING, HIGH, HIGH_FUEL, LOW, LOW_FUEL, SPARE, Tables

NOW, DRAFT = range(2)
# Columns of `Ledger.hourly`. CAPACITY, RESERVE and AT_HAND are MW beyond what the hour needs. AT_HAND counts only
# capacity within one ramp of the last hour's cheapest output; STRAIN is the estimated cost of lacking it.
FUEL, STRAIN, SHORT, CAPACITY, RESERVE, AT_HAND = range(6)


class Ledger(NamedTuple):
    lists: Ints
    switching: Floats  # the cost of each unit's starts and stops, then of each draft's
    band: NDArray[np.int32]  # units by hours: the row of `Tables.bands` in force
    sums: Floats  # hours by (MW, $) by rungs
    hourly: Floats  # NOW and DRAFT, by hours, by the columns above
    rung: Ints  # NOW and DRAFT, by hours: where supply meets demand
    weight: Floats  # $ for each MW that an hour is short
    strain_price: Floats  # $ for each MW that an hour lacks at hand
    reach: Floats  # units by hours: the most capacity at hand
    changes: Ints  # hours by slots by (unit, old band, new band)
    staged: Ints  # how many changes there are in each hour
    touched: Ints  # the hours with changes
    moved: Ints  # the unit in each slot


def new_ledger(problem: Problem, tables: Tables, renewables: Floats) -> Ledger:
    """Everything off. Its costs mean nothing before the first `load`."""
    units, hours = len(problem.units), len(problem.least)
    hourly = np.zeros((2, hours, 6))
    hourly[NOW, :, CAPACITY] = hourly[NOW, :, AT_HAND] = -problem.least - problem.reserve
    hourly[NOW, :, RESERVE] = -problem.reserve
    return Ledger(
        lists=new_lists(units, hours),
        switching=np.zeros(units + SLOTS),
        band=np.zeros((units, hours), np.int32),
        sums=np.ascontiguousarray(np.stack([renewables, np.zeros_like(renewables)], axis=1)),
        hourly=hourly,
        rung=np.zeros((2, hours), np.int64),
        weight=np.zeros(hours),
        strain_price=np.zeros(hours),
        reach=np.full((units, hours), NO_LIMIT),
        changes=np.zeros((hours, SLOTS, 3), np.int64),
        staged=np.zeros(hours, np.int64),
        touched=np.zeros(hours, np.int64),
        moved=np.zeros(SLOTS, np.int64),
    )


@lean_kernel
def load(tables: Tables, ledger: Ledger, on: Bools) -> None:
    """Move to the commitment `on`, and price every hour afresh. A unit whose row breaks its rules stays as it is."""
    units, hours = on.shape
    for i in range(units + 1):
        slots = touched = 0
        if i < units:
            transcribe(ledger.lists, units + 2, tables.units[i].initial_hours, on[i])
            ledger.switching[units] = switching_cost(tables, ledger.lists, units + 2, i)
            if ledger.switching[units] < np.inf:
                slots, touched = 1, stage(tables, ledger, 0, i, 0, hours, 0)
        else:
            for touched in range(1, hours + 1):
                ledger.touched[touched - 1] = touched - 1
        for h in range(touched):
            draft_reserve(tables, ledger, ledger.touched[h])
            draft_fuel(tables, ledger, ledger.touched[h])
        commit(tables, ledger, slots, touched)


@inline
def stage(tables: Tables, ledger: Ledger, slot: int, i: int, begin: int, end: int, touched: int) -> int:
    """Note where the draft in `slot` differs from unit i, which is near hours [begin, end). Counts touched hours."""
    hours, depth, row = len(tables.demand), tables.depth[i], len(tables.units) + 2 + slot
    ledger.moved[slot] = i
    begin, end, k = begin - depth + 1, end + depth - 1, 0
    for t in range(begin if begin > 0 else 0, end if end < hours else hours):
        while ledger.lists[row, k + 1] <= t:
            k += 1
        band = (k & 1) * tables.first_band[i]
        if depth > 1 and k & 1:
            start = ledger.lists[row, k]
            since, until = t - start if start > 0 else t, ledger.lists[row, k + 1] - 1 - t
            since = (since if since < depth else depth - 1) + (depth if start < 0 and since < depth - 1 else 0)
            band += since * depth + (until if until < depth else depth - 1)
        if band != ledger.band[i, t]:
            n = ledger.staged[t]
            ledger.changes[t, n, 0], ledger.changes[t, n, 1], ledger.changes[t, n, 2] = i, ledger.band[i, t], band
            ledger.staged[t] = n + 1
            if n == 0:
                ledger.touched[touched] = t
                touched += 1
    return touched


@inline
def draft_reserve(tables: Tables, ledger: Ledger, t: int) -> None:
    """Fill in the hour's draft, all but its fuel."""
    hourly, bands = ledger.hourly, tables.bands
    capacity, reserve, at_hand = hourly[NOW, t, CAPACITY], hourly[NOW, t, RESERVE], hourly[NOW, t, AT_HAND]
    for n in range(ledger.staged[t]):
        old, new, reach = ledger.changes[t, n, 1], ledger.changes[t, n, 2], ledger.reach[ledger.changes[t, n, 0], t]
        before, after = bands[old, CEILING], bands[new, CEILING]
        capacity += after - before
        at_hand += (after if after < reach else reach) - (before if before < reach else reach)
        reserve += bands[new, SPARE] - bands[old, SPARE]
    short = -capacity if capacity < reserve else -reserve
    hourly[DRAFT, t, CAPACITY], hourly[DRAFT, t, RESERVE], hourly[DRAFT, t, AT_HAND] = capacity, reserve, at_hand
    hourly[DRAFT, t, SHORT] = short if short > SLACK else 0.0
    hourly[DRAFT, t, STRAIN] = ledger.strain_price[t] * (-at_hand if at_hand < 0 else 0.0)


@inline
def least_fuel(tables: Tables, ledger: Ledger, t: int) -> float:
    """A quick floor under `draft_fuel`: the cost is convex in the output, so it lies above its tangent at any rung."""
    k = ledger.rung[NOW, t]
    power, fuel = _at_rung(tables, ledger, t, k)
    return float(fuel + tables.ladder[k] * (tables.demand[t] - power))


@inline
def draft_fuel(tables: Tables, ledger: Ledger, t: int) -> None:
    """Walk the ladder to the two rungs between which supply meets demand. Between them the cost is a parabola."""
    demand, k = tables.demand[t], ledger.rung[NOW, t]
    power, fuel = _at_rung(tables, ledger, t, k)
    step, last = (1, len(tables.ladder) - 1) if power < demand else (-1, 0)
    while k != last:
        next_power, next_fuel = _at_rung(tables, ledger, t, k + step)
        if (next_power - demand) * step > 0:
            share = (demand - power) / (next_power - power)
            bend = 0.5 * (next_power - power) * (tables.ladder[k + step] - tables.ladder[k])
            power, fuel = demand, fuel + share * (next_fuel - fuel - (1 - share) * bend)
            k += step if share > 0.5 else 0
            break
        k, power, fuel = k + step, next_power, next_fuel
    missed = abs(demand - power)
    if missed > SLACK and missed > ledger.hourly[DRAFT, t, SHORT]:
        ledger.hourly[DRAFT, t, SHORT] = missed
    ledger.hourly[DRAFT, t, FUEL], ledger.rung[DRAFT, t] = fuel + tables.ladder[k] * (demand - power), k


@inline
def commit(tables: Tables, ledger: Ledger, slots: int, touched: int) -> None:
    """Make the staged and priced drafts the commitment."""
    units = len(tables.units)
    for slot in range(slots):
        i = ledger.moved[slot]
        ledger.switching[i] = ledger.switching[units + slot]
        for k in range(ledger.lists.shape[1]):
            ledger.lists[i, k] = ledger.lists[units + 2 + slot, k]
            if ledger.lists[i, k] == NEVER:
                break
    for h in range(touched):
        t = ledger.touched[h]
        for n in range(2 * ledger.staged[t]):  # take the old band away, then add the new
            i, band, sign = ledger.changes[t, n >> 1, 0], ledger.changes[t, n >> 1, 1 + (n & 1)], 2.0 * (n & 1) - 1
            ledger.band[i, t] = band
            limits = _limits(tables.bands, band)
            for k in range(len(tables.ladder) if band else 0):
                power, fuel = _within(limits, tables.curves[i, 0, k], tables.curves[i, 1, k])
                ledger.sums[t, 0, k] += sign * power
                ledger.sums[t, 1, k] += sign * fuel
        ledger.staged[t], ledger.rung[NOW, t] = 0, ledger.rung[DRAFT, t]
        for column in range(6):
            ledger.hourly[NOW, t, column] = ledger.hourly[DRAFT, t, column]


@inline
def _at_rung(tables: Tables, ledger: Ledger, t: int, k: int) -> tuple[float, float]:
    """The hour's output and fuel cost at rung k, with the staged changes."""
    power, fuel = ledger.sums[t, 0, k], ledger.sums[t, 1, k]
    for n in range(ledger.staged[t]):
        i = ledger.changes[t, n, 0]
        mw, cost = tables.curves[i, 0, k], tables.curves[i, 1, k]
        old = _within(_limits(tables.bands, ledger.changes[t, n, 1]), mw, cost)
        new = _within(_limits(tables.bands, ledger.changes[t, n, 2]), mw, cost)
        power += new[0] - old[0]
        fuel += new[1] - old[1]
    return power, fuel


@inline
def _limits(bands: Floats, band: int) -> tuple[float, float, float, float]:
    return bands[band, LOW], bands[band, LOW_FUEL], bands[band, HIGH], bands[band, HIGH_FUEL]


@inline
def _within(limits: tuple[float, float, float, float], power: float, fuel: float) -> tuple[float, float]:
    low, low_fuel, high, high_fuel = limits
    power, fuel = (low, low_fuel) if power < low else (power, fuel)
    return (high, high_fuel) if power >= high else (power, fuel)
