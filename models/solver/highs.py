"""The HiGHS driver. Every model gets a new solver and all its options, so nothing sticks from an earlier one."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import highspy
import numpy as np

from ucverify.case import Floats
from ucverify.errors import NoAnswerError
from ucverify.models.solver.matrix import Matrix

Options = Mapping[str, bool | int | float | str]

_STATUS = highspy.HighsModelStatus
_NO_SOLUTION = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)  # our objective is bounded
_ANSWERS = (_STATUS.kOptimal, *_NO_SOLUTION, _STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit)
_HARMLESS = re.compile(
    # Said of any cost or limit outside 1e-4 to 1e6. `ScaledCase` has weighed those, and pays for them with a margin.
    "has some excessively (small|large)|Consider scaling the|badly scaled, which"
    # These cost only time.
    "|Thread count|Time limit reached"
)


@dataclass(frozen=True)
class Outcome:
    """`bound` is the dual bound, infinite if there is no solution. HiGHS's "optimal" only means within its gap."""

    bound: float
    objective: float
    solution: Floats | None
    warning: str | None = None
    """What HiGHS warned of. The bound is then minus infinity."""


class Relaxation:
    """An LP that keeps its basis between solves."""

    def __init__(self, matrix: Matrix, options: Options) -> None:
        self._highs = _new_solver({**options, "threads": 1})
        self._taken_as_given = _load(self._highs, matrix, integer=False)

    def set_costs(self, cost: Floats) -> None:
        """Of the first columns, or of all."""
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def add_columns(self, cost: Floats, columns: Any) -> None:
        """Non-negative ones, from a CSC array."""
        bounds = np.zeros(len(cost)), np.full(len(cost), inf)
        self._highs.addCols(len(cost), cost, *bounds, columns.nnz, columns.indptr[:-1], columns.indices, columns.data)

    def solve(self) -> Outcome:
        """Only an optimal solve gives a bound; a failed one is no error, as the search can do without it."""
        status = _run(self._highs)
        if status not in _ANSWERS:
            self._highs.clearSolver()  # a stale basis can be the cause
            status = _run(self._highs)
        if not self._taken_as_given:
            return Outcome(-inf, inf, None, "it changed the model")
        if status != _STATUS.kOptimal:
            return Outcome(inf if status in _NO_SOLUTION else -inf, inf, None)
        value = self._highs.getObjectiveValue()
        return Outcome(value, value, np.array(self._highs.getSolution().col_value))

    @property
    def duals(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual)


def solve_mip(
    matrix: Matrix,
    options: Options,
    *,
    start: Floats | None = None,
    on_solution: Callable[[Floats], None] = lambda solution: None,
    should_stop: Callable[[float, float], bool] = lambda bound, objective: False,
) -> Outcome:
    """`should_stop` hears the dual bound and the best objective as they move. After a warning, the bound is -inf.

    `start` has every column: HiGHS completes a partial one by a restricted solve, whose bounds would be false here.
    """
    highs = _new_solver(options)
    warnings = _listen_for_warnings(highs)
    _load(highs, matrix, integer=True)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    failures: list[Exception] = []

    def guarded(listener: Callable[[Any], None]) -> Callable[[Any], None]:
        def call(event: Any) -> None:
            try:
                listener(event)
            except Exception as error:  # it must not unwind through HiGHS's threads
                failures.append(error)

        return call

    def poll(event: Any) -> None:
        bound = -inf if warnings else event.data_out.mip_dual_bound
        event.interrupt(bool(failures) or should_stop(bound, event.data_out.mip_primal_bound))

    highs.cbMipImprovingSolution.subscribe(guarded(lambda event: on_solution(np.array(event.data_out.mip_solution))))
    highs.cbMipInterrupt.subscribe(guarded(poll))
    status = _run(highs)
    if failures:
        raise failures[0]
    if status not in _ANSWERS:
        raise NoAnswerError(f"HiGHS failed: {highs.modelStatusToString(status)}")
    outcome = Outcome(inf, inf, None) if status in _NO_SOLUTION else _mip_outcome(highs)
    return replace(outcome, bound=-inf, warning=warnings[0]) if warnings else outcome


def _mip_outcome(highs: Any) -> Outcome:
    info = highs.getInfo()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Outcome(info.mip_dual_bound, inf, None)
    return Outcome(info.mip_dual_bound, info.objective_function_value, np.array(highs.getSolution().col_value))


def _new_solver(options: Options) -> Any:
    highs = highspy.Highs()
    highs.silent()
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:  # HiGHS would carry on without it
            raise NoAnswerError(f"HiGHS {highs.version()} refuses the option {name} = {value!r}")
    return highs


def _listen_for_warnings(highs: Any) -> list[str]:
    """A list that gains each warning or error in the solver's log that may bear on its bound."""
    warnings: list[str] = []

    def hear(event: Any) -> None:
        level, _, text = event.message.partition(":")
        if level in ("WARNING", "ERROR") and not _HARMLESS.search(text):
            warnings.append(" ".join(text.split()))

    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("output_flag", True)
    highs.cbLogging.subscribe(hear)
    return warnings


def _load(highs: Any, matrix: Matrix, *, integer: bool) -> bool:
    """Returns whether HiGHS took the model as it is."""
    rows = matrix.rows
    status = highs.passModel(
        *rows.shape[::-1], rows.nnz, highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, matrix.offset,
        matrix.cost, matrix.low, matrix.high, matrix.row_low, matrix.row_high,
        rows.indptr[:-1], rows.indices, rows.data, (matrix.integer & integer).astype(np.int32),
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise NoAnswerError("HiGHS refuses the model; its numbers may be too large")
    return bool(status == highspy.HighsStatus.kOk)


def _run(highs: Any) -> Any:
    # A process keeps the thread count of its first solve, and a solve that asks for another one fails.
    highspy.Highs.resetGlobalScheduler(True)
    highs.run()
    return highs.getModelStatus()
