"""Grids to a schedule: find the one table that fits the case, read it, and say how."""

import re
from dataclasses import replace
from decimal import Decimal

import numpy as np

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.cells import GAP, NUMBER, TEXT
from ucverify.formats.fit import Fit, looks_like_status
from ucverify.formats.grid import Cells, Grid
from ucverify.formats.hours import MisfitError
from ucverify.formats.labels import foreign_unit, is_corner, listed, quantity_of, simplified
from ucverify.formats.long import fit_long
from ucverify.formats.options import Options, Quantity
from ucverify.formats.sources import pick, regions
from ucverify.formats.tables import find_tables, joined
from ucverify.formats.wide import fit_wide
from ucverify.schedule import Schedule

_KINDS = {"mw": "MW", "status": "on/off"}
_BITS = re.compile(r"[01]+(?: [01]+)*")


def schedule_from_grids(grids: list[Grid], case: Case | None, options: Options) -> Schedule:
    wanted = [name.strip() for name in (options.variable or "").split(",") if name.strip()]
    picked = bool(wanted) and any(grid.holder == "variable" for grid in grids)
    chosen = [pick(grids, "variable", name, "--variable") for name in wanted] if picked else grids
    fits: list[Fit] = []
    misfits: list[tuple[int, str, str]] = []
    claim = None
    for region in regions(chosen, options.sheet, options.cell_range, options.prefix):
        region, found = _without_claim(region)
        claim = claim if found is None else found
        fits += _fits(_spread_bits(region, case), case, options, [] if picked else wanted, misfits)
    if not fits:
        raise InputError(_nothing_fits(chosen, misfits))
    fits = _choose(fits, options, paired=picked, passed_over=misfits)
    notes = [note for fit in fits for note in (*fit.notes, *fit.source.grid.notes)]
    tables = dict(part.read(case, options.values, notes) for fit in fits for part in fit.parts)
    ignored = [*(label for fit in fits for label in fit.ignored), *(place for _, place, _ in misfits)]
    where = " and ".join(dict.fromkeys(fit.source.grid.title for fit in fits)) if len(grids) > 1 else ""
    kinds = " and ".join(kind for quantity, kind in _KINDS.items() if quantity in tables)
    reading = [f"{where + ': ' if where else ''}{fits[0].layout}, {kinds}", *dict.fromkeys(notes)]
    reading += [f"ignored: {listed(ignored, 8)}"] if ignored else []
    return Schedule(tables.get("status"), tables.get("mw"), claim, "; ".join(reading))


def _fits(
    region: Cells, case: Case | None, options: Options, columns: list[str], misfits: list[tuple[int, str, str]]
) -> list[Fit]:
    """The region's tables that fit. Each other one is added to `misfits`: its size, its place and the cause."""
    try:
        if long := fit_long(region, case, columns):
            return [long]
    except MisfitError as error:
        misfits.append((region.at.size, region.trimmed().place, str(error)))
        return []
    tables = find_tables(region, frozenset(case.names if case else ()))
    fits, failed = [], []
    for table in tables:
        try:
            if columns:
                raise MisfitError("--variable does not apply: this is neither a MAT file nor a list of units and hours")
            is_small = min(table.body.trimmed().shape) < 3 and table.body.at.size < region.at.size / 4
            if is_small and case is None and not region.grid.version:
                raise MisfitError("is too small for a schedule")
            fits.append(fit_wide(table, case, options.hours))
        except MisfitError as error:
            failed.append((table.body.at.size, table.place, str(error)))
    for whole in () if fits or columns else joined(tables):
        try:
            fit = fit_wide(whole, case, options.hours)
        except MisfitError:
            continue
        apart = [
            entry for entry, table in zip(failed, tables, strict=True) if table.body.at[-1, -1] not in whole.cells.at
        ]
        fits, failed = [replace(fit, notes=["joined from its pieces", *fit.notes])], apart
    misfits += failed
    return fits


def _nothing_fits(grids: list[Grid], misfits: list[tuple[int, str, str]]) -> str:
    unread = [f"{grid.title} {' '.join(grid.notes)}".strip() for grid in grids if grid.title and not grid.codes.size]
    if not misfits:
        return "holds no table of numbers or of on and off" + (f" (not read: {listed(unread)})" if unread else "")
    _, place, cause = max(misfits, key=lambda misfit: misfit[0])
    others = [other for _, other, _ in misfits if other != place] + unread
    return f"{place}: {cause}" + (f" (nor is the schedule in {listed(others)})" if others else "")


def _choose(fits: list[Fit], options: Options, *, paired: bool, passed_over: list[tuple[int, str, str]]) -> list[Fit]:
    """One table; or two, if they are named as a commitment and its power."""
    if len(fits) > 1 and options.values:
        kept = [fit for fit in fits if _seeming(fit) == options.values] or fits
        passed_over += [(0, fit.source.trimmed().place, "") for fit in fits if all(fit is not other for other in kept)]
        fits = kept
    ours = bool(fits[0].source.grid.version)
    said = [_seeming(fit) if paired else _titled(fit) for fit in fits]
    if len(fits) == 1:
        return [_as(fits[0], said[0])] if ours else fits
    if len(fits) == 2 and set(said) == {"status", "mw"} and all(len(fit.parts) == 1 for fit in fits):
        if ours or said == [_seeming(fit) for fit in fits]:
            return [_as(fit, quantity) for fit, quantity in zip(fits, said, strict=True)]
    grids = [fit.source.grid for fit in fits]
    if len(set(grids)) < len(grids):
        flag = f"--range {fits[0].source.trimmed().span}"
        flag = f"--sheet {grids[0].name!r} {flag}" if len(set(grids)) > 1 else flag
    else:
        flag = f"--{grids[0].holder} {grids[0].name!r}"
    places = listed((fit.source.trimmed().place for fit in fits), 12, width=200)
    raise InputError(f"{len(fits)} tables could be the schedule: {places}; pick one, as in {flag}")


def _as(fit: Fit, quantity: Quantity | None) -> Fit:
    return replace(fit, parts=[replace(part, quantity=part.quantity or quantity) for part in fit.parts])


def _seeming(fit: Fit) -> Quantity:
    return "status" if looks_like_status(fit.parts[-1].cells) else "mw"


def _titled(fit: Fit) -> Quantity | None:
    grid = fit.source.grid
    if grid.holder == "variable":
        return quantity_of(grid.name) if grid.name in ("commitment", "power") else None
    return quantity_of(fit.title) or quantity_of(grid.name)


def _without_claim(region: Cells) -> tuple[Cells, Decimal | None]:
    """A row of two cells, `claimed_cost` and an amount, is the schedule's claim."""
    filled = region.kinds > GAP
    for row in np.flatnonzero((filled.sum(axis=1) == 2) & (region.kinds == TEXT).any(axis=1))[-50:]:
        pair = region[row][filled[row]]
        key, amount = pair.texts()
        if simplified(key) == "claimedcost" and not foreign_unit(key):
            value = float(pair[1:].numbers("an amount of money")[0])
            digits = amount if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?(E[-+]?[0-9]{1,3})?", amount) else repr(value)
            return region[np.arange(len(region)) != row], Decimal(digits if float(digits) == value else repr(value))
    return region, None


def _spread_bits(region: Cells, case: Case | None) -> Cells:
    """Rows such as `G1 0011100` become a cell for each digit."""
    filled = region.kinds > GAP
    if not filled.any() or np.median(filled.sum(axis=1)[filled.any(axis=1)]) > 2 or filled.sum() > 100_000:
        return region
    rows = [[text for text in region[row].texts() if text] for row in range(len(region))]
    bits = [row[-1].replace(" ", "") if row and _BITS.fullmatch(row[-1]) else "" for row in rows]
    lengths = {len(case.units), case.hours} - {1} if case else set(range(5, 1 + max(map(len, bits))))
    rest = [row for row, digits in zip(rows, bits, strict=True) if row and not digits]
    numbers = region[region.kinds == NUMBER].texts()
    if not lengths.intersection(map(len, bits)) or 2 * len(rest) > len(rows) or len(set(numbers)) > 2 * len(rows):
        return region
    if any(row[-1][:1].isdecimal() and not is_corner(row[0]) and len(row) <= len(rows[-1]) for row in rest):
        return region  # megawatts, of which some happen to be written with 0 and 1
    spread = [
        [*(text.rstrip(":=") for text in row[:-1]), *digits] if digits else [" ".join(row)]
        for row, digits in zip(rows, bits, strict=True)
    ]
    grid = region.grid
    about = {"name": grid.name, "holder": grid.holder, "separator": " ", "notes": grid.notes}
    return Grid.from_rows(spread, grid.options, **about).cells()
