"""What the JSON schemas share: strict types, the version check, and pydantic's errors as one sentence."""

import json
import re
import reprlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ucverify.errors import InputError
from ucverify.wording import near_miss

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Series = Annotated[list[Number], Field(fail_fast=True)]
FailFast = Field(fail_fast=True)
BRANCH = "form: "
"""Begins the tag of each form that a value may take. Pydantic puts the tag in an error's path, where it is no key."""

_OUR_FORMAT = re.compile(r"ucverify-(?P<kind>\w+)/[1-9]\d*")
_Path = tuple[int | str, ...]  # the keys and indices that lead to a value

# What a value must be, by the type of pydantic's error.
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "string_type": "text",
    "string_unicode": "valid Unicode text",
    "bool_type": "true or false",
    "list_type": "a list",
    "tuple_type": "a pair [MW, $]",
    "too_long": "a pair [MW, $]",
    "dict_type": "an object",
    "model_type": "an object",
}
# What one member of a collection is called, by the collection's key.
_MEMBERS = {
    "units": "unit",
    "renewables": "renewable",
    "injections": "injection",
    "storage": "storage",
    "buses": "bus",
    "lines": "line",
    "thermal_generators": "unit",
    "renewable_generators": "renewable",
    "commitment": "commitment, unit",
    "power": "power, unit",
}
_NOT_HOURLY = {"starts", "points", "startup", "piecewise_production", "not_checked"}  # lists whose entries are no hours


class Schema(BaseModel):
    """The keys and types of a JSON object. Any other key is refused."""

    model_config = ConfigDict(extra="forbid", defer_build=True)


S = TypeVar("S", bound=Schema)


def check_format(data: object, expected: str) -> None:
    """Refuse another kind of file, or a later version of this one. A missing `format` means the first version."""
    kind = kind_of(expected)
    if not isinstance(data, Mapping):
        raise InputError(f"a {kind} must be a JSON object, not {_shown(data)}")
    found = data.get("format", expected)
    if found == expected:
        return
    ours = _OUR_FORMAT.fullmatch(found) if isinstance(found, str) else None
    if ours is None:
        raise InputError(f"format: must be {expected!r}, not {_shown(found)}")
    if ours["kind"] != kind:
        raise InputError(f"is a {ours['kind']} file, but a {kind} is needed here")
    raise InputError(f"format: {found} is newer than this ucverify, which reads {expected}; upgrade ucverify")


def kind_of(version: str) -> str:
    """What a format of ours is for: case, for ucverify-case/1."""
    return version.removeprefix("ucverify-").partition("/")[0]


def validated(schema: type[S], data: object) -> S:
    """The data under the schema's types, or an `InputError` with the place and the cause of one fault."""
    try:
        return schema.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    # A misspelt key is also a missing one, and the misspelling is the better clue.
    error = next((error for error in errors if error["type"] == "extra_forbidden"), errors[0])
    is_about_a_key = error["type"] in ("extra_forbidden", "missing")
    path = error["loc"][:-1] if is_about_a_key else error["loc"]
    path = tuple(step for step in path if not (isinstance(step, str) and step.startswith(BRANCH)))
    cause = _cause(error, schema)
    raise InputError(f"{_place(path, data)}: {cause}" if path else cause)


def _cause(error: "ErrorDetails", schema: type[Schema]) -> str:
    match error["type"]:
        case "extra_forbidden":
            key = str(error["loc"][-1])
            known = _keys_at(schema, error["loc"][:-1])
            return f"unknown key {_shown(key)}{near_miss(key[:80].lower(), known)}"
        case "missing":
            missing = error["loc"][-1]
            return f"the key {missing!r} is missing" if isinstance(missing, str) else "must be a pair [MW, $]"
        case "literal_error":
            return f"must be {error['ctx']['expected']}, not {_shown(error['input'])}"
        case kind if kind in _EXPECTED:
            return f"must be {_EXPECTED[kind]}, not {_shown(error['input'])}"
        case _:
            return error["msg"]


def _keys_at(schema: type[Schema], path: _Path) -> list[str]:
    """The keys that the object at the end of the path may have, in any of its forms."""
    forms = [schema]
    for step in path:
        fields = [form.model_fields[step] for form in forms if isinstance(step, str) and step in form.model_fields]
        forms = [inner for field in fields for inner in _schemas_in(field.annotation)] or forms
    return [key for form in forms for key in form.model_fields]


def _schemas_in(annotation: object) -> list[type[Schema]]:
    """That of a field, or those of its members and its forms."""
    if isinstance(annotation, type) and issubclass(annotation, Schema):
        return [annotation]
    return [schema for argument in get_args(annotation) for schema in _schemas_in(argument)]


def _place(path: _Path, data: Any) -> str:
    """As in "unit G1, starts, entry 2" or "demand, hour 5"."""
    words = []
    if len(path) > 1 and path[0] in _MEMBERS:
        collection, member = path[:2]
        words.append(f"{_MEMBERS[str(collection)]} {_member_name(data[collection], member)}")
        path = path[2:]
    noun = "entry" if _NOT_HOURLY.intersection(path) else "hour"
    words += [step if isinstance(step, str) else f"{noun} {step + 1}" for step in path]
    return ", ".join(words)


def _member_name(members: object, member: int | str) -> str:
    if not isinstance(member, int) or not isinstance(members, list | tuple):
        return str(member)
    name = members[member].get("name") if isinstance(members[member], Mapping) else None
    return name if isinstance(name, str) else f"number {member + 1}"


def _shown(value: object) -> str:
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    return reprlib.repr(value)
