"""A benchmark's folder: `experiment.json`, and one file for each finished trial under `trials/`.

Every file is written whole or not at all, so a run may be killed at any moment.
"""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, fields, replace
from functools import cache
from math import isfinite
from pathlib import Path
from typing import Any

from pydantic import Field, FiniteFloat, TypeAdapter, ValidationError

from ucverify.errors import InputError
from ucverify.experiments.bench import first_release
from ucverify.experiments.bench.bounds import with_best_bounds
from ucverify.experiments.bench.result import BenchResult, Experiment
from ucverify.experiments.trials.local_code import digest_of
from ucverify.experiments.trials.methods import Method, parse_method
from ucverify.experiments.trials.trial import ORDINARY_TOLERANCE, Key, Settings, Task, Trial
from ucverify.formats.documents.case_json import case_from_dict, case_to_dict
from ucverify.formats.documents.jsonio import dump_json, read_json
from ucverify.formats.documents.schedule_json import schedule_from_dict, schedule_to_dict
from ucverify.formats.documents.schema import Schema, check_format, validated
from ucverify.formats.io.files import StrPath, located, refuse_unwritable_folder, write_atomically

_PLAN = "experiment.json"
_PLAN_FORMAT = "ucverify-benchmark/1"
_TRIAL_FORMAT = "ucverify-trial/1"
_AFRESH = "choose another folder, or use --force (overwrite=True in Python) to start afresh"


class _Method(Schema):
    name: str
    spec: str
    source: str
    imports: dict[str, str] | None = None


class _Plan(Schema):
    format: str
    scaled: bool = False  # whether tolerances and bounds follow each case's scale; in release 0.1.0 they did not
    methods: list[_Method] = Field(min_length=1)
    seed: int = Field(ge=0)
    trials: int = Field(ge=1)
    settings: dict[str, Any]
    lower_bounds: dict[str, FiniteFloat]
    cases: list[Any] = Field(min_length=1)


@dataclass(frozen=True, kw_only=True)
class _Stored:
    experiment: Experiment
    lower_bounds: dict[str, float]
    from_first_release: bool


def load_bench(folder: StrPath) -> BenchResult:
    """The results that `bench` stored in a folder, finished or not."""
    stored = _read_plan(Path(folder))
    return with_best_bounds(_read_trials(Path(folder), stored, skip_damaged=False))


def open_folder(folder: Path, experiment: Experiment, *, overwrite: bool) -> BenchResult:
    """Make a folder ready for an experiment, and return the trials and bounds that it already holds."""
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        if overwrite:  # the plan goes last, so that no trial is ever left under another experiment's plan
            for path in (*folder.glob("trials/*_seed*_*.json"), folder / _PLAN):
                path.unlink(missing_ok=True)
        elif not (folder / _PLAN).exists() and any(not path.name.startswith(".") for path in folder.iterdir()):
            raise InputError(f"{folder}: is not empty, and holds no benchmark; {_AFRESH}")
    if not (folder / _PLAN).exists():
        save_plan(folder, experiment, {})
    stored = _read_plan(folder)
    names = {}
    if stored.from_first_release:
        names = first_release.new_names(stored.experiment.cases, experiment.cases)
        if experiment.settings.tolerance == ORDINARY_TOLERANCE and stored.experiment.settings.tolerance is None:
            stored = replace(stored, experiment=first_release.at_its_own_tolerance(stored.experiment))
    cases = tuple(replace(case, name=names.get(case.name, case.name)) for case in stored.experiment.cases)
    if difference := next(_differences(replace(stored.experiment, cases=cases), experiment), None):
        raise InputError(f"{folder}: holds a different experiment: {difference}; {_AFRESH}")
    with _writing(folder):
        (folder / "trials").mkdir(exist_ok=True)
    found = replace(_read_trials(folder, stored, skip_damaged=True), experiment=experiment)
    return _renamed(folder, found, names) if names else found


def refuse_unwritable(folder: Path) -> None:
    """Fail now, before long work, if the folder or the disk would take no trial."""
    for place in (folder, folder / "trials"):
        refuse_unwritable_folder(place)


def save_plan(folder: Path, experiment: Experiment, bounds: Mapping[str, float]) -> None:
    document = {
        "format": _PLAN_FORMAT,
        "scaled": True,
        "methods": [_method_to_dict(method) for method in experiment.methods],
        "seed": experiment.seeds.start,
        "trials": len(experiment.seeds),
        "settings": asdict(experiment.settings),
        "lower_bounds": dict(bounds),
        "cases": [case_to_dict(case) for case in experiment.cases],
    }
    write_atomically(folder / _PLAN, dump_json(document), overwrite=True)


def save_trial(folder: Path, trial: Trial) -> None:
    schedule = trial.schedule and schedule_to_dict(trial.schedule)
    document = {"format": _TRIAL_FORMAT, **vars(trial), "schedule": schedule}
    write_atomically(_trial_path(folder, trial.key), dump_json(document), overwrite=True)


def slug(name: str) -> str:
    """A name, made safe as part of a file's name."""
    return re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40] or "x"


def _method_to_dict(method: Method) -> dict[str, Any]:
    document = {"name": method.name, "spec": method.spec, "source": method.digest}
    return document if method.imports is None else {**document, "imports": dict(method.imports)}


def _renamed(folder: Path, found: BenchResult, names: Mapping[str, str]) -> BenchResult:
    """Store the trials under their cases' new names. The old files go last, so that a kill loses nothing."""
    moved = [trial for trial in found.trials if trial.case in names]
    trials = tuple(replace(trial, case=names.get(trial.case, trial.case)) for trial in found.trials)
    bounds = {names.get(case, case): bound for case, bound in found.lower_bounds.items()}
    for trial in moved:
        save_trial(folder, replace(trial, case=names[trial.case]))
    save_plan(folder, found.experiment, bounds)
    for trial in moved:
        with suppress(OSError):
            _trial_path(folder, trial.key).unlink()
    return replace(found, trials=trials, lower_bounds=bounds)


def _trial_path(folder: Path, key: Key) -> Path:
    case, method, seed = key
    mark = digest_of(ascii((case, method)).encode())[:8]  # different names may have one slug
    return folder / "trials" / f"{slug(case)}_{slug(method)}_seed{seed}_{mark}.json"


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "is a file, not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{folder}: cannot hold a benchmark: {cause}") from None


def _read_plan(folder: Path) -> _Stored:
    if not (folder / _PLAN).is_file():
        raise InputError(f"{folder}: holds no benchmark (there is no {_PLAN}); `ucverify bench --out DIR` stores one")
    data = read_json(folder / _PLAN)
    with located(folder / _PLAN):
        check_format(data, _PLAN_FORMAT)
        plan = validated(_Plan, data)
        if unknown := set(plan.settings) - {field.name for field in fields(Settings)}:
            raise InputError(f"settings: unknown key {min(unknown)!r}")
        methods = tuple(map(_read_method, plan.methods))
        cases = tuple(case_from_dict(case) for case in plan.cases)
        seeds = range(plan.seed, plan.seed + plan.trials)
        experiment = Experiment(cases, methods, seeds, Settings(**plan.settings))
    if plan.scaled:
        return _Stored(experiment=experiment, lower_bounds=plan.lower_bounds, from_first_release=False)
    bounds = first_release.trusted_bounds(cases, plan.lower_bounds)
    return _Stored(experiment=first_release.updated_plan(experiment), lower_bounds=bounds, from_first_release=True)


def _read_method(stored: _Method) -> Method:
    method = parse_method(stored.spec, stored.name) if stored.spec else Method(stored.name, "", "object")
    return replace(method, digest=stored.source, imports=stored.imports)


def _read_trials(folder: Path, stored: _Stored, *, skip_damaged: bool) -> BenchResult:
    trials, remarks = [], {}
    for task in stored.experiment.tasks():
        path = _trial_path(folder, task.key)
        if not os.path.exists(path):  # noqa: PTH110 (Path's own test raises in a folder that is closed to us)
            continue
        try:
            data = read_json(path)
            with located(path):
                trial = _trial_from_dict(data, task)
        except InputError:
            if skip_damaged:  # it runs again
                continue
            raise
        if "exact_cost" not in data:
            trial = first_release.updated_trial(task, trial)
            if first_release.is_doubted(task.case):
                remarks[task.case.name] = first_release.remark_on(task.case)
        trials.append(trial)
    return BenchResult(
        experiment=stored.experiment,
        trials=tuple(trials),
        lower_bounds=stored.lower_bounds,
        resumed=len(trials),
        remarks=tuple(remarks.values()),
    )


@cache
def _trial_schema() -> TypeAdapter[Trial]:
    return TypeAdapter(Trial)


def _trial_from_dict(data: Any, task: Task) -> Trial:
    check_format(data, _TRIAL_FORMAT)
    try:
        trial = _trial_schema().validate_python(data)
    except ValidationError as failure:
        error = failure.errors()[0]
        raise InputError(f"{', '.join(map(str, error['loc']))}: {error['msg'].lower()}") from None
    if trial.key != task.key:
        raise InputError("holds another trial than its name says")
    if trial.feasible != (trial.cost is not None) or not isfinite(trial.cost or 0):
        raise InputError("cost: a feasible trial has a finite cost, and no other trial has one")
    if not isfinite(trial.exact_cost or 0):
        raise InputError("exact_cost: must be a finite number")
    return replace(trial, schedule=None if trial.schedule is None else schedule_from_dict(trial.schedule))


def _edits(stored: Method, asked: Method) -> Iterator[str]:
    if (stored.spec, stored.digest) != (asked.spec, asked.digest):
        yield f"the code of {asked.name} has changed"
    if stored.imports is None or asked.imports is None:
        return
    if edited := {name for name, _ in stored.imports.items() ^ asked.imports.items()}:
        yield f"the code of {asked.name} has changed, in {', '.join(sorted(edited))}"


def _differences(stored: Experiment, asked: Experiment) -> Iterator[str]:
    for key in ("cases", "methods"):
        was, now = (sorted(item.name for item in getattr(plan, key)) for plan in (stored, asked))
        if was != now:
            yield f"its {key} are {', '.join(was)}, not {', '.join(now)}"
    cases = {case.name: (case.fingerprint, case.names) for case in stored.cases}
    yield from (f"the case {c.name} has changed" for c in asked.cases if cases[c.name] != (c.fingerprint, c.names))
    methods = {method.name: method for method in stored.methods}
    for method in asked.methods:
        yield from _edits(methods[method.name], method)
    if stored.seeds != asked.seeds:
        yield "its seeds are {} to {}, not {} to {}".format(*(p.seeds[at] for p in (stored, asked) for at in (0, -1)))
    for key, value in asdict(stored.settings).items():
        if value != getattr(asked.settings, key):
            yield f"its {key} is {value}, not {getattr(asked.settings, key)}".replace("None", "unset")
