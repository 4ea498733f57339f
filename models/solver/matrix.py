"""A Pyomo model as arrays, which HiGHS takes in one call: many times faster than passing it row by row."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from ucverify.case import Bools, Floats

Indices = NDArray[np.intp]

_ROUNDING_NOISE = 1e-9  # HiGHS drops entries this small too, but with a warning, and a warning voids its bound


@dataclass(frozen=True)
class Matrix:
    """Minimise `cost @ x + offset` with `row_low <= rows @ x <= row_high` and `low <= x <= high`."""

    cost: Floats
    offset: float
    rows: Any  # a SciPy CSC array
    row_low: Floats
    row_high: Floats
    low: Floats
    high: Floats
    integer: Bools

    def fixing(self, columns: Indices, values: Any) -> Self:
        low, high = self.low.copy(), self.high.copy()
        low[columns] = high[columns] = values
        return replace(self, low=low, high=high)


@dataclass(frozen=True)
class Layout:
    """Where the model's parts are in its matrix."""

    status: Indices  # the columns of on, start and stop: 3 by groups by hours
    column_group: Indices  # -1 for the system's own columns
    row_group: Indices
    coupling: Indices  # the rows of balance and of reserve: 2 by hours
    renewable: Indices


def compile_model(model: Any) -> tuple[Matrix, Layout]:
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    low, high = np.array([variable.bounds for variable in form.columns], dtype=float).T  # None becomes NaN
    sense, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, dtype=float)
    place = {id(variable): index for index, variable in enumerate(form.columns)}
    place |= {id(row.constraint): index for index, row in enumerate(form.rows)}

    def places(component: Any) -> list[int]:
        return [place[id(entry)] for entry in component.values()]

    blocks = list(model.group.values())
    column_group, row_group = np.full(len(low), -1), np.full(len(rhs), -1)
    for g, block in enumerate(blocks):
        for owners, kind in ((column_group, pyo.Var), (row_group, pyo.Constraint)):
            # The compiler drops a variable that nothing uses.
            owners[
                [place[id(e)] for part in block.component_objects(kind) for e in part.values() if id(e) in place]
            ] = g
    status = np.array([[places(getattr(block, name)) for block in blocks] for name in ("on", "start", "stop")])
    integer = np.zeros(len(low), dtype=bool)
    integer[[*status.ravel(), *places(model.tally)]] = True
    rows = form.A.tocsc()
    rows.data[np.abs(rows.data) <= _ROUNDING_NOISE] = 0.0
    rows.eliminate_zeros()
    matrix = Matrix(
        cost=form.c.toarray()[0],
        offset=float(form.c_offset[0]),
        rows=rows,
        row_low=np.where(sense <= 0, rhs, -np.inf),
        row_high=np.where(sense >= 0, rhs, np.inf),
        low=np.where(np.isnan(low), -np.inf, low),
        high=np.where(np.isnan(high), np.inf, high),
        integer=integer,
    )
    coupling = np.array([places(model.balance), places(model.reserve)])
    return matrix, Layout(status, column_group, row_group, coupling, np.array(places(model.renewable)))
