"""How close the memetic method comes to a yardstick in a given time, as a Markdown table.

    python benchmarks/memetic_quality.py                              # Kazarlis 10 to 100: 10 seeds of 1 s each
    python benchmarks/memetic_quality.py varied40=2048909.77 --release old/bin/python
    python benchmarks/memetic_quality.py --horizons 168 1680 8760 --time-limit 5

A case is a bundled name, a file, the bundled fleet at another size (fleet50), or a generated case: varied40, varied100,
varied1000 or ramped70. Its yardstick is the cost after "=", or else the lower bound of its stored reference, or else
its Lagrangian floor. Every schedule has passed the checker.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain
from math import ceil, inf
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from ucverify import Case, bound, load_case, save_case
from ucverify.bounding.cache import find_reference
from ucverify.cases.generated import GENERATED

PAPER_CASES = [f"kazarlis{size}" for size in (10, 20, 40, 60, 80, 100)]
CENT = 0.01
REPEATS = 3  # of a timing, whose median counts
SHORT_RUN = 100  # iterations

# These run under each version's Python, so they use only what the release has.
TRIALS = """
import json, resource, sys, ucverify
ucverify.solve("kazarlis10", method="memetic", iterations=1)
case = ucverify.load_case(sys.argv[1])
for options in json.loads(sys.argv[2]):
    try:
        result = ucverify.solve(case, method="memetic", **options)
        cost, seconds = result.cost.total, result.seconds
    except ucverify.NoAnswerError:
        cost, seconds = float("inf"), float("nan")
    print(json.dumps([cost, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))
"""

Pythons = dict[str, str]
"""The interpreter of each version."""


class Yardstick(NamedTuple):
    cost: float
    source: str


class Outcome(NamedTuple):
    cost: float  # infinite if nothing feasible was found
    seconds: float
    peak_mb: float  # of the process so far


def named_case(name: str) -> Case:
    if name in GENERATED:
        return GENERATED[name]()
    if match := re.fullmatch(r"fleet([1-9]\d*)0", name):
        copies = int(match[1])
        base = load_case("kazarlis10")
        units = [replace(unit, name=f"{unit.name}-{copy}") for copy in range(copies) for unit in base.units]
        return replace(base, name=name, units=units, demand=[copies * mw for mw in base.demand])
    return load_case(name)


def long_case(hours: int) -> Case:
    """The 100 units, with their day repeated and each day scaled by 0.9 to 1."""
    day = load_case("kazarlis100")
    factors = np.random.default_rng(0).uniform(0.9, 1, ceil(hours / day.hours))
    return replace(day, demand=np.outer(factors, day.demand).ravel()[:hours].tolist())


def yardstick(case: Case, given: str) -> Yardstick:
    if given:
        return Yardstick(float(given), "given")
    known = find_reference(case)
    if known is not None and known.lower_bound is not None:
        return Yardstick(known.lower_bound, "reference")
    return Yardstick(bound(case, method="lagrangian").lower_bound, "floor")


def run(python: str, program: str, *arguments: str) -> str:
    """What a program prints, on one thread."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    command = [python, "-P", "-c", program, *arguments]
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def trials(python: str, case: Case, runs: list[dict[str, float]]) -> list[Outcome]:
    """Solve the case with each of these options, in one new process."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "case.json")
        save_case(case, path)
        lines = run(python, TRIALS, str(path), json.dumps(runs)).splitlines()
    return [Outcome(*json.loads(line)) for line in lines]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print_row("---", *["---:"] * (len(titles) - 1))


def quality_cells(mark: Yardstick, outcomes: list[Outcome]) -> list[str]:
    costs = [outcome.cost for outcome in outcomes]
    feasible = sum(cost < inf for cost in costs)
    reached = sum(cost <= mark.cost + CENT for cost in costs)
    gaps = [(cost - mark.cost) / abs(mark.cost) for cost in (min(costs), fmean(costs), max(costs))]
    return [
        f"{mark.cost:,.2f} ({mark.source})",
        f"{feasible} of {len(costs)}",
        f"{reached} of {len(costs)}",
        f"{min(costs):,.2f}",
        *(f"{gap:z.4%}" for gap in gaps),
        f"{fmean(outcome.seconds for outcome in outcomes):.1f}",
    ]


def print_quality(pythons: Pythons, options: argparse.Namespace) -> None:
    gaps = "Best gap", "Mean gap", "Worst gap"
    print_header("Case", "Version", "Yardstick, $", "Feasible", "Reached it", "Best, $", *gaps, "Seconds")
    runs = [{"seed": seed, "time_limit": options.time_limit} for seed in range(options.seeds)]
    shares = [runs[job :: options.jobs] for job in range(options.jobs)]
    for argument in options.cases:
        name, _, given = argument.partition("=")
        case = named_case(name)
        mark = yardstick(case, given)
        for version, python in pythons.items():
            with ThreadPoolExecutor(options.jobs) as pool:
                outcomes = list(chain.from_iterable(pool.map(partial(trials, python, case), shares)))
            print_row(case.name, version, *quality_cells(mark, outcomes))


def print_horizons(pythons: Pythons, horizons: list[int], time_limit: float) -> None:
    budgets = {f"{SHORT_RUN} iterations": {"iterations": SHORT_RUN}, f"{time_limit:g} s": {"time_limit": time_limit}}
    print_header("Hours", "Budget", "Version", "Seconds", "Peak MB", "Cost, $")
    for hours in horizons:
        for title, budget in budgets.items():
            for version, python in pythons.items():
                outcomes = trials(python, long_case(hours), [{"seed": seed, **budget} for seed in range(REPEATS)])
                cost, seconds, peak_mb = map(median, zip(*outcomes, strict=True))
                print_row(f"{hours:,}", title, version, f"{seconds:.1f}", f"{peak_mb:.0f}", f"{cost:,.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", default=PAPER_CASES, metavar="CASE[=COST]")
    parser.add_argument("--seeds", type=int, default=10, help="runs a case, on seeds from 0 (default: 10)")
    parser.add_argument("--time-limit", type=float, default=1, help="seconds a run (default: 1)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, each on one core (default: 1)")
    parser.add_argument("--release", metavar="PYTHON", help="also measure the ucverify that this Python has")
    parser.add_argument("--horizons", type=int, nargs="+", metavar="HOURS", help="instead, time long horizons")
    options = parser.parse_args()

    pythons = {"this": sys.executable}
    if options.release:
        pythons["release"] = options.release
    if options.horizons:
        print_horizons(pythons, options.horizons, options.time_limit)
    else:
        print_quality(pythons, options)


if __name__ == "__main__":
    main()
