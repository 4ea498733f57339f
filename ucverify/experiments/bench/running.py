"""Run the trials that a benchmark lacks. Each is judged, and stored, the moment it finishes."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ucverify.errors import InputError
from ucverify.experiments.bench.bounds import with_best_bounds
from ucverify.experiments.bench.errors import Interrupted, NotSaved
from ucverify.experiments.bench.experiment import tasks_of
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.bench.store import save_trial
from ucverify.experiments.execution.cluster import run_on_dask
from ucverify.experiments.execution.local_pool import run_locally
from ucverify.experiments.trials.judging import judge
from ucverify.progress import Progress


def run_missing_trials(
    start: BenchResult,
    *,
    jobs: int,
    scheduler: str | None,
    progress: Progress | None,
    folder: Path | None = None,
) -> BenchResult:
    tasks = {task.key: task for task in tasks_of(start.experiment)}
    finished = {trial.key: trial for trial in start.trials}
    missing = [task for key, task in tasks.items() if key not in finished]

    def result_so_far() -> BenchResult:
        in_order = tuple(finished[key] for key in tasks if key in finished)
        return with_best_bounds(replace(start, trials=in_order))

    def report(text: str) -> None:
        if progress is not None:
            progress(len(finished) / len(tasks), text)

    if not missing:
        return result_so_far()
    report("starting workers; the first run of a method also compiles it")
    arrivals = run_locally(missing, jobs) if scheduler is None else run_on_dask(missing, scheduler)
    try:
        with closing(arrivals):
            for unjudged in arrivals:
                trial = judge(tasks[unjudged.key], unjudged)
                finished[trial.key] = trial
                if folder is not None:
                    try:
                        save_trial(folder, trial)
                    except InputError as error:
                        raise NotSaved(str(error), result_so_far()) from None
                report(f"{len(finished)} of {len(tasks)} trials")
    except KeyboardInterrupt:
        raise Interrupted(result_so_far()) from None
    return result_so_far()
