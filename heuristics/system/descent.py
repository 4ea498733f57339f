"""A local search on the whole system, in which each step costs one exact dispatch.

A dispatch's prices say what each unit earns in each step. So they give a plane, a *cut*, that lies about under the
cost of all other commitments. The next commitment to try is that, among those nearby, whose highest cut is lowest.
"""

from collections import deque
from collections.abc import Callable
from math import inf
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ucverify.case import Bools, Case, Floats
from ucverify.heuristics.kernel.arrays import commitment_key
from ucverify.heuristics.system.outline import Outline
from ucverify.heuristics.system.rules import Assessment, Rows

if TYPE_CHECKING:
    from ucverify.dispatch import PricedDispatch

Judge = Callable[[Bools], tuple[float, "PricedDispatch"]]
"""Dispatches a commitment and offers it as the answer. Returns the checked cost, infinite if it is infeasible."""

_PATIENCE = 25  # steps without a gain
_CUTS = 40  # the latest are kept
_CHAINS = 12  # of moves, for each step
_SHORTEST_CHAIN = 3
_LONGEST_CHAIN = 24
_RANDOM_OPENINGS = 0.3  # the share of chains that begin with any move, and not with one of the most promising
_PROMISING = 40  # moves


class Attempt(NamedTuple):
    """A commitment that was dispatched."""

    on: Bools
    power: Floats
    cost: float  # infinite if it is infeasible
    merit: float  # the cost; or, if it is infeasible, a floor plus the penalty for what it misses

    def beats(self, other: "Attempt") -> bool:
        return (self.cost, self.merit) < (other.cost, other.merit)


class _Cut(NamedTuple):
    constant: float
    slopes: Floats  # units by the columns of `_traits`


class Descent:
    """Keeps the best commitment that it has tried, and searches around that.

    Attributes:
        best: None until one was tried.
        idle_steps: Since `best` last changed.
    """

    def __init__(self, outline: Outline, judge: Judge, rng: np.random.Generator) -> None:
        self._outline = outline
        self._fleet = outline.dual.fleet
        self._judge = judge
        self._rng = rng
        self._tried: dict[bytes, float] = {}
        self._cuts: deque[_Cut] = deque(maxlen=_CUTS)
        self._own_cut: _Cut | None = None
        self._chain_length = _SHORTEST_CHAIN
        self.best: Attempt | None = None
        self.idle_steps = 0

    def cost_of(self, on: Bools) -> float:
        """The checked cost, infinite if it is infeasible. A commitment is dispatched only once."""
        if commitment_key(on) not in self._tried:
            self.record(on, *self._judge(on))
        return self._tried[commitment_key(on)]

    def record(self, on: Bools, cost: float, dispatch: "PricedDispatch") -> None:
        """Learn from a commitment's dispatch and its checked cost."""
        self._tried[commitment_key(on)] = cost
        rows = Rows.of(on)
        assessment = self._outline.rules.assess(rows)
        merit = cost if cost < inf else self._outline.floor + dispatch.miss
        slopes = self._slopes(dispatch.prices)
        at_own = assessment.switching_cost.sum() + np.vdot(slopes, self._traits(rows, assessment))
        cut = _Cut(float(merit - at_own), slopes)
        if cost == inf and assessment.breaches.any():
            merit = inf  # no dispatch is to blame
        else:
            self._cuts.append(cut)
        attempt = Attempt(on.copy(), dispatch.power, cost, merit)
        if self.best is None or attempt.beats(self.best):
            self.best = attempt
            self._own_cut = cut
            self.idle_steps = 0

    def step(self) -> None:
        """Try one commitment near the best, if a new one is found."""
        before = self.best
        self.idle_steps += 1
        proposal = self._propose()
        if proposal is not None:
            self.cost_of(proposal)
        length = self._chain_length // 2 if self.best is before else self._chain_length * 2
        self._chain_length = min(max(length, _SHORTEST_CHAIN), _LONGEST_CHAIN)

    def _propose(self) -> Bools | None:
        assert self.best is not None and self._own_cut is not None
        rules = self._outline.rules
        on = self.best.on
        if self.best.merit == inf:
            return self._outline.moves.mended(on)
        if rules.status.all():
            return None
        cuts = [self._own_cut, *self._cuts]
        slopes = np.stack([cut.slopes for cut in cuts], axis=-1)
        now = rules.assess(Rows.of(on))
        traits_now = self._traits(Rows.of(on), now)
        of_units = np.einsum("ut,utk->uk", traits_now, slopes) + now.switching_cost[:, None]
        heights = np.minimum([cut.constant for cut in cuts] + of_units.sum(axis=0), self.best.merit)

        moves = self._outline.moves.draw(on, self._odds(on))
        then = rules.assess(moves)
        legal = then.breaches == 0
        if not legal.any():
            return None
        traits = self._traits(moves, then)[legal]
        moves = moves.chosen(legal)
        units, firsts = np.unique(moves.unit, return_index=True)
        by_unit = [own @ slopes[unit] for unit, own in zip(units, np.split(traits, firsts[1:]), strict=True)]
        rises = np.vstack(by_unit) + then.switching_cost[legal, None] - of_units[moves.unit]
        return self._best_chain(on, moves, heights, rises)

    def _best_chain(self, on: Bools, moves: Rows, heights: Floats, rises: Floats) -> Bools | None:
        """Each chain opens with some move, and then adds the best ones of other units.

        Args:
            on: The commitment to change.
            moves: Legal rows.
            heights: Of each cut at `on`. The first is its own.
            rises: Moves by cuts: how much each adds.
        """
        rng = self._rng
        promising = np.argsort(rises[:, 0], kind="stable")[:_PROMISING]
        at_random = rng.random(_CHAINS) < _RANDOM_OPENINGS
        picks = np.where(at_random, rng.integers(len(rises), size=_CHAINS), rng.choice(promising, _CHAINS))
        picks[0] = (heights + rises).max(axis=1).argmin()

        commitments = np.tile(on, (_CHAINS, 1, 1))
        heights = np.tile(heights, (_CHAINS, 1))
        is_taken = np.zeros((_CHAINS, len(rises)), bool)
        by_cut = np.ascontiguousarray(rises.T)
        best, lowest = None, inf
        for _ in range(min(self._chain_length, len(np.unique(moves.unit)))):
            commitments[np.arange(_CHAINS), moves.unit[picks]] = moves.on[picks]
            heights += rises[picks]
            is_taken |= moves.unit == moves.unit[picks, None]
            for commitment, height in zip(commitments, heights.max(axis=1), strict=True):
                if height < lowest and commitment_key(commitment) not in self._tried:
                    best, lowest = commitment.copy(), height
            picks = np.where(is_taken, inf, (heights[:, :, None] + by_cut).max(axis=1)).argmin(axis=1)
        return best

    def _odds(self, on: Bools) -> Floats:
        """For a move to aim at each step: a third for any, a third by what it would gain, a third beside switches."""
        assert self._own_cut is not None
        at_least, for_range, _ = np.hsplit(self._own_cut.slopes, 3)
        gain = np.where(on, 1, -1) * (at_least + for_range)
        switches = np.diff(on, axis=1, prepend=on[:, :1], append=on[:, -1:])
        is_free = self._outline.rules.status == 0
        kinds = [is_free, is_free * np.sqrt(gain.clip(0.0)), is_free & (switches[:, :-1] | switches[:, 1:])]
        return np.asarray(sum(kind / kind.sum() for kind in kinds if kind.any()))

    def _traits(self, rows: Rows, assessment: Assessment) -> Floats:
        """For each step: whether it is on, what share of its range it can rise to, and what share it must."""
        least = self._fleet.least[rows.unit]
        span = self._fleet.most[rows.unit] - least
        shares = [
            np.divide(mw - least, span, out=np.zeros_like(span), where=rows.on & (span > 0)).clip(0.0, 1.0)
            for mw in (assessment.highest, assessment.lowest)
        ]
        return np.hstack([rows.on, *shares])

    def _slopes(self, prices: Floats) -> Floats:
        """What each of the traits costs, less what it earns."""
        at_least, at_best, at_most = self._fleet.net_costs_on(prices)
        return np.hstack([at_least, at_best - at_least, at_most - at_best])


def descend(case: Case, judge: Judge, most_steps: int) -> None:
    """A whole search, from the case's outline. It ends sooner if it has long been without a gain."""
    rng = np.random.default_rng(0)
    outline = Outline(case, rng, expired=lambda: False)
    descent = Descent(outline, judge, rng)
    descent.cost_of(outline.on)
    for _ in range(most_steps):
        if descent.idle_steps >= _PATIENCE:
            return
        descent.step()
