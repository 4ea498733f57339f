"""Hourly prices that make the Lagrangian floor high, found without a solver by Shor's r-algorithm."""

import time
from collections.abc import Callable

import numpy as np

from ucverify.case import Case, Floats
from ucverify.heuristics.unit_dp import fleet_of, respond

__all__ = ["find_prices"]

_DILATION = 3.0  # how much space shrinks across each kink that the search meets
_BLOCK = 48  # hours that share one metric, so that time and memory stay linear in the horizon
_STEPS = 4000
_PATIENCE = 100  # steps over which the floor must still rise
_PRECISION = 1e-7


class Relaxation:
    """The floor as a function of the prices: energy in row 0, reserve in row 1. Identical units are solved once."""

    def __init__(self, case: Case) -> None:
        kinds: dict[object, int] = {}
        keys = [
            (u.p_min, u.p_max, u.fuel, u.min_up, u.min_down, u.initial_hours, u.starts, u.stop_cost, u.must_run)
            for u in case.units
        ]
        self.kind = np.array([kinds.setdefault(key, len(kinds)) for key in keys])
        _, first, count = np.unique(self.kind, return_index=True, return_counts=True)
        self.fleet = fleet_of([case.units[i] for i in first])
        self.count = count.astype(float)
        self.need = np.array([case.demand, case.required_reserve])
        self.free_low, self.free_high = (limit.sum(axis=0) for limit in case.renewable_limits)

    def __call__(self, prices: Floats) -> tuple[float, Floats]:
        """The floor, and its subgradient: what the units' own choices leave unserved."""
        value, on, power = respond(self.fleet, prices)
        free = np.where(prices[0] > 0, self.free_high, self.free_low)
        output = np.einsum("i,it->t", self.count, power)
        capacity = np.einsum("i,it->t", self.count * self.fleet.p_max, on)
        floor = (self.count * value).sum() + (prices * self.need).sum() - (prices[0] * free).sum()
        return float(floor), self.need - np.array([output + free, capacity - output])

    def merit_prices(self) -> tuple[Floats, float]:
        """The full-load cost of the last unit that each hour needs; and the dearest such cost, as a scale."""
        fleet = self.fleet
        owner = np.repeat(np.arange(len(self.count)), np.diff(fleet.first_segment))
        above = np.bincount(owner, fleet.segments[:, 0] * fleet.segments[:, 1:].mean(axis=1), len(self.count))
        full = np.divide(fleet.least_fuel + above, fleet.p_max, out=np.zeros(len(above)), where=fleet.p_max > 0)
        order = np.argsort(full)
        last = np.searchsorted(np.cumsum((self.count * fleet.p_max)[order]), self.need.sum(axis=0) - self.free_high)
        energy = full[order][np.minimum(last, len(order) - 1)]
        return np.array([energy, np.zeros_like(energy)]), float(np.abs(energy).max()) or 1.0


def find_prices(case: Case, time_limit: float | None = None) -> tuple[Floats, Floats]:
    """Energy and reserve prices, $/MWh for each hour. Finite for any case; without a time limit, always the same."""
    deadline = time.monotonic() + (np.inf if time_limit is None else time_limit)
    energy, reserve = ascend(Relaxation(case), _PRECISION, lambda: time.monotonic() >= deadline)
    return energy, reserve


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
