"""Seeded tiny systems in Egret's own format, and the real Egret to solve them."""

import logging
from copy import deepcopy
from dataclasses import replace

import numpy as np

from ucverify.case import Network, Quadratic, Start, UnitSeries


def series(values):
    return {"data_type": "time_series", "values": list(values)}


def curve(*points):
    return {"data_type": "cost_curve", "cost_curve_type": "piecewise", "values": [list(point) for point in points]}


def thermal(**changes):
    """10 to 100 MW at 10 $/MWh, on at 50 MW before step 1, with no limit that binds."""
    return {
        "generator_type": "thermal", "bus": "a", "p_min": 10, "p_max": 100, "p_cost": curve((10, 100), (100, 1000)),
        "min_up_time": 1, "min_down_time": 1, "initial_status": 5, "initial_p_output": 50,
        "ramp_up_60min": 1000, "ramp_down_60min": 1000, **changes,
    }  # fmt: skip


def branch(from_bus, to_bus, **changes):
    return {
        "branch_type": "line", "from_bus": from_bus, "to_bus": to_bus, "reactance": 0.05, "rating_long_term": 100,
        "angle_diff_min": -180, "angle_diff_max": 180, **changes,
    }  # fmt: skip


def system(load=(50, 50, 50), minutes=60, **changes):
    """The unit G and the load L at the bus a."""
    steps = list(map(str, range(len(load))))
    return {
        "system": {"time_keys": steps, "time_period_length_minutes": minutes, "baseMVA": 100, **changes},
        "elements": {
            "bus": {"a": {}},
            "generator": {"G": thermal()},
            "load": {"L": {"bus": "a", "p_load": series(load)}},
        },
    }


def solve(data, network="btheta_power_flow", slack="BUS_BALANCE"):
    """Egret's optimal result as a `ModelData`, or None if it finds the system infeasible."""
    from egret.data.model_data import ModelData
    from egret.model_library.unit_commitment.uc_utils import SlackType
    from egret.models.unit_commitment import solve_unit_commitment

    logging.disable(logging.WARNING)
    try:
        return solve_unit_commitment(
            ModelData(deepcopy(data)),
            "highs",
            solver_tee=False,
            solver_options={"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9},
            network_constraints=network,
            ptdf_options={"lazy": False},  # its lazy loop passes an option that Pyomo's HiGHS refuses
            slack_type=SlackType[slack],
        )
    except Exception as error:
        if "termination_condition infeasible" in str(error):
            return None
        raise
    finally:
        logging.disable(logging.NOTSET)


class _Draws:
    def __init__(self, seed):
        self.rng = np.random.default_rng([seed, 7])
        self.steps = self.pick(3, 4, 5, 6)
        self.minutes = self.pick(60, 60, 60, 30, 20, 15, 120)
        self.buses = list("abcd"[: self.pick(1, 2, 3, 4)])

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def happens(self, chance):
        return self.rng.random() < chance

    def series(self, *choices):
        return series(self.pick(*choices) for _ in range(self.steps))

    def varying(self, *choices, chance=0.25):
        return self.series(*choices) if self.happens(chance) else self.pick(*choices)

    def some(self, chance=0.5, **keys):
        return {key: value for key, value in keys.items() if self.happens(chance)}

    def bus(self):
        return self.pick(*self.buses)


def random_egret(seed):
    """Each key that ucverify models is there in some, and left to its default in others. Names repeat across kinds."""
    draw = _Draws(seed)
    data = system([0] * draw.steps, draw.minutes, baseMVA=draw.pick(1, 100), reference_bus=draw.bus())
    data["system"] |= draw.some(0.85, load_mismatch_cost=draw.pick(80, 1000))
    elements = data["elements"]
    elements["bus"] = {bus: {"base_kv": 220} for bus in draw.buses}
    elements["generator"] = {f"x{g}": _thermal(draw) for g in range(draw.pick(2, 3))}
    elements["generator"] |= draw.some(wind=_renewable(draw), trader=_trader(draw), idle=thermal(in_service=False))
    elements["load"] = {bus: {"bus": bus, "p_load": draw.series(-5, 10, 30, 50, 80)} for bus in draw.buses}
    if draw.happens(0.3):
        shares = {"data_type": "load_distribution_factor", "values": dict.fromkeys(draw.buses, 0.5)}
        elements["load"]["spread"] = {"bus": shares, "p_load": 20}
    elements["load"]["base"] = {"bus": draw.bus(), "p_load": draw.pick(20, 60)}
    if draw.happens(0.6):
        data["system"]["reserve_requirement"] = draw.varying(0, 15, 40, chance=0.7)
        data["system"] |= draw.some(reserve_shortfall_cost=draw.pick(5, 60))
    elif draw.happens(0.7):
        elements["load"]["x0"] = {"bus": draw.bus(), "p_load": draw.varying(10, 40), "p_price": draw.varying(12, 35)}
    elements["storage"] = draw.some(x1=_store(draw))
    elements["shunt"] = draw.some(0.2, s={"shunt_type": "fixed", "bus": draw.bus(), "gs": 4, "bs": 9})
    ends = [(draw.pick(*draw.buses[:n]), bus) for n, bus in enumerate(draw.buses) if n]
    if ends:
        ends += [("a", draw.buses[-1])] * draw.pick(0, 1)
        cable = {"from_bus": draw.buses[-1], "to_bus": "a", "rating_long_term": 15}
        elements["dc_branch"] = draw.some(x0=cable | draw.some(planned_outage=draw.series(False, False, True)))
    elements["branch"] = {f"x{number}": _branch(draw, *pair) for number, pair in enumerate(ends)}
    return data


def _thermal(draw):
    hours = draw.minutes / 60
    p_min, p_max = draw.pick((0, 60), (20, 100), (30, 80), (40, 40))
    ramp = draw.pick(15, 30, 200) / hours
    min_down = draw.pick(0, 1, 2, 3, 1.5) * hours
    unit = {
        "generator_type": "thermal",
        "bus": draw.bus(),
        "p_min": p_min,
        "p_max": p_max,
        "ramp_up_60min": ramp,
        "ramp_down_60min": draw.pick(ramp, 2 * ramp),
        "min_up_time": draw.pick(0, 1, 2, 3, 2.25) * hours,
        "min_down_time": min_down,
        "initial_status": draw.pick(1, 2, 6, 0.5, 1.25, -1, -2, -6, -0.25, -1.75) * hours,
        "initial_p_output": draw.pick(p_min, p_min + 2, (p_min + p_max) / 2, p_max, p_max + 4, max(p_min - 4, 0)),
    }
    if p_min < p_max and draw.happens(0.3):
        unit["p_min"] = draw.series(p_min, p_min + 8)
        unit["p_max"] = draw.series(p_max, p_max - 10)
    unit |= draw.some(startup_capacity=p_min + draw.pick(8, 30, 99), shutdown_capacity=p_min + draw.pick(8, 30, 99))
    unit |= draw.some(0.15, fixed_commitment=draw.pick(1, draw.series(None, None, None, 1, 0)))
    if draw.happens(0.15):
        unit |= {"initial_shutdown_capacity": draw.pick(0.5, 2, 70), "initial_p_min": draw.pick(0, 0.1)}
    unit |= draw.some(0.3, shutdown_cost=40, non_fuel_startup_cost=15, non_fuel_no_load_cost=25)
    lags = [min_down, min_down + draw.pick(0.25, 1, 2) * hours, min_down + 3 * hours][: draw.pick(1, 2, 3)]
    starts = draw.pick(90, [[lag, 60 * n] for n, lag in enumerate(lags, 1)])
    if draw.happens(0.3):
        fuel = {"data_type": "fuel_curve", "values": _points(draw)}
        return unit | {"p_fuel": fuel, "fuel_cost": draw.pick(0.8, 1.5), "startup_fuel": starts}
    costs = series(_cost_curve(draw) for _ in range(draw.steps)) if draw.happens(0.2) else _cost_curve(draw)
    return unit | {"p_cost": costs} | draw.some(0.8, startup_cost=starts)


def _points(draw):
    """They may end short of the unit's limits, or beyond them."""
    outputs = draw.pick((0, 30, 70, 120), (35, 50), (20, 40, 60), (50, 70, 90))
    slope = draw.pick(10, 18, 25)
    return [[mw, 80 + slope * mw + 0.06 * mw**2] for mw in outputs]


def _cost_curve(draw):
    if draw.happens(0.6):
        return curve(*_points(draw))
    terms = {1: draw.pick(10, 18, 25)} | ({0: 70, 2: 0.08} if draw.happens(0.7) else {})
    return {"data_type": "cost_curve", "cost_curve_type": "polynomial", "values": terms}


def _renewable(draw):
    limits = {"p_min": draw.varying(0, 0, 5), "p_max": draw.series(5, 30, 70)}
    return {"generator_type": "renewable", "bus": draw.bus(), **limits, **draw.some(p_cost=draw.varying(-3, 4))}


def _trader(draw):
    return {"generator_type": "virtual", "bus": draw.bus(), "p_min": -15, "p_max": 10, "p_cost": draw.varying(15, 30)}


def _store(draw):
    ramps = [f"ramp_{way}_{side}_60min" for way in ("up", "down") for side in ("input", "output")]
    optional = draw.some(
        charge_efficiency=0.9,
        discharge_efficienty=0.85,
        discharge_efficiency=0.5,
        retention_rate_60min=0.95,
        initial_state_of_charge=0.3,
        end_state_of_charge=0.2,
        minimum_state_of_charge=0.1,
        charge_cost=draw.pick(-4, 1),
        discharge_cost=2,
    )
    rates = {"max_charge_rate": 20, "max_discharge_rate": 25, **dict.fromkeys(ramps, 500)}
    return {"bus": draw.bus(), "energy_capacity": 40, **rates, **optional}


def _branch(draw, from_bus, to_bus):
    line = branch(from_bus, to_bus, reactance=draw.pick(0.001, 0.002), rating_long_term=draw.pick(20, 40, 150))
    if draw.happens(0.3):
        line.update(branch_type="transformer", transformer_tap_ratio=1.05, transformer_phase_shift=draw.pick(0, 0.01))
    return line | draw.some(0.3, violation_penalty=draw.pick(None, 4, 50))


def within_egrets_model(case):
    """A system from `random_system`, less what Egret has no key for."""
    has_reserve = case.required_reserve.any()
    kinds = ("source", "link") if has_reserve else ("source", "link", "load")
    lines = [_constant(line, "limit", "overflow_price") for line in case.network.lines] if case.network else ()
    return replace(
        _constant(case, "step_hours", "reserve_shortfall_price"),
        units=[_plain_unit(unit, has_reserve) for unit in case.units],
        injections=[_plain_injection(injection) for injection in case.injections if injection.kind in kinds],
        storage=list(map(_plain_store, case.storage)),
        network=case.network and Network(case.network.buses, lines),
        cost_weights=None,
        reserve_down=None,
        reserve_rule="deliverable",
    )


def _constant(part, *keys):
    return replace(part, **{key: value[0] for key in keys if isinstance(value := getattr(part, key), tuple)})


def _plain_unit(unit, has_reserve):
    def straight(fuel):
        return replace(fuel, quadratic=0) if isinstance(fuel, Quadratic) else fuel

    varying = unit.series or UnitSeries()
    initial_hours = unit.initial_hours or 9
    starts = unit.starts
    if isinstance(starts, tuple):
        starts = tuple(map(Start, [start.after for start in starts], sorted(start.cost for start in starts)))
    shutdown_limit = max(unit.shutdown_limit or unit.p_max, unit.p_min)
    if has_reserve and unit.ramp_down is not None:
        shutdown_limit = min(shutdown_limit, unit.p_min + unit.ramp_down)
    return replace(
        unit,
        fuel=straight(unit.fuel),
        series=UnitSeries(fuel=varying.fuel and tuple(map(straight, varying.fuel))),
        starts=starts,
        must_run=unit.must_run and initial_hours > 0,
        initial_hours=initial_hours,
        initial_power=(unit.initial_power or unit.p_min) * (initial_hours > 0),
        startup_limit=unit.startup_limit and max(unit.startup_limit, unit.p_min),
        shutdown_limit=shutdown_limit,
        startup_floor=None,
        shutdown_floor=None,
        gives_reserve=True,
    )


def _plain_injection(injection):
    return replace(injection, p_min=-20, efficiency=1) if injection.kind == "link" else injection


def _plain_store(store):
    limits = ("max_charge", "max_discharge", "max_level", "min_level")
    store = _constant(
        store, *limits, "charge_efficiency", "discharge_efficiency", "retention", "charge_cost", "discharge_cost"
    )
    return replace(store, initial_level=store.initial_level or 5, final_max=None, inflow=0, one_way=True)
