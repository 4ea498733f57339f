"""Every party against enumeration, on tiny power systems at random scales."""

from dataclasses import dataclass
from itertools import product
from math import inf, prod

import numpy as np

from support.enumeration import price_commitment
from support.random_systems import random_system
from support.scales import prove, rescaled
from ucverify.case import Case
from ucverify.checker import dearest, floor_at, verify
from ucverify.heuristics.prices import search_prices
from ucverify.models.diagnosis import plain_conflicts
from ucverify.models.formulation.groups import group_units
from ucverify.models.formulation.model import formulate
from ucverify.models.formulation.tangents import Tangents
from ucverify.models.solver.highs import solve_mip
from ucverify.models.solver.matrix import compile_model
from ucverify.reference import Prices
from ucverify.tolerances import tolerances_of

_RULES_OF_STATUS = {"min_up", "min_down", "must_run", "fixed_status"}


@dataclass(frozen=True)
class SystemDraw:
    """`optimum` is that of `original`, and None if it has no schedule. `case` is the same, rescaled."""

    original: Case
    case: Case
    money: float
    power: float
    optimum: float | None


def draw_system(seed, most_commitments=64):
    """The first system from this seed's own sequence that has few enough commitments."""
    for attempt in range(1000):
        original = random_system(1000 * seed + attempt)
        if prod(len(_plans(original, g)) for g in range(len(original.units))) <= most_commitments:
            break
    rng = np.random.default_rng([seed, 4])
    money, power = (10 ** rng.uniform(-6, 9), 10 ** rng.uniform(-4, 3)) if seed % 2 else (1.0, 1.0)
    return SystemDraw(original, rescaled(original, money, power), money, power, enumerate_system(original))


def enumerate_system(case):
    """The least cost of any commitment, or None."""
    commitments = product(*(_plans(case, g) for g in range(len(case.units))))
    costs = (price_commitment(case, np.array(on)) for on in commitments)
    return min((cost for cost in costs if cost is not None), default=None)


def system_disagreements(drawn):
    case = drawn.case
    proof = prove(case)
    if drawn.optimum is None:
        if proof.best is not None or proof.lower_bound < inf:
            yield f"no schedule exists, but the MILP gives {proof.lower_bound} to {proof.cost}"
        return
    optimum = drawn.optimum * drawn.money
    rounding = 1e-4 * drawn.money + 1e-7 * abs(optimum)
    allowed = rounding + tolerances_of(case).cent
    if proof.lower_bound > optimum + rounding or abs(proof.cost - optimum) > allowed:
        yield f"the optimum is {optimum}, but the MILP gives {proof.lower_bound} to {proof.cost}"
    if not proof.gap_reached() and proof.doubt is None:
        yield f"the MILP leaves a gap from {proof.lower_bound} to {proof.cost}"
    if conflicts := plain_conflicts(case):
        yield f"a schedule exists, but {conflicts[0]}"
    if dearest(case) < optimum - rounding:
        yield f"the optimum is {optimum}, above the dearest schedule's {dearest(case)}"
    good = search_prices(case, time_limit=0.1)
    for prices in (good, *wild_prices(case, drawn.money / drawn.power, good)):
        if (floor := floor_at(case, prices)) > optimum + rounding:
            yield f"the optimum is {optimum}, but a floor is {floor}"
    with_every_line = _bound_with_every_line(drawn.original)
    if not drawn.optimum - 0.01 * abs(drawn.optimum) - 20 <= with_every_line <= drawn.optimum + 1e-3:
        yield f"the optimum is {drawn.optimum}, but the model with every line gives {with_every_line}"


def wild_prices(case, dollar, near):
    """Of every size and sign; and some close to good ones, where a slip in the floor would show."""
    rng = np.random.default_rng(5)
    lines = [k for k, line in enumerate(case.network.lines if case.network else ()) if line.limit is not None]
    islands = len(case.network.islands) if case.network else 1
    for size in (1, 30, 1e4, 1e12):

        def series(size=size):
            return tuple(rng.normal(size=case.hours) * size * dollar)

        yield Prices(
            energy=series(),
            reserve=tuple(np.abs(series())),
            reserve_down=tuple(np.abs(series())),
            other_islands=tuple(series() for _ in range(1, islands)),
            lines={line: series() for line in lines},
            storage=tuple(series() for _ in case.storage),
        )
        yield near.times(rng.uniform(0.9, 1.1, case.hours))


def _bound_with_every_line(case):
    """Of the model that users are given. Only its few tangents keep it below the optimum."""
    groups = group_units(case, grouped=False)
    matrix, _ = compile_model(formulate(case, groups, Tangents(groups, case.hours, 1e-6)))
    return solve_mip(matrix, {"threads": 1, "mip_rel_gap": 0.0}).bound


def _plans(case, g):
    on = np.ones((len(case.units), case.hours), dtype=bool)
    nothing = np.zeros((len(case.names), case.hours))
    plans = []
    for plan in product([False, True], repeat=case.hours):
        on[g] = plan
        broken = {v.constraint for v in verify(case, on, nothing).violations if v.unit == case.units[g].name}
        if not broken & _RULES_OF_STATUS:
            plans.append(plan)
    return plans
