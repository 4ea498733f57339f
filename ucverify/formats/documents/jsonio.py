"""Strict JSON in, readable JSON out."""

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

from ucverify.errors import InputError
from ucverify.formats.io.decoding import decode
from ucverify.formats.io.files import StrPath, located, read_bytes
from ucverify.formats.io.limits import MAX_CELLS, MAX_CONTAINERS, limit

JsonObject = dict[str, Any]  # what its values are is for a schema to say

_CLAIM = re.compile(r'"claimed_cost"\s*:\s*(-?\d+(?:\.\d+)?(?:[eE][-+]?\d{1,3})?)')
_VALUES_PER_KEY = 4  # a key costs about as much memory as this many numbers


def read_json(path: StrPath) -> Any:
    """The value in a JSON file, which may be gzipped. Duplicate keys are refused."""
    with located(path):
        return parse_json(decode(read_bytes(path)).text)


def parse_json(text: str) -> Any:
    """A top-level `claimed_cost` comes back as a Decimal. NaN is left to the schemas, which can name its place."""
    limit(text.count("[") + text.count("{"), MAX_CONTAINERS, "lists and objects")
    limit(text.count(",") + _VALUES_PER_KEY * text.count(":"), MAX_CELLS, "values")
    try:
        value = json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {_cause(error)}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number with thousands of digits") from None
    if isinstance(value, dict) and isinstance(claim := value.get("claimed_cost"), float):
        as_written = (Decimal(digits) for digits in _CLAIM.findall(text) if float(digits) == claim)
        value["claimed_cost"] = next(as_written, claim)
    return value


def _cause(error: json.JSONDecodeError) -> str:
    if error.pos >= len(error.doc.rstrip()) or error.msg.startswith("Unterminated"):
        return "the file ends too early; is it truncated?"
    return error.msg[0].lower() + error.msg[1:]


def _object(pairs: list[tuple[str, object]]) -> JsonObject:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        owner = f" of {found['name']}" if isinstance(found.get("name"), str) else ""
        raise InputError(f"the key {key[:80]!r} appears twice in one object{owner}")
    return found


def dump_json(document: JsonObject) -> str:
    """One line for each top-level key and for each unit, so that files are easy to read and to diff."""
    lines = (f" {_on_one_line(key)}: {_on_lines(value)}" for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _on_lines(value: object) -> str:
    if isinstance(value, dict) and value:
        return (
            "{\n" + ",\n".join(f"  {_on_one_line(key)}: {_on_one_line(item)}" for key, item in value.items()) + "\n }"
        )
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(f"  {_on_one_line(item)}" for item in value) + "\n ]"
    return _on_one_line(value)


def _on_one_line(value: object) -> str:
    return str(value) if isinstance(value, Decimal) else json.dumps(value, ensure_ascii=False, allow_nan=False)
