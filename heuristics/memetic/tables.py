"""The tables from which the memetic search prices a change to an hour in a few look-ups.

Every unit's output and fuel cost are listed on one rising ladder of energy prices. Summed over the units that run,
they trace the hour's least cost as a function of demand, and switching a unit adds or takes away one row.
"""

from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.kernel.problem import CURVE, NO_LIMIT, OFFSET, PRICE, WIDTH, Ints, Problem, Records

_RUNGS = 256  # up to this many kinks in the supply curve, an hour's cost is exact; beyond, it is interpolated
_DEEPEST = 12  # hours after a start, or before a stop, for which a ramp is followed

# Columns of `Tables.bands`: least and most output with their fuel costs, most output plus reserve, most reserve.
LOW, LOW_FUEL, HIGH, HIGH_FUEL, CEILING, SPARE = range(6)


class Tables(NamedTuple):
    units: Records
    start_after: Ints
    start_cost: Floats
    demand: Floats  # net of what the renewables must give
    ladder: Floats  # $/MWh; a price at which output jumps has two rungs
    curves: Floats  # units by (MW, $) by rungs
    bands: Floats  # what a unit can do in an hour, given its distance from a start and a stop; row 0 is off
    first_band: Ints
    depth: Ints  # how many such distances each unit tells apart
    toll: float  # MW added to any shortage, so that a tiny one is not all but free


def build_tables(problem: Problem) -> tuple[Tables, Floats]:
    """The tables, and the renewables' optional output by hour and rung."""
    units = problem.units
    ladder, upper = _ladder(problem)
    curves, bands, depths = np.empty((len(units), 2, len(ladder))), [np.zeros((1, 6))], []
    pieces = np.split(problem.segments[:, :, None], np.flatnonzero(np.diff(problem.owner)) + 1, axis=1)
    for unit, piece, curve in zip(units, pieces, curves, strict=True):
        straight = piece[CURVE] == 0
        jumped = (ladder > piece[PRICE]) | ((ladder == piece[PRICE]) & upper)
        climbed = np.clip((ladder - piece[PRICE]) / np.where(straight, 1, 2 * piece[CURVE]), 0, piece[WIDTH])
        curve[0] = unit["p_min"] + np.where(straight, jumped * piece[WIDTH], climbed).sum(axis=0)
        curve[0, -1] = unit["p_max"]
        curve[1] = _fuel(unit, piece, curve[0])
        depth, (low, high, ceiling, spare) = _bands(unit)
        bands.append(np.column_stack([low, _fuel(unit, piece, low), high, _fuel(unit, piece, high), ceiling, spare]))
        depths.append(depth)
    first_band = np.cumsum([len(rows) for rows in bands[:-1]], dtype=np.int64)
    tables = Tables(
        units, problem.start_after, problem.start_cost, problem.most, ladder, curves, np.vstack(bands), first_band,
        np.array(depths, np.int64), 0.02 * float(units["p_max"].mean()),
    )  # fmt: skip
    return tables, np.outer(problem.most - problem.least, (ladder > 0) | ((ladder == 0) & upper))


def _ladder(problem: Problem) -> tuple[Floats, Bools]:
    """The prices at which the supply curve bends or jumps, and which rungs stand for the top of a jump."""
    width, price, curve = problem.segments[[WIDTH, PRICE, CURVE]]
    end = price + 2 * curve * width
    kinks, jumps = np.union1d(price, end), np.unique(price[price == end])
    if len(kinks) + len(jumps) > _RUNGS:
        kinks, jumps = kinks[np.linspace(0, len(kinks) - 1, _RUNGS).astype(int)], kinks[-1:]
    if (problem.most > problem.least).any():
        jumps = np.union1d(jumps, [0.0])
    kinks = np.union1d(kinks, jumps)
    ladder = np.concatenate([kinks, jumps])
    order = np.argsort(ladder, kind="stable")
    return ladder[order], order >= len(kinks)


def _fuel(unit: Records, piece: Floats, power: Floats) -> Floats:
    used = np.clip(power - piece[OFFSET], 0, piece[WIDTH])
    return np.asarray(unit["base_cost"] + (used * (piece[PRICE] + piece[CURVE] * used)).sum(axis=0))


def _bands(unit: Records) -> tuple[int, Floats]:
    """Bands by whether the run began before hour 1, by the hours since it began, and by the hours until it stops.

    They hold only what the unit's own limits imply, so no feasible commitment is ever ruled out.
    """
    low, high, up, down, initial = (
        float(unit[key]) for key in ("p_min", "p_max", "ramp_up", "ramp_down", "initial_power")
    )
    if not unit["ramped"]:
        return 1, np.array([[low], [high], [high], [high - low]])
    depth = 1 + min(_DEEPEST, max(int(unit["lead"]), int(unit["lag"]), 1))
    steps = np.arange(depth - 1.0)
    floor, ceiling = np.full((2, depth, depth), low), np.full((2, depth, depth), high)
    # The last step stands for any longer time, and is left without a limit.
    ceiling[0, :-1] = (unit["first_power"] + up * steps)[:, None]
    if initial >= 0:
        ceiling[1, :-1] = (initial + up * (steps + 1))[:, None]
        floor[1, :-1] = np.maximum(low, initial - down * (steps + 1))[:, None]
    ceiling[:, :, 0] = np.minimum(ceiling[:, :, 0], unit["shutdown_limit"])
    ceiling = ceiling.clip(floor, high)
    most = np.minimum(ceiling, np.append(unit["last_power"] + down * steps, NO_LIMIT)).clip(floor)
    spare = np.minimum(ceiling - floor, up + down)
    spare[1, 0] = (ceiling - floor)[1, 0]
    return depth, np.array([floor, most, ceiling, spare]).reshape(4, -1)
