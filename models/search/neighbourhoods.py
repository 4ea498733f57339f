"""A large-neighbourhood search: small MILPs around the best schedule, each with other statuses left open."""

from functools import partial
from itertools import cycle

import numpy as np

from ucverify.case import Floats
from ucverify.models.search.near import Effort, search_in
from ucverify.models.solver.best_known import BestKnown, is_settled
from ucverify.models.solver.boxes import Box, within_regret
from ucverify.models.solver.milp import Milp
from ucverify.reference import Regrets

_CHOICES = (300, 400)  # group-hours that are open, in turn
_EFFORT = Effort(seconds=3.0, share_of_gap=0.05)
_MOST_IN_VAIN = 20  # neighbourhoods in a row, after which the core is left to the branching
_SHARE_OF_EXCESS = 0.5  # of the best cost over the floor; a status with more regret stays as it is
_REACH = 6  # hours from the centre at which a regret counts double
_WEIGHT_OF_PAID_REGRET = 3


def search_neighbourhoods(milp: Milp, known: BestKnown, regrets: Regrets) -> None:
    """Until the gap is reached, or nothing more is found."""
    random = np.random.default_rng(0)
    in_vain = 0
    for choices in cycle(_CHOICES):
        if is_settled(known) or known.best is None or in_vain == _MOST_IN_VAIN:
            return
        best, cost = known.best, known.cost
        running = milp.by_group(best.on)
        affordable = within_regret(milp.groups, regrets, _SHARE_OF_EXCESS * (cost - regrets.floor))
        box = _opened(affordable.including(running), running, _firmness(milp, regrets, running, random), choices)
        search_in(milp, box, known, partial(milp.offer, known=known), milp.solution_for(best), _EFFORT)
        in_vain = 0 if known.cost < cost else in_vain + 1


def _firmness(milp: Milp, regrets: Regrets, running: Floats, random: np.random.Generator) -> Floats:
    """Low where the prices hardly care, or disagree with the schedule; above all for some units, around some hour."""
    first_members = [group.members[0] for group in milp.groups]
    sizes = np.array([[group.size] for group in milp.groups])
    if_off, if_on = regrets.if_off[first_members], regrets.if_on[first_members]
    paid = np.where(running > 0, if_on, 0.0) + np.where(running < sizes, if_off, 0.0)
    group_count, hours = running.shape
    by_unit = random.lognormal(size=(group_count, 1))
    by_hour = 1 + np.abs(np.arange(hours) - random.uniform(0, hours)) / _REACH
    return np.asarray(np.maximum(if_off, if_on) * by_unit * by_hour - _WEIGHT_OF_PAID_REGRET * paid)


def _opened(widest: Box, running: Floats, firmness: Floats, choices: int) -> Box:
    """`running`, with so many of the choices of `widest` left open: the least firm."""
    candidates = np.flatnonzero(widest.least < widest.most)
    is_open = np.zeros(running.shape, dtype=bool)
    is_open.flat[candidates[np.argsort(firmness.flat[candidates])[:choices]]] = True
    return Box(np.where(is_open, widest.least, running), np.where(is_open, widest.most, running))
