"""Labels to the units of a case: by name, else by number, else by position."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from ucverify.case import Case
from ucverify.formats.grid.hours import MismatchError
from ucverify.formats.grid.labels import UNIT_WORDS, is_extra, numbered, simplified, without_brackets, without_quantity
from ucverify.formats.tables.power_rows import expected_rows, names_of_rows, row_counts, row_orders
from ucverify.wording import counted, listed, near_miss

# Labels with one stem, such as Unit 1 to Unit 10: the number of each, by its index among all the labels.
_Series = dict[int, int]

_UNIT_STEMS = UNIT_WORDS | {"", "p"}
_STORE_ROW = re.compile(r".+\.(?:charge|discharge|spill)")
_IN_MW = re.compile(r"[\s_]*[(\[]?MW[)\]]?$", re.IGNORECASE)
_MOST_SUGGESTIONS = 1000  # names that are searched for a near miss


@dataclass(frozen=True)
class UnitMatch:
    """The index of each unit's label, and what must be said about how it was found."""

    index_of: dict[str, int]
    note: str | None = None


def match_units(labels: Sequence[str], case: Case | None, *, verbatim: bool = False) -> UnitMatch:
    """Find each unit's label. The thermal units must all be there, but a commitment has no renewables.

    Without a case the labels are the names. With `verbatim`, that holds for a label such as `Total` too.
    """
    if case is None:
        return _labels_as_names(labels, verbatim=verbatim)
    match = _Matcher(labels, case).match()
    names = (*case.names, *(store.name for store in case.storage))
    in_case_order = {name: match.index_of[name] for name in names if name in match.index_of}
    return UnitMatch(in_case_order, match.note)


def _labels_as_names(labels: Sequence[str], *, verbatim: bool) -> UnitMatch:
    if not any(labels):
        return UnitMatch({f"G{index + 1}": index for index in range(len(labels))}, "units named G1 onwards")
    kept = [
        index
        for index, label in enumerate(labels)
        if label and (verbatim or not is_extra(label) or _STORE_ROW.fullmatch(label))
    ]
    _refuse_repeats(labels[index] for index in kept)
    if not kept:
        raise MismatchError("has no units")
    return UnitMatch({labels[index]: index for index in kept})


def match_by_name(labels: Sequence[str], names: Sequence[str]) -> dict[int, str]:
    """By index, the labels that are a unit's name, give or take capitals, punctuation and a word such as MW."""
    known = set(names)
    found = {index: label for index, label in enumerate(labels) if label in known}
    if len(set(found.values())) == len(known):
        return found
    keys = [simplified(name) for name in names]
    uses = Counter(keys)
    by_key = {key: name for key, name in zip(keys, names, strict=True) if key and uses[key] == 1}
    for index, label in enumerate(labels):
        if index in found:
            continue
        name = (
            by_key.get(simplified(label))
            or by_key.get(without_quantity(label))
            or by_key.get(simplified(without_brackets(label)))
        )
        if name and (is_extra(name) or not is_extra(label)):
            found[index] = name
    return found


def _net_rows(labels: Sequence[str], case: Case, taken: Container[int]) -> dict[int, str]:
    """The labels that are a store's own name. `battery (MWh)` and `battery state` are its level, and no power."""
    by_key = {simplified(store.name): store.name for store in case.storage}
    by_name = {store.name: store.name for store in case.storage}
    free = ((index, label) for index, label in enumerate(labels) if by_name and label and index not in taken)
    found = {index: by_name.get(label) or by_key.get(simplified(_IN_MW.sub("", label))) for index, label in free}
    return {index: name for index, name in found.items() if name}


def names_by_number(names: Sequence[str]) -> list[str] | None:
    """The names in the order of their numbers, if they are one series such as G1 to G10."""
    for series in _series_by_stem(names, range(len(names))).values():
        if len(series) == len(names) and (order := _in_number_order(series)):
            return [names[index] for index in order]
    return None


class _Matcher:
    """Matches one line of labels to a case. `candidates` are the indices of the labels that could be units."""

    def __init__(self, labels: Sequence[str], case: Case) -> None:
        self.labels = labels
        self.case = case
        self.name_at = match_by_name(labels, case.names)
        self.name_at |= _net_rows(labels, case, taken=self.name_at)
        _refuse_repeats(self.name_at.values())
        self.index_of = {name: index for index, name in self.name_at.items()}
        self.candidates = [index for index in range(len(labels)) if self._could_be_unit(index)]
        if not any(labels):
            self.candidates = list(range(len(labels)))
        self.series = _series_by_stem(labels, self.candidates)

    @property
    def _has_optional_rows(self) -> bool:
        """Then a label that is not known must not be taken for a row that is missing."""
        return len(row_orders(self.case)) > 1

    def _could_be_unit(self, index: int) -> bool:
        label = self.labels[index]
        return index in self.name_at or (bool(label) and not is_extra(label))

    def match(self) -> UnitMatch:
        if all(unit.name in self.index_of for unit in self.case.units):
            return self._by_name()
        _refuse_repeats(self.labels[index] for index in self.candidates if self.labels[index])
        unit_counts = row_counts(self.case)
        if order := self._complete_series(unit_counts):
            return self._by_number(order)
        short_series = self._short_series()
        if len(self.candidates) in unit_counts and (self.name_at or not short_series):
            return self._by_position()
        raise self._too_few_or_many(short_series or self.candidates)

    def _complete_series(self, unit_counts: Container[int]) -> list[int] | None:
        """The indices of a series that has a number for each unit, in order."""
        orders = (_in_number_order(series) for series in self.series.values() if len(series) in unit_counts)
        complete = [order for order in orders if order]
        if len(complete) > 1:
            one, another = (self.labels[order[0]] for order in complete[:2])
            raise MismatchError(f"has two sets of units, from {one} and from {another}")
        return complete[0] if complete else None

    def _short_series(self) -> list[int]:
        """Unit 1 to Unit 9 and one more column are nine units, not ten."""
        for stem, series in self.series.items():
            if stem in _UNIT_STEMS and len(self.candidates) / 2 < len(series) < len(self.candidates):
                return list(series)
        return []

    def _too_few_or_many(self, found: list[int]) -> MismatchError:
        case = self.case
        if len(self.name_at) > len(self.candidates) / 2:
            missing = [unit.name for unit in case.units if unit.name not in self.index_of]
            return MismatchError(f"has no values for {listed(missing)}, which {case.name} has")
        units = counted(len(found), "unit")
        if found and any(self.labels):
            units += f" ({listed((self.labels[index] for index in found), 12)})"
        return MismatchError(f"has {units}, but {case.name} has {len(case.units):,}{expected_rows(case)}")

    def _by_name(self) -> UnitMatch:
        only_renewables_are_left = len(self.index_of) < len(self.candidates) == len(self.case.names)
        if only_renewables_are_left and not self._has_optional_rows:
            return self._by_position()
        for series in self.series.values():
            strays = [self.labels[index] for index in series if index not in self.name_at]
            if 0 < len(strays) < len(series):
                raise MismatchError(f"has {listed(strays)}, but {self.case.name} has no such unit")
        return UnitMatch(self.index_of)

    def _by_number(self, order: list[int]) -> UnitMatch:
        names = names_of_rows(self.case, len(order))
        names_in_order = names_by_number(names)
        index_of = dict(zip(names_in_order or names, order, strict=True))
        if not names_in_order:
            self._refuse_overruled_names(index_of)
        note = f"units by number ({self.labels[order[0]]} is {next(iter(index_of))})"
        renewables = self.case.names[len(order) :] if len(order) == len(self.case.units) else ()
        named_renewables = {name: index for name, index in self.index_of.items() if name not in names}
        others = sorted(set(self.candidates) - set(order))
        if not named_renewables and len(others) == len(renewables) and not self._has_optional_rows:
            return UnitMatch(index_of | dict(zip(renewables, others, strict=True)), note)
        return UnitMatch(index_of | named_renewables, note)

    def _by_position(self) -> UnitMatch:
        """Names that match are never overruled. If only one does not, it can only be the unit that is left."""
        unmatched = [index for index in self.candidates if index not in self.name_at]
        names = names_of_rows(self.case, len(self.candidates))
        missing = sorted(set(names) - set(self.index_of))
        if self.name_at and len(unmatched) == len(missing) == 1:
            return self._by_elimination(unmatched[0], missing[0])
        index_of = dict(zip(names, self.candidates, strict=True))
        self._refuse_overruled_names(index_of)
        return UnitMatch(index_of, "units by position")

    def _by_elimination(self, index: int, name: str) -> UnitMatch:
        label = self.labels[index]
        given = numbered(label)
        wanted = numbered(name)
        if given and wanted and given.stem == wanted.stem and given.number != wanted.number:
            raise MismatchError(f"has {label}, but {self.case.name} has no such unit, and has {name} instead")
        return UnitMatch(self.index_of | {name: index}, f"{label!r} taken for {name}")

    def _refuse_overruled_names(self, index_of: dict[str, int]) -> None:
        if all(index_of.get(name) == index for name, index in self.index_of.items()):
            return
        missing = sorted(set(index_of) - set(self.index_of))
        unknown = [self.labels[index] for index in sorted(index_of.values()) if index not in self.name_at]
        hint = near_miss(unknown[0] if unknown else "", missing[:_MOST_SUGGESTIONS])
        raise MismatchError(f"its units are not in the case's order, and the case has no {listed(unknown)}{hint}")


def _refuse_repeats(names: Iterable[str]) -> None:
    for name, count in Counter(names).most_common(1):
        if count > 1:
            times = "twice" if count == 2 else f"{count} times"
            raise MismatchError(f"the unit {name[:60]!r} appears {times}")


def _series_by_stem(labels: Sequence[str], indices: Iterable[int]) -> dict[str, _Series]:
    by_stem: dict[str, _Series] = defaultdict(dict)
    for index in indices:
        if found := numbered(labels[index]):
            by_stem[found.stem][index] = found.number
    return by_stem


def _in_number_order(series: _Series) -> list[int] | None:
    """The indices by number, if the numbers run from 0 or 1 without a gap."""
    numbers = sorted(series.values())
    first = numbers[0]
    if first > 1 or numbers != list(range(first, first + len(numbers))):
        return None
    return sorted(series, key=series.__getitem__)
