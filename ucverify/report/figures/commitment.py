"""The commitment of a checked schedule: a row for each unit, a column for each hour."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ucverify.api.check import CheckResult
from ucverify.case import Case
from ucverify.report.figures.drawing import VIOLATION_RED, WIDTH, label
from ucverify.report.figures.hours import HALF_CELL, draw_hour_axis, hour_edges, spans
from ucverify.report.usage import owner_of

_ROW_HEIGHT = 0.22  # inches
_LOWEST_GRID = 0.66  # inches, which leave room for the label of the colour bar
_TALLEST_GRID = 7.0  # inches
_MARGIN_HEIGHT = 1.3  # inches
_OFF_GREY = "#f4f4f4"

_MOST_NAMES = 50
_MOST_UNITS_IN_LARGE_TYPE = 30
_MOST_UNITS_IN_LARGE_CELLS = 40
_MOST_UNITS_WITH_GRID_LINES = 120
_MOST_HOURS_WITH_GRID_LINES = 72
_MOST_VECTOR_CROSSES = 3000  # more would make an SVG file huge


@dataclass(frozen=True, order=True)
class _Cell:
    hour: int
    row: int


def commitment_figure(result: CheckResult) -> Figure:
    grid_height = np.clip(_ROW_HEIGHT * len(result.case.units), _LOWEST_GRID, _TALLEST_GRID)
    figure = Figure((WIDTH, _MARGIN_HEIGHT + grid_height), layout="constrained")
    draw_commitment(figure.add_subplot(), result)
    return figure


def draw_commitment(axes: Axes, result: CheckResult) -> None:
    """Cells are shaded by the unit's loading. A cross marks a unit's violation, a frame an hour's."""
    case = result.case
    _shade_loading(axes, result)
    if len(case.units) <= _MOST_UNITS_WITH_GRID_LINES and case.hours <= _MOST_HOURS_WITH_GRID_LINES:
        _draw_grid_lines(axes, case)
    _name_units(axes, case)
    _mark_violations(axes, result)
    draw_hour_axis(axes, case)
    axes.set_ylim(len(case.units) - HALF_CELL, -HALF_CELL)  # the first unit at the top


def _shade_loading(axes: Axes, result: CheckResult) -> None:
    case = result.case
    units = len(case.units)
    on, power = result.schedule.arrays(case)
    assert on is not None and power is not None  # a checked schedule has both
    p_max = np.array([[unit.p_max or 1.0] for unit in case.units])
    loading = np.where(on, 100 * power[:units] / p_max, np.nan)
    blues = colormaps["Blues"](np.linspace(0.3, 0.9, 64))  # without the palest, which would look off
    image = axes.imshow(
        loading,
        cmap=ListedColormap(blues).with_extremes(bad=_OFF_GREY),
        vmin=0,
        vmax=100,
        aspect="auto",
        interpolation="nearest",
        extent=(HALF_CELL, case.hours + HALF_CELL, units - HALF_CELL, -HALF_CELL),
    )
    right_margin = axes.inset_axes(bounds=(1.015, 0, 0.015, 1))
    axes.figure.colorbar(image, cax=right_margin, label="Output, % of maximum")


def _draw_grid_lines(axes: Axes, case: Case) -> None:
    units = len(case.units)
    width = 0.8 if units <= _MOST_UNITS_IN_LARGE_CELLS else 0.3
    edges = hour_edges(case)
    axes.hlines(np.arange(units) + HALF_CELL, edges[0], edges[-1], color="white", linewidth=width)
    axes.vlines(edges[:-1], -HALF_CELL, units - HALF_CELL, color="white", linewidth=width)


def _name_units(axes: Axes, case: Case) -> None:
    units = len(case.units)
    rows = range(0, units, math.ceil(units / _MOST_NAMES))
    names = [label(case.units[row].name, longest=22) for row in rows]
    axes.set_yticks(rows, names, fontsize=9 if units <= _MOST_UNITS_IN_LARGE_TYPE else 7)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _mark_violations(axes: Axes, result: CheckResult) -> None:
    row_of = {unit.name: row for row, unit in enumerate(result.case.units)}
    cells = set()
    hours = set()
    for violation in result.violations:
        if violation.hour is None:  # a wrong claim
            continue
        if violation.unit in row_of and owner_of(violation) == "unit":
            cells.add(_Cell(violation.hour, row_of[violation.unit]))
        else:
            hours.add(violation.hour)
    if cells:
        _cross_cells(axes, result.case, sorted(cells))
    if hours:
        _frame_hours(axes, result.case, hours)
    if cells or hours:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0.2)


def _cross_cells(axes: Axes, case: Case, cells: list[_Cell]) -> None:
    axes.scatter(
        [cell.hour for cell in cells],
        [cell.row for cell in cells],
        s=110 if len(case.units) <= _MOST_UNITS_IN_LARGE_CELLS else 55,
        marker="X",
        color=VIOLATION_RED,
        edgecolors="white",
        linewidths=0.7,
        label="a unit breaks a rule",
        zorder=4,
        clip_on=False,
        rasterized=len(cells) > _MOST_VECTOR_CROSSES,
    )


def _frame_hours(axes: Axes, case: Case, hours: set[int]) -> None:
    all_rows = (-HALF_CELL, len(case.units))
    frames = axes.broken_barh(spans(hours), all_rows, facecolor="none", edgecolor=VIOLATION_RED, linewidth=1.4)
    frames.set(label=f"the {case.step} breaks a rule", zorder=3, clip_on=False)
