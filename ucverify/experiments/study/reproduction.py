"""`reproduce`: the BCSO paper's study, run again and set beside the printed figures."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ucverify.errors import InputError
from ucverify.experiments.audit.auditing import audit
from ucverify.experiments.bench.benchmark import bench
from ucverify.experiments.bench.errors import NotSaved, saving
from ucverify.experiments.bench.store import refuse_unwritable
from ucverify.experiments.study.result import TITLES, Study
from ucverify.formats.io.files import StrPath, write_atomically
from ucverify.progress import Progress

if TYPE_CHECKING:
    pass

SIZES = (10, 20, 40, 60, 80, 100)
_SWARMS = ("bcso", "bpso", "blpso", "nbpso")
_OTHERS = ("qbpso", "ga", "sa", "bde")  # the families of Table 2 that we have too
_TRIALS, _QUICK_TRIALS, _POPULATION, _ITERATIONS = 30, 2, 150, 200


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
    """Run the four swarms at the paper's budget, 30 times on each size.

    `quick` runs each twice, and leaves out Table 2's other families. With `out`, the study resumes as `bench` does.
    """
    chosen = sorted(set(sizes))
    if not chosen or not set(chosen) <= set(SIZES):
        raise InputError(f"sizes: the paper has {', '.join(map(str, SIZES))} units, not {chosen}")
    run = partial(
        bench,
        trials=(_QUICK_TRIALS if quick else _TRIALS) if trials is None else trials,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        overwrite=overwrite,
        population=_POPULATION,
        iterations=_ITERATIONS,
        bound=True,
        progress=progress,
    )
    cases = [f"kazarlis{size}" for size in chosen]
    others_folder = None if out is None else Path(out, "others")
    with_others = not quick and chosen[0] == SIZES[0]
    if with_others and others_folder is not None:
        refuse_unwritable(others_folder)
    swarms = run(cases, _SWARMS, out=out)
    others = None
    if with_others:
        try:
            others = run(cases[0], _OTHERS, out=others_folder)
        except InputError as error:  # the swarms are the study; the other families only add to Table 2
            raise NotSaved(str(error), swarms) from None
    study = Study(swarms=swarms, others=others, audit=audit(claims="paper", progress=progress))
    if out is not None:
        with saving(swarms):
            for number in TITLES:
                for extension, text in study.table(number).exports().items():
                    write_atomically(Path(out, f"table{number}.{extension}"), text, overwrite=True)
    return study
