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

from ucverify.api.solving import solve
from ucverify.bounding.cache import find_reference
from ucverify.case import Case
from ucverify.cases.generated import GENERATED
from ucverify.checker import floor
from ucverify.errors import NoAnswerError
from ucverify.formats import load_case
from ucverify.heuristics.prices import find_prices

PAPER_CASES = [f"kazarlis{size}" for size in (10, 20, 40, 60, 80, 100)]


def yardstick(case: Case, given: str) -> tuple[float, str]:
    if given:
        return float(given), "given"
    known = find_reference(case)
    if known is not None and known.lower_bound is not None:
        return known.lower_bound, "reference"
    return floor(case, *find_prices(case)), "floor"


def trial(case: Case, time_limit: float, seed: int) -> tuple[float, float]:
    try:
        result = solve(case, method="memetic", seed=seed, time_limit=time_limit)
    except NoAnswerError:
        return inf, time_limit
    return result.cost.total, result.seconds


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
            mark, kind = yardstick(case, given)
            costs, seconds = zip(*pool.map(partial(trial, case, options.time_limit), range(options.seeds)), strict=True)
            counts = sum(cost < inf for cost in costs), sum(cost <= mark + 0.01 for cost in costs)
            cells = [
                case.name,
                f"{mark:,.2f} ({kind})",
                *(f"{count} of {len(costs)}" for count in counts),
                f"{min(costs):,.2f}",
                *(f"{(cost - mark) / abs(mark):z.4%}" for cost in (min(costs), fmean(costs), max(costs))),
                f"{fmean(seconds):.1f}",
            ]
            print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
