"""What hints add to a `check` of 100 units, for failures that have a cause and for those that have none.

The peer is the same `check` without reading its hints. Each pair runs in a fresh process, so most imports count.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ucverify import Case, Schedule, check, load_case, solve
from ucverify.cases.generated import varied_fleet

_REPEATS = 3


def ramped(case: Case) -> Case:
    def limits(p_max: float) -> dict[str, float]:
        return {
            "ramp_up": p_max / 4,
            "ramp_down": p_max / 4,
            "startup_limit": 0.9 * p_max,
            "shutdown_limit": 0.9 * p_max,
        }

    return replace(case, units=tuple(replace(unit, **limits(unit.p_max)) for unit in case.units))


def nearly_right(case: Case, on: np.ndarray) -> Schedule:
    """The hardest claim: so near that no rule is ruled out before its dispatch is known."""
    return Schedule.from_arrays(case, on, claimed_cost=round(check(case, on).cost.total - 7))


def failures(on: np.ndarray, power: np.ndarray) -> dict[str, Callable[[Case], Schedule]]:
    shuffled = np.random.default_rng(0).permutation(len(on))
    hopeless = on.copy()
    hopeless[::3, 11] = False
    return {
        "outputs, wrong claim": lambda case: Schedule.from_arrays(case, power=power, claimed_cost=1),
        "outputs, shuffled": lambda case: Schedule.from_arrays(case, power=power[shuffled]),
        "outputs, rounded and short": lambda case: Schedule.from_arrays(case, power=(0.97 * power).round()),
        "commitment, wrong claim": lambda case: nearly_right(case, on),
        "commitment, all on, wrong claim": lambda case: nearly_right(case, np.ones_like(on)),
        "commitment, no cause": lambda case: Schedule.from_arrays(case, hopeless),
    }


def measure(fleet: str, failure: str, arrays: bytes) -> None:
    case = ramped(varied_fleet(100)) if fleet == "ramped" else varied_fleet(100)
    power = np.frombuffer(arrays).reshape(len(case.units), -1)
    schedule = failures(power > 0, power)[failure](case)
    began = time.perf_counter()
    result = check(case, schedule)
    checked = time.perf_counter()
    count = len(result.hints)
    print(checked - began, time.perf_counter() - checked, count)


def main() -> None:
    case = load_case(varied_fleet(100))
    on, power = solve(case, iterations=20).schedule.arrays(case)
    print(f"{'fleet':8}{'failure':34}{'check, s':>9}{'hints, s':>9}{'hints':>6}")
    for fleet in ("plain", "ramped"):
        for failure in failures(on, power):
            command = [sys.executable, __file__, fleet, failure]
            runs = [subprocess.check_output(command, input=power.tobytes()).split() for _ in range(_REPEATS)]
            checking, hinting, count = (statistics.median(map(float, column)) for column in zip(*runs, strict=True))
            print(f"{fleet:8}{failure:34}{checking:9.2f}{hinting:9.2f}{count:6.0f}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(*sys.argv[1:], sys.stdin.buffer.read())
    else:
        main()
