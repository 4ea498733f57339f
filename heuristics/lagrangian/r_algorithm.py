"""Shor's r-algorithm, to maximise the dual function.

Each step walks along the subgradient until it turns, then shrinks space along the difference of the two
subgradients. So the search learns to follow the ridges on which a plain subgradient method zigzags:

    direction = B Bᵀ g / |Bᵀ g|
    r = Bᵀ (g' - g) / |Bᵀ (g' - g)|
    B = B - (1 - 1 / dilation) B r rᵀ
"""

from collections.abc import Callable
from math import ceil

import numpy as np

from ucverify.case import Floats
from ucverify.heuristics.lagrangian.dual import Dual, DualValue
from ucverify.heuristics.lagrangian.unit_dp import RESERVE

_DILATION = 3.0  # how much space shrinks across each kink that the search meets
_BLOCK_HOURS = 48  # share one matrix B, so that time and memory stay linear in the horizon
_MOST_STEPS = 4000
_PATIENCE = 100  # steps over which the floor must still rise
_RUNAWAY = 1e7  # times the price level: only an infeasible case climbs so far
_TINY = 1e-300  # keeps a length of 0 out of a division

_FIRST_STRIDE = 0.1  # as a share of the price level
_MOST_STRIDES = 99  # in one step
_STRIDES_TO_LENGTHEN = 3  # after each so many in one step, the stride grows
_LENGTHEN = 1.2
_SHORTEN = 0.95  # if the first stride already passed the top


def maximise(dual: Dual, precision: float, expired: Callable[[], bool]) -> Floats:
    """Find prices with a high floor.

    Args:
        dual: The function to maximise.
        precision: The search ends once the floor rises by less than this share of itself in a long while.
        expired: Says whether time is up.

    Returns:
        The best prices met. They are finite.
    """
    return _Ascent(dual, expired).run(precision)


class _Ascent:
    """Points and subgradients are stacks of column vectors, one for each block of hours."""

    def __init__(self, dual: Dual, expired: Callable[[], bool]) -> None:
        self._dual = dual
        self._expired = expired
        self._kinds, self._hours = dual.merit_prices.shape
        self._blocks = ceil(self._hours / _BLOCK_HOURS)
        self._block_hours = ceil(self._hours / self._blocks)

        self._point = self._in_blocks(dual.merit_prices)
        self._stride = _FIRST_STRIDE * dual.price_level
        self._metric = np.tile(np.eye(self._kinds * self._block_hours), (self._blocks, 1, 1))  # B
        self._best_prices = dual.merit_prices
        self._best_floor = -np.inf

    def run(self, precision: float) -> Floats:
        here = self._evaluate()
        floors = [here.floor]
        for _ in range(_MOST_STEPS):
            direction = self._metric @ (self._metric.mT @ here.subgradient)
            length = np.sqrt(max((direction * here.subgradient).sum(), 0.0))
            if length == 0:
                break
            there = self._walk(direction / length)
            if there is None:
                break
            self._shrink_space(there.subgradient - here.subgradient)
            here = there
            floors.append(here.floor)
            if len(floors) > _PATIENCE:
                rise = self._best_floor - np.median(floors[-_PATIENCE:])
                if rise <= precision * abs(self._best_floor):
                    break
        return self._best_prices

    def _walk(self, direction: Floats) -> DualValue | None:
        """Stride on until the floor stops rising. Returns the value there, or None if the search must end."""
        for strides in range(1, _MOST_STRIDES + 1):
            self._point += self._stride * direction
            if self._expired() or not np.abs(self._point).max() < _RUNAWAY * self._dual.price_level:
                return None
            value = self._evaluate()
            if (direction * value.subgradient).sum() <= 0:
                break
            if strides % _STRIDES_TO_LENGTHEN == 0:
                self._stride *= _LENGTHEN
        if strides == 1:
            self._stride *= _SHORTEN
        return value

    def _shrink_space(self, turn: Floats) -> None:
        across = self._metric.mT @ turn
        across /= np.sqrt((across**2).sum(axis=1, keepdims=True)) + _TINY
        self._metric -= (1 - 1 / _DILATION) * (self._metric @ across) * across.mT

    def _evaluate(self) -> DualValue:
        """The value at the current point, whose prices are kept if they are the best so far."""
        prices = self._point.reshape(-1, self._kinds)[: self._hours].T.copy()
        # The price of either reserve is the size of its coordinate, so it is never negative.
        sign = np.where(prices[RESERVE:] < 0, -1.0, 1.0)
        prices[RESERVE:] *= sign
        floor, subgradient = self._dual(prices)
        subgradient[RESERVE:] *= sign
        if floor > self._best_floor:
            self._best_prices = prices
            self._best_floor = floor
        return DualValue(floor, self._in_blocks(subgradient))

    def _in_blocks(self, table: Floats) -> Floats:
        padded = np.zeros((self._blocks * self._block_hours, self._kinds))
        padded[: self._hours] = table.T
        return padded.reshape(self._blocks, -1, 1)
