"""Compare the MILP, the dispatch, the floor and a search with enumeration, on tiny cases at random scales.

    python benchmarks/against_enumeration.py --cases 20000 --jobs 2
    python benchmarks/against_enumeration.py --minutes 30 --first-seed 20000
    python benchmarks/against_enumeration.py --cases 2000 --systems

It needs the `test` extra, and exits with 1 if any answer disagrees.
"""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from multiprocessing import get_context
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from support.scales import disagreements, draw
from support.system_enumeration import draw_system, system_disagreements

_SEEDS_A_BATCH = 200


def compare(seed: int, systems: bool) -> tuple[str, list[str]]:
    """What kind of case the seed gives, and the disagreements on it."""
    drawn = draw_system(seed) if systems else draw(seed, other_rules=seed % 2 == 1)
    try:
        faults = list((system_disagreements if systems else disagreements)(drawn))
    except Exception as error:
        faults = [f"{type(error).__name__}: {error}"]
    place = f"seed {seed} (money x {drawn.money:.3g}, power x {drawn.power:.3g})"
    return "infeasible" if drawn.optimum is None else "feasible", [f"{place}: {fault}" for fault in faults]


def batches(first_seed: int, cases: int | None, minutes: float | None) -> Iterator[list[int]]:
    deadline = time.monotonic() + 60 * (minutes or float("inf"))
    seeds = islice(count(first_seed), cases)
    while time.monotonic() < deadline and (batch := list(islice(seeds, _SEEDS_A_BATCH))):
        yield batch


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, help="stop after this many")
    parser.add_argument("--minutes", type=float, help="stop after this long")
    parser.add_argument("--systems", action="store_true", help="draw networks, storage, series and priced slack")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    if options.cases is None and options.minutes is None:
        parser.error("give --cases or --minutes")

    began = time.monotonic()
    kinds: Counter[str] = Counter()
    wrong = 0
    with get_context("spawn").Pool(options.jobs) as pool:
        for batch in batches(options.first_seed, options.cases, options.minutes):
            for kind, faults in pool.imap(partial(compare, systems=options.systems), batch):
                kinds[kind] += 1
                wrong += bool(faults)
                for fault in faults:
                    print(fault, flush=True)
            print(f"{kinds.total():,} cases so far", file=sys.stderr, flush=True)
    print(
        f"{kinds.total():,} cases ({kinds['feasible']:,} feasible, {kinds['infeasible']:,} infeasible) "
        f"in {time.monotonic() - began:,.0f} s: {wrong} with a disagreement"
    )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
