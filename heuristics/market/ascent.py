"""The climb to the best prices: quasi-Newton steps on a smooth dual function, which is sharpened round by round."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools, Floats
from ucverify.heuristics.market.dual import Dual, Value
from ucverify.reference import Prices

# The blur, as a share of the price level.
_FIRST_BLUR = 1.0
_LEAST_FLOOR = 1e-3  # of the turnover: down to this, a smaller floor needs a finer last blur
_SHARPEN = 0.35
_MOST_ROUNDS = 60
_RUNAWAY = 1e9  # times the price level: only an infeasible case climbs so far

_STEPS_A_ROUND = 30
_STEPS_A_CURVATURE = 4
_MEMORY = 20  # steps
_MOST_TRIALS = 25  # of a stride
_LEVEL_ENOUGH = 0.7  # of the slope at the beginning of a stride
_LENGTHEN = 4.0
_CUT_BACK = (0.1, 0.5)  # the least and the most share of a stride that went too far
_LEAST_BEND = 1e-6  # by which the slope must fall over a step for it to be remembered


class Precision(NamedTuple):
    """When a search ends, and when each of its rounds does.

    Attributes:
        blur: That of its last rounds.
        gain: It ends once one of those gains less than this share of the floor.
        promise: A round ends once a step promises less than this share of the turnover times the blur squared.
    """

    blur: float
    gain: float
    promise: float = 3e-4


FINE = Precision(blur=1e-3, gain=1e-5)


class _Step(NamedTuple):
    move: Floats  # of the prices
    fall: Floats  # of the gradient
    product: float


class Ascent:
    """One search.

    Attributes:
        prices: Where it is now.
        best: The best prices so far, as they are stored.
        floor: Theirs.
    """

    def __init__(self, dual: Dual, expired: Callable[[], bool]) -> None:
        self._dual = dual
        self._expired = expired
        self.prices = dual.first_prices()
        self.best: Prices = dual.as_stored(self.prices)
        self.floor = -np.inf

    def rounds(self, precision: Precision = FINE) -> Iterator[None]:
        """Climb, and pause after each round."""
        dual = self._dual
        blur = _FIRST_BLUR
        dual.anchor(blur)
        dual.smooth(self.prices)
        self._keep_if_best()
        for _ in range(_MOST_ROUNDS):
            before = self.floor
            arrived = self.climb(blur, precision.promise)
            self._keep_if_best()
            yield
            if self._must_end():
                return
            if self.price_overloaded_lines():
                continue
            if blur > precision.blur * np.clip(abs(self.floor) / dual.turnover, _LEAST_FLOOR, 1.0):
                blur *= _SHARPEN if arrived else _SHARPEN**0.5
            elif self.floor - before <= precision.gain * abs(self.floor):
                return

    def price_overloaded_lines(self) -> bool:
        """Says if there were any."""
        new_lines = self._dual.price_overloaded_lines()
        self.prices = np.pad(self.prices, ((0, new_lines), (0, 0)))
        return new_lines > 0

    def _must_end(self) -> bool:
        highest = _RUNAWAY * self._dual.price_level * self._dual.case.weights.max()
        return self._expired() or not np.abs(self.prices).max() < highest

    def _keep_if_best(self) -> None:
        prices = self._dual.within_caps(self.prices)
        floor = self._dual.floor(prices)
        if floor > self.floor:
            self.floor = floor
            self.best = self._dual.as_stored(prices)

    def climb(self, blur: float, promise: float, most_steps: int = _STEPS_A_ROUND) -> bool:
        """One round. Returns whether it came near the top."""
        self._dual.anchor(blur)
        tolerance = promise * blur**2 * self._dual.turnover
        here = self._dual.smooth(self.prices)
        steps: deque[_Step] = deque(maxlen=_MEMORY)
        for count in range(most_steps):
            if count % _STEPS_A_CURVATURE == 0:
                guess = self._dual.newton_guess()
            is_free = ~self._at_zero() | (here.gradient > 0)
            direction = _direction(here.gradient * is_free, guess, steps, is_free)
            direction[self._at_zero() & (direction < 0)] = 0.0
            slope = float(np.vdot(direction, here.gradient))
            if slope <= (tolerance if count else 0.0):
                return True
            if self._must_end():
                break
            length, there = self._stride(direction, here, slope)
            moved = self._moved(length * direction)
            move = moved - self.prices
            fall = here.gradient - there.gradient
            self.prices = moved
            here = there
            if (product := float(np.vdot(move, fall))) > _LEAST_BEND * length * slope:
                steps.append(_Step(move, fall, product))
        return False

    def _at_zero(self) -> Bools:
        """The prices of ramps that can fall no further."""
        at_zero: Bools = self.prices == 0
        at_zero[self._dual.ramp_rows :] = False
        return at_zero

    def _moved(self, move: Floats) -> Floats:
        prices = self.prices + move
        of_ramps = prices[: self._dual.ramp_rows]
        np.maximum(of_ramps, 0.0, out=of_ramps)
        return prices

    def _stride(self, direction: Floats, here: Value, slope: float) -> tuple[float, Value]:
        """Find a length at which the function is higher, and its slope has levelled off."""
        short, slope_short = 0.0, slope
        long, slope_long = np.inf, 0.0
        length = 1.0
        for trial in range(1, _MOST_TRIALS + 1):
            there = self._dual.smooth(moved := self._moved(length * direction))
            slope_there = float(np.vdot(direction * (moved != 0), there.gradient))
            is_higher = there.height > here.height - 1e-13 * abs(here.height)
            if (is_higher and slope_there <= _LEVEL_ENOUGH * slope) or trial == _MOST_TRIALS or self._expired():
                break
            if is_higher:
                short, slope_short = length, slope_there
            else:
                long, slope_long = length, slope_there
            if long == np.inf:
                length *= _LENGTHEN
            else:
                share = slope_short / (slope_short - slope_long)
                length = short + (long - short) * float(np.clip(share, *_CUT_BACK))
        return length, there


def _direction(gradient: Floats, guess: Callable[[Floats], Floats], steps: deque[_Step], is_free: Bools) -> Floats:
    """L-BFGS: the guess, corrected by what the latest steps have shown."""
    rest = gradient.copy()
    shares = []
    for step in reversed(steps):
        shares.append(np.vdot(step.move, rest) / step.product)
        rest -= shares[-1] * step.fall
    direction = guess(rest * is_free)
    if steps:
        direction *= steps[-1].product / np.vdot(steps[-1].fall, guess(steps[-1].fall * is_free))
    for step, share in zip(steps, reversed(shares), strict=True):
        direction += (share - np.vdot(step.fall, direction) / step.product) * step.move
    return direction * is_free
