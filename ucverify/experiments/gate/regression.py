"""`regress`: run a stored benchmark again, and say whether the solver got worse."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ucverify.bounding.cache import find_reference
from ucverify.case import Case
from ucverify.errors import InputError, NoAnswerError, near_miss
from ucverify.experiments.bench.benchmark import job_count, prepare, run, seed_range
from ucverify.experiments.bench.bounds import computed_bound, least_exact_cost, reference_bounds, with_best_bounds
from ucverify.experiments.bench.result import BenchResult, Experiment
from ucverify.experiments.bench.store import load_bench
from ucverify.experiments.gate.result import RegressResult
from ucverify.experiments.gate.rules import MIN_EFFECT, Pair, compare
from ucverify.experiments.trials.methods import Method, Solver, parse_method
from ucverify.experiments.trials.scoring import counted_costs, meets_limit
from ucverify.experiments.trials.trial import Settings, Trial, amount
from ucverify.formats.io.files import StrPath, located
from ucverify.progress import Progress

if TYPE_CHECKING:
    pass


def regress(
    folder: StrPath,
    *,
    method: Solver | None = None,
    against: str | None = None,
    max_gap: float | None = None,
    min_effect: float = MIN_EFFECT,
    seed: int | None = None,
    trials: int | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> RegressResult:
    """Run the benchmark in `folder` with today's code, or with `method` in the place of the stored methods.

    `against` picks one stored method. `seed` and `trials` default to the stored ones. The folder is only read.
    """
    amount(min_effect, "min_effect")
    if max_gap is not None:
        amount(max_gap, "max_gap")
    workers = job_count(jobs)
    stored = load_bench(folder)
    if stored.missing:
        raise InputError(f"{folder}: {stored.missing} of its trials are missing; run the same `bench` to finish it")
    plan = stored.experiment
    seeds = seed_range(plan.seeds.start if seed is None else seed, len(plan.seeds) if trials is None else trials)
    replacement = None if method is None else parse_method(method)
    with located(folder):
        baselines = _baselines(plan, replacement, against)
        _refuse_empty(stored, baselines)
    settings = _settings(stored, timeout)
    methods = prepare([replacement] if replacement else baselines, settings)
    nothing_yet = replace(stored, experiment=Experiment(plan.cases, methods, seeds, settings), trials=(), resumed=0)
    current = run(nothing_yet, workers, scheduler, progress)
    current = with_best_bounds(current, reference_bounds(plan.cases), other_trials=stored.trials)
    if max_gap is not None:
        current = _tightened(current, stored.trials, max_gap, progress)
    exact = any(method.kind == "milp" for method in methods)
    known = {case.name: _best_known(case, (*stored.trials, *current.trials)) for case in plan.cases if exact}
    pairs = [
        Pair(
            case=case,
            before=stored.groups[case.name, baseline.name],
            after=current.groups[case.name, (replacement or baseline).name],
            lower_bound=current.lower_bounds.get(case.name),
            known_cost=known.get(case.name),
        )
        for case in plan.cases
        for baseline in baselines
    ]
    rows = compare(pairs, max_gap=max_gap, min_effect=min_effect)
    return RegressResult(rows=tuple(rows), max_gap=max_gap, min_effect=min_effect, current=current)


def _refuse_empty(stored: BenchResult, baselines: Sequence[Method]) -> None:
    """No solver can be worse than one that always fails, so every one would pass."""
    working = {trial.method for trial in stored.trials if trial.feasible}
    for method in baselines:
        if method.name not in working:
            first = next(trial for trial in stored.trials if trial.method == method.name)
            advice = "store a new baseline with `bench --force`"
            if working:
                advice += f", or pick another of its methods with --against: {', '.join(sorted(working))}"
            raise InputError(
                f"{method.name!r} has no feasible trial, so it gates nothing "
                f"({first.case}, seed {first.seed}: {first.cause}); {advice}"
            )


def _baselines(plan: Experiment, replacement: Method | None, against: str | None) -> list[Method]:
    stored = {method.name: method for method in plan.methods}
    if against is None and replacement is not None and replacement.name in stored:
        against = replacement.name
    if against is not None and against not in stored:
        raise InputError(f"has the methods {', '.join(stored)}, not {against!r}{near_miss(against, stored)}")
    chosen = list(plan.methods) if against is None else [stored[against]]
    if replacement is None and (lost := [method.name for method in chosen if method.kind == "object"]):
        raise InputError(
            f"{lost[0]!r} was a function of a script or notebook; say with --method what runs in its place"
        )
    return chosen


def _settings(stored: BenchResult, timeout: float | None) -> Settings:
    """A solver that now hangs must not hold up CI for the default hour."""
    settings = stored.experiment.settings
    if timeout is None and settings.timeout is None and settings.time_limit is None:
        timeout = max(60.0, 20 * max(trial.seconds for trial in stored.trials))
    return settings if timeout is None else replace(settings, timeout=timeout)


def _tightened(current: BenchResult, stored: Sequence[Trial], max_gap: float, progress: Progress | None) -> BenchResult:
    """A gap limit needs a bound, and a trial should not exceed the limit only because that bound is loose."""
    for case in current.experiment.cases:
        costs = counted_costs(trial for trial in current.trials if trial.case == case.name)
        if not costs or meets_limit(case, max_gap, max(costs), current.lower_bounds.get(case.name)):
            continue
        if (lower := computed_bound(case, max_gap, progress)) is not None:
            current = with_best_bounds(current, {case.name: lower}, other_trials=stored)
        if case.name not in current.lower_bounds:
            raise NoAnswerError(f"{case.name}: no lower bound was found, so a gap limit cannot be checked")
    return current


def _best_known(case: Case, trials: Iterable[Trial]) -> float | None:
    """A schedule that undercuts a bound by using the tolerance says nothing against that bound."""
    reference = find_reference(case)
    costs = (least_exact_cost(case, trials), reference.upper_bound if reference else None)
    return min((cost for cost in costs if cost is not None), default=None)
