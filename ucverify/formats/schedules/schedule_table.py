"""Grids to a schedule: find the tables that fit the case, read them, and say how, and what was left out."""

from dataclasses import dataclass, replace

import numpy as np

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.grid.cells import GAP, TEXT
from ucverify.formats.grid.grid import Cells, Grid
from ucverify.formats.grid.hours import MisfitError
from ucverify.formats.grid.labels import is_corner, listed, quantity_of
from ucverify.formats.grid.picking import pick, regions
from ucverify.formats.io.options import Options
from ucverify.formats.schedules.bits import spread_bits
from ucverify.formats.schedules.claims import Claim, find_claims, one_cost, without_claims
from ucverify.formats.schedules.fit import Fit, looks_like_status
from ucverify.formats.schedules.long import fit_long
from ucverify.formats.schedules.pairing import choose, lacking, option_for
from ucverify.formats.schedules.wide import fit_wide
from ucverify.formats.tables.finding import find_tables, joined
from ucverify.schedule import Schedule

_KINDS = {"mw": "MW", "status": "on/off"}


@dataclass(frozen=True)
class _Misfit:
    """A table that is not the schedule, and why."""

    cells: Cells
    cause: str


def schedule_from_grids(grids: list[Grid], case: Case | None, options: Options) -> Schedule:
    wanted = [name.strip() for name in (options.variable or "").split(",") if name.strip()]
    picked = bool(wanted) and any(grid.holder == "variable" for grid in grids)
    chosen = [pick(grids, "variable", name, "--variable") for name in wanted] if picked else grids
    searched = regions(chosen, options.sheet, options.cell_range, options.prefix)
    named = chosen if picked and len(chosen) > 1 else []
    claims = [claim for grid in grids for claim in find_claims(grid, case, asked=grid in named)]
    fits: list[Fit] = []
    misfits: list[_Misfit] = []
    for region in searched:
        cells = spread_bits(without_claims(region, claims), case)
        fits += _fits(cells, case, options, [] if picked else wanted, misfits)
    if not fits:
        raise MisfitError(_nothing_fits(chosen, misfits))
    if picked and (failed := [misfit for misfit in misfits if misfit.cells.grid.name not in _holders(fits)]):
        raise MisfitError(f"{failed[0].cells.place}: {failed[0].cause}")
    kept = choose(fits, case, options.values, asked=picked)
    _refuse_near_misses(kept, misfits)
    passed_over = [fit.source.trimmed() for fit in fits if all(fit.source is not other.source for other in kept)]
    passed_over += _outside(grids, searched, claims)
    own = [claim for claim in claims if claim.cells.grid in named] or _own_claims(claims, kept, passed_over)
    spare_claims = [claim for claim in claims if all(claim is not other for other in own)]
    unread = passed_over + [misfit.cells for misfit in misfits]

    notes = [note for fit in kept for note in (*fit.notes, *fit.source.grid.notes)]
    tables = dict(part.read(case, options.values, notes) for fit in kept for part in fit.parts)
    notes += [f"the claim is {claim.place}" for claim in own if claim.cells.grid.holder == "variable"]
    ignored = [label for fit in kept for label in fit.ignored]
    ignored += [cells.place for cells in unread] + [claim.place for claim in spare_claims]
    ignored += _without_values(grids, [*(fit.source for fit in kept), *unread, *(claim.cells for claim in claims)])
    where = " and ".join(dict.fromkeys(fit.source.grid.title for fit in kept)) if len(grids) > 1 else ""
    kinds = " and ".join(kind for quantity, kind in _KINDS.items() if quantity in tables)
    reading = [f"{where + ': ' if where else ''}{kept[0].layout}, {kinds}", *dict.fromkeys(notes)]
    reading += [f"ignored: {listed(ignored, 100)}"] if ignored else []
    return Schedule(tables.get("status"), tables.get("mw"), one_cost(own), "; ".join(reading))


def _holders(fits: list[Fit]) -> set[str]:
    return {fit.source.grid.name for fit in fits}


def _without_values(grids: list[Grid], seen: list[Cells]) -> list[str]:
    """The sheets and variables that hold something else, such as text or a stack of matrices."""
    names = {cells.grid.name for cells in seen}
    rest = (grid for grid in grids if grid.name not in names)
    return [grid.title for grid in rest if grid.holder == "variable" or (grid.cells().kinds > GAP).any()]


def _outside(grids: list[Grid], searched: list[Cells], claims: list[Claim]) -> list[Cells]:
    """For each grid, the values that the options have left out."""
    found = []
    for grid in grids:
        cells = grid.cells()
        left = cells.kinds > TEXT
        for taken in (*searched, *(claim.cells for claim in claims)):
            if taken.grid is grid:
                left.flat[taken.at] = False
        if left.any():
            found.append(cells[left])
    return found


def _own_claims(claims: list[Claim], fits: list[Fit], passed_over: list[Cells]) -> list[Claim]:
    """The claims that are about these tables, and not about another run in the same file."""
    grid, size = fits[0].source.grid, fits[0].parts[0].cells.at.size
    rivals = [cells.grid for cells in passed_over if np.count_nonzero(cells.kinds > TEXT) >= size]
    beside = [claim for claim in claims if claim.cells.grid.name in _holders(fits)]
    if cell_range := grid.options.cell_range:
        picked = grid.cells(cell_range.rpartition("!")[2])
        beside = [claim for claim in beside if claim.cells.at[0] in picked.at]
    free = [claim for claim in claims if claim.cells.grid.name not in {rival.name for rival in rivals}]
    if beside:
        return beside
    if lacking(fits) == "mw" and any(rival.struct == grid.struct for rival in rivals):
        return []  # it may be the cost of a dispatch that was left out, and not that of the best one
    if grid.holder != "variable":
        return free
    siblings = [claim for claim in free if claim.cells.grid.struct == grid.struct]
    return siblings or [claim for claim in free if claim.cells.grid.struct not in {rival.struct for rival in rivals}]


def _fits(region: Cells, case: Case | None, options: Options, columns: list[str], misfits: list[_Misfit]) -> list[Fit]:
    """The region's tables that fit. The others are added to `misfits`."""
    try:
        if long := fit_long(region, case, columns):
            return [long]
    except MisfitError as error:
        misfits.append(_Misfit(region.trimmed(), str(error)))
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
            failed.append(_Misfit(table.cells.trimmed(), str(error)))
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


def _nothing_fits(grids: list[Grid], misfits: list[_Misfit]) -> str:
    unread = [f"{grid.title} {' '.join(grid.notes)}".strip() for grid in grids if grid.title and not grid.codes.size]
    if not misfits:
        return "holds no table of numbers or of on and off" + (f" (not read: {listed(unread)})" if unread else "")
    largest = max(misfits, key=lambda misfit: misfit.cells.at.size)
    others = [misfit.cells.place for misfit in misfits if misfit is not largest] + unread
    return f"{largest.cells.place}: {largest.cause}" + (f" (nor is it in {listed(others)})" if others else "")


def _refuse_near_misses(fits: list[Fit], misfits: list[_Misfit]) -> None:
    """A damaged table must not leave its neighbour to be checked in its place."""
    good, missing = fits[0].source.trimmed(), lacking(fits)
    for misfit in misfits:
        cells = misfit.cells
        sides = list(zip(sorted(cells.shape), sorted(good.shape), strict=True))
        is_close = all(abs(side - other) <= min(2, other // 4) for side, other in sides)
        is_ours = bool(good.grid.version) and is_corner(cells[0, :1].text())
        is_named = (
            cells.grid.holder == "variable"
            and missing is not None
            and quantity_of(cells.grid.own_name, symbols=True) == missing
            and min(cells.shape) > 1
            and not set(cells.shape).isdisjoint(good.shape)
        )
        if not (is_close or is_ours or is_named):
            continue
        is_half = is_ours or is_named or missing == ("status" if looks_like_status(cells[1:, 1:]) else "mw")
        option = option_for(fits, [cells])
        if is_half or option is None:
            raise InputError(f"{cells.place}: {misfit.cause}; mend it, or remove it if it is no part of the schedule")
        places = " and ".join(fit.source.trimmed().place for fit in fits)
        raise InputError(f"{cells.place}: {misfit.cause}; to read only {places}, say {option}")
