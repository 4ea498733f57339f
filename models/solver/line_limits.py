"""Line limits as rows of shift factors, added only once a solution needs them. Few ever do, and each row is dense."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ucverify.case import Bools, Case, Floats
from ucverify.models.solver.matrix import SMALLEST_ENTRY, Matrix, ModelIndex
from ucverify.powerflow import PowerFlow
from ucverify.reference import Prices

_OVERLOADED = 1e-7  # MW
_NEARLY_FULL = 0.8
_AT_ITS_LIMIT = -1e-5
_NEW_LIMITS_A_STEP = 8  # one limit often mends its neighbours


class LineLimits:
    """The line-steps that are watched. A model that lacks the others is a relaxation, so its bound holds."""

    def __init__(self, case: Case) -> None:
        self._network = PowerFlow(case)
        self._watched = np.zeros(self._network.limit.shape, dtype=bool)
        self._in_model = self._watched.copy()

    @property
    def has_new(self) -> bool:
        """Whether any is watched that the model lacks."""
        return bool((self._watched & ~self._in_model).any())

    def watch_overloads(self, solution: Floats, index: ModelIndex) -> None:
        """The worst in a solution of the model."""
        if index.supply.size:
            self._watch(self._supply(solution, index), above=_OVERLOADED, most=_NEW_LIMITS_A_STEP)

    def watch_nearly_full(self, relaxed: Floats, index: ModelIndex) -> None:
        """Where a line that is watched in some step comes near its limit. Whole units will often push it over."""
        if index.supply.size:
            flows = np.abs(self._network.flows(self._supply(relaxed, index)))
            self._watched |= (flows > _NEARLY_FULL * self._network.limit) & self._watched.any(axis=1, keepdims=True)

    def watch_priced(self, prices: Prices) -> None:
        for line, series in (prices.lines or {}).items():
            self._watched[line] |= np.not_equal(series, 0)

    def watch_binding(self, power: Floats) -> None:
        """All that are at their limits in a schedule."""
        if np.isfinite(self._network.limit).any():
            self._watch(self._network.supply(power), above=_AT_ITS_LIMIT, most=len(self._watched))

    def with_all(self, matrix: Matrix, index: ModelIndex) -> Matrix:
        """A new model, with every limit that is watched."""
        self._in_model[:] = False
        return self.with_new(matrix, index)

    def with_new(self, matrix: Matrix, index: ModelIndex) -> Matrix:
        """With the limits that it lacks, and their overflows, after all its own rows and columns."""
        if not self.has_new:
            return matrix
        new = self._watched & ~self._in_model
        self._in_model |= new
        return self._with_limits(matrix, index, new)

    def _supply(self, solution: Floats, index: ModelIndex) -> Floats:
        supply = np.zeros(self._network.load.shape)
        supply[index.supply_buses] = solution[index.supply]
        return supply

    def _watch(self, supply: Floats, *, above: float, most: int) -> None:
        self._watched |= self._network.worst_overloads(supply, self._in_model, above=above, most=most)

    def _with_limits(self, matrix: Matrix, index: ModelIndex, chosen: Bools) -> Matrix:
        network = self._network
        line, hour = np.nonzero(chosen)
        distinct, which = np.unique(line, return_inverse=True)
        factors = network.laws.shift_factors(distinct)[:, index.supply_buses][which]
        columns = index.supply[:, hour].T
        # What is too small for HiGHS is left out, and the limit widened by the most that it could add.
        is_kept = np.abs(factors) > SMALLEST_ENTRY
        largest_supply = np.maximum(-matrix.low, matrix.high)[columns]
        limit = network.limit[chosen] + (np.abs(factors) * ~is_kept * largest_supply).sum(axis=1)
        entries = factors[is_kept], (np.nonzero(is_kept)[0], columns[is_kept])
        flows = sparse.csc_array(entries, shape=(len(line), len(matrix.cost)))

        price = network.overflow_cost[chosen]
        is_soft = np.isfinite(price)
        one_each = sparse.eye_array(len(line), format="csc")[:, is_soft]
        count = 2 * is_soft.sum()
        return replace(
            matrix,
            rows=sparse.block_array([[matrix.rows, None], [flows, sparse.hstack([-one_each, one_each])]], format="csc"),
            row_low=np.append(matrix.row_low, -limit - network.idle_flows[chosen]),
            row_high=np.append(matrix.row_high, limit - network.idle_flows[chosen]),
            cost=np.append(matrix.cost, np.tile(price[is_soft], 2)),
            low=np.append(matrix.low, np.zeros(count)),
            high=np.append(matrix.high, np.full(count, np.inf)),
            integer=np.append(matrix.integer, np.zeros(count, dtype=bool)),
        )
