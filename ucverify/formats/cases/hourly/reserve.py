"""A reserve requirement as tables and options state it: in MW or as a share of demand, once or for each hour."""

import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ucverify.case import Floats
from ucverify.errors import InputError
from ucverify.formats.cases.hourly.series import SeriesByKey, SeriesCells, read_series
from ucverify.formats.cases.questions import UnsettledError
from ucverify.formats.cases.usage import CellUsage, UnreadColumn
from ucverify.formats.grid.cells import Cells
from ucverify.formats.grid.headers import HOURLY_KEYS, field_of
from ucverify.formats.io.limits import MAX_TABLES
from ucverify.formats.io.options import CASE_KEYWORDS

_AMOUNT = re.compile(r"(?P<number>[0-9]*[.,]?[0-9]+(?:e[-+]?[0-9]{1,2})?) ?(?P<measure>%|MW)?", re.IGNORECASE)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]*,[0-9]{3}")
_IN_PERCENT = re.compile(r"(?<![0-9])(?<![0-9] )%|percent|pct")  # `Reserve (%)`, but not `Reserve (10% of load)`
_RESERVE_IN_WORDS = re.compile(
    r"reserve\D{0,30}[0-9][0-9.,]* ?(%|MW)"  # a reserve of 10%
    r"|reserve\w* ?[:=] ?[0-9]"  # reserve = 0.1
    r"|% \D{0,12}reserve",  # 10% spinning reserve
    re.IGNORECASE,
)
_ROWS_BELOW_HEADER = 3  # in which a reserve's numbers are looked for


@dataclass(frozen=True)
class StatedReserve:
    """One number, or one for each hour. `doubtful_cell` holds it, if only its size says that it is a share."""

    amount: Floats | float
    is_share: bool
    doubtful_cell: Cells | None = None

    def in_mw(self, demand: Floats) -> Floats:
        """A series of another length than the demand is left as it is, for the case to refuse."""
        amounts = np.full(len(demand), self.amount) if isinstance(self.amount, float) else self.amount
        return amounts * demand if self.is_share and len(amounts) == len(demand) else amounts

    def __str__(self) -> str:
        if not np.any(self.amount):
            return "0"
        return f"{self.amount * 100:.12g}%" if self.is_share else f"{self.amount:.12g} MW"


def is_reserve_amount(text: str) -> bool:
    return bool(_AMOUNT.fullmatch(text.strip()))


def parse_reserve(text: str) -> StatedReserve:
    """A share such as 0.1 or 10%, or a constant such as 150MW."""
    match = _AMOUNT.fullmatch(text.strip())
    if match is None or _THOUSANDS_OR_DECIMALS.fullmatch(match["number"]):
        raise InputError(f"{text!r} is not a reserve such as 0.1, 10% or 150MW")
    number = Decimal(match["number"].replace(",", "."))
    if match["measure"] == "%":
        return StatedReserve(float(number / 100), is_share=True)
    if match["measure"]:
        return StatedReserve(float(number), is_share=False)
    if number >= 1:
        raise InputError(f"{text} could be a percentage or megawatts; write {text}% or {text}MW")
    return StatedReserve(float(number), is_share=True)


def parse_reserve_down(text: str) -> StatedReserve:
    """As `parse_reserve`, but a plain number is MW, as it is in a case file."""
    match = _AMOUNT.fullmatch(text.strip())
    if match is None or match["measure"]:
        return parse_reserve(text)
    reserve = parse_reserve(f"{text.strip()}MW")
    if 0 < float(reserve.amount) < 1:
        raise InputError(f"{text} could be megawatts or a share; write {text}MW or {reserve.amount * 100:g}%")
    return reserve


def reserve_down_in(found: SeriesByKey) -> StatedReserve | None:
    pieces = found.get("reserve_down")
    return _read_reserve(pieces, "reserve_down", headed_as_share=False) if pieces else None


def reserve_in(found: SeriesByKey, *, replaced: bool = False) -> StatedReserve | None:
    """The reserve among the series. One that an option has `replaced` need not be readable."""
    pieces = found.get("reserve", []) + found.get("reserve_fraction", [])
    if not pieces:
        return None
    try:
        return _read_reserve(pieces, "reserve", headed_as_share="reserve_fraction" in found)
    except (InputError, UnsettledError):
        if replaced:
            return StatedReserve(np.empty(0), is_share=False)
        raise


def _read_reserve(pieces: list[SeriesCells], key: str, *, headed_as_share: bool) -> StatedReserve:
    header = pieces[0].header.lower()
    first = pieces[0].values[:1]
    if first.is_text[0] and len(pieces) == 1 and len(set(pieces[0].values.texts())) == 1:
        return parse_reserve(first.text())
    values = read_series(pieces, key)
    in_percent = bool(_IN_PERCENT.search(header))
    in_mw = "mw" in header or "mw" in first.text().lower()
    is_single = len(values) == 1
    advice = f"head it 'Reserve (MW)' or give {CASE_KEYWORDS.advice('reserve')}"

    if values.any() and not in_mw and not first.grid.is_ours:
        sized_as_share = values.max() < 1
        header_promises_share = headed_as_share and not in_percent
        if sized_as_share and is_single and not in_percent and not headed_as_share:
            return StatedReserve(float(values[0]), is_share=True, doubtful_cell=first)
        if sized_as_share != header_promises_share:
            first.fail(f"could be MW, a share or a percentage; {advice}")

    if in_percent or headed_as_share:
        shares = values / 100 if in_percent else values
        return StatedReserve(float(shares[0]) if len(set(shares)) == 1 else shares, is_share=True)
    if is_single and values.any() and not pieces[0].hours and not in_mw:
        first.fail(f"could be MW or a percentage; {advice}")
    return StatedReserve(float(values[0]) if is_single else values, is_share=False)


def account_for_unread_reserve(regions: list[Cells], usage: CellUsage, *, replaced: bool) -> None:
    """A reserve that is stated in a way that we cannot read must not pass for none, unless an option replaces it."""
    cell = _unread_reserve(regions, usage)
    if cell is None:
        return
    if not replaced:
        advice = f"write a row such as `Reserve,10%`, or give {CASE_KEYWORDS.advice('reserve')} (0 for none)"
        cell.fail(f"is a reserve that cannot be read; {advice}")
    usage.unread.append(UnreadColumn.of_text(cell.text(), cell))


def _unread_reserve(regions: list[Cells], usage: CellUsage) -> Cells | None:
    """A cell that states or heads a reserve which nothing has read."""
    for region in regions:
        is_unused = ~usage.is_used(region)
        for row, column in np.argwhere(region.mentions("reserve") & is_unused)[:MAX_TABLES].tolist():
            cell = region[row, column]
            if _RESERVE_IN_WORDS.search(cell.text()[:200]):
                return cell
            nearby = region[row].followed_by(region[row + 1 :, column][:_ROWS_BELOW_HEADER])
            has_numbers = any(text[:1].isdecimal() for text in nearby[~usage.is_used(nearby)].texts())
            if has_numbers and field_of(cell.text()) in HOURLY_KEYS:
                return cell
    return None
