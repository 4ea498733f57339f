"""A HiGHS LP that is built from arrays, and solved in the user's process without leaving a trace there."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ucverify.case import Floats
from ucverify.errors import NoAnswerError

Columns = NDArray[np.int32]

_FEASIBILITY = 1e-9  # MW of the normalised case
_COARSE_FEASIBILITY = 1e-7


class Program:
    """`values` holds the last solution."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("primal_feasibility_tolerance", _FEASIBILITY)
        self.values: Floats = np.empty(0)

    def add_columns(self, *, low: Floats, high: ArrayLike, cost: ArrayLike = 0.0) -> Columns:
        count = len(low)
        columns = np.arange(count, dtype=np.int32) + self._highs.getNumCol()
        self._highs.addVars(count, low, np.full(count, high, dtype=float))
        self._highs.changeColsCost(count, columns, np.full(count, cost, dtype=float))
        return np.asarray(columns)

    def release(self, columns: Columns, cost: float) -> None:
        """Let columns that were held at 0 rise without limit, at this cost."""
        count = len(columns)
        self._highs.changeColsBounds(count, columns, np.zeros(count), np.full(count, np.inf))
        self._highs.changeColsCost(count, columns, np.full(count, cost))

    def each(self, columns: Columns, weight: ArrayLike = 1.0) -> sparse.csr_array:
        """A matrix with a row for each of the columns."""
        return self.sums(np.arange(len(columns)), columns, len(columns), weight)

    def sums(self, rows: NDArray[np.intp], columns: Columns, height: int, weight: ArrayLike = 1.0) -> sparse.csr_array:
        """A matrix in which row `rows[i]` adds column `columns[i]`."""
        weights = np.full(len(rows), weight, dtype=float)
        return sparse.csr_array((weights, (rows, columns)), shape=(height, self._highs.getNumCol()))

    def add_rows(self, matrix: sparse.csr_array, *, low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> None:
        count = matrix.shape[0]
        low = np.full(count, low, dtype=float)
        high = np.full(count, high, dtype=float)
        self._highs.addRows(count, low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def solve(self) -> bool:
        """Whether an optimum was found."""
        # HiGHS keeps one scheduler for each thread, with the thread count of its first solve, and refuses any other
        # count after that. In a thread of our own, the caller's scheduler stays as it was.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(self._run).result()
        self.values = np.array(self._highs.getSolution().col_value)
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def solve_or_fail(self) -> None:
        """A stale basis can be the cause of a failure, and so can a tolerance too fine for rows that hold money."""
        if self.solve():
            return
        for tolerance in (_FEASIBILITY, _COARSE_FEASIBILITY):
            self._highs.clearSolver()
            self._highs.setOptionValue("primal_feasibility_tolerance", tolerance)
            if self.solve():
                return
        status = self._highs.modelStatusToString(self._highs.getModelStatus())
        raise NoAnswerError(f"HiGHS could not dispatch the commitment: {status}")

    def _run(self) -> None:
        self._highs.run()
        highspy.Highs.resetGlobalScheduler(False)  # on Windows, a thread that ends with a scheduler can hang
