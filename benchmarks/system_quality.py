"""How near the searches and the floor come to the optimum on power systems, such as other tools' files.

The optimum is proved by `bound`. Each search has one run, with seed 0.
"""

import argparse
from pathlib import Path
from statistics import mean

from bound_speed import percent

from ucverify import Case, NoAnswerError, bound, load_case, solve

_METHODS = ("bcso", "memetic")


def gap_of(case: Case, method: str, iterations: int) -> float | None:
    try:
        return solve(case, method=method, iterations=iterations).gap
    except NoAnswerError:
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", metavar="CASE")
    parser.add_argument("--iterations", type=int, default=60)
    args = parser.parse_args()
    gaps: dict[str, list[float | None]] = {name: [] for name in (*_METHODS, "floor")}
    for path in args.cases:
        case = load_case(path)
        optimum = bound(case, gap=0).lower_bound
        floor = bound(case, method="lagrangian", fresh=True).floor
        for method in _METHODS:
            gaps[method].append(gap_of(case, method, args.iterations))
        gaps["floor"].append((optimum - floor) / abs(optimum))
        print(Path(path).name, *(f"{name} {percent(column[-1])}" for name, column in gaps.items()), flush=True)

    print("\n| | Found | Within 0.001% | Mean distance | Worst |\n| --- | --- | --- | --- | --- |")
    for name, column in gaps.items():
        found = [gap for gap in column if gap is not None]
        near = sum(gap < 1e-5 for gap in found)
        print(f"| {name} | {len(found)} | {near} | {percent(mean(found))} | {percent(max(found))} |")


if __name__ == "__main__":
    main()
