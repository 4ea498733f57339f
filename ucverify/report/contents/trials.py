"""The page of a benchmark, and the parts of it that the study's page has too."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial

from ucverify.api.check import check
from ucverify.case import Case
from ucverify.experiments.bench.experiment import Experiment
from ucverify.experiments.bench.result import BenchResult
from ucverify.experiments.bench.store import slug
from ucverify.experiments.tables import Table
from ucverify.experiments.trials.settings import with_own_options
from ucverify.experiments.trials.trial import Trial
from ucverify.report.contents.comparison import comparison_sections
from ucverify.report.contents.page import MOST_ROWS, Page, Section, note_if_cut
from ucverify.report.contents.record import bench_record
from ucverify.report.figures.commitment import commitment_figure
from ucverify.report.figures.convergence import convergence_figure
from ucverify.report.figures.dispatch import dispatch_figure
from ucverify.report.phrases import money
from ucverify.tolerances import tolerances_of
from ucverify.wording import all_of, counted, not_checked

_UNIT_OF_SETTING = {"time_limit": " s", "timeout": " s", "tolerance": " MW"}
_SCHEDULE_TITLES = {"best": "The best schedule", "infeasible": "An infeasible schedule"}


def bench_page(result: BenchResult) -> Page:
    sections = [
        Section("Results", "Costs are in $, and are those of the feasible trials.", result.table()),
        *problem_sections(result),
        *_convergence_sections(result),
        *comparison_sections(result),
        *schedule_sections(result, result.experiment.cases),
    ]
    return trials_page(result, title="Benchmark", sections=sections)


def trials_page(result: BenchResult, *, title: str, sections: Sequence[Section], notes: Sequence[str] = ()) -> Page:
    """The sections under a head that sums up the trials and says how they were run."""
    all_sound = all(trial.sound and not trial.wrong_claim for trial in result.trials)
    left_out = not_checked(*result.experiment.not_checked.values())
    return Page(
        title=title,
        verdict="; ".join([_headline(result), *_winners(result), *left_out]) + ".",
        qualified=bool(left_out),
        good=all_sound and not result.missing,
        facts=_facts(result.experiment),
        notes=[
            *warnings_of(result),
            *_missing_bounds(result),
            *notes,
        ],
        sections=[*sections, bench_record(result)],
    )


def warnings_of(result: BenchResult) -> list[str]:
    return [f"Warning: {note}" for note in result.notes]


def problem_sections(result: BenchResult) -> Iterator[Section]:
    """The trials that failed, are infeasible or claim a wrong cost, if there are any."""
    every_trial = result.table(trials=True).without("cost", "counted_cost", "gap", "evaluations")
    rows = tuple(row for row in every_trial.rows if row["cause"])
    if rows:
        yield Section("Trials with a problem", note_if_cut(len(rows)), Table(every_trial.columns, rows[:MOST_ROWS]))


def schedule_sections(result: BenchResult, cases: Sequence[Case]) -> Iterator[Section]:
    """For each case the best schedule, and an infeasible one if there is any. Only the first case is unfolded."""
    tolerance = result.experiment.settings.tolerance
    for number, case in enumerate(cases, 1):
        for kind, trial in _trials_to_draw(result, case).items():
            assert trial.schedule is not None
            checked = check(case, trial.schedule, tolerance=tolerance, reference=False)
            outcome = money(trial.cost, case) if trial.feasible else trial.cause
            # The number keeps apart names that a file system would not, such as "A" and "a".
            stem = f"{number}-{slug(case.name)}-{kind}"
            yield Section(
                f"{_SCHEDULE_TITLES[kind]} for {case.name}",
                f"{trial.method}, seed {trial.seed}: {outcome}",
                figures={
                    f"{stem}-commitment": partial(commitment_figure, checked),
                    f"{stem}-dispatch": partial(dispatch_figure, checked),
                },
                folded=number > 1,
            )


def _trials_to_draw(result: BenchResult, case: Case) -> dict[str, Trial]:
    trials = [trial for trial in result.trials if trial.case == case.name and trial.schedule]
    feasible = [trial for trial in trials if trial.feasible]
    infeasible = [trial for trial in trials if not trial.feasible]
    chosen = {}
    if feasible:
        chosen["best"] = min(feasible, key=lambda trial: (trial.only_by_tolerance, trial.counted_cost))
    if infeasible:
        chosen["infeasible"] = infeasible[0]
    return chosen


def _convergence_sections(result: BenchResult) -> Iterator[Section]:
    if any(trial.history for trial in result.trials):
        yield Section(
            "Convergence",
            "The best cost so far: the mean of the trials, in a band from the best trial to the worst.",
            figures={"convergence": partial(convergence_figure, result)},
        )


def _headline(result: BenchResult) -> str:
    feasible = sum(trial.feasible for trial in result.trials)
    parts = [f"{feasible:,} of {len(result.trials):,} trials feasible"]
    exceptions = {
        "with a wrong claimed cost": sum(trial.wrong_claim for trial in result.trials),
        "only by the tolerance": sum(trial.only_by_tolerance for trial in result.trials),
        "not yet run": result.missing,
    }
    parts += [f"{count:,} {words}" for words, count in exceptions.items() if count]
    return ", ".join(parts)


def _winners(result: BenchResult) -> list[str]:
    """The methods that are shown to be better than all the others on a case."""
    pairs = result.comparison.pairs
    cases = dict.fromkeys(pair.case for pair in pairs)
    wins: Counter[str] = Counter()
    for case in cases:
        on_case = [pair for pair in pairs if pair.case == case]
        methods = {method for pair in on_case for method in (pair.method, pair.against)}
        not_better = {pair.method for pair in on_case if pair.verdict != "better"}
        not_better |= {pair.against for pair in on_case if pair.verdict != "worse"}
        wins.update(methods - not_better)
    if not wins:
        return ["no method is shown to be better than all the others"] if pairs else []
    (leader, most), *others = wins.most_common()
    first = f"{leader} is better than all the others on {most} of {counted(len(cases), 'case')}"
    return [all_of([first, *(f"{method} on {count}" for method, count in others)])]


def _facts(experiment: Experiment) -> dict[str, str]:
    facts = {
        "Cases": str(len(experiment.cases)),
        "Methods": str(len(experiment.methods)),
        "Seeds": f"{experiment.seeds[0]} to {experiment.seeds[-1]}",
    }
    for setting, value in asdict(experiment.settings).items():
        if isinstance(value, int | float):
            name = setting.replace("_", " ").capitalize()
            facts[name] = f"{value:,.10g}{_UNIT_OF_SETTING.get(setting, '')}"
    heuristics = [method for method in experiment.methods if method.kind == "heuristic"]
    if heuristics:
        facts["Repair"] = all_of(sorted({with_own_options(experiment.settings, own).repair for own in heuristics}))
    if experiment._uneven_seeds is not None:
        facts["Seeds"] += ", not all for each"
    if experiment.settings.tolerance is None:  # each case has its own
        defaults = sorted({tolerances_of(case).default for case in experiment.cases})
        listed = ", ".join(f"{default:g}" for default in defaults)
        facts["Tolerance"] = f"{listed} MW"
    return facts


def _missing_bounds(result: BenchResult) -> list[str]:
    """A note of the cases whose figures show costs in the place of gaps, if there are any."""
    names = [case.name for case in result.experiment.cases if case.name not in result.lower_bounds]
    if not names:
        return []
    return [f"No lower bound is known for {', '.join(names)}: the figures show costs in the place of gaps."]
