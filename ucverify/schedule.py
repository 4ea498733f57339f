"""A proposed answer to a case: who runs when, and at what output. Frozen, and validated on construction."""

from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ucverify.case import Bools, Case, Floats
from ucverify.display import Plots
from ucverify.errors import InputError
from ucverify.wording import listed, near_miss

if TYPE_CHECKING:
    import pandas as pd

HourlyRows = Mapping[str, Floats]

STATUS_NOISE = 1e-6  # MILP solvers return 0.9999999 for 1

_LARGEST = 1e12  # MW
_CLAIM_EXPONENTS = range(-399, 30)  # of ten
_MOST_NAMES = 5


class Dispatched(NamedTuple):
    """A whole schedule as units-by-hours arrays, in its case's order."""

    on: Bools
    power: Floats  # a row for each of `Case.names`


class Schedule(Plots):
    """Hourly rows by unit name. One of the two tables may be None.

    Attributes:
        commitment: For each unit, 1 in the hours when it is on and 0 in the others.
        power: For each of `Case.names`, its MW in each hour. Slack and spill may be left out, and are then 0. One row
            under a store's own name may stand for its discharge less its charge.
        claimed_cost: What its author says that it costs. It keeps its digits, because it is judged to those.
        reading: How a table file was understood. It is not part of the schedule's value.
    """

    __slots__ = ("claimed_cost", "commitment", "power", "reading")
    commitment: HourlyRows | None
    power: HourlyRows | None
    claimed_cost: Decimal | None
    reading: str | None

    def __init__(
        self,
        commitment: Mapping[str, ArrayLike] | None = None,
        power: Mapping[str, ArrayLike] | None = None,
        claimed_cost: Decimal | float | str | None = None,
        reading: str | None = None,
    ) -> None:
        if commitment is None and power is None:
            raise InputError("a schedule needs a commitment table, a power table or both")
        object.__setattr__(self, "commitment", None if commitment is None else _table(commitment, "commitment"))
        object.__setattr__(self, "power", None if power is None else _table(power, "power"))
        object.__setattr__(self, "claimed_cost", None if claimed_cost is None else _claim(claimed_cost))
        object.__setattr__(self, "reading", reading)

    @classmethod
    def from_arrays(
        cls,
        case: Case,
        commitment: ArrayLike | None = None,
        power: ArrayLike | None = None,
        claimed_cost: Decimal | float | str | None = None,
    ) -> Self:
        """Name the rows of units-by-hours arrays.

        Args:
            case: Gives the names, in its order, and the number of hours.
            commitment: 1 or True where a unit is on.
            power: MW, with a row for each of `case.names`.
            claimed_cost: What the schedule is said to cost, in $.
        """
        on = None if commitment is None else _named(commitment, case.names[: len(case.units)], case, "commitment")
        output = None if power is None else _named(power, case.names, case, "power")
        return cls(on, output, claimed_cost)

    def arrays(self, case: Case) -> tuple[Bools | None, Floats | None]:
        """The commitment and the power as units-by-hours arrays; None for a table that is absent.

        Args:
            case: Gives the order of the rows. Its names and hours must be the schedule's.
        """
        units = case.names[: len(case.units)]
        on = None if self.commitment is None else _ordered(self.commitment, units, case, "commitment") > 0
        power = None if self.power is None else _ordered(_spelt_out(self.power, case), case.names, case, "power")
        return on, power

    def to_frame(self) -> "pd.DataFrame":
        """Hours down (from 1) and units across: MW if the schedule has them, else 0 and 1."""
        import pandas as pd

        frame = pd.DataFrame(dict(self.power or self.commitment or {}))
        frame.index = pd.RangeIndex(1, len(frame) + 1, name="hour")
        return frame

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Schedule is frozen")

    def __reduce__(self) -> tuple[object, ...]:
        tables = (None if table is None else dict(table) for table in (self.commitment, self.power))
        return type(self), (*tables, self.claimed_cost, self.reading)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self._value() == other._value()

    def __hash__(self) -> int:
        return hash(self._value())

    def __repr__(self) -> str:
        table = self.power or self.commitment or {}
        held = " and ".join(name for name in ("commitment", "power") if getattr(self, name) is not None)
        return f"<Schedule: {held} of {len(table)} units, {len(next(iter(table.values())))} hours>"

    def _value(self) -> tuple[object, ...]:
        tables = (self.commitment or {}, self.power or {})
        return *(frozenset((name, row.tobytes()) for name, row in table.items()) for table in tables), self.claimed_cost


def _numbers(values: ArrayLike, place: str) -> Floats:
    try:
        if np.iscomplexobj(values) or np.ma.is_masked(values):
            raise TypeError
        return np.asarray(values, dtype=np.float64) + 0.0  # a copy, without -0.0
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{place}: must hold a number for each hour") from None


def _table(rows: Mapping[str, ArrayLike], kind: str) -> HourlyRows:
    if not isinstance(rows, Mapping) or not rows:
        raise InputError(f"{kind}: must map each unit's name to its hourly values")
    table: dict[str, Floats] = {}
    for name, values in rows.items():
        place = f"{kind}, unit {name}"
        row = _numbers(values, place)
        if row.ndim != 1 or not row.size:
            raise InputError(f"{place}: must hold a number for each hour")
        first = next(iter(table), None)
        if first is not None and row.size != table[first].size:
            raise InputError(f"{place}: has {row.size} hours, but unit {first} has {table[first].size}")
        if kind == "commitment":
            status = (row > 0.5).astype(float)
            _refuse(~(np.abs(row - status) <= STATUS_NOISE), row, place, "a status must be 0 or 1")
            row = status
        else:
            _refuse(
                ~(np.abs(row) <= _LARGEST), row, place, f"output must be a finite number of at most {_LARGEST:g} MW"
            )
        row.flags.writeable = False
        table[str(name)] = row
    return MappingProxyType(table)


def _refuse(wrong: Bools, row: Floats, place: str, rule: str) -> None:
    if wrong.any():
        hour = int(wrong.argmax())
        raise InputError(f"{place}, hour {hour + 1}: {rule}, not {row[hour]:g}")


def _claim(value: Decimal | float | str) -> Decimal:
    if isinstance(value, np.float32):
        value = f"{value:.5e}"  # a sum in single precision is good to no more digits
    elif isinstance(value, float) and value.is_integer():  # 563938.0 says nothing of the cents
        value = int(value)
    try:
        claim = Decimal(str(value))
    except InvalidOperation:
        claim = Decimal("NaN")
    if not claim.is_finite() or claim.adjusted() not in _CLAIM_EXPONENTS:
        raise InputError(f"claimed_cost: must be a finite amount of money, not {value!r}")
    return claim


def _named(values: ArrayLike, names: Sequence[str], case: Case, kind: str) -> dict[str, Floats]:
    array = _numbers(values, kind)
    if array.shape != (len(names), case.hours):
        raise InputError(
            f"{kind}: has shape {array.shape}, but {case.name} has {len(names)} units by {case.hours} hours"
        )
    return dict(zip(names, array, strict=True))


def _spelt_out(power: HourlyRows, case: Case) -> HourlyRows:
    """With the rows that a schedule may leave out, or give as one."""
    if not case.injections and not case.storage:
        return power
    table = dict(power)
    nothing = np.zeros_like(next(iter(power.values())))
    for store in case.storage:
        if store.name in table:
            if store.row("charge") in table or store.row("discharge") in table:
                raise InputError(f"power: give {store.name} as one row, or as its charge and discharge, not both")
            net = table.pop(store.name)
            table[store.row("charge")] = np.maximum(-net, 0.0)
            table[store.row("discharge")] = np.maximum(net, 0.0)
        table.setdefault(store.row("spill"), nothing)
    for injection in case.injections:
        if injection.is_slack:
            table.setdefault(injection.name, nothing)
    return table


def _ordered(table: HourlyRows, names: Sequence[str], case: Case, kind: str) -> Floats:
    known = set(names)
    missing = [name for name in names if name not in table]
    for name in table:
        if name not in known:
            raise InputError(f"{kind}: {case.name} has no unit {name!r} for this table{near_miss(name, missing)}")
    if missing:
        raise InputError(f"{kind}: no values for {listed(missing, _MOST_NAMES)}, which {case.name} has")
    array = np.array([table[name] for name in names])
    if array.shape[1] != case.hours:
        raise InputError(f"{kind}: has {array.shape[1]} hours, but {case.name} has {case.hours}")
    return array
