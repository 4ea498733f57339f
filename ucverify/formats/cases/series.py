"""Hourly series in a case's tables: demand, reserve and the limits of renewables."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ucverify.case import MAX_HOURS, Bools, Floats
from ucverify.errors import InputError
from ucverify.formats.cases.records import Ledger, fields_in
from ucverify.formats.grid.cells import DASH, EMPTY, GAP, SWITCH, TEXT
from ucverify.formats.grid.grid import Cells
from ucverify.formats.grid.headers import HOURLY, field_of
from ucverify.formats.grid.hours import hour_of, order_hours, style_of
from ucverify.formats.grid.labels import foreign_unit, is_extra, listed
from ucverify.formats.io.limits import MAX_TABLES, limit
from ucverify.formats.tables.finding import find_tables
from ucverify.formats.tables.margins import margins

# Such as 85O or ~850: meant as a number, and no title or note.
_SLIP = re.compile(r"(?:(?:about|approx\.?|ca\.?|[~≈<>]) ?)?[0-9][\w.,*?]*")
_RESERVE_IN_WORDS = re.compile(
    r"reserve\D{0,30}[0-9][0-9.,]* ?(%|MW)|reserve\w* ?[:=] ?[0-9]|% \D{0,12}reserve", re.IGNORECASE
)
_RENEWABLE = re.compile(r"(.+) (p_min|p_max)", re.DOTALL)


@dataclass(frozen=True)
class Piece:
    """Values under one header, with their hours' labels if there are any."""

    header: str
    values: Cells
    hours: list[str] | None


Found = dict[str, list[Piece]]


def find_series(region: Cells, ledger: Ledger, wanted: frozenset[str] = HOURLY) -> Found:
    """By key: those that are wanted, and `NAME p_min` and `NAME p_max` for each renewable."""
    region = region.trimmed()
    keys, index = fields_in(region)
    free = ~ledger.is_used(region)
    anchors = np.argwhere(np.array([key in wanted for key in keys])[index] & free).tolist()
    limit(len(anchors), MAX_TABLES, "headers of demand or reserve")
    found: Found = defaultdict(list)
    for row, column in anchors:
        key = str(keys[index[row, column]])
        if key != "demand" and (amount := _amount_before(region, row, column, ledger)) is not None:
            found[key].append(Piece(region[row, column].text(), amount, None))
            ledger.use(region[row, column : column + 1], amount)
            continue
        across = _length(region[row, column + 1 :], key) > _length(region[row + 1 :, column], key)
        cells, row, column = (region.T, column, row) if across else (region, row, column)
        headers = cells[row].texts()
        labels = [at for at, header in enumerate(headers) if field_of(header) == "hour" or (not at and not header)]
        nearest = sorted(labels, key=lambda at: (at > column, abs(at - column)))
        rows, hours = _extent(cells[row + 1 :], column, nearest, key)
        if not rows:
            continue
        body = cells[row + 1 :][rows]
        if hours is None:
            _refuse_blank_ends(body[:, column], key)
        beside = {at: header for at, header in enumerate(headers) if key == "demand" and _RENEWABLE.fullmatch(header)}
        for at, name in {column: key, **beside}.items():
            found[name].append(Piece(headers[at], body[:, at], None if hours is None else body[:, hours].texts()))
            ledger.use(cells[row, at : at + 1], body[:, at])
        if hours is not None:
            ledger.use(cells[row, hours : hours + 1], body[:, hours])
        if key == "demand":
            others = [at for at, header in enumerate(headers) if header and at != hours and field_of(header) != "hour"]
            ledger.unknown += [(headers[at], cells[row, at : at + 1], body[:, at]) for at in others]
    return found


def _amount_before(region: Cells, row: int, column: int, ledger: Ledger) -> Cells | None:
    """The amount in a row such as `0.1,reserve_fraction`, whose label has nothing after or below it."""
    filled = np.flatnonzero(region[row].kinds > GAP).tolist()
    if filled != [column - 1, column] or _is_amount(region[row + 1 : row + 3, column], "reserve").any():
        return None
    amount = region[row, column - 1 : column]
    return amount if _is_amount(amount, "reserve")[0] and not ledger.is_used(amount)[0] else None


def unread_reserve(everything: list[Cells], ledger: Ledger) -> Cells | None:
    """A cell that states or heads a reserve which nothing has read."""
    for region in everything:
        free = ~ledger.is_used(region)
        codes = np.unique(region.codes[(region.kinds == TEXT) & free]).tolist()
        telling = [code for code in codes if "reserve" in str(region.grid.words[code]).lower()]
        for row, column in np.argwhere(np.isin(region.codes, telling) & free)[:MAX_TABLES].tolist():
            label, beside = region[row, column], region[row][free[row]]
            below = region[row + 1 : row + 4, column][free[row + 1 : row + 4, column]]
            has_numbers = any(text[:1].isdecimal() for text in (*beside.texts(), *below.texts()))
            if _RESERVE_IN_WORDS.search(label.text()[:200]) or (field_of(label.text()) in HOURLY and has_numbers):
                return label
    return None


def _is_amount(cells: Cells, key: str) -> Bools:
    """Values; for a reserve, a first cell such as 10% too."""
    amounts = cells.kinds > TEXT
    if key != "demand" and len(cells) and re.fullmatch(r"[0-9.,]+ ?%", cells[:1].text()):
        amounts[0] = True
    return amounts


def _length(line: Cells, key: str) -> int:
    """How many values follow a header directly, or after its unit of measure."""
    amounts = _is_amount(line, key)[int(_is_measure(line[:1].text())) :]
    return int(np.argmin(np.append(amounts, False)))


def _is_measure(text: str) -> bool:
    return bool(re.fullmatch(r"[(\[]?MW[)\]]?", text))


def _extent(cells: Cells, column: int, labelled: list[int], key: str) -> tuple[list[int], int | None]:
    """The rows of a series, and the column of its hours. A fault inside it must not pass for its end."""
    start = int(_is_measure(cells[:1, column].text()))
    amounts = _is_amount(cells[:, column], key)
    if not amounts[start : start + 2].any():
        return [], None
    for hours in labelled:
        labels = cells[: MAX_HOURS + 100, hours].texts()
        style = style_of(labels[start : start + 2])
        if style is None:
            continue
        timed = [(hour_of(label) or (None,))[0] == style for label in labels] + [False, False]
        stop = timed.index(False, start)
        if timed[stop + 1] and field_of(labels[stop]) != "hour":
            cells[stop, hours].fail("is not an hour")
        if stop > start:
            return list(range(start, stop)), hours
    texts, leads = (cells[: MAX_HOURS + 100, at].texts() for at in (column, max(column - 1, 0)))
    ends = (
        at for at in range(start + 1, len(texts)) if field_of(texts[at]) or field_of(leads[at]) or is_extra(leads[at])
    )
    slips = np.array([bool(_SLIP.fullmatch(text)) for text in texts])
    filled = np.flatnonzero((amounts[: len(texts)] | slips)[: next(ends, len(texts))])
    return list(range(start, int(filled[-1]) + 1 if filled.size else 0)), None


def bare_series(region: Cells, ledger: Ledger, what: str) -> list[Piece]:
    """Single rows or columns of numbers, with any header or none."""
    pieces, worded = [], region[region.kinds == TEXT][: 2 * MAX_HOURS]
    worded.refuse(np.array([bool(_SLIP.fullmatch(text)) for text in worded.texts()]), "is not a number")
    for table in find_tables(region, ()):
        for values, above, beside in margins(table, None):
            if min(values.shape) > 1:
                raise InputError(
                    f"{table.place}: has {len(values)} rows and {values.shape[1]} columns of values, but the {what} is "
                    f"one row or column; head it {what!r}, or pick it with --demand-range "
                    "(for decimal commas, say --case-decimal comma)"
                )
            hours, own = (beside, above) if values.shape[1] == 1 else (above, beside)
            header = " ".join(filter(None, (table.title, *own.labels)))
            line = values.T[0] if hours is beside else values[0]
            between = (worded.at > line.at[0]) & (worded.at < line.at[-1]) & (values.shape[1] == 1)
            worded.refuse(between & ~np.isin(worded.at, table.cells.at), f"stands in the middle of the {what}")
            if not any(hours.labels) and region.shape == region.grid.codes.shape:
                _refuse_blank_ends(line, what)
            pieces.append(Piece(header, line, hours.labels))
            ledger.use(table.cells)
    for at, text in enumerate(worded.texts()):  # a title with a number in it may have been meant as a value
        if re.search(r"[0-9]", text):
            ledger.unknown.append((text, worded[at : at + 1], worded[at : at + 1]))
    return pieces


def _refuse_blank_ends(line: Cells, what: str) -> None:
    """Without labels, an empty cell at either end of a series may be an hour. Whole days show that it is not."""
    grid = line.grid
    if len(line) % 24 == 0 or len(line) == 1 or grid.marked_up or grid.holder == "variable":
        return
    cells = grid.cells()
    first, second, last = (divmod(int(at), cells.shape[1]) for at in line.at[[0, 1, -1]])
    is_row = first[0] == second[0]
    if is_row:
        cells, first, second, last = cells.T, first[::-1], second[::-1], last[::-1]
    start, column = first
    if second[0] > start + 1:  # double spacing, or a hole that is refused later
        return
    before, after = cells[:start, column], cells[last[0] + 1 :, column]
    lacks_one = len(line) % 24 == 23
    is_margin = column > 0 or (grid.holder == "sheet" and start > 1)
    is_headed = field_of(before[before.kinds > GAP][-1:].text()) in HOURLY
    cause = f"the {what}; fill it in, or remove it if no hour is missing"
    if start and before.kinds[-1] == EMPTY and (lacks_one or is_headed or not (before.text() or is_margin)):
        before[-1].fail(f"begins {cause}")
    if is_row and lacks_one and len(after) == 1 and after.kinds[0] == EMPTY:
        after.fail(f"ends {cause}")


def values_of(pieces: list[Piece], what: str) -> Floats:
    """The series in order of time. It may come in several pieces, if their hours are labelled and do not overlap."""
    labels = [label for piece in pieces for label in piece.hours or [""] * len(piece.values)]
    if len(pieces) > 1 and (len(set(labels)) < len(labels) or not all(labels)):
        places = listed((piece.values.place for piece in pieces), width=200)
        remedy = "pick one with --demand-range" if what == "demand" else "give one with --reserve"
        raise InputError(f"several series could be the {what}: {places}; {remedy}")
    for piece in pieces:
        unit = foreign_unit(piece.header)
        if unit and (unit != "%" or what == "demand"):
            raise InputError(f"{piece.header!r} is given with {unit!r}; convert it to MW")
    line = pieces[0].values  # an empty row in it is spacing only if the days are whole without it
    if not any(labels) and len(line) % 24 and len(set(steps := np.diff(line.at).tolist())) > 1:
        line[int(np.argmax(steps)) + 1 :].fail(f"follows an empty cell in the middle of the {what}")
    if what == "demand" and not any(labels) and len(line) % 24 and line.kinds[0] == DASH:
        line.fail("could be an hour of 0 MW or a unit of measure; write 0, or remove it")
    order, _ = order_hours(labels)
    kept = np.isin(np.arange(len(labels)), order)
    values, start = np.zeros(len(labels)), 0
    for piece in pieces:
        own = kept[start : start + len(piece.values)]
        cells = piece.values[own]
        cells.refuse((cells.kinds == SWITCH) | (cells.kinds == GAP), f"is not a number ({what})")
        piece.values.refuse(
            ~own & ~np.array([is_extra(label) for label in labels[start : start + len(own)]]), "has no hour"
        )
        values[start + np.flatnonzero(own)] = cells.numbers(f"a number ({what})")
        start += len(own)
    return values[order]


def renewable_names(found: Found) -> list[str]:
    return list(dict.fromkeys(match[1] for key in found if (match := _RENEWABLE.fullmatch(key))))
