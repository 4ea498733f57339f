"""A unit table's columns to units."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any

import numpy as np

from ucverify.case import Floats, Piecewise, Quadratic, Start, Unit
from ucverify.errors import InputError, near_miss
from ucverify.formats.cases.coefficients import fuel_keys, order_terms
from ucverify.formats.cases.records import Column, Records
from ucverify.formats.grid.cells import DASH, EMPTY, GAP, INVALID, SWITCH
from ucverify.formats.grid.labels import foreign_unit, listed, simplified

_REQUIRED = ("p_min", "p_max", "min_up", "min_down", "initial_hours")
_OPTIONAL = ("stop_cost", "must_run", "initial_power", "ramp_up", "ramp_down", "startup_limit", "shutdown_limit")
_HOT_AND_COLD = ("hot_cost", "cold_cost", "cold_hours")
_NONE = ("inf", "infinity", "∞", "none", "null", "nan", "na", "n/a")
_USUAL = {"first": "c1", "second": "c2"}
_LUMP_SUMS = ("constant", "start_cost", "hot_cost", "cold_cost", "stop_cost")
_VAGUE = ("initial", "init", "ini", "initialcondition", "initcondition")
_PER_MW = re.compile(r"(/|\bper) ?mw\b")
_MILLIONS = re.compile(r"\bm ?(?:[$€£]|usd|eur)|[$€£]m\b|million|\bmio\b")


@dataclass(frozen=True)
class Fleet:
    units: tuple[Unit, ...]
    notes: list[str]
    spare: list[str]  # the headers of known columns that were not needed
    changes: list[str]  # the options that made the units other than the table alone gives them


def units_from(records: Records, unknown: list[str], quadratic: str | None, *, tcold: bool) -> Fleet:
    columns = records.columns
    headers = {key: column.header for key, column in columns.items()}
    points, starts = list(_pairs(columns, "mw", "cost")), list(_pairs(columns, "startafter", "startcost"))
    terms = fuel_keys(headers)
    has_terms = not points or any(key in columns for key in terms)
    start_keys = () if starts else _HOT_AND_COLD if any(key in columns for key in _HOT_AND_COLD) else ("start_cost",)
    curve = () if not has_terms else terms[:2] if terms[1] == "marginal" and terms[2] not in columns else terms
    _require([*_REQUIRED, *curve, *start_keys], columns, unknown)
    if tcold and start_keys != _HOT_AND_COLD:
        raise InputError("--tcold does not apply: the table has no cold-start hours")

    sparse = [key for pair in points + starts for key in pair] + list(curve if points else ())
    values = {key: _numbers(columns[key], blanks=key in sparse) for key in (*_REQUIRED, *curve, *start_keys, *sparse)}
    limits = {key: "ramp" if key not in columns and key.startswith("ramp") else key for key in _OPTIONAL}
    values |= {
        key: _numbers(columns[key], blanks=True, switch=key == "must_run") for key in limits.values() if key in columns
    }
    _check_initial_hours(headers["initial_hours"], values)
    money = [*curve, *(cost for _, cost in points + starts), *(key for key in _LUMP_SUMS if key in values)]
    _check_money({key: headers[key] for key in money})
    changes = ["tcold"] if tcold and (values["min_down"] > 0).any() else []
    if quadratic and has_terms and _overrules(quadratic, terms, headers, values):
        changes.append(f"quadratic {quadratic}")
    terms, said = order_terms(terms, headers, values, quadratic) if has_terms else (terms, None)
    notes = [said] if said else []
    if start_keys == _HOT_AND_COLD:
        notes.append(f"a start is hot after at most {'' if tcold else 'min_down + '}the cold-start hours off")
    if has_terms and len(curve) == 2:
        notes.append("fuel costs are linear")

    units = []
    rows = zip(*(series.tolist() for series in values.values()), strict=True)
    for name, numbers in zip(records.names or (f"G{number}" for number in count(1)), rows, strict=False):
        row = {key: number for key, number in zip(values, numbers, strict=True) if not np.isnan(number)}
        fields: dict[str, Any] = {key: row[key] for key in _REQUIRED}
        fields |= {key: row[column] for key, column in limits.items() if column in row}
        fuel = _fuel(name, row, terms, curve, points, headers)
        units.append(Unit(name=name, fuel=fuel, starts=_starts(name, row, starts, headers, tcold=tcold), **fields))
    return Fleet(tuple(units), notes, [header for key, header in headers.items() if key not in values], changes)


def _check_initial_hours(header: str, values: dict[str, Floats]) -> None:
    hours = values["initial_hours"]
    if set(hours.tolist()) in ({0}, {0, 1}):
        raise InputError(f"{header!r} must give hours on (8) or hours off (-5), not a status of 1 or 0")
    if simplified(header) not in _VAGUE or "initial_power" in values or (hours < 0).any():
        return
    outputs = (hours == 0) | ((values["p_min"] <= hours) & (hours <= values["p_max"]))
    if 2 * outputs.sum() >= len(hours):
        raise InputError(
            f"{header!r} could be the hours on or the MW before hour 1; rename it initial_hours, or rename it "
            "initial_power and add a column initial_hours with the hours on (8) or off (-5)"
        )


def _check_money(headers: dict[str, str]) -> None:
    """Any currency will do, in any size, but only one."""
    plain = {key: header.lower().replace("_", " ") for key, header in headers.items()}
    for key in _LUMP_SUMS:
        if _PER_MW.search(plain.get(key, "")):
            raise InputError(f"the column {headers[key]!r} is given per MW; multiply it by each unit's capacity")
    millions = [key for key, text in plain.items() if _MILLIONS.search(text)]
    others = [key for key in plain if key not in millions]
    if millions and others:
        raise InputError(
            f"the column {headers[millions[0]]!r} is in millions, but {headers[others[0]]!r} does not say so; "
            "give all costs in one unit of money, and head them alike"
        )


def _overrules(asked: str, terms: tuple[str, str, str], headers: dict[str, str], values: dict[str, Floats]) -> bool:
    """Whether the table itself shows that the other column is the quadratic term."""
    with suppress(InputError):
        own, said = order_terms(terms, headers, values, None)
        return said is not None and own != order_terms(terms, headers, values, asked)[0]
    return False


def _pairs(columns: dict[str, Column], left: str, right: str) -> Iterator[tuple[str, str]]:
    """The keys of numbered pairs of columns, such as mw_1 and cost_1."""
    pairs = ((f"{left} {number}", f"{right} {number}") for number in count(1))
    return takewhile(lambda pair: all(key in columns for key in pair), pairs)


def _require(keys: list[str], columns: dict[str, Column], unknown: list[str]) -> None:
    missing = [_USUAL.get(key, key) for key in keys if key not in columns]
    if missing:
        lower = {header.lower(): header for header in unknown}
        hint = f"; not understood: {listed(unknown)}" if unknown else ""
        close = near_miss(missing[0], lower).replace("did you mean", f"is {missing[0]} the column")
        raise InputError(f"the unit table has no column for {listed(missing, 12)}{close or hint}")


def _numbers(column: Column, *, blanks: bool, switch: bool = False) -> Floats:
    """With `blanks`, a cell that says "none" in one way or another gives NaN."""
    if unit := foreign_unit(column.header):
        raise InputError(
            f"the column {column.header!r} is given with {unit!r}; convert it to plain MW, hours and money"
        )
    found = []
    for cells in column.pieces:
        absent = np.isin(cells.kinds, (EMPTY, DASH)) & blanks
        if blanks and (cells.kinds == INVALID).any():
            absent |= np.isin([text.lower() for text in cells.texts()], _NONE)
        cells.refuse((cells.kinds == SWITCH) & (not switch), f"is not a number ({column.header})")
        cells.refuse(cells.kinds == GAP, "")
        values = np.full(len(cells), np.nan)
        values[~absent] = cells[~absent].numbers(f"a number ({column.header})")
        found.append(values)
    return np.concatenate(found)


def _filled(name: str, row: dict[str, float], pairs: list[tuple[str, str]], headers: dict[str, str]) -> list[Any]:
    for pair in pairs:
        if (pair[0] in row) != (pair[1] in row):
            raise InputError(f"unit {name}: give both {headers[pair[0]]} and {headers[pair[1]]}, or neither")
    return [(row[left], row[right]) for left, right in pairs if left in row]


def _fuel(
    name: str,
    row: dict[str, float],
    terms: tuple[str, str, str],
    needed: tuple[str, ...],
    pairs: list[tuple[str, str]],
    headers: dict[str, str],
) -> Quadratic | Piecewise:
    points, given = _filled(name, row, pairs, headers), [key for key in needed if key in row]
    if points and not given:
        return Piecewise(tuple(points))
    if points or not given or len(given) < len(needed):
        raise InputError(f"unit {name}: give the fuel cost either as all of its coefficients or as points")
    return Quadratic(*(row.get(key, 0.0) for key in terms))


def _starts(
    name: str, row: dict[str, Any], pairs: list[tuple[str, str]], headers: dict[str, str], *, tcold: bool
) -> tuple[Start, ...]:
    if pairs:
        return tuple(Start(*pair) for pair in _filled(name, row, pairs, headers))
    if "start_cost" in row:
        return (Start(0, row["start_cost"]),)
    if row["cold_hours"] < 0 or row["cold_hours"] % 1:
        raise InputError(
            f"unit {name}, {headers['cold_hours']}: must be a whole number of hours, not {row['cold_hours']:g}"
        )
    rest = 0 if tcold else max(row["min_down"], 0)
    return Start(rest, row["hot_cost"]), Start(rest + row["cold_hours"] + 1, row["cold_cost"])
