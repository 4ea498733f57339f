"""Grids to a case: a unit table, a demand series and a reserve, from one file or several."""

import os
import re
from dataclasses import fields, replace
from decimal import Decimal
from typing import Any

import numpy as np

from ucverify.case import Case, Floats, Renewable
from ucverify.errors import InputError
from ucverify.formats.cells import GAP, TEXT
from ucverify.formats.files import StrPath, located
from ucverify.formats.grid import Cells, Grid
from ucverify.formats.headers import field_of
from ucverify.formats.labels import counted, listed
from ucverify.formats.options import Options, Supplements
from ucverify.formats.picking import regions
from ucverify.formats.records import Ledger, find_records, join
from ucverify.formats.series import Found, Piece, bare_series, find_series, renewable_names, values_of
from ucverify.formats.sources import read_source
from ucverify.formats.unit_table import units_from

NAME_KEY = "case name"
_AMOUNT = re.compile(r"([0-9]*[.,]?[0-9]+) ?(%|MW)?", re.IGNORECASE)


def case_from_grids(
    grids: list[Grid], path: StrPath, name: str, given: Supplements, options: Options
) -> tuple[Case, list[str]]:
    ledger, everything = Ledger(), [grid.cells() for grid in grids]
    with located(path):
        chosen = regions(grids, options.sheet, options.cell_range, options.prefix)
        tables = [table for region in chosen for table in find_records(region, ledger)]
        if not tables:
            raise InputError("holds no unit table: that needs headers such as Pmin, Pmax, a, b, c, min_up and min_down")
        records = join(tables)
        unknown = [text for text, _, values in ledger.unknown if not field_of(text) and (values.kinds > GAP).any()]
        units, notes, spare = units_from(records, unknown, given.quadratic, tcold=given.tcold)
        name = _stated_name(everything, ledger) or name
        # A sheet that was picked for its units is also the first place to look for its demand.
        own = [region for region in everything if options.sheet and region.grid is chosen[0].grid]
        found = _search(own, ledger, "demand") if own else {}
        found = found if "demand" in found else _search(everything, ledger, "demand")
        if given.demand is None and given.demand_range:
            found["demand"] = _picked(grids, given.demand_range, ledger)
        if given.demand is None and "demand" not in found:
            raise InputError("has no demand: add a row or column headed Demand, or give a file with --demand")
        hourly = _hourly(found, with_demand=given.demand is None, with_reserve=given.reserve is None)
        ignored = spare + ledger.left_over(everything)
    hourly |= _supplied(given, options, notes, ignored)
    with located(path):
        case = _with_hours({"name": name, "units": units}, hourly)
    notes += dict.fromkeys(note for grid in grids for note in grid.notes)
    first = f"{counted(len(units), 'unit')} {records.direction}, {counted(case.hours, 'hour')}, {_reserve_words(case)}"
    return case, [first, *notes, *([f"ignored: {listed(ignored, 100)}"] if ignored else [])]


def replace_hours(case: Case, given: Supplements, options: Options) -> tuple[Case, list[str]]:
    """A complete case with the demand or reserve that the user gives."""
    notes: list[str] = []
    ignored: list[str] = []
    hourly = _supplied(given, options, notes, ignored)
    case = _with_hours({field.name: getattr(case, field.name) for field in fields(case)}, hourly)
    first = f"{case.name} with its {' and '.join(hourly)} replaced: {case.hours:,} hours, {_reserve_words(case)}"
    return case, [first, *notes, *([f"ignored: {listed(ignored, 100)}"] if ignored else [])]


def _supplied(given: Supplements, options: Options, notes: list[str], ignored: list[str]) -> dict[str, Any]:
    """The hourly data that come from --demand and --reserve."""
    hourly: dict[str, Any] = {}
    reserve = given.reserve
    is_file = isinstance(reserve, os.PathLike) or (isinstance(reserve, str) and not _AMOUNT.fullmatch(reserve.strip()))
    files: dict[str, Any] = {"demand": given.demand, "reserve": reserve if is_file else None}
    for what, path in files.items():
        if path is None:
            continue
        if what == "reserve" and not os.path.exists(path):  # noqa: PTH110
            raise InputError(f"--reserve: {path} is neither a file, a share such as 0.1 or 10%, nor MW such as 150MW")
        with located(path):
            found = _read_file(path, what, given.demand_range if what == "demand" else None, options, notes, ignored)
            hourly |= _hourly(found, with_demand=what == "demand", with_reserve=what == "reserve" or reserve is None)
    if reserve is not None and not is_file:
        with located("--reserve"):
            hourly["reserve"] = _amount(str(reserve))
    return hourly


def _read_file(
    path: StrPath, what: str, cell_range: str | None, options: Options, notes: list[str], ignored: list[str]
) -> Found:
    grids = read_source(path, replace(options, sheet=None, cell_range=None), series=True)
    if isinstance(grids, dict):
        raise InputError(f"is a JSON object, but the {what} must be a table or a list of numbers")
    ledger, everything = Ledger(), [grid.cells() for grid in grids]
    if cell_range:
        return {what: _picked(grids, cell_range, ledger)}
    found = _search(everything, ledger, what)
    if not any(key.startswith(what) for key in found):
        found[what] = [piece for region in everything for piece in bare_series(region, ledger, what)]
        found[what] = [piece for piece in found[what] if len(piece.values) > 1 or len(found[what]) == 1]
    if not any(pieces for key, pieces in found.items() if key.startswith(what)):
        raise InputError(f"holds no numbers for the {what}")
    ignored += [f"{label} in {os.path.basename(path)}" for label in ledger.left_over(everything)]  # noqa: PTH119
    notes += [f"{what}: {note}" for grid in grids for note in grid.notes]
    return found


def _search(everything: list[Cells], ledger: Ledger, what: str) -> Found:
    """Series by their headers, or by the name of their sheet or variable."""
    found: Found = {}
    for region in everything:
        own = find_series(region, ledger)
        key = field_of(region.grid.name)
        if key in (what, "reserve") and not own and not ledger.is_used(region).any():
            own = {key: bare_series(region, ledger, key)}
        for key, pieces in own.items():
            found[key] = found.get(key, []) + pieces
    return {key: pieces for key, pieces in found.items() if pieces}


def _picked(grids: list[Grid], cell_range: str, ledger: Ledger) -> list[Piece]:
    parts = regions(grids, None, cell_range, "--demand-")
    pieces = [piece for region in parts for piece in bare_series(region, ledger, "demand")]
    if not pieces:
        raise InputError(f"--demand-range: {cell_range} holds no numbers")
    return pieces


def _hourly(found: Found, *, with_demand: bool, with_reserve: bool) -> dict[str, Any]:
    """The reserve comes as a pair: "share" or "mw", and one number or one for each hour."""
    hourly: dict[str, Any] = {"demand": values_of(found["demand"], "demand")} if with_demand else {}
    if with_reserve and (pieces := found.get("reserve", []) + found.get("reserve_fraction", [])):
        hourly["reserve"] = _reserve(pieces, share="reserve_fraction" in found)
    for name in renewable_names(found):
        missing = [key for key in ("p_min", "p_max") if f"{name} {key}" not in found]
        if missing:
            raise InputError(f"renewable {name}: there is no column {name + ' ' + missing[0]!r}")
        limits = (tuple(values_of(found[f"{name} {key}"], f"{name} {key}").tolist()) for key in ("p_min", "p_max"))
        hourly.setdefault("renewables", []).append(Renewable(name, *limits))
    return hourly


def _reserve(pieces: list[Piece], *, share: bool) -> tuple[str, Floats | float]:
    header, first = pieces[0].header, pieces[0].values[:1]
    if first.kinds[0] == TEXT and len(pieces) == 1 and len(set(pieces[0].values.texts())) == 1:
        return _amount(first.text())
    values = values_of(pieces, "reserve")
    percent = bool(re.search(r"(?<![0-9])(?<![0-9] )%|percent|pct", header.lower()))
    small = values.any() and values.max() < 1
    if (
        not first.grid.version
        and "mw" not in header.lower()
        and (small if percent else small != share and values.any())
    ):
        if len(values) == 1 and small and not percent:
            return "share", float(values[0])
        if percent or small or share or len(values) == 1:
            first.fail("could be MW, a share or a percentage; head it 'Reserve (MW)' or give --reserve")
    values = values / 100 if percent else values
    if percent or share:
        return "share", float(values[0]) if len(set(values)) == 1 else values
    if len(values) == 1 and not pieces[0].hours and "mw" not in header.lower() and values.any():
        first.fail("could be MW or a percentage; head it 'Reserve (MW)' or give --reserve")
    return "mw", float(values[0]) if len(values) == 1 else values


def _amount(text: str) -> tuple[str, float]:
    match = _AMOUNT.fullmatch(text.strip())
    if match is None or re.fullmatch(r"[1-9][0-9]*,[0-9]{3}", match[1]):
        raise InputError(f"{text!r} is not a reserve such as 0.1, 10% or 150MW")
    number = Decimal(match[1].replace(",", "."))
    if not match[2] and number >= 1:
        raise InputError(f"{text} could be a percentage or megawatts; write {text}% or {text}MW")
    return "mw" if (match[2] or "").upper() == "MW" else "share", float(number / 100 if match[2] == "%" else number)


def _with_hours(known: dict[str, Any], hourly: dict[str, Any]) -> Case:
    """The case of these fields, with the hourly data in place of its own."""
    known = known | {key: tuple(hourly[key]) for key in ("demand", "renewables") if key in hourly}
    if "reserve" in hourly:
        kind, amount = hourly["reserve"]
        demand = np.array(known["demand"])
        known |= {"reserve": None, "reserve_fraction": None}
        if isinstance(amount, float):
            known |= {"reserve_fraction": amount} if kind == "share" else {"reserve": (amount,) * len(demand)}
        else:
            known["reserve"] = tuple(amount * demand if kind == "share" and len(amount) == len(demand) else amount)
    return Case(**known)


def _reserve_words(case: Case) -> str:
    if case.reserve_fraction is not None:
        return f"reserve {case.reserve_fraction * 100:g}% of demand"
    return "no reserve" if case.reserve is None else "reserve in MW for each hour"


def _stated_name(everything: list[Cells], ledger: Ledger) -> str | None:
    for region in everything:
        filled = region.kinds > GAP
        for row in np.flatnonzero((filled.sum(axis=1) == 2) & (region.kinds == TEXT).any(axis=1))[:50]:
            pair = region[row][filled[row]]
            if pair.texts()[0] == NAME_KEY:
                ledger.use(pair)
                return pair.texts()[1]
    return None
