"""What still holds of a folder that release 0.1.0 stored.

That release held every case to 0.01 MW, gave it to HiGHS as written, and recorded no exact cost.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ucverify.case import Case
from ucverify.experiments.bench.result import Experiment
from ucverify.experiments.trials.trial import ORDINARY_TOLERANCE, Task, Trial, judge, shared_default
from ucverify.tolerances import CENT, tolerances_of


def updated_plan(stored: Experiment) -> Experiment:
    """Its default tolerance stands for today's."""
    if stored.settings.tolerance != ORDINARY_TOLERANCE:
        return stored
    return replace(stored, settings=replace(stored.settings, tolerance=shared_default(stored.cases)))


def at_its_own_tolerance(updated: Experiment) -> Experiment:
    """For a user who asks for 0.01 MW: the folder does not say whether that was given or the default."""
    return replace(updated, settings=replace(updated.settings, tolerance=ORDINARY_TOLERANCE))


def trusted_bounds(cases: Sequence[Case], bounds: Mapping[str, float]) -> dict[str, float]:
    return {case.name: bounds[case.name] for case in cases if case.name in bounds and tolerances_of(case).ordinary}


def is_doubted(case: Case) -> bool:
    tolerances = tolerances_of(case)
    return not tolerances.ordinary or tolerances.default != ORDINARY_TOLERANCE


def remark_on(case: Case) -> str:
    return (
        f"{case.name}: an earlier release stored these trials, and it erred on numbers of this size. Their schedules "
        "were judged again, and no bound that HiGHS gave it without scaling is relied on."
    )


def updated_trial(task: Task, stored: Trial) -> Trial:
    """The trial with what today's checker adds to it, or on a case of extreme scale with today's verdict."""
    today = judge(task, stored)
    if not is_doubted(task.case):
        if not (stored.feasible and today.feasible):
            return stored
        return replace(today, cost=stored.cost, cause=stored.cause, violations=stored.violations)
    tolerances = tolerances_of(task.case)
    if stored.feasible and stored.schedule is None:
        today = replace(today, status="failed", cost=None, cause="it holds no schedule that could be judged again")
    if task.method.kind == "milp" and not tolerances.ordinary:
        today = replace(today, lower_bound=None, stopped=None)
    if tolerances.cent < CENT:  # its history was rounded to 0.01 $
        today = replace(today, history=())
    return today


def new_names(stored: Sequence[Case], asked: Sequence[Case]) -> dict[str, str]:
    """From a stored case's name to today's, where only that differs: a name now tells of options such as --reserve."""
    kept = {case.name for case in stored} & {case.name for case in asked}
    unmatched = {(case.fingerprint, case.names): case.name for case in stored if case.name not in kept}
    renamed = {}
    for case in asked:
        if case.name not in kept and (old := unmatched.pop((case.fingerprint, case.names), None)):
            renamed[old] = case.name
    return renamed
