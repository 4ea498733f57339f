"""Seeded tiny cases that exercise the whole model."""

from dataclasses import replace

import numpy as np

from ucverify.case import Case, ExponentialStart, Piecewise, Quadratic, Renewable, Start, Unit


def random_case(seed, *, ramps=False, units=None, hours=None):
    """With the default sizes, small enough to enumerate. Some have no schedule."""
    rng = np.random.default_rng(seed)
    count = units or int(rng.integers(2, 5))
    hours = hours or int(rng.integers(1, {2: 8, 3: 6, 4: 4}.get(count, 4)))
    fleet = []
    for g in range(count):
        twin = fleet and rng.random() < 0.45
        fleet.append(replace(fleet[-1], name=f"U{g}") if twin else _unit(rng, f"U{g}", ramps))
    capacity = sum(unit.p_max for unit in fleet)
    demand = np.round(capacity * rng.uniform(0.1, 0.6 if ramps else 0.8, hours) * (rng.random(hours) > 0.06))
    extras = [{}, {"reserve_fraction": 0.1}, {"reserve": tuple(np.round(rng.uniform(0, 0.15, hours) * capacity))}]
    renewables = ()
    if rng.random() < (0.5 if ramps else 0.25):
        most = np.round(rng.uniform(0, 0.4, hours) * capacity)
        renewables = (Renewable("wind", tuple(np.floor(most * rng.choice([0, 0.2]))), tuple(most)),)
    return Case(
        name=f"random{seed}", demand=tuple(demand), units=fleet, renewables=renewables, **extras[rng.integers(3)]
    )


def with_other_rules(case, seed):
    """The case under a random mixture of the other conventions. Identical units stay identical."""
    rng = np.random.default_rng([seed, 2])
    changed = {}
    for unit in case.units:
        changed.setdefault(replace(unit, name="any"), _with_other_data(unit, rng))
    units = [replace(changed[replace(unit, name="any")], name=unit.name) for unit in case.units]
    reserve_down = np.round(rng.uniform(0, 0.35, case.hours) * case.demand) if rng.random() < 0.4 else None
    return replace(
        case,
        units=units,
        reserve_down=reserve_down,
        ramp_rule=str(rng.choice(["above_minimum", "while_on"])),
        reserve_rule=str(rng.choice(["deliverable", "capacity"])),
    )


def _with_other_data(unit, rng):
    if rng.random() < 0.35:
        unit = replace(unit, initial_hours=None, initial_power=None)
    kind = rng.random()
    if kind < 0.3:
        fixed, cooling = rng.integers(0, 300, 2).tolist()
        return replace(unit, starts=ExponentialStart(fixed, cooling, float(rng.choice([0.1, 1, 2.5, 40]))))
    if kind < 0.6:
        after = np.sort(rng.choice(np.arange(1, 6), 3, replace=False)).tolist()
        return replace(unit, starts=tuple(Start(hours, int(rng.integers(0, 400))) for hours in after))
    return unit


def _unit(rng, name, ramps):
    p_min = int(rng.choice([0, 5, 10, 20]))
    p_max = p_min + int(rng.choice([0, 20, 40, 60, 80], p=[0.06, 0.19, 0.25, 0.25, 0.25]))
    if rng.random() < 0.6:
        linear = int(rng.integers(5, 30)) if rng.random() < 0.93 else -3
        fuel = Quadratic(int(rng.integers(0, 200)), linear, float(rng.choice([0, 0.01, 0.05, 0.2])))
    else:
        mw = np.unique(np.linspace(p_min, p_max, rng.integers(2, 5)))
        cost = rng.integers(0, 300) + np.cumsum([0, *(np.diff(mw) * np.sort(rng.integers(5, 40, len(mw) - 1)))])
        fuel = Piecewise(tuple(zip(mw.tolist(), cost.tolist(), strict=True)))
    kinds = rng.integers(0, 4)
    after = np.sort(rng.choice(np.arange(1, 7), kinds, replace=False))
    initial_hours = int(rng.choice([-7, -3, -2, -1, 1, 2, 3, 7]))
    limits = {}
    if ramps:
        for key in ("ramp_up", "ramp_down"):
            if rng.random() < 0.45:
                limits[key] = int(rng.choice([10, 15, 25, 40]))
        for key in ("startup_limit", "shutdown_limit"):
            if rng.random() < 0.55:
                limits[key] = max(0, p_min + int(rng.choice([-1, 0, 10, 25, 45], p=[0.04, 0.3, 0.22, 0.22, 0.22])))
        if initial_hours > 0 and rng.random() < 0.7:
            limits["initial_power"] = int(rng.integers(p_min, p_max + 1))
    return Unit(
        name=name,
        p_min=p_min,
        p_max=p_max,
        fuel=fuel,
        min_up=int(rng.choice([1, 1, 2, 3, 5])),
        min_down=int(rng.choice([1, 1, 1, 2, 3, 5])),
        initial_hours=initial_hours,
        starts=tuple(Start(int(a), int(c)) for a, c in zip(after, np.sort(rng.integers(0, 400, kinds)), strict=True)),
        stop_cost=int(rng.choice([0, 0, 60])),
        must_run=bool(rng.random() < 0.07),
        **limits,
    )
