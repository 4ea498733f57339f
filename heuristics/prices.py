"""Hourly prices that make the Lagrangian floor high, found without a solver by Shor's r-algorithm."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ucverify.case import Case, Floats, Unit
from ucverify.heuristics.kernel.problem import CURVE, PRICE, WIDTH, Problem, compile_problem
from ucverify.heuristics.lagrangian.unit_dp import respond
from ucverify.scale import normalised, scale_of

__all__ = ["find_prices"]

_DILATION = 3.0  # how much space shrinks across each kink that the search meets
_BLOCK = 48  # hours that share one metric, so that time and memory stay linear in the horizon
_STEPS = 4000
_PATIENCE = 100  # steps over which the floor must still rise
_PRECISION = 1e-7


class Relaxation:
    """The floor as a function of the prices: energy in row 0, reserve in row 1. Unit i stands for `count[i]` alike."""

    def __init__(self, problem: Problem, count: Floats) -> None:
        self.problem, self.count = problem, count
        self.capacity = count * problem.units["p_max"]

    def __call__(self, prices: Floats) -> tuple[float, Floats]:
        """The floor, and its subgradient: what the units' own choices leave unserved."""
        problem = self.problem
        value, on, power = respond(problem, prices)
        need = np.array([np.where(prices[0] > 0, problem.least, problem.most), problem.reserve])
        output, capacity = np.einsum("i,it->t", self.count, power), np.einsum("i,it->t", self.capacity, on)
        floor = (self.count * value).sum() + (prices * need).sum()
        return float(floor), need - np.array([output, capacity - output])

    def merit_prices(self) -> tuple[Floats, float]:
        """The full-load cost of the last unit that each hour needs; and the dearest such cost, as a scale."""
        problem = self.problem
        width, price, curve = problem.segments[[WIDTH, PRICE, CURVE]]
        full = problem.units["base_cost"] + np.bincount(problem.owner, width * (price + curve * width))
        full = np.divide(full, problem.units["p_max"], out=np.zeros(len(full)), where=self.capacity > 0)
        last = np.searchsorted(np.cumsum(self.capacity[problem.order]), problem.least + problem.reserve)
        energy = full[problem.order[np.minimum(last, len(full) - 1)]]
        return np.array([energy, np.zeros_like(energy)]), float(np.abs(energy).max()) or 1.0


def find_prices(case: Case, time_limit: float | None = None) -> tuple[Floats, Floats]:
    """Energy and reserve prices, $/MWh for each hour. Finite for any case; without a time limit, always the same."""
    deadline = time.monotonic() + (np.inf if time_limit is None else time_limit)
    energy, reserve = ascend(relax(normalised(case)), _PRECISION, lambda: time.monotonic() >= deadline)
    price_unit = scale_of(case).money / scale_of(case).power
    return energy * price_unit, reserve * price_unit


def relax(case: Case) -> Relaxation:
    """The case without its ramps, start-up and shut-down limits, and with identical units merged."""
    kinds = Counter(map(_relaxed, case.units))
    units = tuple(replace(unit, name=name) for unit, name in zip(kinds, case.names, strict=False))
    return Relaxation(compile_problem(replace(case, units=units)), np.array(list(kinds.values()), dtype=float))


def _relaxed(unit: Unit) -> Unit:
    limits: dict[str, Any] = dict.fromkeys(("initial_power", "ramp_up", "ramp_down", "startup_limit", "shutdown_limit"))
    # A must-run unit that cannot start leaves no schedule, and then any prices will do.
    can_run = not -unit.min_down < unit.initial_hours < 0
    return replace(unit, name="unit", must_run=unit.must_run and can_run, **limits)


def ascend(relaxation: Relaxation, precision: float, expired: Callable[[], bool]) -> Floats:
    """Climb until the floor rises by less than the share `precision` in a long while, or time is up.

    Each step walks along the subgradient until it turns, then shrinks space along the difference of the two
    subgradients. So the search learns to follow the ridges on which a plain subgradient method zigzags.
    """
    best, scale = relaxation.merit_prices()
    hours = best.shape[1]
    blocks = -(-hours // _BLOCK)
    width = -(-hours // blocks)

    def folded(table: Floats) -> Floats:
        padded = np.zeros((blocks * width, 2))
        padded[:hours] = table.T
        return padded.reshape(blocks, 2 * width, 1)

    def probe(point: Floats) -> tuple[Floats, float, Floats]:
        # The reserve price is the size of its coordinate, so it is never negative.
        prices = point.reshape(-1, 2)[:hours].T.copy()
        sign = np.where(prices[1] < 0, -1.0, 1.0)
        prices[1] *= sign
        floor, slope = relaxation(prices)
        slope[1] *= sign
        return prices, floor, folded(slope)

    point, stride = folded(best), 0.1 * scale
    metric = np.tile(np.eye(2 * width), (blocks, 1, 1))
    _, highest, slope = probe(point)
    record = [highest]
    for _ in range(_STEPS):
        direction = metric @ (metric.mT @ slope)
        length = np.sqrt(max((direction * slope).sum(), 0.0))
        if length == 0:
            break
        direction /= length
        for walked in range(1, 100):
            point += stride * direction
            if expired() or not np.abs(point).max() < 1e7 * scale:  # only an infeasible case climbs for ever
                return best
            prices, floor, turned = probe(point)
            if floor > highest:
                best, highest = prices, floor
            if (direction * turned).sum() <= 0:
                break
            if walked % 3 == 0:
                stride *= 1.2
        if walked == 1:
            stride *= 0.95
        across = metric.mT @ (turned - slope)
        across /= np.sqrt((across**2).sum(axis=1, keepdims=True)) + 1e-300
        metric -= (1 - 1 / _DILATION) * (metric @ across) * across.mT
        slope = turned
        record.append(floor)
        recent = record[-_PATIENCE:]
        if len(record) > _PATIENCE and highest - np.median(recent) <= precision * abs(highest):
            break
    return best
