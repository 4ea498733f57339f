"""What goes on the page of each kind of result, in order."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial

from matplotlib.figure import Figure

from ucverify.api.check import CheckResult, check
from ucverify.case import Case
from ucverify.cases.paper import SOURCE
from ucverify.experiments.auditing import AuditTable
from ucverify.experiments.experiment import BenchResult
from ucverify.experiments.reproduction import TITLES, Study
from ucverify.experiments.significance import ALPHA
from ucverify.experiments.store import slug
from ucverify.experiments.tables import Column, Table
from ucverify.report.figures import convergence as bench_figures
from ucverify.report.figures import schedule as schedule_figures
from ucverify.report.figures import study as study_figures
from ucverify.report.terminal.schedules import money, percent
from ucverify.tolerances import tolerances_of

_MOST_LISTED = 1000
_UNITS = {"time_limit": " s", "timeout": " s", "tolerance": " MW"}
_VIOLATIONS = (
    Column("constraint", "Rule"),
    Column("unit", "Unit"),
    Column("hour", "Hour", "count"),
    Column("message", "What is wrong"),
)


@dataclass(frozen=True)
class Section:
    """`figures` maps a file's stem to the function that draws it. A folded section opens on a click."""

    title: str
    text: str = ""
    table: Table | None = None
    figures: Mapping[str, Callable[[], Figure]] = field(default_factory=dict)
    footnotes: Sequence[str] = ()
    folded: bool = False


@dataclass(frozen=True)
class Page:
    title: str
    verdict: str
    good: bool
    facts: Mapping[str, str]
    notes: Sequence[str]
    sections: Sequence[Section]


def check_page(result: CheckResult) -> Page:
    case, cost = result.case, result.cost
    total = "Total cost" if result.feasible else "Total cost, not comparable"
    facts = {total: money(cost.total, case), "Fuel": money(cost.fuel, case), "Start-up": money(cost.startup, case)}
    if cost.shutdown:
        facts["Shut-down"] = money(cost.shutdown, case)
    if result.lower_bound is not None:
        facts["Lower bound"] = money(result.lower_bound, case)
    if result.gap is not None:
        facts["Gap"] = percent(result.gap)
    notes = [f"{len(case.units):,} units, {case.hours:,} hours, tolerance {result.tolerance:g} MW.", *result.notes]
    if result.reading:
        notes.append(f"Read as: {result.reading}")
    if result.dispatch_loss is not None and result.commitment_loss is not None and result.gap and result.gap > 1e-8:
        losses = money(result.dispatch_loss, case), money(result.commitment_loss, case)
        notes.append("Of the gap, the dispatch loses {} and the commitment {}.".format(*losses))
    sections = [
        Section(
            "Commitment",
            "A grey cell is a unit that is off.",
            figures={"commitment": partial(schedule_figures.commitment, result)},
        ),
        Section("Dispatch", figures={"dispatch": partial(schedule_figures.dispatch, result)}),
    ]
    if result.violations:
        listed = Table(_VIOLATIONS, tuple(map(asdict, result.violations[:_MOST_LISTED])))
        sections.insert(1, Section("Violations", _cut(len(result.violations)), listed))
    if history := [step for step in getattr(result, "history", ()) if step[1] < float("inf")]:
        draw = partial(bench_figures.one_run, history, result.lower_bound)
        sections.append(Section("Convergence", figures={"convergence": draw}))
    return Page(f"Schedule for {case.name}", _check_headline(result), not result.violations, facts, notes, sections)


def _check_headline(result: CheckResult) -> str:
    if result.feasible:
        return "Feasible, but the claimed cost is wrong" if result.violations else "Feasible"
    count = sum(violation.constraint != "claimed_cost" for violation in result.violations)
    headline = "Infeasible: 1 violation" if count == 1 else f"Infeasible: {count:,} violations"
    return f"{headline}, and the claimed cost is wrong" if count < len(result.violations) else headline


def bench_page(result: BenchResult) -> Page:
    sections = [Section("Results", "Costs are in $, and are those of the feasible trials.", result.table())]
    sections += _problems(result)
    if any(trial.history for trial in result.trials):
        text = "The best cost so far: the mean of the trials, in a band from the best trial to the worst."
        sections.append(
            Section("Convergence", text, figures={"convergence": partial(bench_figures.convergence, result)})
        )
    return _trials_page(
        "Benchmark", result, [], [*sections, *_statistics(result), *_schedules(result, result.experiment.cases)]
    )


def study_page(study: Study) -> Page:
    swarms = study.swarms
    largest = swarms.experiment.cases[-1:]
    sections = [
        Section(title, table=study.table(number).without("note"), footnotes=study.notes(number))
        for number, title in TITLES.items()
    ]
    sections += [
        Section("Printed costs that no schedule can have", table=AuditTable(study.audit.impossible).table()),
        *_problems(swarms),
        Section(
            "Figure 1. Convergence",
            "The mean of the trials, in a band from the best to the worst. BCSO evaluates half of its swarm in an "
            "iteration; the others evaluate all of theirs.",
            figures={"figure1-convergence": partial(bench_figures.convergence, swarms, "iteration")},
        ),
        Section(
            "Figure 2. Mean by size",
            "A printed mean that is impossible is left out.",
            figures={"figure2-mean": partial(study_figures.mean_by_size, study)},
        ),
        Section(
            "Figure 3. Time by size",
            "The printed times are from the authors' machine.",
            figures={"figure3-time": partial(study_figures.time_by_size, study)},
        ),
    ]
    notes = [f"Printed figures: {SOURCE}.", "Costs are in $. Every gap is measured from the proved optimum."]
    if study.others is not None:
        notes += [f"Warning: {note}" for note in study.others.notes]
    return _trials_page(
        "The BCSO study, run again", swarms, notes, [*sections, *_statistics(swarms), *_schedules(swarms, largest)]
    )


def _trials_page(title: str, result: BenchResult, notes: list[str], sections: list[Section]) -> Page:
    plan = result.experiment
    facts = {"Cases": str(len(plan.cases)), "Methods": str(len(plan.methods))}
    facts["Seeds"] = f"{plan.seeds[0]} to {plan.seeds[-1]}"
    for key, value in asdict(plan.settings).items():
        if value is not None:
            facts[key.replace("_", " ").capitalize()] = f"{value:,.10g}{_UNITS.get(key, '')}"
    if plan.settings.tolerance is None:
        defaults = sorted({tolerances_of(case).default for case in plan.cases})
        facts["Tolerance"] = f"{', '.join(f'{default:g}' for default in defaults)} MW"
    notes = [*(f"Warning: {note}" for note in result.notes), *notes]
    versions = sorted({f"{k} {v}" for trial in result.trials for k, v in trial.versions.items() if k != "source"})
    notes = [*notes, f"Versions: {', '.join(versions)}."] if versions else notes
    good = not result.missing and all(trial.sound and not trial.wrong_claim for trial in result.trials)
    return Page(title, _trials_headline(result), good, facts, notes, sections)


def _trials_headline(result: BenchResult) -> str:
    parts = [f"{sum(trial.feasible for trial in result.trials):,} of {len(result.trials):,} trials feasible"]
    counts = {
        "with a wrong claimed cost": sum(trial.wrong_claim for trial in result.trials),
        "only by the tolerance": sum(trial.only_by_tolerance for trial in result.trials),
        "not yet run": result.missing,
    }
    parts += [f"{count:,} {words}" for words, count in counts.items() if count]
    return ", ".join(parts)


def _problems(result: BenchResult) -> Iterator[Section]:
    every = result.table(trials=True)
    if rows := [row for row in every.rows if row["cause"]]:
        listed = Table(every.columns, tuple(rows[:_MOST_LISTED])).without("cost", "counted_cost", "gap", "evaluations")
        yield Section("Trials with a problem", _cut(len(rows)), listed)


def _statistics(result: BenchResult) -> Iterator[Section]:
    if not any(trial.feasible for trial in result.trials):
        return
    text = "A dot for each feasible trial; the bar is the median, and the box holds the middle half."
    yield Section("Gap distributions", text, figures={"gaps": partial(bench_figures.gaps, result)})
    if len(result.experiment.methods) > 1:
        text = f"One-sided tests of the feasible trials' costs at the level {ALPHA}, Holm-corrected within each case."
        yield Section(
            "Pairwise significance", text, figures={"significance": partial(bench_figures.significance, result)}
        )


def _schedules(result: BenchResult, cases: Sequence[Case]) -> Iterator[Section]:
    """For each case the best schedule, and an infeasible one if there is any."""
    for number, case in enumerate(cases, 1):
        trials = [trial for trial in result.trials if trial.case == case.name and trial.schedule]
        feasible = (trial for trial in trials if trial.feasible)
        best = min(feasible, key=lambda trial: (trial.only_by_tolerance, trial.counted_cost), default=None)
        broken = next((trial for trial in trials if not trial.feasible), None)
        for trial, kind, words in (
            (best, "best", "The best schedule"),
            (broken, "infeasible", "An infeasible schedule"),
        ):
            if trial is not None:
                checked = check(case, trial.schedule, tolerance=result.experiment.settings.tolerance, reference=False)
                stem = f"{number}-{slug(case.name)}-{kind}"
                figures = {
                    f"{stem}-{draw.__name__}": partial(draw, checked)
                    for draw in (schedule_figures.commitment, schedule_figures.dispatch)
                }
                text = (
                    f"{trial.method}, seed {trial.seed}: {money(trial.cost, case) if trial.feasible else trial.cause}"
                )
                yield Section(f"{words} for {case.name}", text, figures=figures, folded=number > 1)


def _cut(count: int) -> str:
    return f"The first {_MOST_LISTED:,} of {count:,}." if count > _MOST_LISTED else ""
