"""`reproduce`: the BCSO paper's study, run again and set beside the printed figures."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from ucverify.errors import InputError
from ucverify.experiments.audit.auditing import audit
from ucverify.experiments.audit.claims import PAPER
from ucverify.experiments.bench import store
from ucverify.experiments.bench.benchmark import bench
from ucverify.experiments.bench.errors import NotSaved, saving
from ucverify.experiments.study.result import TITLES, Study
from ucverify.formats.io.files import StrPath
from ucverify.progress import Progress

SIZES = (10, 20, 40, 60, 80, 100)
"""The numbers of units of the paper's systems."""

_SWARMS = ("bcso", "bpso", "blpso", "nbpso")
_TABLE_2_SIZE = 10
_TABLE_2_OTHERS = ("qbpso", "ga", "sa", "bde")  # the families in it that we have too
_TRIALS = 30
_QUICK_TRIALS = 2
_POPULATION = 150
_ITERATIONS = 200


def reproduce(
    *,
    quick: bool = False,
    sizes: Iterable[int] = SIZES,
    trials: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Study:
    """Run the BCSO paper's four swarms at its budget: a population of 150, for 200 iterations.

    The paper is Wang, Yang, Guo, Zhou and Zhu (2019), doi:10.3390/app9091776.

    Args:
        quick: Whether to run 2 trials in the place of 30, and leave out Table 2's other families.
        sizes: The numbers of units to run, out of 10, 20, 40, 60, 80 and 100.
        trials: How many seeds each method gets on each size; by default 30, or 2 with `quick`.
        seed: The first seed; the others follow it.
        jobs: How many trials run at once on this machine; by default one for each core.
        scheduler: The address of a Dask scheduler, whose workers then run the trials.
        out: A folder for the trials and the tables. The same call resumes the study.
        overwrite: Whether to discard the trials in `out`, and start afresh.
        progress: Called with the fraction done, or None if that is unknown, and a short text.

    Returns:
        Our trials, the audit of the printed costs, and Tables 2 to 4 with both side by side.

    Raises:
        InputError: If an argument is wrong, or `out` holds a different experiment.
        NotSaved: If `out` cannot be written. This `InputError` holds the finished trials.
        Interrupted: On Ctrl-C. This `KeyboardInterrupt` holds the finished trials.
        NoAnswerError: If the Dask cluster is lost.
    """
    chosen = sorted(set(sizes))
    if not chosen or not set(chosen) <= set(SIZES):
        raise InputError(f"sizes: the paper has {', '.join(map(str, SIZES))} units, not {chosen}")
    if trials is None:
        trials = _QUICK_TRIALS if quick else _TRIALS
    bench_at_papers_budget = partial(
        bench,
        trials=trials,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        overwrite=overwrite,
        population=_POPULATION,
        iterations=_ITERATIONS,
        bound=True,
        progress=progress,
    )
    with_others = not quick and _TABLE_2_SIZE in chosen
    others_folder = None if out is None else Path(out, "others")
    if with_others and others_folder is not None:
        store.refuse_unwritable(others_folder)

    swarms = bench_at_papers_budget([f"kazarlis{size}" for size in chosen], _SWARMS, out=out)
    others = None
    if with_others:
        try:
            others = bench_at_papers_budget(f"kazarlis{_TABLE_2_SIZE}", _TABLE_2_OTHERS, out=others_folder)
        except InputError as error:  # the swarms are the study; the others only add to Table 2
            raise NotSaved(str(error), swarms) from None

    study = Study(swarms=swarms, others=others, audit=audit(claims=PAPER, progress=progress))
    if out is not None:
        with saving(swarms):
            for number in TITLES:
                store.save_table(Path(out), f"table{number}", study.table(number))
    return study
