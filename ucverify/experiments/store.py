"""A benchmark's folder: `experiment.json`, and one file for each finished trial under `trials/`.

Every file is written whole or not at all, so a run may be killed at any moment.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import Field, FiniteFloat, TypeAdapter, ValidationError

from ucverify.errors import InputError
from ucverify.experiments.experiment import BenchResult, Experiment
from ucverify.experiments.methods import Method, digest_of, parse_method
from ucverify.experiments.trial import Key, Settings, Trial
from ucverify.formats.documents.case_json import case_from_dict, case_to_dict
from ucverify.formats.documents.jsonio import dump_json, read_json
from ucverify.formats.documents.schedule_json import schedule_from_dict, schedule_to_dict
from ucverify.formats.documents.schema import Schema, check_format, validated
from ucverify.formats.io.files import StrPath, located, write_atomically

_PLAN = "experiment.json"
_PLAN_FORMAT = "ucverify-benchmark/1"
_TRIAL_FORMAT = "ucverify-trial/1"
_AFRESH = "choose another folder, or use --force (overwrite=True in Python) to start afresh"


class _Method(Schema):
    name: str
    spec: str
    source: str


class _Plan(Schema):
    format: str
    methods: list[_Method] = Field(min_length=1)
    seed: int = Field(ge=0)
    trials: int = Field(ge=1)
    settings: dict[str, Any]
    lower_bounds: dict[str, FiniteFloat]
    cases: list[Any] = Field(min_length=1)


def load_bench(folder: StrPath) -> BenchResult:
    """The results that `bench` stored in a folder, finished or not."""
    experiment, bounds = _read_plan(Path(folder))
    paths = {task.key: _trial_path(Path(folder), task.key) for task in experiment.tasks()}
    trials = tuple(_read_trial(path, key) for key, path in paths.items() if path.exists())
    return BenchResult(experiment=experiment, trials=trials, lower_bounds=bounds, resumed=len(trials))


def open_folder(folder: Path, experiment: Experiment, *, overwrite: bool) -> tuple[list[Trial], dict[str, float]]:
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
    stored, bounds = _read_plan(folder)
    if difference := next(_differences(stored, experiment), None):
        raise InputError(f"{folder}: holds a different experiment: {difference}; {_AFRESH}")
    with _writing(folder):
        (folder / "trials").mkdir(exist_ok=True)
    trials = []
    for task in experiment.tasks():
        try:
            trials.append(_read_trial(_trial_path(folder, task.key), task.key))
        except InputError:
            continue  # not there, or damaged: it runs again
    return trials, bounds


def save_plan(folder: Path, experiment: Experiment, bounds: Mapping[str, float]) -> None:
    document = {
        "format": _PLAN_FORMAT,
        "methods": [{"name": m.name, "spec": m.spec, "source": m.digest} for m in experiment.methods],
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


def _read_plan(folder: Path) -> tuple[Experiment, dict[str, float]]:
    if not (folder / _PLAN).is_file():
        raise InputError(f"{folder}: holds no benchmark (there is no {_PLAN}); `ucverify bench --out DIR` stores one")
    data = read_json(folder / _PLAN)
    with located(folder / _PLAN):
        check_format(data, _PLAN_FORMAT)
        plan = validated(_Plan, data)
        if unknown := set(plan.settings) - {field.name for field in fields(Settings)}:
            raise InputError(f"settings: unknown key {min(unknown)!r}")
        methods = tuple(
            replace(parse_method(m.spec, m.name) if m.spec else Method(m.name, "", "object"), digest=m.source)
            for m in plan.methods
        )
        cases = tuple(case_from_dict(case) for case in plan.cases)
        seeds = range(plan.seed, plan.seed + plan.trials)
        return Experiment(cases, methods, seeds, Settings(**plan.settings)), plan.lower_bounds


@cache
def _trial_schema() -> TypeAdapter[Trial]:
    return TypeAdapter(Trial)


def _read_trial(path: Path, key: Key) -> Trial:
    data = read_json(path)
    with located(path):
        check_format(data, _TRIAL_FORMAT)
        try:
            trial = _trial_schema().validate_python(data)
        except ValidationError as failure:
            error = failure.errors()[0]
            raise InputError(f"{', '.join(map(str, error['loc']))}: {error['msg'].lower()}") from None
        if trial.key != key:
            raise InputError("holds another trial than its name says")
        if trial.feasible != (trial.cost is not None) or not abs(trial.cost or 0) < float("inf"):
            raise InputError("cost: a feasible trial has a finite cost, and no other trial has one")
        return replace(trial, schedule=None if trial.schedule is None else schedule_from_dict(trial.schedule))


def _differences(stored: Experiment, asked: Experiment) -> Iterator[str]:
    for key in ("cases", "methods"):
        was, now = (sorted(item.name for item in getattr(plan, key)) for plan in (stored, asked))
        if was != now:
            yield f"its {key} are {', '.join(was)}, not {', '.join(now)}"
    cases = {case.name: (case.fingerprint, case.names) for case in stored.cases}
    yield from (f"the case {c.name} has changed" for c in asked.cases if cases[c.name] != (c.fingerprint, c.names))
    methods = {method.name: (method.spec, method.digest) for method in stored.methods}
    yield from (f"the code of {m.name} has changed" for m in asked.methods if methods[m.name] != (m.spec, m.digest))
    if stored.seeds != asked.seeds:
        yield "its seeds are {} to {}, not {} to {}".format(*(p.seeds[at] for p in (stored, asked) for at in (0, -1)))
    for key, value in asdict(stored.settings).items():
        if value != getattr(asked.settings, key):
            yield f"its {key} is {value}, not {getattr(asked.settings, key)}".replace("None", "unset")
