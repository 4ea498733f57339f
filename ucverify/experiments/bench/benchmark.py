"""`bench`: cases by methods by seeds, each trial judged by the checker and stored at once."""

import os
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.experiments.bench import store
from ucverify.experiments.bench.bounds import computed_bound, proved_bounds, reference_bounds, with_best_bounds
from ucverify.experiments.bench.errors import Interrupted, NotSaved, saving
from ucverify.experiments.bench.result import BenchResult, Experiment
from ucverify.experiments.execution import pools
from ucverify.experiments.execution.sandbox import Sandbox
from ucverify.experiments.execution.worker import LOADING
from ucverify.experiments.trials.methods import Method, Solvers, parse_methods
from ucverify.experiments.trials.trial import Settings, amount, judge, shared_default, whole
from ucverify.formats import load_case
from ucverify.formats.io.files import StrPath, located, write_atomically
from ucverify.progress import Progress


def bench(
    cases: Case | StrPath | Iterable[Case | StrPath],
    methods: Solvers = "bcso",
    *,
    trials: int = 30,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    overwrite: bool = False,
    population: int | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    timeout: float | None = None,
    tolerance: float | None = None,
    bound: bool = False,
    progress: Progress | None = None,
) -> BenchResult:
    """Run each method on each case with the seeds `seed` to `seed + trials - 1`.

    A method is one of ours ("bcso", "bcso:phi=0.1", "milp"), a function `(case, seed) -> schedule`,
    "file.py:function", "package.module:function" or "cmd:PROGRAM ARGS". A mapping gives the methods names.
    With `out`, trials are stored as they finish, and the same call resumes the run. `bound` computes a lower
    bound for the cases that have no stored reference. `jobs` defaults to the number of cores. `tolerance` is in MW,
    and defaults to each case's own.
    """
    given = [cases] if isinstance(cases, Case | str | os.PathLike) else list(cases)
    loaded = tuple(load_case(case) for case in given)
    names = [case.name for case in loaded]
    if not names:
        raise InputError("cases: give at least one")
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"cases: two are named {twice!r}, so their results could not be told apart")
    settings = Settings(
        population=population,
        iterations=iterations,
        evaluations=evaluations,
        time_limit=time_limit,
        timeout=timeout,
        tolerance=shared_default(loaded) if tolerance is None else tolerance,
    )
    seeds = seed_range(seed, trials)
    workers = job_count(jobs)
    experiment = Experiment(loaded, prepare(parse_methods(methods), settings), seeds, settings)
    folder = None if out is None else Path(out)
    if folder is None:
        start = BenchResult(experiment=experiment, trials=(), lower_bounds={})
    else:
        start = store.open_folder(folder, experiment, overwrite=overwrite)
        with saving(start):
            store.refuse_unwritable(folder)
    start = with_best_bounds(start, reference_bounds(loaded))
    if bound:
        start = _with_missing_bounds(start, progress)
    if folder is not None:
        with saving(start):
            store.save_plan(folder, experiment, start.lower_bounds)
    result = run(start, workers, scheduler, progress, folder)
    result = with_best_bounds(result, reference_bounds(loaded), *proved_bounds(result.trials))
    if bound and result.remarks != start.remarks:  # a trial proved a bound false
        result = _with_missing_bounds(result, progress)
    if folder is not None:
        with saving(result):
            _save_summary(folder, result)
    return result


def _with_missing_bounds(result: BenchResult, progress: Progress | None) -> BenchResult:
    for case in result.experiment.cases:
        if case.name not in result.lower_bounds and (lower := computed_bound(case, progress=progress)) is not None:
            result = with_best_bounds(result, {case.name: lower})
    return result


def _save_summary(folder: Path, result: BenchResult) -> None:
    store.save_plan(folder, result.experiment, result.lower_bounds)
    for extension, text in result.table().exports().items():
        write_atomically(folder / f"summary.{extension}", text, overwrite=True)
    write_atomically(folder / "trials.csv", result.table(trials=True).to_csv(), overwrite=True)


def seed_range(seed: int, trials: int) -> range:
    first = whole(seed, "seed", least=0)
    return range(first, first + whole(trials, "trials", least=1))


def job_count(jobs: int | None) -> int:
    return pools.cores() if jobs is None else whole(jobs, "jobs", least=1)


def prepare(methods: Sequence[Method], settings: Settings) -> tuple[Method, ...]:
    """Refuse a misspelt method or option now, rather than record a failure in every trial."""
    if LOADING in os.environ:
        raise InputError("importing it starts a benchmark; put that call under `if __name__ == '__main__':`")
    for method in methods:
        with located(f"method {method.name!r}"):
            _check_options(method, settings)
    with closing(Sandbox()) as sandbox:
        return tuple(method if method.is_ours else sandbox.load(method) for method in methods)


def _check_options(method: Method, settings: Settings) -> None:
    if method.kind == "milp":
        for key, value in method.options.items():
            if key not in ("gap", "time_limit"):
                raise InputError(f"has the options gap and time_limit, not {key!r}")
            if amount(value, key) >= 1 and key == "gap":
                raise InputError(f"gap: must be a fraction below 1 (0.001 is 0.1%), not {value}")
    elif method.kind == "heuristic":
        budget, parameters = settings.for_heuristic(method)
        if parameters or budget["population"]:  # loading a method takes a second, so do it only for a reason
            from ucverify.heuristics.methods import load_method

            load_method(method.target[0], parameters, budget["population"])


def run(
    start: BenchResult, jobs: int, scheduler: str | None, progress: Progress | None, folder: Path | None = None
) -> BenchResult:
    """Run the trials that `start` lacks."""
    trials = {trial.key: trial for trial in start.trials}
    tasks = start.experiment.tasks()
    todo = [task for task in tasks if task.key not in trials]
    report = progress or (lambda fraction, text: None)

    def result() -> BenchResult:
        ordered = tuple(trials[task.key] for task in tasks if task.key in trials)
        return with_best_bounds(replace(start, trials=ordered))

    if not todo:
        return result()
    report(len(trials) / len(tasks), "starting workers; the first run of a method also compiles it")
    finished = pools.run_locally(todo, jobs) if scheduler is None else pools.run_on_dask(todo, scheduler)
    try:
        with closing(finished):
            for task, answer in finished:
                trial = judge(task, answer)
                trials[trial.key] = trial
                if folder is not None:
                    try:
                        store.save_trial(folder, trial)
                    except InputError as error:
                        raise NotSaved(str(error), result()) from None
                report(len(trials) / len(tasks), f"{len(trials)} of {len(tasks)} trials")
    except KeyboardInterrupt:
        raise Interrupted(result()) from None
    return result()
