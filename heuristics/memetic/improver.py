"""The memetic search's local improvement: anneal a commitment within the budget, and have the best ones judged."""

from collections.abc import Generator
from hashlib import sha256
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.commitment import CommitmentSearch
from ucverify.heuristics.kernel.problem import NO_LIMIT
from ucverify.heuristics.kernel.random_numbers import new_keys
from ucverify.heuristics.memetic.anneal import anneal
from ucverify.heuristics.memetic.guide import Guide
from ucverify.heuristics.memetic.state import AT_HAND, FUEL, NOW, SHORT, STRAIN, load, new_ledger
from ucverify.heuristics.memetic.tables import CEILING, build_tables

BATCH = 20_000
"""Moves in one iteration."""
_COOLING = 40  # an anneal's first temperature over its last
_CLIMB = 5  # rounds of a rescue
_MARKUP = 0.05  # a shortage costs at least the reserve price and this share of the usual energy price


class Member(NamedTuple):
    cost: float  # in the units of the normalised case; infinite if infeasible
    on: Bools


class Improver:
    """Holds one commitment at a time. What ramps between two running hours add to its cost is only estimated."""

    def __init__(self, run: CommitmentSearch, guide: Guide) -> None:
        self._run, self._guide = run, guide
        self._tables, renewables = build_tables(run.problem)
        self._ledger = new_ledger(run.problem, self._tables, renewables)
        self._least_weight = guide.prices[1] + _MARKUP * guide.usual_price
        self._strain_price = guide.usual_price
        self._key = new_keys(run.rng, 1)
        self._pace = 1e6  # moves a second
        self._misled = False  # whether a commitment that looked feasible was not
        self._judged: dict[bytes, float] = {}
        self._unfinished: Bools | None = None
        self.load(guide.plan)
        self._unit_hour = abs(self._cost()) / max(int(guide.plan.sum()), 1) or 1.0

    @property
    def commitment(self) -> Bools:
        return self._ledger.band > 0

    @property
    def settled_cost(self) -> float:
        """That of the run's best schedule, in the units of the normalised case."""
        return self._run.settled_cost / self._run.evaluator.scale.money

    def load(self, on: Bools) -> float:
        """Take up a commitment, but for rows that break their unit's rules. Returns its cost; infinity if short."""
        load(self._tables, self._ledger, on)
        return inf if self._ledger.hourly[NOW, :, SHORT].any() else self._cost()

    def adopt(self, on: Bools) -> float:
        """`load`, and count as at hand from now on what is within a ramp of the output at this commitment's prices."""
        cost, ledger, problem = self.load(on), self._ledger, self._run.problem
        if not problem.ramped:
            return cost
        output = self._tables.curves[:, 0, ledger.rung[NOW]]
        ledger.reach[:, 0], ledger.reach[:, 1:] = NO_LIMIT, output[:, :-1] + problem.units["ramp_up"][:, None]
        if self._misled and self._run.rng.random() < 0.5:  # perhaps by a fall in demand, so look ahead as well
            ahead = output[:, 1:] + problem.units["ramp_down"][:, None]
            ledger.reach[:, :-1] = np.minimum(ledger.reach[:, :-1], ahead)
        at_hand = np.minimum(self._tables.bands[ledger.band, CEILING], ledger.reach).sum(axis=0)
        ledger.hourly[NOW, :, AT_HAND] = at_hand - problem.least - problem.reserve
        # The price is a rough mean over the hours, so scatter it and let the exact dispatch choose among the results.
        ledger.strain_price[:] = self._strain_price * self._run.rng.lognormal(0, 0.5, len(at_hand))
        return self.load(on)

    def at_least(self, on: Bools) -> float:
        """A cost that no dispatch of the commitment can beat, but for the ladder's interpolation."""
        return self.load(on) - float(self._ledger.hourly[NOW, :, STRAIN].sum())

    def improve(self, hours: range, moves: int, heat: float, fixed: int | None = None) -> Generator[None, None, Member]:
        """Anneal the loaded commitment in these hours, pausing between batches; cool faster if the budget is short.

        Returns the best commitment met that is short in no hour, or else the last one.
        """
        run, ledger, least = self._run, self._ledger, self._least_weight
        best, cost = self.commitment, inf
        picks = self._guide.picks(best, hours, fixed)
        ledger.weight[:] = 20 * least  # no move is aimed at the other hours, so none may spoil them
        ledger.weight[hours] = 1.5 * least[hours]
        heat, cold = heat * self._unit_hour, heat * self._unit_hour / _COOLING
        while True:
            moves = max(1, int(min(moves, self._moves_left())))
            batch, began = ceil(moves / ceil(moves / BATCH)), run.seconds  # even, so that the last is no stub
            cooler = heat * (cold / heat) ** (batch / moves)
            lenient = batch if moves > batch else batch // 2
            cost = anneal(
                self._tables, ledger, hours.start, picks, least, batch, heat, cooler, self._key, best, cost, lenient
            )
            run.evaluations += batch
            if batch > BATCH / 2:
                self._pace += 0.2 * (batch / max(run.seconds - began, 1e-6) - self._pace)
            moves, heat = moves - batch, cooler
            self._unfinished = best if moves and cost < inf else None
            if not moves:
                return Member(cost, best if cost < inf else self.commitment)
            yield

    def judge(self, on: Bools) -> Member:
        """Offer a commitment as the answer, and learn from its exact cost what capacity that is not at hand costs."""
        name = sha256(np.packbits(on).tobytes()).digest()
        if name not in self._judged:
            self._judged[name] = cost = self._run.settle(on)[0] / self._run.evaluator.scale.money
            if self._run.problem.ramped:
                self._misled |= cost == inf
                self.adopt(on)
                hourly, old = self._ledger.hourly[NOW], self._strain_price
                lacking = -hourly[:, AT_HAND].clip(max=0).sum()
                if lacking > self._tables.toll or cost == inf:
                    seen = (cost - self._cost() + hourly[:, STRAIN].sum()) / max(lacking, 1e-9)
                    new = np.sqrt(old * np.clip(seen, old / 4, old * 16))
                    self._strain_price = (
                        float(np.clip(new / self._guide.usual_price, 0.01, 1000)) * self._guide.usual_price
                    )
        return Member(self._judged[name], on)

    def rescue(self, *starts: Bools) -> Member:
        """A short climb through the shared repair, which dispatches hour by hour and sees what the tables miss."""
        run, (units, hours) = self._run, self.commitment.shape
        count = int(np.clip(BATCH // run.size, len(starts), 100))
        brood, lowest, best = np.resize(starts, (count, units, hours)), inf, starts[0]
        for _ in range(_CLIMB):
            flipped = run.rng.integers(units, size=(2, count))
            first = run.rng.integers(-2, hours, (count, 1))
            span = (first <= np.arange(hours)) & (np.arange(hours) < first + run.rng.geometric(0.3, (count, 1)))
            for unit in flipped:
                brood[np.arange(count), unit] ^= span & (run.rng.random((count, 1)) < 0.7)
            costs = run.evaluate(brood.reshape(count, -1))
            if costs.min() <= lowest:
                lowest, best = costs.min(), brood[costs.argmin()].copy()
            brood[:] = best
        return self.judge(best)

    def finish(self) -> None:
        """Save what can be saved when the run ends in the middle of an anneal, or before the first."""
        run = self._run
        if self._unfinished is not None and (run.settled_cost == inf or not run.problem.ramped):
            self.judge(self._unfinished)
        if run.settled_cost == inf:
            self.judge(run.evaluator.repair(self.commitment).commitment[0])

    def _moves_left(self) -> float:
        run, stop = self._run, self._run.stop
        return min(
            inf if stop.iterations is None else (stop.iterations - run.iteration) * BATCH,
            inf if stop.evaluations is None else stop.evaluations - run.evaluations,
            0.9 * run.seconds_left * self._pace,
        )

    def _cost(self) -> float:
        switching = self._ledger.switching[: len(self._tables.units)]
        return float(self._ledger.hourly[NOW][:, [FUEL, STRAIN]].sum() + switching.sum())
