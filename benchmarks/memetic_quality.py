"""How close the memetic method comes to a yardstick in a given time, as a Markdown table.

    python benchmarks/memetic_quality.py                              # Kazarlis 10 to 100: 30 seeds of 10 s each
    python benchmarks/memetic_quality.py varied40=2048909.77 --seeds 10

A case is a bundled name, a file, or a generated case: varied40, varied100, varied1000 or ramped70. Its yardstick is the
cost after "=", or else the lower bound of its stored reference, or else its Lagrangian floor.
Every schedule has passed the checker.
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import inf
from multiprocessing import get_context
from statistics import fmean
from typing import NamedTuple

from ucverify.api.solve import solve
from ucverify.bounding.cache import find_reference
from ucverify.case import Case
from ucverify.cases.generated import GENERATED
from ucverify.checker import floor
from ucverify.errors import NoAnswerError
from ucverify.formats import load_case
from ucverify.heuristics.prices import find_prices

PAPER_CASES = [f"kazarlis{size}" for size in (10, 20, 40, 60, 80, 100)]
CENT = 0.01


class Yardstick(NamedTuple):
    cost: float
    source: str


class Outcome(NamedTuple):
    cost: float  # infinite if nothing feasible was found
    seconds: float


def yardstick(case: Case, given: str) -> Yardstick:
    if given:
        return Yardstick(float(given), "given")
    known = find_reference(case)
    if known is not None and known.lower_bound is not None:
        return Yardstick(known.lower_bound, "reference")
    return Yardstick(floor(case, *find_prices(case)), "floor")


def trial(case: Case, time_limit: float, seed: int) -> Outcome:
    try:
        result = solve(case, method="memetic", seed=seed, time_limit=time_limit)
    except NoAnswerError:
        return Outcome(inf, time_limit)
    return Outcome(result.cost.total, result.seconds)


def cells(case: Case, mark: Yardstick, outcomes: list[Outcome]) -> list[str]:
    costs = [outcome.cost for outcome in outcomes]
    feasible = sum(cost < inf for cost in costs)
    reached = sum(cost <= mark.cost + CENT for cost in costs)
    gaps = [(cost - mark.cost) / abs(mark.cost) for cost in (min(costs), fmean(costs), max(costs))]
    return [
        case.name,
        f"{mark.cost:,.2f} ({mark.source})",
        f"{feasible} of {len(costs)}",
        f"{reached} of {len(costs)}",
        f"{min(costs):,.2f}",
        *(f"{gap:z.4%}" for gap in gaps),
        f"{fmean(outcome.seconds for outcome in outcomes):.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", default=PAPER_CASES, metavar="CASE[=COST]")
    parser.add_argument("--seeds", type=int, default=30, help="runs a case, on seeds from 0 (default: 30)")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds a run (default: 10)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, each on one core (default: 1)")
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the workers

    print("| Case | Yardstick, $ | Feasible | Reached it | Best, $ | Best gap | Mean gap | Worst gap | Seconds |")
    print("| --- |" + " ---: |" * 8)
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        for argument in options.cases:
            name, _, given = argument.partition("=")
            case = GENERATED[name]() if name in GENERATED else load_case(name)
            mark = yardstick(case, given)
            outcomes = list(pool.map(partial(trial, case, options.time_limit), range(options.seeds)))
            print("| " + " | ".join(cells(case, mark, outcomes)) + " |", flush=True)


if __name__ == "__main__":
    main()
