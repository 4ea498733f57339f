"""Which of a folder's methods today's trials are compared with."""

from ucverify.errors import InputError
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.trials.methods import Method
from ucverify.spelling import spelt
from ucverify.wording import near_miss


def choose_baselines(stored: BenchResult, replacement: Method | None, against: str | None) -> list[Method]:
    """The method named by `against`, or else the one with the replacement's name, or else all."""
    by_name = {method.name: method for method in stored.experiment.methods}
    if against is not None:
        if against not in by_name:
            hint = near_miss(against, by_name)
            raise InputError(f"has the methods {', '.join(by_name)}, not {against!r}{hint}")
        baselines = [by_name[against]]
    elif replacement is not None and replacement.name in by_name:
        baselines = [by_name[replacement.name]]
    else:
        baselines = list(by_name.values())
    if replacement is None:
        for baseline in baselines:
            _refuse_lost_function(baseline)
    for baseline in baselines:
        _refuse_always_failing(baseline, stored)
    return baselines


def _refuse_lost_function(baseline: Method) -> None:
    if baseline.kind == "object":
        advice = f"say with {spelt(python='the keyword `method`', shell='--method')} what runs in its place"
        raise InputError(f"{baseline.name!r} was a function of a script or notebook; {advice}")


def _refuse_always_failing(baseline: Method, stored: BenchResult) -> None:
    """No solver can be worse than one that always fails, so every one would pass."""
    working = sorted({trial.method for trial in stored.trials if trial.feasible})
    if baseline.name in working:
        return
    first = next(trial for trial in stored.trials if trial.method == baseline.name)
    call = spelt(python="bench(..., overwrite=True)", shell="bench --force")
    advice = f"store a new baseline with `{call}`"
    if working:
        keyword = spelt(python="the keyword `against`", shell="--against")
        advice += f", or pick another of its methods with {keyword}: {', '.join(working)}"
    raise InputError(
        f"{baseline.name!r} has no feasible trial, so it gates nothing "
        f"({first.case}, seed {first.seed}: {first.cause}); {advice}"
    )
