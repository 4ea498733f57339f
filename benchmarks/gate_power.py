"""How often does `regress` raise a false alarm, and how often does it see a shift of one deviation?

Runs BCSO on the paper's six sizes, then plays the gate many times on samples of those real trials.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import ucverify
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.gate.comparison import compare
from ucverify.experiments.gate.pair import Pair
from ucverify.experiments.study.reproduction import SIZES
from ucverify.experiments.trials.trial import Trial

LEAST_DEVIATION = 0.01  # $

TrialsByCase = dict[str, list[Trial]]


class Simulation:
    """Plays the gate on two independent samples of one method's trials."""

    def __init__(self, result: BenchResult, sample_size: int) -> None:
        self._result = result
        self._sample_size = sample_size
        self._rng = np.random.default_rng(0)

    def failing_cases(self, worsened: TrialsByCase) -> set[str]:
        """One play. On the cases in `worsened`, today's sample is drawn from those trials."""
        pairs = []
        for (case, _), pool in self._result.groups.items():
            pair = Pair(
                case=self._result.experiment.case_named(case),
                before=self._sample(pool),
                after=self._sample(worsened.get(case, pool)),
                lower_bound=self._result.lower_bounds.get(case),
            )
            pairs.append(pair)
        return {row.case for row in compare(pairs) if not row.passed}

    def _sample(self, pool: Sequence[Trial]) -> list[Trial]:
        return [pool[index] for index in self._rng.integers(len(pool), size=self._sample_size)]


def dearer(trial: Trial, amount: float) -> Trial:
    return trial if trial.cost is None else replace(trial, cost=trial.cost + amount)


def share(hits: list[bool]) -> str:
    rate = np.mean(hits)
    standard_error = np.sqrt(rate * (1 - rate) / len(hits))
    return f"{rate:.1%} ± {standard_error:.1%}"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", default="bcso")
    parser.add_argument("--pool", type=int, default=150, help="real trials on each size")
    parser.add_argument("--sample", type=int, default=30, help="trials on each side of the gate")
    parser.add_argument("--runs", type=int, default=2000, help="plays for each shift; five times as many without")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--out", help="keep the real trials in this folder, and reuse them")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    cases = [f"kazarlis{size}" for size in SIZES]
    result = ucverify.bench(cases, args.method, trials=args.pool, seed=1000, jobs=args.jobs, out=args.out)
    deviations = {row.case: row.std for row in result.rows if row.std and row.std >= LEAST_DEVIATION}
    worsened = {
        case: [dearer(trial, deviation) for trial in result.groups[case, args.method]]
        for case, deviation in deviations.items()
    }
    simulation = Simulation(result, args.sample)

    sizes = f"{args.pool} real trials a size, {args.sample} on each side of the gate"
    print(f"{args.method}, {sizes}; ± one standard error\n")
    print("| Change | Shift, $ | Gate fails | Target |\n| --- | ---: | ---: | ---: |")
    false_alarms = [bool(simulation.failing_cases({})) for _ in range(5 * args.runs)]
    print(f"| none, new seeds | 0 | {share(false_alarms)} | at most 5% |")
    alarms = [bool(simulation.failing_cases(worsened)) for _ in range(args.runs)]
    print(f"| every size | one deviation each | {share(alarms)} | at least 90% |")
    for case, deviation in deviations.items():
        found = [case in simulation.failing_cases({case: worsened[case]}) for _ in range(args.runs)]
        print(f"| {case} alone | {deviation:,.2f} | {share(found)} | at least 90% |")
    if steady := [case for case in cases if case not in deviations]:
        print(f"\nEvery trial has the same cost on {', '.join(steady)}, so there is no deviation to shift by.")


if __name__ == "__main__":
    main()
