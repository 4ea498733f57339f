"""A schedule as a matrix, with hours down or across."""

from contextlib import suppress

import numpy as np

from ucverify.case import MAX_HOURS, MAX_UNITS, Case
from ucverify.errors import InputError
from ucverify.formats.grid.cells import GAP, TEXT
from ucverify.formats.grid.grid import Cells
from ucverify.formats.grid.hours import MisfitError, order_hours
from ucverify.formats.grid.labels import axis_of, counted, foreign_unit, is_extra, quantity_of, without_quantity
from ucverify.formats.io.limits import limit
from ucverify.formats.io.options import Direction, Quantity
from ucverify.formats.schedules.fit import Fit, Part, check_hours, looks_like_status, unit_likeness
from ucverify.formats.tables.finding import Table
from ucverify.formats.tables.margins import Margin, margins
from ucverify.formats.tables.matching import Match, match_units, refuse_repeats

_SPARE = 200  # lines beside the units or hours, such as totals


def fit_wide(table: Table, case: Case | None, direction: Direction | None) -> Fit:
    """Every way to divide and turn the table is tried, and exactly one must remain."""
    if max(table.cells.shape) > 2 * MAX_UNITS + _SPARE:
        raise MisfitError(f"has {len(table.cells):,} rows; the limits are {MAX_UNITS:,} units and {MAX_HOURS:,} hours")
    fits: list[tuple[int, Fit]] = []
    misfit = MisfitError("its labels and its values do not line up")
    for values, above, beside in margins(table, case):
        lean = _lean(above, beside, case) if direction is None else 2 if direction == "down" else -2
        ways: list[tuple[Direction, int, Cells, Margin, Margin]] = [
            ("down", lean, values.T, above, beside),
            ("across", -lean, values, beside, above),
        ]
        causes = []
        for way, evidence, cells, units, hours in ways:
            try:
                fits += [(evidence, _fit(cells, units, hours, way, table, case))] if evidence > -2 else []
            except MisfitError as error:
                causes.append((evidence, bool(case) and _nearly(cells, case), error))
        if causes:
            misfit = _likeliest(causes, values, case)
    if not fits:
        raise misfit
    best = [fit for evidence, fit in fits if evidence == max(evidence for evidence, _ in fits)]
    if len({fit.layout for fit in best}) > 1 and len({fit.parts[0].cells.at.tobytes() for fit in best}) > 1:
        ask = "say --hours down or --hours across" + ("" if case else ", or name the case with --case")
        raise InputError(f"{table.place}: nothing shows which way the hours run; {ask}")
    if len({fit.parts[0].cells.at.tobytes() for fit in best}) > 1:
        raise InputError(f"{table.place}: its first row or column could be labels or values; give the values' --range")
    return best[0]


def _lean(above: Margin, beside: Margin, case: Case | None) -> int:
    """Positive if the hours seem to run down. From 2 on, the other way is not tried."""
    corner = axis_of(beside.captions[0]) if beside.captions else None
    if above.cells.grid.version and corner:
        return 2 if corner == "hours" else -2
    likeness = unit_likeness(above.labels, case)
    if likeness == 1 and not corner and _may_be_title(above, case):
        likeness = 0
    lean = likeness - unit_likeness(beside.labels, case)
    return lean or ({"hours": 1, "units": -1}.get(corner or "", 0) if not any(above.labels) else 0)


def _may_be_title(above: Margin, case: Case | None) -> bool:
    """Where blanks separate the cells, a title may happen to have a word for each column."""
    if above.cells.grid.separator != " ":
        return False
    line = " ".join(above.labels)
    return case is not None or (line == line.capitalize() and not any(map(str.isdecimal, line)))


def _nearly(cells: Cells, case: Case | None) -> bool:
    return case is not None and (len(cells) in (len(case.units), len(case.names)) or cells.shape[1] == case.hours)


def _likeliest(causes: list[tuple[int, bool, MisfitError]], values: Cells, case: Case | None) -> MisfitError:
    if case and len(causes) == 2 and causes[0][:2] == causes[1][:2]:
        return MisfitError(
            f"has {counted(len(values), 'row')} and {counted(values.shape[1], 'column')} of values, "
            f"but {case.name} has {counted(len(case.units), 'unit')} and {counted(case.hours, 'hour')}"
        )
    return max(causes, key=lambda cause: cause[:2])[2]


def _fit(cells: Cells, units: Margin, hours: Margin, way: Direction, table: Table, case: Case | None) -> Fit:
    """`cells` are units by hours."""
    order, first = order_hours(hours.labels)
    if not any(hours.labels):
        order = _without_spare(cells.T, case.hours if case else None, None)
    if not order:
        raise MisfitError("has no hours")
    matches = _matches(cells[:, order], units, case)
    positions = {quantity: _in_case_order(match, case) for quantity, match in matches.items()}
    rows = list(next(iter(positions.values())).values())
    order, notes = check_hours(hours.labels, order, first, case, cells[rows, order[0]])
    if case is None:
        limit(len(order), MAX_HOURS, "hours")
        limit(len(rows), MAX_UNITS, "units")
    parts = [Part(list(found), cells[list(found.values())][:, order], kind) for kind, found in positions.items()]
    used = {at for found in positions.values() for at in found.values()}
    for text in (cells.grid.own_name, table.title, units.labels[rows[0]], *(line[rows[0]] for line in units.lines)):
        if (unit := foreign_unit(text)) in ("kw", "kwh", "gw", "gwh", "p.u", "pu") and not (
            case and text in case.names
        ):
            raise InputError(f"{table.place}: {text[:60]!r} gives the values in {unit}; convert them to MW")
    ignored = [label or cells[at].span for at, label in enumerate(units.labels) if at not in used]
    ignored += [hours.labels[at] or cells[:, at].span for at in sorted(set(range(cells.shape[1])) - set(order))]
    sides = [counted(len(order), "hour"), counted(max(len(part.names) for part in parts), "unit")]
    layout = "{} down, {} across".format(*(sides if way == "down" else sides[::-1]))
    notes += dict.fromkeys(match.note for match in matches.values() if match.note)
    return Fit(parts, layout, table.cells, table.title, notes, ignored)


def _in_case_order(match: Match, case: Case | None) -> dict[str, int]:
    return {name: match.positions[name] for name in case.names if name in match.positions} if case else match.positions


def _matches(cells: Cells, units: Margin, case: Case | None) -> dict[Quantity | None, Match]:
    """One set of units, or two if the table gives both their status and their output."""
    labels = units.labels
    if not any(labels):
        kept = _without_spare(cells, len(case.names) if case else None, case)
        match = _match([""] * len(kept), case, exact=False)
        return {None: Match({name: kept[at] for name, at in match.positions.items()}, match.note)}
    exact = bool(cells.grid.version)
    names = set(labels if exact else case.names if case else ())
    own = (None if label in names else quantity_of(label, symbols=True) for label in labels)
    status = [(quantity or group) == "status" for quantity, group in zip(own, units.groups(), strict=True)]
    if len(case.units if case else "G") <= sum(status) <= len(labels) / 2 and looks_like_status(cells[status]):
        with suppress(MisfitError):
            on = _match([label * flag for label, flag in zip(labels, status, strict=True)], case, exact=False)
            mw = _match([label * (not flag) for label, flag in zip(labels, status, strict=True)], case, exact=False)
            if case:
                return {"status": on, "mw": mw}
            keys = {without_quantity(name).lstrip("upx"): name for name in mw.positions}
            paired = {keys.get(without_quantity(name).lstrip("upx"), ""): at for name, at in on.positions.items()}
            if "" not in paired:
                return {"status": Match(paired), "mw": mw}
    return {None: _match(labels, case, exact=exact)}


def _match(labels: list[str], case: Case | None, *, exact: bool) -> Match:
    return match_units(labels, case) if case else own_names(labels, exact=exact)


def own_names(labels: list[str], *, exact: bool) -> Match:
    """Without a case, the labels are the names. In a file that we wrote, that holds for `Total` too."""
    if not any(labels):
        return Match({f"G{at + 1}": at for at in range(len(labels))}, "units named G1 onwards")
    kept = [at for at, label in enumerate(labels) if label and (exact or not is_extra(label))]
    refuse_repeats([labels[at] for at in kept])
    if not kept:
        raise MisfitError("has no units")
    return Match({labels[at]: at for at in kept})


def _without_spare(lines: Cells, wanted: int | None, case: Case | None) -> list[int]:
    """Of lines without labels, drop those at either end that are a note, the demand, or the sum of the others."""
    kept = list(range(len(lines)))
    filled = (lines.kinds > GAP).sum(axis=1)
    for end in (-1, 0):
        while len(kept) > max(wanted or 1, len(lines) - 8):
            line = lines[kept[end]]
            is_note = line.kinds[0] == TEXT and (is_extra(line[0].text()) or 2 * filled[kept[end]] <= len(line))
            is_stray = wanted is not None and filled[kept[end]] == 1 and np.median(filled) == len(line) > 2
            if not (is_note or is_stray or (wanted and _is_total(line, lines[kept], case))):
                break
            del kept[end]
    return kept


def _is_total(line: Cells, lines: Cells, case: Case | None) -> bool:
    values = np.nan_to_num(line.rough())
    totals = [np.nansum(lines.rough(), axis=0) - values] if len(lines) > 3 else []
    if case and len(values) == case.hours:
        totals.append(np.array(case.demand))
    return int(np.count_nonzero(values)) > 2 and any(np.allclose(values, total, rtol=1e-3, atol=0) for total in totals)
