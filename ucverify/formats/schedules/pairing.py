"""Which of the tables that fit are the schedule: one, or a commitment and its power. No advice may part those two."""

from dataclasses import replace
from itertools import product

import numpy as np

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.grid.grid import Cells
from ucverify.formats.grid.labels import is_extra, listed, quantity_of, words
from ucverify.formats.io.options import Quantity
from ucverify.formats.schedules.fit import Fit, looks_like_status

_PLAIN_NAMES = ("u", "p", "commitment", "power", "status", "dispatch")
_MOSTLY = 0.9  # a faulty schedule is still recognised


def choose(fits: list[Fit], case: Case | None, values: Quantity | None, *, asked: bool) -> list[Fit]:
    """With `asked`, the user has named these variables."""
    if len(fits) > 1 and values:
        fits = [fit for fit in fits if _seeming(fit) == values] or fits
    if len(fits) == 1:
        return [_as(fits[0], _titled(fits[0]))] if fits[0].source.grid.version else fits
    if pair := _pair(fits, case, asked=asked):
        return pair
    places = listed((fit.source.trimmed().place for fit in fits), 12, width=200)
    raise InputError(f"{len(fits)} tables could be the schedule: {places}; {_advice(fits, case)}")


def _pair(fits: list[Fit], case: Case | None, *, asked: bool) -> list[Fit] | None:
    if any(len(fit.parts) > 1 for fit in fits):
        return None
    one_of_each = len(fits) == 2 and {_seeming(fit) for fit in fits} == {"status", "mw"}
    if one_of_each and (asked or any(_agree(on, mw, case) for on, mw in _halves(fits))):
        return [_as(fit, _seeming(fit)) for fit in fits]
    titled = [fit for fit in fits if _titled(fit) and (len(fits) == 2 or not _is_aside(fit))]
    if len(titled) != 2 or {_titled(fit) for fit in titled} != {"status", "mw"}:
        return None
    on, mw = titled if _titled(titled[0]) == "status" else titled[::-1]
    if on.source.grid.holder == "variable":
        together = asked or on.source.grid.struct == mw.source.grid.struct
        is_plain = all(fit.source.grid.own_name.lower() in _PLAIN_NAMES for fit in titled)
        is_pair = (together and is_plain) or _agree(on, mw, case)
    else:
        is_pair = bool(on.source.grid.version) or all(_titled(fit) == _seeming(fit) for fit in titled)
    return [_as(fit, _titled(fit)) for fit in titled] if is_pair else None


def _halves(fits: list[Fit]) -> list[tuple[Fit, Fit]]:
    """Each way to take one table for the commitment and another for the power."""
    single = [fit for fit in fits if len(fit.parts) == 1 and not _is_aside(fit)]
    commitments = [fit for fit in single if _seeming(fit) == "status"]
    return list(product(commitments[:12], [fit for fit in single if _seeming(fit) == "mw"][:12]))


def _agree(commitment: Fit, power: Fit, case: Case | None) -> bool:
    """Whether the units that are on are those that produce, and what they produce is about the demand."""
    on, mw = (np.nan_to_num(fit.parts[0].cells.rough()) for fit in (commitment, power))
    if mw[: len(on)].shape != on.shape or np.mean((on > 0.5) == (mw[: len(on)] > 0)) < _MOSTLY:
        return False
    return case is None or _MOSTLY * sum(case.demand) <= mw.sum() <= sum(case.demand) / _MOSTLY


def _advice(fits: list[Fit], case: Case | None) -> str:
    halves = _halves(fits)
    if not halves:
        fullest = max(fits, key=lambda fit: len(fit.parts))
        return f"pick one, as in {option_for([fullest], [fit.source for fit in fits if fit is not fullest])}"
    siblings = [(on, mw) for on, mw in halves if on.source.grid.struct == mw.source.grid.struct] or halves
    pair = next(((on, mw) for on, mw in siblings if _agree(on, mw, case)), siblings[0])
    if option := option_for(list(pair), [fit.source for fit in fits if all(fit is not half for half in pair)]):
        return f"pick a commitment and its power, as in {option}"
    return "to have a commitment and its power read together, title those two, and no others, Commitment and Power"


def option_for(wanted: list[Fit], others: list[Cells]) -> str | None:
    """The option that picks all the wanted tables and none of the others, if there is one."""
    grids = list(dict.fromkeys(fit.source.grid for fit in wanted))
    shared = any(other.grid in grids for other in others)
    if grids[0].holder == "variable" and not shared:
        return f"--variable {','.join(grid.name for grid in grids)!r}"
    which = f"--{grids[0].holder} {grids[0].name!r}"
    if len(grids) == 1 and grids[0].holder and not shared:
        return which
    if len(wanted) > 1:
        return None
    span = f"--range {wanted[0].source.trimmed().span}"
    return f"{which} {span}" if any(other.grid not in grids for other in others) else span


def lacking(fits: list[Fit]) -> Quantity | None:
    """The half of a schedule that none of these tables gives."""
    held = {part.quantity or _seeming(fit) for fit in fits for part in fit.parts}
    if len(held) == 2:
        return None
    return "mw" if "status" in held else "status"


def _as(fit: Fit, quantity: Quantity | None) -> Fit:
    return replace(fit, parts=[replace(part, quantity=part.quantity or quantity) for part in fit.parts])


def _seeming(fit: Fit) -> Quantity:
    return "status" if looks_like_status(fit.parts[-1].cells) else "mw"


def _titled(fit: Fit) -> Quantity | None:
    grid = fit.source.grid
    by_name = quantity_of(grid.own_name, symbols=grid.holder == "variable")
    return fit.parts[0].quantity or quantity_of(fit.title) or by_name


def _is_aside(fit: Fit) -> bool:
    """Whether its title says that it is something else of the same shape, such as each unit's reserve or cost."""
    title = fit.title or fit.source.grid.own_name
    return is_extra(title) and not {"dispatch", "commitment"}.intersection(words(title))  # as in `Load dispatch`
