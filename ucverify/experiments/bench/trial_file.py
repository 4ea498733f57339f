"""The content of a stored trial's file."""

from collections.abc import Mapping
from functools import cache
from math import isfinite

from pydantic import TypeAdapter, ValidationError

from ucverify.errors import InputError
from ucverify.experiments.trials.trial import Trial, TrialKey
from ucverify.formats.documents.schedule_json import schedule_from_dict, schedule_to_dict
from ucverify.formats.documents.schema import check_format

_FORMAT = "ucverify-trial/1"


def trial_to_dict(trial: Trial) -> dict[str, object]:
    schedule = None if trial.schedule is None else schedule_to_dict(trial.schedule)
    return {"format": _FORMAT, **vars(trial), "schedule": schedule}


def trial_from_dict(document: Mapping[str, object], expected: TrialKey) -> Trial:
    check_format(document, _FORMAT)
    stored_schedule = document.get("schedule")
    if not isinstance(stored_schedule, dict | None):
        raise InputError("schedule: must be an object")
    schedule = None if stored_schedule is None else schedule_from_dict(stored_schedule)
    try:
        trial = _schema().validate_python({**document, "schedule": schedule})
    except ValidationError as failure:
        error = failure.errors()[0]
        place = ", ".join(map(str, error["loc"]))
        raise InputError(f"{place}: {error['msg'].lower()}") from None
    if trial.key != expected:
        raise InputError("holds another trial than its name says")
    has_cost = trial.cost is not None
    if trial.feasible != has_cost or not isfinite(trial.cost or 0):
        raise InputError("cost: a feasible trial has a finite cost, and no other trial has one")
    for key in ("exact_cost", "slack_cost"):
        if not isfinite(getattr(trial, key) or 0):
            raise InputError(f"{key}: must be a finite number")
    return trial


@cache
def _schema() -> TypeAdapter[Trial]:
    """Built on first use, to spare the commands that read no trial."""
    return TypeAdapter(Trial)
