"""What the JSON schemas share: strict types, the version check, and pydantic's errors as one sentence."""

import re
import reprlib
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ucverify.errors import InputError, near_miss

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Series = Annotated[list[Number], Field(fail_fast=True)]
FailFast = Field(fail_fast=True)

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
_MEMBERS = {
    "units": "unit",
    "renewables": "renewable",
    "thermal_generators": "unit",
    "renewable_generators": "renewable",
    "commitment": "commitment, unit",
    "power": "power, unit",
}
_LISTS = {"starts", "points", "startup", "piecewise_production"}


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


S = TypeVar("S", bound=Schema)


def check_format(data: Any, expected: str) -> None:
    """Refuse another kind of file, or a later version of this one. A missing `format` means the first version."""
    kind = _kind(expected)
    if not isinstance(data, Mapping):
        raise InputError(f"a {kind} must be a JSON object, not {_shown(data)}")
    found = data.get("format", expected)
    if found == expected:
        return
    match = re.fullmatch(r"ucverify-(\w+)/([1-9]\d*)", found) if isinstance(found, str) else None
    if match and match[1] == kind:
        raise InputError(f"format: {found} is newer than this ucverify, which reads {expected}; upgrade ucverify")
    if match:
        raise InputError(f"is a {match[1]} file, but a {kind} is needed here")
    raise InputError(f"format: must be {expected!r}, not {_shown(found)}")


def _kind(name: str) -> str:
    return name.removeprefix("ucverify-").partition("/")[0]


def validated(schema: type[S], data: Any) -> S:
    try:
        return schema.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    # A misspelt key is also a missing one, and the misspelling is the better clue.
    error = next((error for error in errors if error["type"] == "extra_forbidden"), errors[0])
    path = error["loc"]
    if error["type"] == "extra_forbidden":
        key = str(path[-1])
        path, cause = path[:-1], f"unknown key {_shown(key)}{near_miss(key[:80].lower(), _keys(schema, path[:-1]))}"
    elif error["type"] == "missing":
        cause = f"the key {path[-1]!r} is missing" if isinstance(path[-1], str) else "must be a pair [MW, $]"
        path = path[:-1]
    elif error["type"] == "literal_error":
        cause = f"must be {error['ctx']['expected']}, not {_shown(error['input'])}"
    elif error["type"] in _EXPECTED:
        cause = f"must be {_EXPECTED[error['type']]}, not {_shown(error['input'])}"
    else:
        cause = error["msg"]
    raise InputError(f"{_place(path, data)}: {cause}" if path else cause)


def _keys(schema: type[Schema], path: tuple[int | str, ...]) -> list[str]:
    for step in path:
        if isinstance(step, str) and step in schema.model_fields:
            inner = schema.model_fields[step].annotation
            schema = next((t for t in (inner, *get_args(inner)) if getattr(t, "__base__", None) is Schema), schema)  # type: ignore[assignment]
    return list(schema.model_fields)


def _place(path: tuple[int | str, ...], data: Any) -> str:
    words: list[str] = []
    if len(path) > 1 and path[0] in _MEMBERS:
        members, name = data[path[0]], path[1]
        if isinstance(name, int) and isinstance(members, list | tuple):
            given = members[name].get("name") if isinstance(members[name], Mapping) else None
            name = given if isinstance(given, str) else f"number {name + 1}"
        words, path = [f"{_MEMBERS[str(path[0])]} {name}"], path[2:]
    counted = "entry" if _LISTS.intersection(path) else "hour"
    words += [step if isinstance(step, str) else f"{counted} {step + 1}" for step in path]
    return ", ".join(words)


def _shown(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return reprlib.repr(value)
