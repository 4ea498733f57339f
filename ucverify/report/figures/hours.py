"""The axis of hours that the figures of a schedule share. An hour is a cell of width 1 around its number."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ucverify.case import Case, Floats

HALF_CELL = 0.5
_LONGEST_SHORT_HORIZON = 48  # hours; beyond it the numbers are wider, and fewer fit


class Span(NamedTuple):
    left: float
    width: float


def hour_edges(case: Case) -> Floats:
    """From the left edge of hour 1 to the right edge of the last."""
    return np.arange(case.hours + 1, dtype=float) + HALF_CELL


def spans(hours: Iterable[int]) -> list[Span]:
    """The runs of consecutive hours."""
    ordered = np.array(sorted(hours))
    breaks = np.flatnonzero(np.diff(ordered) > 1) + 1
    return [Span(left=run[0] - HALF_CELL, width=len(run)) for run in np.split(ordered, breaks)]


def draw_hour_axis(axes: Axes, case: Case) -> None:
    most_ticks = 24 if case.hours <= _LONGEST_SHORT_HORIZON else 14
    axes.set(xlabel=_title(case), xlim=(HALF_CELL, case.hours + HALF_CELL))
    axes.xaxis.set_major_locator(MaxNLocator(most_ticks, integer=True, min_n_ticks=1))


def _title(case: Case) -> str:
    """Steps are drawn equally wide, so the axis says how long they are."""
    if case.step == "hour":
        return "Hour"
    shortest, longest = case.durations.min(), case.durations.max()
    return f"Step, of {shortest:.3g} h" if shortest == longest else f"Step, of {shortest:.3g} to {longest:.3g} h"
