"""The LP relaxation of a large model, by Dantzig and Wolfe's decomposition.

At given hourly prices the model falls into one small LP a group, and their optima add up to a lower bound. A master
LP mixes the plans found so far, and its duals, held in a box around the best prices yet, are the next prices.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import inf

import numpy as np
from scipy import sparse

from ucverify.case import Bools, Floats
from ucverify.models.solver.highs import Outcome, Relaxation
from ucverify.models.solver.matrix import Indices, Layout, Matrix

_GROUPS_AN_LP = 4  # a call into HiGHS costs about as much as solving one group
_MOST_ROUNDS = 80


@dataclass(frozen=True)
class Round:
    bound: float
    mixed_cost: float  # of the master's mix, which is above the relaxation's optimum; infinite while it misses demand
    on: Floats  # groups by hours


def decompose(matrix: Matrix, layout: Layout, prices: Floats, threads: int) -> Iterator[Round]:
    """Ever better rounds, from first `prices` for the balance and reserve rows. They just end if anything fails."""
    coupling = layout.coupling.ravel()
    rows = matrix.rows.tocsr()
    shares, need = rows[coupling], matrix.row_low[coupling]
    parts = list(_parts(matrix, layout, rows))
    master = _Master(matrix, layout, shares, need)
    trial = centre = prices.ravel()
    box = np.full(len(need), 0.1 * np.abs(centre).mean() + 1e-3)
    best, runaway = -inf, 1e6 * box[0]  # prices rise for ever if demand cannot be met
    with ThreadPoolExecutor(threads) as pool:
        for _ in range(_MOST_ROUNDS):
            cost = matrix.cost - shares.T @ trial
            plan = np.zeros(len(cost))
            plan[layout.renewable] = np.where(cost < 0, matrix.high, matrix.low)[layout.renewable]
            for (columns, _), outcome in zip(parts, pool.map(_pricing(cost), parts), strict=True):
                if outcome.solution is None:
                    return
                plan[columns] = outcome.solution
            value = float(cost @ plan + trial @ need + matrix.offset)
            improved = value > best
            if improved:
                best, centre = value, trial
            master.add(plan)
            mix = master.solve(centre - box, centre + box)
            if mix is None or np.abs(mix[0]).max() > runaway:
                return
            trial, pushed, mixed_cost, on = mix
            box *= np.where(pushed, 2.0, 0.8) if improved else np.where(pushed, 1.0, 0.8)
            yield Round(best, inf if pushed.any() else mixed_cost, on)


def _pricing(cost: Floats) -> Callable[[tuple[Indices, Relaxation]], Outcome]:
    def solve(part: tuple[Indices, Relaxation]) -> Outcome:
        columns, lp = part
        lp.set_costs(cost[columns])
        return lp.solve()

    return solve


def _parts(matrix: Matrix, layout: Layout, rows: sparse.csr_array) -> Iterator[tuple[Indices, Relaxation]]:
    column_part, row_part = layout.column_group // _GROUPS_AN_LP, layout.row_group // _GROUPS_AN_LP
    for part in range(column_part.max() + 1):
        j, i = np.flatnonzero(column_part == part), np.flatnonzero(row_part == part)
        limits = matrix.row_low[i], matrix.row_high[i], matrix.low[j], matrix.high[j]
        yield j, Relaxation(Matrix(matrix.cost[j], 0.0, rows[i][:, j].tocsc(), *limits, matrix.integer[j]), {})


class _Master:
    """Rows: balance, reserve, and for each group that the weights of its plans add up to 1."""

    def __init__(self, matrix: Matrix, layout: Layout, shares: sparse.csr_array, need: Floats) -> None:
        self.matrix, self.layout, self.shares, self.need = matrix, layout, shares, need
        self.groups, count = layout.status.shape[1], len(need)
        self.plans: list[tuple[Indices, Floats]] = []  # the groups that gained a plan in a round, and those plans
        self.seen: set[tuple[int, bytes]] = set()
        # Buying and selling at the box's edges keeps the master feasible and its duals in the box.
        trades = sparse.hstack([sparse.eye_array(count), -sparse.eye_array(count), shares[:, layout.renewable]])
        self.fixed = trades.shape[1]
        first = Matrix(
            cost=np.zeros(self.fixed),
            offset=matrix.offset,
            rows=sparse.vstack([trades, sparse.csc_array((self.groups, self.fixed))], format="csc"),
            row_low=np.concatenate([need, np.ones(self.groups)]),
            row_high=np.concatenate([matrix.row_high[layout.coupling.ravel()], np.ones(self.groups)]),
            low=np.concatenate([np.zeros(2 * count), matrix.low[layout.renewable]]),
            high=np.concatenate([np.full(2 * count, inf), matrix.high[layout.renewable]]),
            integer=np.zeros(self.fixed, dtype=bool),
        )
        self.lp = Relaxation(first, {"simplex_strategy": 4})  # primal: new columns and costs keep the basis feasible

    def add(self, plan: Floats) -> None:
        used = np.flatnonzero((self.layout.column_group >= 0) & (plan != 0))
        by_group = sparse.csc_array((plan[used], (used, self.layout.column_group[used])), (len(plan), self.groups))
        shares, cost = (self.shares @ by_group).toarray(), np.asarray(by_group.T @ self.matrix.cost)
        keys = [(g, np.append(shares[:, g], cost[g]).round(6).tobytes()) for g in range(self.groups)]
        new = np.flatnonzero([key not in self.seen for key in keys])
        self.seen.update(keys)
        self.plans.append((new, plan[self.layout.status[0, new]]))
        weights = sparse.eye_array(self.groups, format="csc")[:, new]
        self.lp.add_columns(cost[new], sparse.vstack([sparse.csc_array(shares[:, new]), weights]).tocsc())

    def solve(self, low: Floats, high: Floats) -> tuple[Floats, Bools, float, Floats] | None:
        """The next prices, where the box holds them back, and the cost and commitment of the mix."""
        count = len(self.need)
        self.lp.set_costs(np.concatenate([high, -low]))
        outcome = self.lp.solve()
        if outcome.solution is None:
            return None
        prices = self.lp.duals[:count]
        prices[count // 2 :] = np.maximum(prices[count // 2 :], 0.0)  # the bound needs this of reserve prices
        owners, plans = (np.concatenate(part) for part in zip(*self.plans, strict=True))
        on = np.zeros(self.layout.status[0].shape)
        np.add.at(on, owners, plans * outcome.solution[self.fixed :, None])
        return prices, outcome.solution[: 2 * count].reshape(2, count).sum(axis=0) > 1e-6, outcome.objective, on
