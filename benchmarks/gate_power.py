"""How often does `regress` cry wolf, and how often does it see a shift of one standard deviation?

Runs BCSO on the paper's six sizes, then plays the gate many times on samples drawn from those real trials.
"""

import argparse
from dataclasses import replace

import numpy as np

import ucverify
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.gate.comparison import compare
from ucverify.experiments.gate.pair import Pair
from ucverify.experiments.trials.trial import Trial

SIZES = (10, 20, 40, 60, 80, 100)

Shifted = dict[tuple[str, str], list[Trial]]
Verdicts = dict[tuple[str, str], bool]


def play(result: BenchResult, shifted: Shifted, sample: int, rng: np.random.Generator) -> Verdicts:
    """One verdict for each group, on two independent samples. The groups in `shifted` got worse."""
    pairs = []
    for key, pool in result.groups.items():
        after = shifted.get(key, pool)
        before, after = ([side[at] for at in rng.integers(len(side), size=sample)] for side in (pool, after))
        case = result.experiment.case_named(key[0])
        pairs.append(Pair(case=case, before=before, after=after, lower_bound=result.lower_bounds.get(case.name)))
    return {key: row.passed for key, row in zip(result.groups, compare(pairs), strict=True)}


def share(hits: list[bool]) -> str:
    rate = np.mean(hits)
    return f"{rate:.1%} ± {np.sqrt(rate * (1 - rate) / len(hits)):.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", default="bcso")
    parser.add_argument("--pool", type=int, default=150, help="real trials on each size")
    parser.add_argument("--sample", type=int, default=30, help="trials on each side of the gate")
    parser.add_argument("--runs", type=int, default=2000, help="plays for each shift; five times as many without")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--out", help="keep the real trials in this folder, and reuse them")
    args = parser.parse_args()

    cases = [f"kazarlis{size}" for size in SIZES]
    result = ucverify.bench(cases, args.method, trials=args.pool, seed=1000, jobs=args.jobs, out=args.out)
    spread = {(row.case, row.method): row.std for row in result.rows if (row.std or 0) >= 0.01}
    worse = {
        key: [replace(trial, cost=trial.cost + std) if trial.feasible else trial for trial in result.groups[key]]
        for key, std in spread.items()
    }
    rng = np.random.default_rng(0)

    def plays(shifted: Shifted, runs: int) -> list[Verdicts]:
        return [play(result, shifted, args.sample, rng) for _ in range(runs)]

    def alarms(shifted: Shifted, runs: int) -> str:
        return share([not all(verdicts.values()) for verdicts in plays(shifted, runs)])

    print(
        f"{args.method}, {args.pool} real trials a size, {args.sample} on each side of the gate; ± one standard error\n"
    )
    print("| Change | Shift, $ | Gate fails | Target |\n| --- | ---: | ---: | ---: |")
    print(f"| none, new seeds | 0 | {alarms({}, 5 * args.runs)} | at most 5% |")
    print(f"| every size | one deviation each | {alarms(worse, args.runs)} | at least 90% |")
    for key, std in spread.items():
        found = [not verdicts[key] for verdicts in plays({key: worse[key]}, args.runs)]
        print(f"| {key[0]} alone | {std:,.2f} | {share(found)} | at least 90% |")
    if steady := [case for case, method in result.groups if (case, method) not in spread]:
        print(f"\nEvery trial has the same cost on {', '.join(steady)}, so there is no deviation to shift by.")


if __name__ == "__main__":
    main()
