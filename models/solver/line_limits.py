"""Line limits as rows of shift factors, added only once a solution needs them. Few ever do, and each row is dense."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ucverify.case import Bools, Case, Floats
from ucverify.models.solver.matrix import SMALLEST_ENTRY, Matrix, ModelIndex
from ucverify.powerflow.network import PowerFlow
from ucverify.reference import Prices

_OVERLOADED = 1e-7  # MW
_AT_ITS_LIMIT = -1e-5
_NEARLY_FULL = 0.8  # of the limit


class LineLimits:
    """The line-steps that are watched. A model that lacks the others is a relaxation, so its bound holds."""

    def __init__(self, case: Case) -> None:
        self._network = PowerFlow(case)
        self._watched = np.zeros(self._network.limit.shape, dtype=bool)
        self._in_model = self._watched.copy()
        self._supply = sparse.csr_array((self._network.load.size, 0))  # bus-hours by the model's columns
        self.are_needed = bool(np.isfinite(self._network.limit).any())

    @property
    def has_new(self) -> bool:
        """Whether any is watched that the model lacks."""
        return bool((self._watched & ~self._in_model).any())

    def watch_overloads(self, solution: Floats) -> None:
        """The worst in a solution of the model."""
        if self.are_needed:
            self._watched |= self._network.worst_overloads(self._supply_in(solution), self._in_model, _OVERLOADED)

    def watch_nearly_full(self, relaxed: Floats) -> None:
        """Where a line that is watched in some step comes near its limit. Whole units will often push it over."""
        if self.are_needed:
            flows = np.abs(self._network.flows(self._supply_in(relaxed)))
            self._watched |= (flows > _NEARLY_FULL * self._network.limit) & self._watched.any(axis=1, keepdims=True)

    def watch_priced(self, prices: Prices) -> None:
        for line, series in (prices.lines or {}).items():
            self._watched[line] |= np.not_equal(series, 0)

    def watch_binding(self, power: Floats) -> None:
        """All that are at their limits in a schedule."""
        if self.are_needed:
            flows = self._network.flows(self._network.supply(power))
            self._watched |= np.abs(flows) - self._network.limit > _AT_ITS_LIMIT

    def take_over(self, matrix: Matrix, index: ModelIndex) -> Matrix:
        """A new model, with every limit that is watched, and without the rows that define the buses' supply.

        Limits that are stated in the units' own variables give HiGHS much stronger cuts.
        """
        if not self.are_needed:
            return matrix
        rows = matrix.rows.tocsr()
        is_decision = np.ones(rows.shape[1])
        is_decision[index.supply] = 0.0
        bus, hour = index.bus_hours.T
        places = bus * self._network.load.shape[1] + hour, index.supply_rows
        to_bus_hours = sparse.csr_array((np.ones(len(bus)), places), shape=(self._network.load.size, rows.shape[0]))
        self._supply = sparse.csr_array(to_bus_hours @ rows @ sparse.diags_array(is_decision))
        kept = np.setdiff1d(np.arange(rows.shape[0]), index.supply_rows)
        self._in_model[:] = False
        rest = replace(matrix, rows=rows[kept].tocsc(), row_low=matrix.row_low[kept], row_high=matrix.row_high[kept])
        return self.with_new(rest)

    def with_new(self, matrix: Matrix) -> Matrix:
        """With the limits that it lacks, and their overflows, after all its own rows and columns."""
        if not self.has_new:
            return matrix
        new = self._watched & ~self._in_model
        self._in_model |= new
        return self._with_limits(matrix, new)

    def _supply_in(self, solution: Floats) -> Floats:
        supply = np.asarray(self._supply @ solution[: self._supply.shape[1]])
        return supply.reshape(self._network.load.shape)

    def _with_limits(self, matrix: Matrix, chosen: Bools) -> Matrix:
        network = self._network
        flows = sparse.coo_array(network.flow_rows(chosen) @ self._supply)
        # What is too small for HiGHS is left out, and the limit widened by the most that it could add.
        is_kept = np.abs(flows.data) > SMALLEST_ENTRY
        lost = np.abs(flows.data) * ~is_kept * np.maximum(-matrix.low, matrix.high)[flows.col]
        limit = network.limit[chosen] + np.bincount(flows.row, lost, flows.shape[0])
        entries = flows.data[is_kept], (flows.row[is_kept], flows.col[is_kept])
        rows = sparse.csc_array(entries, shape=(len(limit), len(matrix.cost)))

        price = network.overflow_cost[chosen]
        is_soft = np.isfinite(price)
        one_each = sparse.eye_array(len(limit), format="csc")[:, is_soft]
        count = 2 * is_soft.sum()
        return replace(
            matrix,
            rows=sparse.block_array([[matrix.rows, None], [rows, sparse.hstack([-one_each, one_each])]], format="csc"),
            row_low=np.append(matrix.row_low, -limit - network.idle_flows[chosen]),
            row_high=np.append(matrix.row_high, limit - network.idle_flows[chosen]),
            cost=np.append(matrix.cost, np.tile(price[is_soft], 2)),
            low=np.append(matrix.low, np.zeros(count)),
            high=np.append(matrix.high, np.full(count, np.inf)),
            integer=np.append(matrix.integer, np.zeros(count, dtype=bool)),
        )
