"""Simulated annealing over commitments. An hour may fall short, at a penalty that rises for as long as it does."""

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.kernel.jit import inline, lean_kernel
from ucverify.heuristics.kernel.problem import Ints
from ucverify.heuristics.kernel.random_numbers import Keys
from ucverify.heuristics.memetic.state import (
    DRAFT,
    FUEL,
    NOW,
    SHORT,
    STRAIN,
    Ledger,
    commit,
    draft_fuel,
    draft_reserve,
    least_fuel,
    stage,
)
from ucverify.heuristics.memetic.switch_lists import below, flip, run_at, splice, switching_cost
from ucverify.heuristics.memetic.tables import Tables

_SWEEP = 100  # moves between two updates of the heat and the penalties
_RAISE, _LOWER = 1.02, 0.99  # of an hour's penalty at each update, if it is short and if it is not
_INSIST = 1.15
_EITHER = 2


@lean_kernel
def anneal(
    tables: Tables, ledger: Ledger, first: int, picks: Ints, least_weight: Floats, moves: int, hot: float, cold: float,
    key: Keys, best: Bools, best_cost: float, lenient: int,
) -> float:  # fmt: skip
    """Try `moves` moves while cooling. Row h of `picks` has the units to draw from in hour `first + h`.

    After the first `lenient` moves the penalties only rise, and steeply, so as to end feasible.
    Any feasible commitment that costs less than `best_cost` goes into `best`; returns what `best` then costs.
    """
    units, hours = best.shape
    hourly, cost, faults = ledger.hourly, 0.0, 0
    for i in range(units):
        cost += ledger.switching[i]
    for t in range(hours):
        cost += hourly[NOW, t, FUEL] + hourly[NOW, t, STRAIN]
        faults += hourly[NOW, t, SHORT] > 0
    heat = hot
    for move in range(moves + 1):
        if faults == 0 and cost < best_cost - 1e-11 * abs(cost):
            best_cost = cost
            for i in range(units):
                for t in range(hours):
                    best[i, t] = ledger.band[i, t] > 0
        if move == moves:
            break
        if move % _SWEEP == _SWEEP - 1:
            heat = hot * (cold / hot) ** (move / moves)
            up, down = (_RAISE, _LOWER) if move < lenient else (_INSIST, 1.0)
            for t in range(first, first + len(picks)):
                if hourly[NOW, t, SHORT] > 0:
                    ledger.weight[t] *= up if ledger.weight[t] < 1e9 * least_weight[t] else 1.0
                elif ledger.weight[t] > least_weight[t]:
                    ledger.weight[t] *= down

        row = below(key, len(picks))
        slots, touched, switching = _propose(tables, ledger, picks[row], first + row, key)
        limit = -heat * np.log((below(key, 1 << 30) + 1) / (1 << 30)) - switching
        if slots and _is_within(tables, ledger, touched, limit):
            cost += switching
            for h in range(touched):
                t = ledger.touched[h]
                cost += (
                    hourly[DRAFT, t, FUEL] - hourly[NOW, t, FUEL] + hourly[DRAFT, t, STRAIN] - hourly[NOW, t, STRAIN]
                )
                faults += int(hourly[DRAFT, t, SHORT] > 0) - int(hourly[NOW, t, SHORT] > 0)
            commit(tables, ledger, slots, touched)
        else:
            for h in range(touched):
                ledger.staged[ledger.touched[h]] = 0
    return best_cost


@inline
def _is_within(tables: Tables, ledger: Ledger, touched: int, limit: float) -> bool:
    """Whether the staged hours rise by less than `limit`, penalties included. Most moves fail on the quick floor."""
    change = 0.0
    for h in range(touched):
        t = ledger.touched[h]
        draft_reserve(tables, ledger, t)
        change += least_fuel(tables, ledger, t) - ledger.hourly[NOW, t, FUEL] + _penalty_change(tables, ledger, t)
    if change >= limit:
        return False
    change = 0.0
    for h in range(touched):
        t = ledger.touched[h]
        draft_fuel(tables, ledger, t)
        change += ledger.hourly[DRAFT, t, FUEL] - ledger.hourly[NOW, t, FUEL] + _penalty_change(tables, ledger, t)
    return change < limit


@inline
def _penalty_change(tables: Tables, ledger: Ledger, t: int) -> float:
    before, after = ledger.hourly[NOW, t, SHORT], ledger.hourly[DRAFT, t, SHORT]
    short = after - before + tables.toll * (int(after > 0) - int(before > 0))
    return float(ledger.weight[t] * short + ledger.hourly[DRAFT, t, STRAIN] - ledger.hourly[NOW, t, STRAIN])


@inline
def _propose(tables: Tables, ledger: Ledger, picks: Ints, hour: int, key: Keys) -> tuple[int, int, float]:
    """Stage a move around `hour`: two units trade some hours, or up to four flip, each against the others' net effect.

    Returns the units changed (0 if the move broke a rule), the hours touched, and the change in start and stop costs.
    """
    units, hours = ledger.band.shape
    kind = below(key, 100)
    trade = kind < 12
    size = 2 if trade else 1 if kind < 40 else 2 if kind < 82 else 3 if kind < 96 else 4
    wanted, added = _EITHER, 0.0
    for slot in range(size):
        i = _pick(ledger, picks, hour, wanted, slot, key)
        if i < 0:
            return 0, 0, 0.0
        ledger.moved[slot] = i
        added += -tables.units[i].p_max if ledger.band[i, hour] else tables.units[i].p_max
        wanted = int(added > 0)

    begin, end, touched, switching = hour, hour + 1, 0, 0.0
    if trade:
        begin = 0 if below(key, 3) == 0 else hour - below(key, 6)
        begin, end = begin if begin > 0 else 0, hours if below(key, 3) == 0 else end + below(key, 6)
    for slot in range(size):
        i, draft, low, high = ledger.moved[slot], units + 2 + slot, begin, end
        if trade:
            splice(ledger.lists, draft, i, ledger.moved[1 - slot], begin, end, hours)
        else:
            k = run_at(ledger.lists, i, hour)
            start, stop = ledger.lists[i, k], ledger.lists[i, k + 1]
            start, stop = start if start > 0 else 0, stop if stop < hours else hours
            if slot == 0 or below(key, 2):  # otherwise follow the first unit
                low, high = _span(hour, start, stop, key)
            low, high = flip(
                tables, ledger.lists, draft, i, k, low if low > start else start, high if high < stop else stop, key
            )
            if slot == 0:
                begin, end = low, high
        ledger.switching[units + slot] = switching_cost(tables, ledger.lists, draft, i)
        if ledger.switching[units + slot] == np.inf:
            return 0, touched, 0.0
        switching += ledger.switching[units + slot] - ledger.switching[i]
        touched = stage(tables, ledger, slot, i, low, high, touched)
    return size, touched, switching


@inline
def _span(hour: int, start: int, stop: int, key: Keys) -> tuple[int, int]:
    """Hours to flip in the run [start, stop): all of it, a few around `hour`, or from there to a near end."""
    shape = below(key, 8)
    if shape == 0:
        return start, stop
    if shape == 1:
        return hour - below(key, 3), hour + 1 + below(key, 3)
    if hour - start < 3 and (stop - hour > 3 or shape & 1):
        return start, hour + 1
    return hour, stop if stop - hour <= 3 else hour + 1


@inline
def _pick(ledger: Ledger, picks: Ints, hour: int, wanted: int, slot: int, key: Keys) -> int:
    """A unit in the wanted state that is not in the move yet, most often one that switches next to `hour`; or -1."""
    before, after = hour - 1 if hour else 0, hour + 1 if hour + 1 < ledger.band.shape[1] else hour
    for _ in range(30):
        i = picks[below(key, len(picks))]
        on = ledger.band[i, hour] > 0
        edge = ((ledger.band[i, before] > 0) != on) | ((ledger.band[i, after] > 0) != on)
        fits = (wanted != 1 - on) & (edge | (below(key, 8) == 0))
        for earlier in range(slot):
            fits &= ledger.moved[earlier] != i
        if fits:
            return int(i)
    return -1
