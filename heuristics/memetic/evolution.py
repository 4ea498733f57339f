"""A memetic search: a few commitments grown from Lagrangian prices, then crossed or mutated, and annealed again."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from ucverify.case import Bools
from ucverify.heuristics.framework.commitment import CommitmentSearch
from ucverify.heuristics.framework.parameters import parameter
from ucverify.heuristics.memetic.guide import Guide
from ucverify.heuristics.memetic.improver import BATCH, Improver, Member

ITERATIONS = 300
_FOUNDING = 0.3  # the share of the budget that may go into filling the population


@dataclass(frozen=True)
class Parameters:
    population: int = parameter(6, least=1)
    effort: int = parameter(100, least=1, most=1_000_000)  # moves of an anneal, for each unit and hour that it covers
    heat: float = parameter(0.03, least=1e-6, most=100)  # first temperature, as a share of the cost of one unit's hour
    crossover: float = parameter(0.5, most=1)  # the chance that a child takes some hours from a second parent
    mutation: float = parameter(0.6, most=1)  # failing that, the chance that one of its units is forced to change


def search(run: CommitmentSearch, parameters: Parameters) -> None:
    guide = Guide(run)
    improver = Improver(run, guide)
    if not guide.free.any():
        run.evaluations += 1
        improver.judge(guide.plan)
        return
    batches = _Evolution(run, guide, improver, parameters).batches()
    try:
        for _ in run.iterations():
            next(batches)
    finally:
        improver.finish()


@dataclass
class _Evolution:
    run: CommitmentSearch
    guide: Guide
    improver: Improver
    parameters: Parameters

    def batches(self) -> Iterator[None]:
        """Evolve for ever, pausing after each batch of moves."""
        run, size, effort, heat = self.run, self.parameters.population, self.parameters.effort, self.parameters.heat
        members = [
            (yield from self._found(self.guide.plan, self.guide.plan, effort / 10, heat / 8))
        ]  # a first answer, quickly
        founded = 0
        while True:
            yield
            if founded < size and (founded == 0 or run.done * (1 + 1 / founded) < _FOUNDING):
                start = self.guide.answer(0.03) if founded else self.guide.plan
                members.append((yield from self._found(start, members[0].on, effort, heat)))
                founded += 1
            else:
                # A child competes with its parent alone, which keeps the members apart. The worst retire over time.
                place = run.rng.integers(min(len(members), 1 + int(len(members) * (1 - run.done))))
                members[place] = yield from self._breed(members, int(place))
            members = sorted(members, key=lambda member: member.cost)[:size]

    def _found(self, start: Bools, model: Bools, effort: float, heat: float) -> Generator[None, None, Member]:
        self.improver.adopt(model)
        self.improver.load(start)
        hours = range(self.run.case.hours)
        cost, on = yield from self.improver.improve(hours, self._moves(hours, effort), heat)
        return self.improver.judge(on) if cost < inf else Member(cost, on)

    def _breed(self, members: list[Member], place: int) -> Generator[None, None, Member]:
        """The better of a member and one child of it."""
        run, rng, improver, parent = self.run, self.run.rng, self.improver, members[place]
        estimate = improver.adopt(parent.on)
        width = int(rng.integers(3, 10))
        first = int(rng.integers(1 - width, run.case.hours))
        hours, fixed = self._around(first, first + width - 1, 1), None
        child, heat = parent.on.copy(), self.parameters.heat * 15 ** -rng.random()
        if len(members) > 1 and rng.random() < self.parameters.crossover:
            mate = members[(place + rng.integers(1, len(members))) % len(members)].on
            child[:, hours] = mate[:, hours]
            improver.load(mate)  # a unit whose spliced row breaks its rules follows the mate throughout
        elif rng.random() < self.parameters.mutation and (forced := self.guide.alternative(child, hours)):
            fixed, child[forced[0]] = forced
        else:
            heat *= 2
        improver.load(child)
        changed = np.flatnonzero((improver.commitment != parent.on).any(axis=0))
        if len(changed):
            hours = self._around(changed[0], changed[-1], 2)

        cost, on = yield from improver.improve(hours, self._moves(hours, 0.4 * self.parameters.effort), heat, fixed)
        if cost == parent.cost == inf:
            return improver.rescue(on, parent.on)
        if cost == inf or cost + 1e-10 * abs(cost) >= estimate:
            # With ramps the estimate may mislead, so now and then try a child that it speaks against.
            doubt = run.problem.ramped and (parent.cost == inf or rng.random() < 0.3)
            if not (doubt and improver.at_least(on) < parent.cost):
                return parent
        better = improver.judge(on) if run.problem.ramped or cost < improver.settled_cost else Member(cost, on)
        if better.cost == inf:
            better = improver.rescue(on, parent.on)
        return better if better.cost <= parent.cost else parent

    def _around(self, first: int, last: int, margin: int) -> range:
        return range(max(first - margin, 0), min(last + margin + 1, self.run.case.hours))

    def _moves(self, hours: range, effort: float) -> int:
        return BATCH * max(1, round(effort * len(hours) * int(self.guide.free.sum()) / BATCH))
