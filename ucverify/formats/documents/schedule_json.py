"""The schedule file, `ucverify-schedule/1`."""

from collections.abc import Mapping
from decimal import Decimal

from pydantic import StrictStr

from ucverify.errors import InputError
from ucverify.formats.documents.jsonio import JsonObject, dump_json
from ucverify.formats.documents.schema import Schema, Series, check_format, validated
from ucverify.formats.io.printing import tidy
from ucverify.schedule import Schedule

FORMAT = "ucverify-schedule/1"


class _Schedule(Schema):
    format: StrictStr = FORMAT
    commitment: dict[StrictStr, Series] | None = None
    power: dict[StrictStr, Series] | None = None
    claimed_cost: object = None  # Schedule validates it, and keeps its digits
    reference: object = None  # a reference file's own part


def schedule_from_dict(data: JsonObject) -> Schedule:
    """The schedule that a parsed file describes."""
    check_format(data, FORMAT)
    if isinstance(data.get("commitment"), Mapping):
        data = {**data, "commitment": {name: _statuses(row) for name, row in data["commitment"].items()}}
    file = validated(_Schedule, data)
    if not isinstance(file.claimed_cost, Decimal | float | int | str | None):
        raise InputError("claimed_cost: must be a number")
    return Schedule(file.commitment, file.power, file.claimed_cost)


def bare_rows(data: JsonObject) -> JsonObject | None:
    """The object, if each of its entries is a unit's name and its hourly values, and none a key of this format."""
    is_bare = all(isinstance(row, list) and name not in ("commitment", "power") for name, row in data.items())
    return data if data and is_bare else None


def _statuses(row: object) -> object:
    """A status may be written true or false."""
    if isinstance(row, list) and bool in set(map(type, row)):
        return [int(value) if isinstance(value, bool) else value for value in row]
    return row


def schedule_to_dict(schedule: Schedule) -> JsonObject:
    """Plain JSON values. A claim whose digits a float would lose, such as 10.50, is given as text."""
    document: JsonObject = {"format": FORMAT}
    if schedule.commitment is not None:
        document["commitment"] = {name: row.astype(int).tolist() for name, row in schedule.commitment.items()}
    if schedule.power is not None:
        document["power"] = {name: list(map(tidy, row.tolist())) for name, row in schedule.power.items()}
    if (claim := schedule.claimed_cost) is not None:
        exact = (number for number in (int(claim), float(claim)) if str(number) == str(claim))
        document["claimed_cost"] = next(exact, str(claim))
    return document


def with_exact_claim(schedule: Schedule) -> JsonObject:
    """As `schedule_to_dict`, but the claim is a Decimal, which `dump_json` writes as a number with all its digits."""
    document = schedule_to_dict(schedule)
    if schedule.claimed_cost is not None:
        document["claimed_cost"] = schedule.claimed_cost
    return document


def schedule_to_json(schedule: Schedule) -> str:
    return dump_json(with_exact_claim(schedule))
