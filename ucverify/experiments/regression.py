"""`regress`: run a stored benchmark again, and say whether the solver got worse."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from ucverify.bounding.cache import find_reference
from ucverify.case import Case
from ucverify.errors import InputError, NoAnswerError, near_miss, true_with_a_warning
from ucverify.experiments.bench_notes import tolerance_notes
from ucverify.experiments.benchmark import job_count, prepare, run, seed_range
from ucverify.experiments.bounds import computed_bound, least_exact_cost, reference_bounds, with_best_bounds
from ucverify.experiments.experiment import BenchResult, Experiment
from ucverify.experiments.gate import MIN_EFFECT, GateRow, Pair, compare
from ucverify.experiments.methods import Method, Solver, parse_method
from ucverify.experiments.scoring import counted_costs, meets_limit
from ucverify.experiments.significance import ALPHA
from ucverify.experiments.store import load_bench
from ucverify.experiments.tables import Column, Table, printable
from ucverify.experiments.trial import Settings, Trial, amount
from ucverify.formats.io.files import StrPath, located
from ucverify.progress import Progress

if TYPE_CHECKING:
    import pandas as pd

_NOT_GATED = "the baseline has no feasible trial, so this row gates nothing"
_COLUMNS = (
    Column("case", "Case"),
    Column("method", "Method"),
    Column("feasible_before", "Feasible before", "count"),
    Column("feasible", "now", "count"),
    Column("mean_before", "Mean before", "money"),
    Column("mean", "now", "money"),
    Column("mean_gap_before", "Gap before", "gap"),
    Column("mean_gap", "now", "gap"),
    Column("p_value", "p", "chance"),
    Column("verdict", "Verdict"),
)


@dataclass(frozen=True, kw_only=True)
class RegressResult:
    """A row for each case and stored method. `current` holds today's trials."""

    rows: tuple[GateRow, ...]
    max_gap: float | None
    min_effect: float
    current: BenchResult = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed or true_with_a_warning("This solver got WORSE", "`.passed`")

    @property
    def passed(self) -> bool:
        return all(row.passed for row in self.rows)

    @property
    def findings(self) -> list[str]:
        """One sentence for each way in which the solver got worse."""
        return [printable(f"{row.case}, {_label(row)}: {reason}") for row in self.rows for reason in row.reasons]

    @property
    def notes(self) -> list[str]:
        """Warnings: of rows that gate nothing, of today's use of the tolerance, and of bounds that were dropped."""
        today = self.current
        notes = [f"{row.case}, {_label(row)}: {_NOT_GATED}." for row in self.rows if not row.gated]
        notes += today.remarks
        for (case, _), trials in today.groups.items():
            notes += tolerance_notes(today.experiment.case_named(case), trials, today.lower_bounds.get(case))
        return [printable(note) for note in notes]

    def table(self) -> Table:
        shown = (
            asdict(row) | {"method": _label(row), "verdict": _verdict(row), "decimals": self.current.decimals(row.case)}
            for row in self.rows
        )
        return Table(_COLUMNS, tuple(shown))

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(map(asdict, self.rows))

    def to_dict(self) -> dict[str, Any]:
        limits = {"max_gap": self.max_gap, "min_effect": self.min_effect, "alpha": ALPHA}
        return {"passed": self.passed, "rows": [asdict(row) for row in self.rows], **limits, "notes": self.notes}

    def to_junit(self) -> str:
        """JUnit XML, with a test for each row."""
        failures = sum(not row.passed for row in self.rows)
        totals = {"name": "ucverify regress", "tests": str(len(self.rows)), "failures": str(failures), "errors": "0"}
        root = ElementTree.Element("testsuites", totals)
        suite = ElementTree.SubElement(root, "testsuite", totals)
        for row in self.rows:
            names = {"classname": printable(_label(row)), "name": printable(row.case), "time": f"{row.seconds:.3f}"}
            test = ElementTree.SubElement(suite, "testcase", names)
            if reasons := [printable(reason) for reason in row.reasons]:
                ElementTree.SubElement(test, "failure", message=reasons[0], type="regression").text = "\n".join(reasons)
            elif not row.gated:
                ElementTree.SubElement(test, "skipped", message=_NOT_GATED)
        ElementTree.indent(root)
        return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"  # type: ignore[no-any-return]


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


def _label(row: GateRow) -> str:
    return row.method if row.method == row.baseline else f"{row.method} against {row.baseline}"


def _verdict(row: GateRow) -> str:
    if not row.passed:
        return "WORSE"
    return "ok" if row.gated else "NOT GATED"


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
