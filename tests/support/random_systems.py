"""Seeded tiny power systems: a random fleet with a random mixture of networks, storage, series and priced slack."""

from dataclasses import replace

import numpy as np

from support.random_cases import random_case, with_other_rules
from ucverify.case import Bus, Injection, Line, Network, Piecewise, Quadratic, Storage, UnitSeries


def random_system(seed, *, units=None, hours=None, everything=False):
    """With the default sizes, small enough to enumerate. Some have no schedule. `everything` leaves no part out."""
    rng = np.random.default_rng([seed, 3])

    def draws(chance):
        return rng.random() < chance or everything

    units = units or int(rng.integers(2, 4))
    hours = hours or int(rng.integers(2, 5 if units == 2 else 4))
    case = random_case(seed, ramps=draws(0.6), units=units, hours=hours)
    if rng.random() < 0.5:
        case = with_other_rules(case, seed)
    if rng.random() < 0.25:
        case = replace(case, reserve_rule="returnable")
    if draws(0.6):
        case = replace(case, units=[_with_more_data(unit, hours, rng) for unit in case.units])
    if draws(0.4):
        weights = _sometimes_varying(rng, hours, [1, 2, 3]) if rng.random() < 0.4 else None
        case = replace(case, step_hours=_sometimes_varying(rng, hours, [0.25, 0.5, 2]), cost_weights=weights)
    if draws(0.4):
        case = replace(case, reserve_shortfall_price=_sometimes_varying(rng, hours, [5, 40, 500]))
    if draws(0.7):
        case = _on_a_network(case, rng)
    if draws(0.65):
        case = replace(case, storage=[_store(case, f"store{s}", rng) for s in range(rng.integers(1, 3))])
    if draws(0.75):
        case = replace(case, injections=list(_injections(case, rng)))
    return replace(case, name=f"system{seed}")


def _sometimes_varying(rng, hours, choices):
    return float(rng.choice(choices)) if rng.random() < 0.6 else tuple(rng.choice(choices, hours).tolist())


def _with_more_data(unit, hours, rng):
    span = unit.p_max - unit.p_min

    def outputs(*shares):
        return unit.p_min + span * rng.choice(shares, hours)

    def tighter(key, values):
        own = getattr(unit, key)
        return values if own is None else np.minimum(values, own)

    floors = {key: unit.p_min + span * rng.choice([0.2, 0.6]) for key in ("startup_floor", "shutdown_floor")}
    floors = {key: mw for key, mw in floors.items() if rng.random() < 0.25}
    series = {
        "p_min": outputs(0, 0, 0.3),
        "p_max": outputs(1, 1, 1, 0.7, 0.5, -0.1).clip(0),
        "fuel": [_dearer(unit.fuel, rng.choice([0.5, 1, 2])) for _ in range(hours)],
        "ramp_up": tighter("ramp_up", span * rng.choice([0.2, 0.5, 1], hours)),
        "ramp_down": tighter("ramp_down", span * rng.choice([0.2, 0.5, 1], hours)),
        "startup_limit": tighter("startup_limit", outputs(0, 0.5, 1)),
        "shutdown_limit": tighter("shutdown_limit", outputs(0, 0.5, 1)),
        "startup_floor": np.maximum(outputs(0, 0.4), floors.get("startup_floor", 0)),
        "shutdown_floor": np.maximum(outputs(0, 0.4), floors.get("shutdown_floor", 0)),
        "status": rng.choice([None, None, None, True, None if unit.must_run else False], hours),
    }
    series = UnitSeries(**{key: values for key, values in series.items() if rng.random() < 0.15})
    return replace(unit, **floors, series=series, gives_reserve=bool(rng.random() < 0.85))


def _dearer(fuel, factor):
    if isinstance(fuel, Piecewise):
        return Piecewise(tuple((mw, cost * factor) for mw, cost in fuel.points))
    return Quadratic(fuel.constant, fuel.linear * factor, fuel.quadratic * factor)


def _on_a_network(case, rng):
    names = [f"b{number}" for number in range(rng.integers(2, 6))]
    shares = rng.dirichlet(np.ones(len(names)))
    buses = [Bus(name, tuple(share * np.array(case.demand))) for name, share in zip(names, shares, strict=True)]
    tree = [(int(rng.integers(bus)), bus) for bus in range(1, len(names)) if rng.random() < 0.96]
    loops = [rng.choice(len(names), 2, replace=False) for _ in range(rng.integers(0, 4))]
    limits = (max(case.demand) + 10) * np.array([0.15, 0.3, 0.5, 0.8])
    lines = [
        Line(
            name=f"l{number}",
            from_bus=names[begin],
            to_bus=names[end],
            susceptance=float(rng.choice([100, 300, 1000])),
            limit=_sometimes_varying(rng, case.hours, limits) if rng.random() < 0.8 else None,
            phase_shift=float(rng.choice([0, 0, 0, 0, 2, -4])),
            overflow_price=_sometimes_varying(rng, case.hours, [3, 20, 300]) if rng.random() < 0.35 else None,
        )
        for number, (begin, end) in enumerate(tree + loops)
    ]
    return replace(
        case,
        network=Network(buses, lines),
        units=[replace(unit, bus=str(rng.choice(names))) for unit in case.units],
        renewables=[replace(source, bus=str(rng.choice(names))) for source in case.renewables],
    )


def _any_bus(case, rng):
    return case.network.buses[rng.integers(len(case.network.buses))].name if case.network else None


def _store(case, name, rng):
    def pick(*choices):
        return _sometimes_varying(rng, case.hours, choices)

    return Storage(
        name=name,
        bus=_any_bus(case, rng),
        max_charge=pick(0, 10, 30, 30),
        max_discharge=pick(0, 10, 30, 30),
        max_level=pick(25, 40, 80),
        min_level=pick(0, 0, 0, 5),
        initial_level=rng.choice([None, 10, 25]),
        final_min=rng.choice([None, None, 10]),
        final_max=rng.choice([None, None, None, 20]),
        charge_efficiency=pick(1, 0.9, 0.6),
        discharge_efficiency=pick(1, 0.9, 0.6),
        retention=pick(1, 1, 0.99, 0.7),
        inflow=pick(0, 0, 0, 8, 40, -2),
        charge_cost=pick(0, 0, 2, -6),
        discharge_cost=pick(0, 0, 3),
        one_way=tuple(rng.random(case.hours) < 0.7) if rng.random() < 0.2 else bool(rng.random() < 0.5),
    )


def _injections(case, rng):
    def pick(*choices):
        return _sometimes_varying(rng, case.hours, choices)

    if rng.random() < 0.5:
        yield Injection(
            name="import", p_min=pick(0, 0, -5), p_max=pick(5, 30), price=pick(-4, 12, 45), bus=_any_bus(case, rng)
        )
    if rng.random() < 0.4:
        yield Injection(name="smelter", kind="load", p_max=pick(10, 30), price=pick(-10, -35), bus=_any_bus(case, rng))
    if case.network and rng.random() < 0.5:
        ends = {"bus": _any_bus(case, rng), "to_bus": _any_bus(case, rng)}
        yield Injection(name="cable", kind="link", p_min=pick(0, -20), p_max=20, efficiency=pick(1, 0.9), **ends)
    for kind in ("shed", "surplus"):
        if rng.random() < 0.55:
            for bus in [bus.name for bus in case.network.buses] if case.network else [None]:
                yield Injection(name=f"{kind} {bus}", kind=kind, p_max=pick(40, 200), price=pick(60, 1000), bus=bus)
