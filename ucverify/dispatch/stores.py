"""Storage's part of the dispatch LP. A store-hour is numbered `store * hours + hour`."""

import numpy as np
from scipy import sparse

from ucverify.case import Case, Floats, table_of
from ucverify.case.storage import one_way_rates
from ucverify.dispatch.misses import Miss
from ucverify.dispatch.program import Program, grouping

_FLOWING = 1e-9  # MW


class Stores:
    """Adds the stores' columns and their levels to a program.

    Attributes:
        flows: The columns of charge, discharge and spill, in the order of a schedule's rows.
    """

    def __init__(self, lp: Program, case: Case) -> None:
        self._lp = lp
        self._case = case
        nothing = np.zeros(len(case.storage) * case.hours)
        weights = np.tile(case.weights, len(case.storage))
        data = self._data
        self._charge = lp.add_columns(low=nothing, high=data("max_charge"), cost=weights * data("charge_cost"))
        self._discharge = lp.add_columns(low=nothing, high=data("max_discharge"), cost=weights * data("discharge_cost"))
        self._spill = lp.add_columns(low=nothing, high=np.maximum(data("inflow"), 0.0))
        self.flows = np.concatenate([self._charge, self._discharge, self._spill])
        self._may_flow_both_ways = data("one_way") > 0
        self._add_levels()

    def forbid_both_ways(self) -> bool:
        """Once a one-way store charges and discharges at once, each such step gets a direction. Says if it did."""
        lp = self._lp
        both = np.minimum(lp.values[self._charge], lp.values[self._discharge])
        if not (self._may_flow_both_ways & (both > _FLOWING)).any():
            return False
        steps = np.flatnonzero(self._may_flow_both_ways)
        self._may_flow_both_ways[:] = False
        charging = lp.add_binaries(len(steps))
        rates = np.hstack([one_way_rates(store, self._case.durations) for store in self._case.storage])
        most_in, most_out = rates[:, steps]
        lp.add_rows(lp.each(self._charge[steps]) - lp.each(charging, most_in), high=0.0)
        lp.add_rows(lp.each(self._discharge[steps]) + lp.each(charging, most_out), high=most_out)
        return True

    def _add_levels(self) -> None:
        lp, case, data = self._lp, self._case, self._data
        count = len(self._charge)
        first = np.arange(0, count, case.hours)
        last = first + case.hours - 1
        least, most = data("min_level"), data("max_level")
        least[last] = np.maximum(least[last], table_of(case.storage, "final_min", 1, absent=0.0).ravel())
        most[last] = np.minimum(most[last], table_of(case.storage, "final_max", 1).ravel())
        within_limits = lp.add_columns(low=np.minimum(least, most), high=most)
        level = lp.add_two_sided_misses(count, Miss.LEVEL) + lp.each(within_limits)

        initial = table_of(case.storage, "initial_level", 1, absent=np.nan).ravel()
        is_cyclic = np.isnan(initial)
        cycle_missed = grouping(first[is_cyclic], count) @ lp.add_two_sided_misses(is_cyclic.sum(), Miss.CYCLE)
        level = lp.widened(level)
        step_before = np.arange(count) - 1
        step_before[first] = last
        kept = data("retention")
        given = np.zeros(count)
        given[first[~is_cyclic]] = (kept[first] * initial)[~is_cyclic]
        kept[first[~is_cyclic]] = 0.0

        hours = np.tile(case.durations, len(case.storage))
        stored = lp.each(self._charge, hours * data("charge_efficiency"))
        drawn = lp.each(self._discharge, hours / data("discharge_efficiency")) + lp.each(self._spill, hours)
        change = level - sparse.diags_array(kept) @ level[step_before]
        gained = given + hours * data("inflow")
        lp.add_rows(sparse.csr_array(change - stored + drawn + cycle_missed), low=gained, high=gained)

    def _data(self, field: str) -> Floats:
        return table_of(self._case.storage, field, self._case.hours).ravel()
