"""The floor's terms for all that is not a thermal unit: each trades freely at its bus's price (docs/bounds.md)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ucverify.case import Case, Floats, each_step, table_of
from ucverify.checker.power_flow import flow_sensitivity, islands, load_at_buses, wiring
from ucverify.checker.storage import level_limits, store_data
from ucverify.errors import InputError
from ucverify.reference import Prices, Series

_PRICE_ERROR = 1e-11  # of a price that comes through the network or a store, as a share of those that it comes from
_CAUTION = 10.0  # times an error that was measured


class Market:
    """The prices that each part of a case meets. Any prices will do, so one that a penalty caps is cut down to it.

    Attributes:
        worth: What a MW earns, for each row of a schedule, by steps.
        reserve: What a MW of reserve earns in each step.
        reserve_down: And one of downward reserve.
        ramps: What a MW of each unit's rise pays, units by steps; and what one of its fall does.
        error: For each step, the most by which rounding may have moved a `worth`.
    """

    def __init__(self, case: Case, prices: Prices) -> None:
        self._case = case
        nothing = (0.0,) * case.hours
        energy = self._table([prices.energy, *(prices.other_islands or [nothing] * (len(islands(case)) - 1))])
        reserve, self.reserve_down = self._table([prices.reserve, prices.reserve_down or nothing])
        self._stored = self._table(prices.storage or [nothing] * len(case.storage))
        if (reserve < 0).any() or (self.reserve_down < 0).any():
            raise InputError("prices: must be finite, and reserve prices must not be negative")
        self.ramps = np.array([self._of_units(given or {}) for given in (prices.ramp_up, prices.ramp_down)])
        lines = case.network.lines if case.network else ()
        known_lines = set(prices.lines or ()) <= {k for k, line in enumerate(lines) if line.limit is not None}
        if len(energy) != len(islands(case)) or len(self._stored) != len(case.storage) or not known_lines:
            raise InputError("prices: are for other islands, lines or stores than those of the case")

        self.reserve = np.minimum(reserve, case.weights * each_step(case.reserve_shortfall_price, case.hours))
        self._numbers = list(prices.lines or ())
        self._lines = [lines[k] for k in self._numbers]
        cap = case.weights * table_of(self._lines, "overflow_price", case.hours)
        self._congestion = np.clip(self._table(list((prices.lines or {}).values())), -cap, cap)

        self._at_buses = np.empty((sum(map(len, islands(case))), case.hours))
        for buses, price in zip(islands(case), energy, strict=True):
            self._at_buses[buses] = price
        if case.network and self._lines:
            self._at_buses -= flow_sensitivity(case.network).to_injection[self._numbers].T @ self._congestion
        connections = wiring(case)
        self.worth = np.zeros((len(case.names), case.hours))
        np.add.at(self.worth, connections.row, connections.factor * self._at_buses[connections.bus])
        self._flow_error = _PRICE_ERROR
        if case.network and self._lines:
            self._flow_error += _CAUTION * flow_sensitivity(case.network).error
        self.error: Floats = self._flow_error * np.abs(self._congestion).sum(axis=0)

    def terms(self) -> Iterator[float]:
        """What demand and reserve pay, less the most that renewables, injections, lines and stores can earn."""
        case = self._case
        load = load_at_buses(case)
        paid = (self._at_buses * load - self.error * np.abs(load)).sum(axis=0)
        yield from paid + self.reserve * case.required_reserve + self.reserve_down * case.required_reserve_down
        yield _cheapest(-self.worth[case.rows.renewables], *case.renewable_limits, self.error)
        if case.injections:
            yield self._injections()
        if self._lines:
            yield self._line_rent()
        if case.storage:
            yield from self._storage()

    def _injections(self) -> float:
        case = self._case
        price, least, most = (table_of(case.injections, key, case.hours) for key in ("price", "p_min", "p_max"))
        worth = self.worth[case.rows.injections]
        spread = 1 + np.abs(table_of(case.injections, "efficiency", case.hours))
        error = spread * (self.error + _PRICE_ERROR * np.abs(self._at_buses).max(axis=0))
        return _cheapest(case.weights * price - worth, least, most, error)

    def _line_rent(self) -> float:
        assert self._case.network is not None
        shifted = flow_sensitivity(self._case.network).from_shifters[self._numbers, None]
        limit = table_of(self._lines, "limit", self._case.hours)
        error = self._flow_error * (limit + np.abs(shifted))
        return float((self._congestion * shifted - np.abs(self._congestion) * (limit + error)).sum())

    def _storage(self) -> Iterator[float]:
        """A store buys and sells its MWh at their own price, so its steps come apart."""
        case, value = self._case, self._stored
        per_mw = value * case.durations
        inflow, retention = store_data(case, "inflow"), store_data(case, "retention")
        stored = per_mw * store_data(case, "charge_efficiency")
        drawn = per_mw / store_data(case, "discharge_efficiency")
        error = self.error + _PRICE_ERROR * (np.abs(drawn) + np.abs(self.worth[case.rows.charge]))
        charging = case.weights * store_data(case, "charge_cost") - self.worth[case.rows.charge] - stored
        discharging = case.weights * store_data(case, "discharge_cost") - self.worth[case.rows.discharge] + drawn
        yield _cheapest(charging, 0.0, store_data(case, "max_charge"), error)
        yield _cheapest(discharging, 0.0, store_data(case, "max_discharge"), error)
        yield _cheapest(-per_mw, np.minimum(inflow, 0.0), inflow, error)  # the inflow that is not spilt

        initial = table_of(case.storage, "initial_level", 1, absent=np.nan)
        is_cyclic = np.isnan(initial)
        carried = retention * value  # what a MWh at the beginning of each step earns
        next_step = np.hstack([carried[:, 1:], np.where(is_cyclic, carried[:, :1], 0.0)])
        yield _cheapest(value - next_step, *level_limits(case), _PRICE_ERROR * np.abs(value).max())
        initial = np.where(is_cyclic, 0.0, initial)
        yield _cheapest(-carried[:, :1], initial, initial, _PRICE_ERROR * np.abs(value).max())

    def _of_units(self, given: Mapping[int, Series]) -> Floats:
        table = np.zeros((len(self._case.units), self._case.hours))
        if not set(given) <= set(range(len(table))):
            raise InputError("prices: are for the ramps of other units than those of the case")
        table[list(given)] = self._table(list(given.values()))
        if (table < 0).any():
            raise InputError("prices: those of ramps must not be negative")
        return table

    def _table(self, rows: Sequence[Series]) -> Floats:
        hours = self._case.hours
        if any(np.shape(row) != (hours,) for row in rows):
            raise InputError(f"prices: there must be one energy and one reserve price for each of {hours} hours")
        table = np.array(rows, dtype=float).reshape(-1, hours)
        if not np.isfinite(table).all():
            raise InputError("prices: must be finite, and reserve prices must not be negative")
        return table


def _cheapest(price: Floats, least: Floats | float, most: Floats, error: Floats | float) -> float:
    """The least that amounts within these limits can cost, if each price may be off by `error`."""
    at_least, at_most = (price * amount - error * np.abs(amount) for amount in (least, most))
    return float(np.minimum(at_least, at_most).sum())
