"""Grids to a case: a unit table, a demand series and a reserve, from one file or several."""

import os
from dataclasses import dataclass, field, replace

import numpy as np

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.cases.hourly import (
    AMOUNT,
    Hourly,
    Reserve,
    demand_in,
    hourly_of,
    parse_reserve,
    renewables_in,
    reserve_in,
)
from ucverify.formats.cases.records import Ledger, fields_in, find_records, join
from ucverify.formats.cases.series import Found, Piece, bare_series, find_series, unread_reserve
from ucverify.formats.cases.unit_table import units_from
from ucverify.formats.grid.cells import GAP, TEXT
from ucverify.formats.grid.grid import Cells, Grid
from ucverify.formats.grid.headers import HOURLY, RESERVES, field_of
from ucverify.formats.grid.labels import counted, listed
from ucverify.formats.grid.picking import regions
from ucverify.formats.io.files import STDIN, StrPath, located
from ucverify.formats.io.options import Options, Supplements
from ucverify.formats.sources import read_source

NAME_KEY = "case name"


@dataclass
class _Account:
    """What must be said about a case beside its data."""

    notes: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)

    def label(self, name: str) -> str:
        """A case that options changed must not pass for the original in any output."""
        return f"{name} ({', '.join(self.changes)})" if self.changes else name

    def lines(self, first: str) -> list[str]:
        return [first, *self.notes, *([f"ignored: {listed(self.ignored, 100)}"] if self.ignored else [])]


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
        fleet = units_from(records, unknown, given.quadratic, tcold=given.tcold)
        account = _Account(fleet.notes, fleet.spare, fleet.changes)
        name = _stated_name(everything, ledger) or name
        found, searched = _series_for(chosen[0].grid if options.sheet else None, everything, ledger)
        hourly = Hourly(
            demand_in(found, replaced=given.demand is not None or bool(given.demand_range)),
            _reserve_of(found, searched, ledger, given),
            renewables_in(found),
        )
        if given.demand is None and given.demand_range:
            picked = Hourly(demand_in({"demand": _picked(grids, given.demand_range, ledger)}))
            if hourly.demand is not None and hourly.demand.size and hourly.is_changed_by(picked):
                account.changes.append(f"demand {given.demand_range}")
            account.ignored += _passed_over(found.get("demand", []), regions(grids, None, given.demand_range, ""))
            hourly = hourly.amended(picked)
        if given.demand is None and hourly.demand is None:
            raise InputError("has no demand: add a row or column headed Demand, or give a file with --demand")
        account.ignored += ledger.left_over(everything)
    hourly = _supplemented(hourly, given, options, account)
    with located(path):
        case = hourly.case(account.label(name), fleet.units)
    account.notes += dict.fromkeys(note for grid in grids for note in grid.notes)
    size = f"{counted(len(case.units), 'unit')} {records.direction}, {counted(case.hours, 'hour')}"
    return case, account.lines(f"{size}, {_reserve_words(case)}")


def replace_hours(case: Case, given: Supplements, options: Options) -> tuple[Case, list[str]]:
    """A complete case with the demand or reserve that the user gives."""
    account, own = _Account(), hourly_of(case)
    no_reserve = Reserve(0.0, is_share=True)
    hourly = _supplemented(replace(own, reserve=own.reserve or no_reserve), given, options, account)
    if hourly.reserve is no_reserve:
        hourly = replace(hourly, reserve=None)
    replaced = [key for key, value in vars(hourly).items() if value is not getattr(own, key)]
    new = hourly.case(account.label(case.name), case.units)
    return new, account.lines(
        f"{case.name} with its {' and '.join(replaced)} replaced: {new.hours:,} hours, {_reserve_words(new)}"
    )


def _supplemented(hourly: Hourly, given: Supplements, options: Options, account: _Account) -> Hourly:
    """With what --demand and --reserve give."""
    if given.demand is not None:
        supplied = _read_file(given.demand, "demand", given, options, account)
        compared = supplied if given.reserve is None else replace(supplied, reserve=None)
        if hourly.is_changed_by(compared):
            account.changes.append(" ".join(filter(None, ("demand", _file_name(given.demand), given.demand_range))))
        hourly = hourly.amended(compared if hourly.reserve else supplied)
    if given.reserve is None:
        return hourly
    if isinstance(given.reserve, str | os.PathLike) and not AMOUNT.fullmatch(str(given.reserve).strip()):
        if not os.path.exists(given.reserve):  # noqa: PTH110
            raise InputError(
                f"--reserve: {given.reserve} is neither a file, a share such as 0.1 or 10%, nor MW such as 150MW"
            )
        supplied, source = _read_file(given.reserve, "reserve", given, options, account), _file_name(given.reserve)
    else:
        with located("--reserve"):
            supplied = Hourly(reserve=parse_reserve(str(given.reserve)))
        source = str(supplied.reserve)
    if hourly.is_changed_by(supplied):
        account.changes.append(f"reserve {source}")
    return hourly.amended(supplied)


def _file_name(path: StrPath) -> str:
    return "standard input" if path == STDIN else os.path.basename(path)  # noqa: PTH119


def _read_file(path: StrPath, what: str, given: Supplements, options: Options, account: _Account) -> Hourly:
    """The file of --demand or of --reserve."""
    with located(path):
        grids = read_source(path, replace(options, sheet=None, cell_range=None), series=True)
        if isinstance(grids, dict):
            raise InputError(f"is a JSON object, but the {what} must be a table or a list of numbers")
        ledger, everything = Ledger(), [grid.cells() for grid in grids]
        if what == "demand" and given.demand_range:
            found = {"demand": _picked(grids, given.demand_range, ledger)}
            found |= _search(everything, ledger, "reserve", RESERVES)
        else:
            found = _search(everything, ledger, what)
        if not any(key.startswith(what) for key in found):
            pieces = [piece for region in everything for piece in bare_series(region, ledger, what)]
            found[what] = [piece for piece in pieces if len(piece.values) > 1 or len(pieces) == 1]
            account.ignored += [piece.values.place for piece in pieces if len(piece.values) == 1 < len(pieces)]
        if not any(pieces for key, pieces in found.items() if key.startswith(what)):
            raise InputError(f"holds no numbers for the {what}")
        if what == "demand":
            hourly = Hourly(demand_in(found), _reserve_of(found, everything, ledger, given), renewables_in(found))
            unused = []
        else:
            hourly = Hourly(None, reserve_in(found), renewables_in(found))
            unused = [piece.header or piece.values.place for piece in found.get("demand", [])]
    account.ignored += [f"{label} in {_file_name(path)}" for label in unused + ledger.left_over(everything)]
    account.notes += [f"{what}: {note}" for grid in grids for note in grid.notes]
    return hourly


def _reserve_of(found: Found, searched: list[Cells], ledger: Ledger, given: Supplements) -> Reserve | None:
    """A reserve that the file states in a way that we cannot read must not pass for none."""
    replaced = given.reserve is not None
    if reserve := reserve_in(found, replaced=replaced):
        return reserve
    cell = unread_reserve(searched, ledger)
    if cell is None:
        return None
    if not replaced:
        cell.fail("is a reserve that cannot be read; write a row such as `Reserve,10%`, or give --reserve (0 for none)")
    ledger.unknown.append((cell.text(), cell[None], cell[None]))
    return None


def _series_for(sheet: Grid | None, everything: list[Cells], ledger: Ledger) -> tuple[Found, list[Cells]]:
    """The series, and where they were looked for. A sheet that was picked for its units is the first place."""
    own = [region for region in everything if region.grid is sheet]
    found = _search(own, ledger, "demand")
    others = [region for region in everything if region.grid is not sheet]
    if "demand" in found:  # other sheets with units or a demand are other cases, but one of settings holds for all
        others = [region for region in others if not any(map(_marks_a_case, fields_in(region)[0]))]
    wanted = frozenset({"demand"}) if found.keys() & RESERVES else HOURLY
    if "demand" in found:
        wanted -= {"demand"}
    return _search(others, ledger, "demand", wanted) | found, own + others


def _marks_a_case(key: str | None) -> bool:
    return key in ("demand", "p_max")


def _passed_over(pieces: list[Piece], picked: list[Cells]) -> list[str]:
    """The series of which the user's range holds nothing."""
    return [
        piece.values.place
        for piece in pieces
        if not any(part.grid is piece.values.grid and np.isin(piece.values.at, part.at).any() for part in picked)
    ]


def _search(everything: list[Cells], ledger: Ledger, what: str, wanted: frozenset[str] = HOURLY) -> Found:
    """Series by their headers, or by the name of their sheet or variable."""
    found: Found = {}
    for region in everything:
        own = find_series(region, ledger, wanted)
        key = field_of(region.grid.name)
        if key in (what, "reserve") and key in wanted and not own and not ledger.is_used(region).any():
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


def _reserve_words(case: Case) -> str:
    if case.reserve_fraction is not None:
        return f"reserve {case.reserve_fraction * 100:g}% of demand"
    return "no reserve" if case.reserve is None else "reserve in MW for each hour"


def _stated_name(everything: list[Cells], ledger: Ledger) -> str | None:
    for region in everything:
        filled = region.kinds > GAP
        for row in np.flatnonzero((filled.sum(axis=1) == 2) & (region.kinds == TEXT).any(axis=1))[:50]:
            pair = region[row][filled[row]]
            left, right = pair.texts()
            if NAME_KEY in (left, right):
                ledger.use(pair)
                return right if left == NAME_KEY else left
    return None
