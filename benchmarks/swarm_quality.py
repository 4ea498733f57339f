"""Every method at the paper's budget, beside the paper's BCSO; or BCSO on generated or pglib-uc cases."""

import argparse
import statistics
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import ucverify
from ucverify.cases.generated import GENERATED
from ucverify.cases.paper import printed_rows
from ucverify.heuristics import METHODS

EVALUATIONS = 15_150  # 150 particles, then 75 losers in each of 200 iterations
FIRST_SEED = 1000  # the repair was tuned on seeds below 100
CENT = 0.01


class Variant(NamedTuple):
    method: str
    parameters: dict[str, float]


class Outcome(NamedTuple):
    cost: float
    seconds: float


VARIANTS = {name: Variant(name, {}) for name in METHODS if name != "memetic"} | {
    # Sparse tables leave nearly everything to the repair, as a converged BCSO swarm does.
    "random-sparse": Variant("random", {"density": 0.02}),
    "bpso-inertia-1": Variant("bpso", {"inertia_start": 1, "inertia_end": 1}),
}


def trial(case: str | ucverify.Case, variant: Variant, seed: int) -> Outcome | None:
    """None if nothing feasible was found."""
    method, parameters = variant
    try:
        result = ucverify.solve(case, method=method, seed=seed, evaluations=EVALUATIONS, parameters=parameters)
    except ucverify.NoAnswerError:
        return None
    return Outcome(result.cost.total, result.seconds)


def kazarlis(pool: ProcessPoolExecutor, sizes: list[int], variants: list[str], seeds: range) -> None:
    cases = [f"kazarlis{size}" for size in sizes]
    optimum = {case: ucverify.bound(case, gap=0).lower_bound for case in cases}
    paper = {row.case: float(row.mean) for row in printed_rows() if row.table == 3}
    costs = {}
    for variant in variants:
        for case in cases:
            found = pool.map(partial(trial, case, VARIANTS[variant]), seeds)
            costs[variant, case] = [outcome.cost for outcome in found]

    print(f"Mean gap to the optimum in %, over {len(seeds)} seeds from {seeds[0]}, at {EVALUATIONS:,} evaluations\n")
    table("Method", *(f"{size} units" for size in sizes))
    for variant in variants:
        row(variant, *(gap(statistics.mean(costs[variant, case]), optimum[case]) for case in cases))
    row("BCSO as printed", *(gap(paper[case], optimum[case]) for case in cases))
    if "bcso" in variants:
        print("\nBCSO's costs in $\n")
        table("Units", "Best", "Mean", "Worst", "Mean as printed", "Optimal runs")
        for size, case in zip(sizes, cases, strict=True):
            ours = costs["bcso", case]
            figures = (f"{cost:,.2f}" for cost in (min(ours), statistics.mean(ours), max(ours), paper[case]))
            row(size, *figures, f"{sum(cost < optimum[case] + CENT for cost in ours)} of {len(ours)}")


def cases_in(folder: Path) -> Iterator[tuple[str, ucverify.Case]]:
    for path in sorted([*folder.rglob("*.json"), *folder.rglob("*.json.gz")]):
        try:
            case = ucverify.load_case(path)
        except ucverify.InputError:  # schedules may lie beside the cases
            continue
        yield str(path.relative_to(folder)), case


def bcso_on(pool: ProcessPoolExecutor, cases: Iterable[tuple[str, ucverify.Case]], seeds: range) -> None:
    print(f"BCSO over {len(seeds)} seeds from {seeds[0]}, at {EVALUATIONS:,} evaluations\n")
    table("Case", "Units", "Feasible runs", "Best, $", "Mean, $", "Seconds")
    for label, case in cases:
        found = [outcome for outcome in pool.map(partial(trial, case, VARIANTS["bcso"]), seeds) if outcome]
        figures = ["", "", ""]
        if found:
            costs, seconds = zip(*found, strict=True)
            figures = [f"{min(costs):,.2f}", f"{statistics.mean(costs):,.2f}", f"{statistics.mean(seconds):.1f}"]
        row(label, len(case.units), f"{len(found)} of {len(seeds)}", *figures)


def gap(cost: float, optimum: float) -> str:
    return f"{100 * (cost / optimum - 1):z.3f}"


def table(*headers: str) -> None:
    row(*headers)
    row("---", *["---:"] * (len(headers) - 1))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    others = parser.add_mutually_exclusive_group()
    others.add_argument("folder", nargs="?", type=Path, help="a folder of pglib-uc cases, searched recursively")
    others.add_argument("--generated", action="store_true", help=f"run BCSO on {', '.join(GENERATED)}")
    parser.add_argument("--seeds", type=int, help="how many: 30, or 1 for a folder or the generated cases")
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 20, 40, 60, 80, 100])
    parser.add_argument("--methods", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    usual_count = 1 if args.folder or args.generated else 30
    seeds = range(FIRST_SEED, FIRST_SEED + (args.seeds or usual_count))
    with ProcessPoolExecutor(args.jobs, get_context("spawn")) as pool:
        if args.folder:
            bcso_on(pool, cases_in(args.folder), seeds)
        elif args.generated:
            bcso_on(pool, [(name, generate()) for name, generate in GENERATED.items()], seeds)
        else:
            kazarlis(pool, args.sizes, args.methods, seeds)


if __name__ == "__main__":
    main()
