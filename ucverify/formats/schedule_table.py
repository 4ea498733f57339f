"""Grids to a schedule: find the one table that fits the case, read it, and say how."""

from dataclasses import dataclass, replace

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.fit import Fit, looks_like_status
from ucverify.formats.grid import Cells, Grid
from ucverify.formats.hours import MisfitError
from ucverify.formats.labels import is_corner, listed, quantity_of
from ucverify.formats.long import fit_long
from ucverify.formats.oddities import spread_bits, without_claim
from ucverify.formats.options import Options, Quantity
from ucverify.formats.picking import pick, regions
from ucverify.formats.tables import find_tables, joined
from ucverify.formats.wide import fit_wide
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
    fits: list[Fit] = []
    misfits: list[_Misfit] = []
    claim = None
    for region in regions(chosen, options.sheet, options.cell_range, options.prefix):
        region, found = without_claim(region)
        claim = claim if found is None else found
        fits += _fits(spread_bits(region, case), case, options, [] if picked else wanted, misfits)
    if not fits:
        raise MisfitError(_nothing_fits(chosen, misfits))
    _refuse_near_misses(fits, misfits)
    fits = _choose(fits, options, paired=picked, passed_over=misfits)
    notes = [note for fit in fits for note in (*fit.notes, *fit.source.grid.notes)]
    tables = dict(part.read(case, options.values, notes) for fit in fits for part in fit.parts)
    ignored = [*(label for fit in fits for label in fit.ignored), *(misfit.cells.place for misfit in misfits)]
    where = " and ".join(dict.fromkeys(fit.source.grid.title for fit in fits)) if len(grids) > 1 else ""
    kinds = " and ".join(kind for quantity, kind in _KINDS.items() if quantity in tables)
    reading = [f"{where + ': ' if where else ''}{fits[0].layout}, {kinds}", *dict.fromkeys(notes)]
    reading += [f"ignored: {listed(ignored, 8)}"] if ignored else []
    return Schedule(tables.get("status"), tables.get("mw"), claim, "; ".join(reading))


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
    good = fits[0].source.trimmed()
    for misfit in misfits:
        sides = list(zip(sorted(misfit.cells.shape), sorted(good.shape), strict=True))
        is_close = all(abs(side - other) <= min(2, other // 4) for side, other in sides)
        is_ours = bool(good.grid.version) and is_corner(misfit.cells[0, :1].text())
        if is_close or is_ours:
            raise InputError(
                f"{misfit.cells.place}: {misfit.cause}; to read only {good.place}, say {_option([good, misfit.cells])}"
            )


def _option(tables: list[Cells]) -> str:
    """The option that picks the first of these tables."""
    first, grids = tables[0], {table.grid for table in tables}
    which = f"--{first.grid.holder} {first.grid.name!r}"
    if sum(table.grid is first.grid for table in tables) == 1:
        return which
    return f"{which} --range {first.span}" if len(grids) > 1 else f"--range {first.span}"


def _choose(fits: list[Fit], options: Options, *, paired: bool, passed_over: list[_Misfit]) -> list[Fit]:
    """One table; or two, if they are named as a commitment and its power."""
    if len(fits) > 1 and options.values:
        kept = [fit for fit in fits if _seeming(fit) == options.values] or fits
        passed_over += [_Misfit(fit.source.trimmed(), "") for fit in fits if all(fit is not other for other in kept)]
        fits = kept
    ours = bool(fits[0].source.grid.version)
    said = [_seeming(fit) if paired else _titled(fit) for fit in fits]
    if len(fits) == 1:
        return [_as(fits[0], said[0])] if ours else fits
    is_pair = len(fits) == 2 and set(said) == {"status", "mw"} and all(len(fit.parts) == 1 for fit in fits)
    if is_pair and (ours or said == [_seeming(fit) for fit in fits]):
        return [_as(fit, quantity) for fit, quantity in zip(fits, said, strict=True)]
    tables = [fit.source.trimmed() for fit in fits]
    places = listed((table.place for table in tables), 12, width=200)
    raise InputError(f"{len(fits)} tables could be the schedule: {places}; pick one, as in {_option(tables)}")


def _as(fit: Fit, quantity: Quantity | None) -> Fit:
    return replace(fit, parts=[replace(part, quantity=part.quantity or quantity) for part in fit.parts])


def _seeming(fit: Fit) -> Quantity:
    return "status" if looks_like_status(fit.parts[-1].cells) else "mw"


def _titled(fit: Fit) -> Quantity | None:
    grid = fit.source.grid
    if grid.holder == "variable":
        return quantity_of(grid.name) if grid.name in ("commitment", "power") else None
    return quantity_of(fit.title) or quantity_of(grid.name)
