"""Labels to the units of a case: by name, else by number, else by position."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ucverify.case import Case
from ucverify.errors import near_miss
from ucverify.formats.grid.hours import MisfitError
from ucverify.formats.grid.labels import (
    UNIT_WORDS,
    counted,
    is_extra,
    listed,
    numbered,
    simplified,
    without_aside,
    without_quantity,
)

_LOOSER: tuple[Callable[[str], str], ...] = (simplified, without_quantity, lambda text: simplified(without_aside(text)))


@dataclass(frozen=True)
class Match:
    """Each unit's position among the labels, and what must be said about how it was found."""

    positions: dict[str, int]
    note: str | None = None


def named(labels: Sequence[str], names: Sequence[str]) -> dict[int, str]:
    """The labels that are a unit's name, give or take capitals, punctuation and a word such as MW."""
    known = set(names)
    found = {at: label for at, label in enumerate(labels) if label in known}
    if len(set(found.values())) == len(known):
        return found
    keys = [simplified(name) for name in names]
    uses = Counter(keys)
    loose = {key: name for key, name in zip(keys, names, strict=True) if key and uses[key] == 1}
    for at, label in enumerate(labels):
        name = None if at in found else next(filter(None, (loose.get(form(label)) for form in _LOOSER)), None)
        if name is not None and (is_extra(name) or not is_extra(label)):
            found[at] = name
    return found


def match_units(labels: Sequence[str], case: Case) -> Match:
    """The thermal units must all be there. The renewables may be, since a commitment has none."""
    by_name = named(labels, case.names)
    refuse_repeats(list(by_name.values()))
    positions = {name: at for at, name in by_name.items()}
    blank = not any(labels)
    rest = [at for at, label in enumerate(labels) if at in by_name or blank or (label and not is_extra(label))]
    families = _families(labels, rest)
    if all(unit.name in positions for unit in case.units):
        if len(positions) < len(rest) and len(rest) == len(case.names):
            return _by_position(labels, rest, by_name, case)
        for family in families.values():
            strays = [labels[at] for at in family if at not in by_name]
            if 0 < len(strays) < len(family):
                raise MisfitError(f"has {listed(strays)}, but {case.name} has no such unit")
        return Match(positions)
    refuse_repeats([labels[at] for at in rest if labels[at]])
    sizes = (len(case.units), len(case.names))
    complete = [order for family in families.values() if len(family) in sizes and (order := in_number_order(family))]
    if len(complete) > 1:
        raise MisfitError(f"has two sets of units, from {labels[complete[0][0]]} and from {labels[complete[1][0]]}")
    if complete:
        return _by_number(labels, complete[0], rest, by_name, case)
    # Unit 1 to Unit 9 and one more column are nine units, not ten.
    short = [f for stem, f in families.items() if stem in ("", "p", *UNIT_WORDS) and len(rest) / 2 < len(f) < len(rest)]
    if len(rest) in sizes and (by_name or not short):
        return _by_position(labels, rest, by_name, case)
    missing = [unit.name for unit in case.units if unit.name not in positions]
    if len(by_name) > len(rest) / 2:
        raise MisfitError(f"has no values for {listed(missing)}, which {case.name} has")
    found = list(short[0]) if short else rest
    shown = "" if blank or not found else f" ({listed((labels[at] for at in found), 12)})"
    raise MisfitError(f"has {counted(len(found), 'unit')}{shown}, but {case.name} has {len(case.units):,}")


def refuse_repeats(names: list[str]) -> None:
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise MisfitError(f"the unit {name[:60]!r} appears {'twice' if count == 2 else f'{count} times'}")


def _families(labels: Sequence[str], positions: Sequence[int]) -> dict[str, dict[int, int]]:
    """The numbers of the labels that share a word, by position."""
    families: dict[str, dict[int, int]] = defaultdict(dict)
    for at in positions:
        if found := numbered(labels[at]):
            families[found[0]][at] = found[1]
    return families


def in_number_order(family: dict[int, int]) -> list[int] | None:
    """The positions by number, if the numbers run from 0 or 1 without a gap."""
    order = sorted(family, key=family.__getitem__)
    first = family[order[0]]
    return order if first <= 1 and [family[at] for at in order] == list(range(first, first + len(order))) else None


def names_by_number(names: Sequence[str]) -> list[str] | None:
    """The names in the order of their numbers, if they are one series such as G1 to G10."""
    families = list(_families(names, range(len(names))).values())
    order = in_number_order(families[0]) if len(families) == 1 and len(families[0]) == len(names) else None
    return order and [names[at] for at in order]  # type: ignore[return-value]


def _by_number(labels: Sequence[str], order: list[int], rest: list[int], by_name: dict[int, str], case: Case) -> Match:
    names = case.names[: len(order)]
    series = names_by_number(names)
    positions = dict(zip(series or names, order, strict=True))
    if not series:
        _refuse_moved(labels, positions, by_name)
    others, renewables = sorted(set(rest) - set(order)), case.names[len(order) :]
    found = {name: at for at, name in by_name.items() if name in renewables}
    positions |= dict(zip(renewables, others, strict=True)) if not found and len(others) == len(renewables) else found
    return Match(positions, f"units by number ({labels[order[0]]} is {next(iter(positions))})")


def _by_position(labels: Sequence[str], rest: list[int], by_name: dict[int, str], case: Case) -> Match:
    """Names that match are never overruled. If only one does not, it can only be the unit that is left."""
    left = [at for at in rest if at not in by_name]
    missing = sorted(set(case.names[: len(rest)]) - set(by_name.values()))
    if by_name and len(left) == len(missing) == 1:
        own, other = numbered(labels[left[0]]), numbered(missing[0])
        if own and other and own[0] == other[0] and own[1] != other[1]:
            raise MisfitError(f"has {labels[left[0]]}, but {case.name} has no such unit, and has {missing[0]} instead")
        positions = {name: at for at, name in by_name.items()} | {missing[0]: left[0]}
        return Match(positions, f"{labels[left[0]]!r} taken for {missing[0]}")
    positions = dict(zip(case.names, rest, strict=False))
    _refuse_moved(labels, positions, by_name)
    return Match(positions, "units by position")


def _refuse_moved(labels: Sequence[str], positions: dict[str, int], by_name: dict[int, str]) -> None:
    if any(positions.get(name) != at for at, name in by_name.items()):
        missing = set(positions) - set(by_name.values())
        unknown = [labels[at] for at in sorted(positions.values()) if at not in by_name]
        raise MisfitError(
            f"its units are not in the case's order, and the case has no {listed(unknown)}"
            + near_miss(next(iter(unknown), ""), sorted(missing)[:1000])
        )
