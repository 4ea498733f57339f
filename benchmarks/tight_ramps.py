"""Count the very tightly ramped cases on which `solve` finds nothing, although each has a schedule.

    python benchmarks/tight_ramps.py --cases 300
    python benchmarks/tight_ramps.py --cases 100 --method memetic --iterations 20 --rules other
    python benchmarks/tight_ramps.py --cases 30 --units 10 --hours 24

A case is drawn as a random schedule first. Its demand is that schedule's output, and its reserves are a share of those
that the schedule holds. It exits with 1 if `solve` misses any case.
"""

import argparse
import sys
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ucverify import Case, NoAnswerError, Quadratic, Unit, solve
from ucverify.case import Bools, ExponentialStart, Floats, Start
from ucverify.checker import verify
from ucverify.checker.operation import Operation
from ucverify.checker.rules import reserve_down_held, reserve_held
from ucverify.features import RampRule

MOST_RAMP = 8  # MW an hour, for units with a range of 20 to 60 MW
SWITCH_CHANCE = 0.35  # in an hour in which a unit may start or stop
RESERVE_CHANCE = 0.4  # that a case requires some, in each direction
OTHER_DATA_CHANCE = 0.3  # that a unit has no history; and that its starts are exponential
TOLERANCE = 1e-9  # MW


class Drawn(NamedTuple):
    """A case, and the schedule that shows it to be feasible."""

    case: Case
    on: Bools
    power: Floats


def tight_case(seed: int, other_rules: bool, most_units: int = 5, most_hours: int = 10) -> Drawn:
    """A case with at least half of so many units and hours, and with a schedule that the checker has accepted."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(max(most_units // 2, 1), most_units + 1))
    hours = int(rng.integers(max(most_hours // 2, 1), most_hours + 1))
    units = tuple(draw_unit(rng, f"G{number + 1}", other_rules) for number in range(count))
    ramp_rule: RampRule = "while_on" if other_rules and rng.random() < 0.5 else "above_minimum"
    power = np.array([draw_output(rng, unit, hours, ramp_rule) for unit in units])
    on = power > 0

    case = Case(name=f"tight{seed}", demand=tuple(power.sum(axis=0)), units=units, ramp_rule=ramp_rule)
    if other_rules and rng.random() < 0.5:
        case = replace(case, reserve_rule="capacity")
    case = with_reserves(rng, case, on, power, downward=other_rules)
    if not verify(case, on, power, TOLERANCE).feasible:
        raise AssertionError(f"the schedule that was drawn for {case.name} is infeasible")
    return Drawn(case, on, power)


def draw_unit(rng: np.random.Generator, name: str, other_rules: bool) -> Unit:
    p_min = int(rng.integers(5, 50))
    p_max = p_min + int(rng.integers(20, 61))
    was_on = rng.random() < 0.7
    unit = Unit(
        name=name,
        p_min=p_min,
        p_max=p_max,
        fuel=Quadratic(50, int(rng.integers(10, 30)), 0.01),
        min_up=int(rng.integers(1, 4)),
        min_down=int(rng.integers(1, 4)),
        initial_hours=2 if was_on else -2,
        initial_power=int(rng.integers(p_min, (p_min + p_max) // 2)) if was_on else None,
        starts=(Start(1, 20),),
        ramp_up=int(rng.integers(1, MOST_RAMP + 1)),
        ramp_down=int(rng.integers(1, MOST_RAMP + 1)),
        startup_limit=p_min + int(rng.integers(0, 30)),
        shutdown_limit=p_min + int(rng.integers(0, 30)),
    )
    if other_rules and rng.random() < OTHER_DATA_CHANCE:
        unit = replace(unit, initial_hours=None, initial_power=None)
    if other_rules and rng.random() < OTHER_DATA_CHANCE:
        unit = replace(unit, starts=ExponentialStart(fixed=10, cooling=40, time_constant=3))
    return unit


def draw_output(rng: np.random.Generator, unit: Unit, hours: int, ramp_rule: RampRule) -> list[float]:
    """A random walk in whole MW that keeps the unit's rules. It is 0 where the unit is off."""
    first_limit = unit.startup_limit
    last_limit = unit.shutdown_limit
    if ramp_rule == "above_minimum":
        first_limit = min(first_limit, unit.p_min + unit.ramp_up)
        last_limit = min(last_limit, unit.p_min + unit.ramp_down)

    def between(low: float, high: float) -> float:
        return float(rng.integers(max(low, unit.p_min), min(high, unit.p_max) + 1))

    if unit.initial_hours is None:
        walk = [between(unit.p_min, unit.p_max) * rng.integers(2)]
        held = max(unit.min_up, unit.min_down)
    else:
        walk = [unit.initial_power or 0.0]  # the hour before the horizon
        held = abs(unit.initial_hours)
    for _ in range(hours):
        last = walk[-1]
        may_switch = held >= unit.min_up and last <= last_limit if last else held >= unit.min_down
        if may_switch and rng.random() < SWITCH_CHANCE:
            walk.append(0.0 if last else between(unit.p_min, first_limit))
            held = 1
        else:
            walk.append(between(last - unit.ramp_down, last + unit.ramp_up) if last else 0.0)
            held += 1
    return walk[:-1] if unit.initial_hours is None else walk[1:]


def with_reserves(rng: np.random.Generator, case: Case, on: Bools, power: Floats, downward: bool) -> Case:
    operation = Operation(case, on, power)
    if rng.random() < RESERVE_CHANCE:
        case = replace(case, reserve=tuple(np.floor(rng.random() * reserve_held(operation, TOLERANCE))))
    if downward and rng.random() < RESERVE_CHANCE:
        case = replace(case, reserve_down=tuple(np.floor(rng.random() * reserve_down_held(operation, TOLERANCE))))
    return case


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, default=100, help="under each set of rules")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--rules", choices=["default", "other"], action="append", help="both, if not given")
    parser.add_argument("--units", type=int, default=5, help="the most in a case")
    parser.add_argument("--hours", type=int, default=10, help="the most in a case")
    parser.add_argument("--method", default="bcso")
    parser.add_argument("--iterations", type=int, help="the method's default, if not given")
    options = parser.parse_args()

    any_missed = False
    for rules in options.rules or ["default", "other"]:
        began = time.monotonic()
        missed = []
        for seed in range(options.first_seed, options.first_seed + options.cases):
            case = tight_case(seed, rules == "other", options.units, options.hours).case
            try:
                solve(case, method=options.method, iterations=options.iterations)
            except NoAnswerError:
                missed.append(seed)
        print(
            f"{rules} rules: {options.method} found nothing on {len(missed)} of {options.cases} cases "
            f"in {time.monotonic() - began:,.0f} s" + (f"; seeds {missed}" if missed else ""),
            flush=True,
        )
        any_missed |= bool(missed)
    return int(any_missed)


if __name__ == "__main__":
    sys.exit(main())
