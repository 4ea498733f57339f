"""The schedule file, `ucverify-schedule/1`."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from pydantic import StrictStr

from ucverify.errors import InputError
from ucverify.formats.documents.jsonio import dump_json, tidy
from ucverify.formats.documents.schema import Schema, Series, check_format, validated
from ucverify.schedule import Schedule

FORMAT = "ucverify-schedule/1"


class _Schedule(Schema):
    format: StrictStr = FORMAT
    commitment: dict[StrictStr, Series] | None = None
    power: dict[StrictStr, Series] | None = None
    claimed_cost: Any = None  # Schedule validates it, and keeps its digits
    reference: Any = None  # a reference file's own part


def schedule_from_dict(data: Any) -> Schedule:
    """The schedule that a parsed file describes."""
    check_format(data, FORMAT)
    if isinstance(data.get("commitment"), Mapping):
        data = {**data, "commitment": {name: _statuses(row) for name, row in data["commitment"].items()}}
    file = validated(_Schedule, data)
    if not isinstance(file.claimed_cost, Decimal | float | int | str | None):
        raise InputError("claimed_cost: must be a number")
    return Schedule(file.commitment, file.power, file.claimed_cost)


def _statuses(row: Any) -> Any:
    """A status may be written true or false."""
    if isinstance(row, list) and bool in set(map(type, row)):
        return [int(value) if isinstance(value, bool) else value for value in row]
    return row


def schedule_to_dict(schedule: Schedule) -> dict[str, Any]:
    """Plain JSON values. A claim whose digits a float would lose, such as 10.50, is given as text."""
    document: dict[str, Any] = {"format": FORMAT}
    if schedule.commitment is not None:
        document["commitment"] = {name: row.astype(int).tolist() for name, row in schedule.commitment.items()}
    if schedule.power is not None:
        document["power"] = {name: list(map(tidy, row.tolist())) for name, row in schedule.power.items()}
    if (claim := schedule.claimed_cost) is not None:
        exact = (number for number in (int(claim), float(claim)) if str(number) == str(claim))
        document["claimed_cost"] = next(exact, str(claim))
    return document


def schedule_to_json(schedule: Schedule) -> str:
    claim = {} if schedule.claimed_cost is None else {"claimed_cost": schedule.claimed_cost}
    return dump_json(schedule_to_dict(schedule) | claim)
